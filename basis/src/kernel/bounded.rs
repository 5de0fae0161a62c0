//! Indices that are checked against a bound once, so that the kernels' loops need not check them.
#![allow(unsafe_code)]

use super::{View, prefetch};

/// Invariant: every index is below `bound`.
#[derive(Debug, Clone)]
pub(crate) struct Bounded<I> {
    indices: Box<[I]>,
    bound: usize,
}

/// A part of a [`Bounded`], with the same invariant.
#[derive(Clone, Copy)]
pub(crate) struct BoundedSlice<'a, I> {
    indices: &'a [I],
    bound: usize,
}

/// An unsigned index. The unchecked accesses rely on `a <= b` implying `a.get() <= b.get()`, so
/// only this file may implement it.
pub(crate) trait Index: Copy + Ord {
    fn get(self) -> usize;
}

impl Index for u16 {
    #[inline(always)]
    fn get(self) -> usize {
        self.into()
    }
}

impl Index for u32 {
    #[inline(always)]
    fn get(self) -> usize {
        self as usize
    }
}

impl<I: Index> Bounded<I> {
    pub(crate) fn new(indices: Vec<I>) -> Self {
        let bound = indices.iter().copied().max().map_or(0, |largest| largest.get() + 1);
        Self { indices: indices.into(), bound }
    }

    pub(crate) fn as_slice(&self) -> &[I] {
        &self.indices
    }

    #[inline]
    pub(crate) fn part(&self, range: std::ops::Range<usize>) -> BoundedSlice<'_, I> {
        BoundedSlice { indices: &self.indices[range], bound: self.bound }
    }
}

impl<I: Index> BoundedSlice<'_, I> {
    #[inline(always)]
    pub(super) fn take_front(&mut self, count: usize) -> Self {
        Self {
            indices: self.indices.split_off(..count).expect("the step has these nodes"),
            ..*self
        }
    }

    #[inline(always)]
    pub(super) fn at(&self, position: usize) -> usize {
        self.indices[position].get()
    }

    /// The entries of `values` at the `family`-th K indices. The check on its length is the same
    /// for every family, so the compiler moves it out of the loop.
    #[inline(always)]
    pub(super) fn read<const K: usize, T: Copy>(&self, family: usize, values: &[T]) -> [T; K] {
        assert!(self.bound <= values.len());
        let indices: &[I; K] = &self.indices.as_chunks().0[family];
        // SAFETY: each index is below the bound, which was just asserted to be at most the length.
        std::array::from_fn(|k| unsafe { *values.get_unchecked(indices[k].get()) })
    }

    /// Sets the entries of `values` at the `family`-th K indices.
    #[inline(always)]
    pub(super) fn write<const K: usize>(&self, family: usize, values: &mut [f64], new: [f64; K]) {
        assert!(self.bound <= values.len());
        let indices: &[I; K] = &self.indices.as_chunks().0[family];
        for k in 0..K {
            // SAFETY: each index is below the bound, which was just asserted to be at most the
            // length.
            unsafe { *values.get_unchecked_mut(indices[k].get()) = new[k] };
        }
    }
}

impl<I> View for BoundedSlice<'_, I> {
    #[inline(always)]
    fn has_families<const K: usize>(&self, count: usize) -> bool {
        count <= self.indices.as_chunks::<K>().0.len()
    }

    #[inline(always)]
    fn prefetch_family<const K: usize>(&self, family: usize) {
        prefetch::further(self.indices, K * family);
    }
}
