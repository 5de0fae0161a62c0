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

    /// The rows of `values` at the `family`-th K indices. The check on its length is the same for
    /// every family, so the compiler moves it out of the loop.
    #[inline(always)]
    pub(super) fn rows<'v, const K: usize, T>(
        &self,
        family: usize,
        values: &'v [T],
        channels: usize,
    ) -> [&'v [T]; K] {
        assert!(self.bound.checked_mul(channels).is_some_and(|needed| needed <= values.len()));
        let indices: [I; K] = self.indices.as_chunks().0[family];
        std::array::from_fn(|k| {
            let start = indices[k].get() * channels;
            // SAFETY: each index is below the bound, and `values` was just asserted to have that
            // many rows.
            unsafe { values.get_unchecked(start..start + channels) }
        })
    }
}

impl<I> View for BoundedSlice<'_, I> {
    #[inline(always)]
    fn has_families<const K: usize>(&self, count: usize) -> bool {
        count <= self.indices.as_chunks::<K>().0.len()
    }

    #[inline(always)]
    fn prefetch_family<const K: usize>(&self, family: usize, _channels: usize) {
        prefetch::further(self.indices, K * family);
    }
}
