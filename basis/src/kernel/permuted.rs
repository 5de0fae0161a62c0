//! Rows reached through a permutation, and fetched ahead of their use.
//!
//! A [`Permutation`] is checked once, and a view checks its buffer's length once. That is what lets
//! every later access skip the bounds check, and lets threads scatter into one buffer.
#![allow(unsafe_code)]

use std::array::from_fn;
use std::cell::Cell;
use std::marker::PhantomData;

use super::{Read, View, Write, prefetch};
use crate::Real;

/// About this many cache lines are on their way at a time.
const LINES_AHEAD: usize = 192;

/// Holds each of `0..len` exactly once.
#[derive(Debug, Clone)]
pub(crate) struct Permutation(Box<[u32]>);

impl Permutation {
    /// `None` if an index is repeated or out of range.
    pub(crate) fn new(order: Vec<u32>) -> Option<Self> {
        // Bits, so that the random accesses stay in cache.
        let mut seen = vec![0u64; order.len().div_ceil(64)];
        for &index in &order {
            let word = index as usize / 64;
            let bit = 1 << (index % 64);
            if index as usize >= order.len() || seen[word] & bit != 0 {
                return None;
            }
            seen[word] |= bit;
        }
        Some(Self(order.into()))
    }

    pub(crate) fn as_slice(&self) -> &[u32] {
        &self.0
    }
}

/// Some of a permutation's indices. Invariant: each is a row of the buffer that was given to `new`,
/// and `channels` is not 0.
#[derive(Clone, Copy)]
struct Indices<'a> {
    own: &'a [u32],
    /// Those a little further on, to the permutation's end.
    ahead: &'a [u32],
    channels: usize,
}

impl<'a> Indices<'a> {
    fn new<T>(values: &[T], order: &'a Permutation, channels: usize) -> Self {
        let own = order.as_slice();
        assert!(channels > 0 && own.len().checked_mul(channels) == Some(values.len()));
        let lines_per_row = (channels * size_of::<T>()).div_ceil(prefetch::LINE_BYTES);
        let rows_ahead = LINES_AHEAD.div_ceil(lines_per_row);
        Self { own, ahead: own.get(rows_ahead..).unwrap_or_default(), channels }
    }

    #[inline(always)]
    fn take_front(&mut self, nodes: usize) -> Self {
        let own = self.own.split_off(..nodes).expect("the view has these nodes");
        let front = Self { own, ..*self };
        self.ahead = self.ahead.get(nodes..).unwrap_or_default();
        front
    }

    #[inline(always)]
    fn prefetch_family<const K: usize, T>(&self, family: usize, channels: usize, values: *const T) {
        prefetch::further(self.ahead, K * family);
        if let Some(ahead) = self.ahead.as_chunks::<K>().0.get(family) {
            for &index in ahead {
                let row = values.wrapping_add(index as usize * channels);
                prefetch::run(row, channels - 1);
                // A row need not start where a line does.
                prefetch::line(row.wrapping_add(channels - 1));
            }
        }
    }

    /// Where the rows of the `family`-th K nodes start. Panics unless they have this many
    /// `channels`, which the unchecked accesses rely on.
    #[inline(always)]
    fn checked_starts<const K: usize>(&self, family: usize, channels: usize) -> [usize; K] {
        assert!(channels == self.channels);
        let indices: [u32; K] = self.own.as_chunks().0[family];
        from_fn(|node| indices[node] as usize * channels)
    }

    /// Where C channels of the row of `node` start, while those of a later row are prefetched.
    /// Panics unless all C lie within the row, which the unchecked accesses rely on.
    #[inline(always)]
    fn checked_start<const C: usize, T>(
        &self,
        node: usize,
        first: usize,
        values: *const T,
    ) -> usize {
        assert!(C <= self.channels && first <= self.channels - C);
        if let Some(&index) = self.ahead.get(node) {
            prefetch::run(values.wrapping_add(index as usize * self.channels + first), C);
        }
        self.own[node] as usize * self.channels + first
    }
}

/// Reads rows in the order of a permutation. Invariant: `indices` were made for `values`.
#[derive(Clone, Copy)]
pub(crate) struct Gather<'a, T> {
    values: &'a [T],
    indices: Indices<'a>,
}

impl<'a, T> Gather<'a, T> {
    pub(crate) fn new(values: &'a [T], order: &'a Permutation, channels: usize) -> Self {
        Self { values, indices: Indices::new(values, order, channels) }
    }
}

impl<T> View for Gather<'_, T> {
    #[inline(always)]
    fn has_families<const K: usize>(&self, count: usize) -> bool {
        count <= self.indices.own.as_chunks::<K>().0.len()
    }

    #[inline(always)]
    fn prefetch_family<const K: usize>(&self, family: usize, channels: usize) {
        self.indices.prefetch_family::<K, T>(family, channels, self.values.as_ptr());
    }
}

impl<T: Real> Read for Gather<'_, T> {
    type Item = T;

    #[inline(always)]
    fn take_front(&mut self, nodes: usize) -> Self {
        Self { values: self.values, indices: self.indices.take_front(nodes) }
    }

    #[inline(always)]
    fn rows<const K: usize>(&self, family: usize, channels: usize) -> [&[T]; K] {
        let starts = self.indices.checked_starts::<K>(family, channels);
        // SAFETY: by `checked_starts` each range is a row of `values`.
        from_fn(|node| unsafe { self.values.get_unchecked(starts[node]..starts[node] + channels) })
    }

    #[inline(always)]
    fn channels<const C: usize>(&self, node: usize, first: usize) -> &[T; C] {
        let start = self.indices.checked_start::<C, T>(node, first, self.values.as_ptr());
        // SAFETY: by `checked_start` the C values lie within a row of `values`.
        unsafe { &*self.values.as_ptr().add(start).cast() }
    }
}

/// Writes rows in the order of a permutation.
/// Invariant: this view alone may touch the rows of its indices, in the buffer at `values`, for
/// `'a`.
pub(crate) struct Scatter<'a, T> {
    values: *mut T,
    indices: Indices<'a>,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: a view is an exclusive borrow of its rows, like `&mut [T]`.
unsafe impl<T: Send> Send for Scatter<'_, T> {}

impl<'a, T> Scatter<'a, T> {
    pub(crate) fn new(values: &'a mut [T], order: &'a Permutation, channels: usize) -> Self {
        let indices = Indices::new(values, order, channels);
        Self { values: values.as_mut_ptr(), indices, borrow: PhantomData }
    }

    /// A permutation repeats no index, so the two views share no row.
    #[inline(always)]
    pub(super) fn take_front(&mut self, nodes: usize) -> Self {
        Self { indices: self.indices.take_front(nodes), ..*self }
    }
}

impl<T> View for Scatter<'_, T> {
    #[inline(always)]
    fn has_families<const K: usize>(&self, count: usize) -> bool {
        count <= self.indices.own.as_chunks::<K>().0.len()
    }

    #[inline(always)]
    fn prefetch_family<const K: usize>(&self, family: usize, channels: usize) {
        self.indices.prefetch_family::<K, T>(family, channels, self.values);
    }
}

impl<T: Real> Write for Scatter<'_, T> {
    type Item = T;
    type Front<'a>
        = Self
    where
        Self: 'a;

    #[inline(always)]
    fn take_front(&mut self, nodes: usize) -> Self {
        Scatter::take_front(self, nodes)
    }

    #[inline(always)]
    fn rows_mut<const K: usize>(&mut self, family: usize, channels: usize) -> [&[Cell<T>]; K] {
        let starts = self.indices.checked_starts::<K>(family, channels);
        // SAFETY: by `checked_starts` each range is a row that the view owns, and it stays borrowed
        // through `self`. A cell has the layout of its value.
        from_fn(|node| unsafe {
            std::slice::from_raw_parts(self.values.add(starts[node]).cast(), channels)
        })
    }

    #[inline(always)]
    fn channels_mut<const C: usize>(&mut self, node: usize, first: usize) -> &mut [T; C] {
        let start = self.indices.checked_start::<C, T>(node, first, self.values);
        // SAFETY: by `checked_start` the C values lie within a row that the view owns, and the
        // borrow of `self` keeps a second reference from being made meanwhile.
        unsafe { &mut *self.values.add(start).cast() }
    }
}
