//! Rows of values in depth-first order: stored so, or reached through a permutation.
//!
//! A [`Permutation`] is checked once, and a view checks its buffer's length once. That is what lets
//! every later access skip the bounds check, and lets threads scatter into one buffer.
#![allow(unsafe_code)]
#![cfg_attr(
    not(target_arch = "x86_64"),
    allow(dead_code, reason = "only the scan prefetches groups")
)]

use std::marker::PhantomData;
use std::ops::Range;

use crate::Real;

/// Holds each of `0..len` exactly once.
#[derive(Debug, Clone)]
pub(crate) struct Permutation(Vec<u32>);

impl Permutation {
    pub(crate) fn new(order: Vec<u32>) -> Option<Self> {
        // Bits, so that the random accesses stay in cache.
        let mut seen = vec![0u64; order.len().div_ceil(64)];
        for &index in &order {
            let (word, bit) = (index as usize / 64, 1 << (index % 64));
            if index as usize >= order.len() || seen[word] & bit != 0 {
                return None;
            }
            seen[word] |= bit;
        }
        Some(Self(order))
    }

    pub(crate) fn as_slice(&self) -> &[u32] {
        &self.0
    }

    fn check(&self, values: usize, channels: usize) {
        assert!(channels > 0 && self.0.len().checked_mul(channels) == Some(values));
    }
}

pub(crate) trait Source: Copy + Send + Sync {
    type Item: Real;
    fn part(self, nodes: Range<usize>) -> Self;
    /// The values of the `group`-th W nodes of a one-channel signal.
    fn load<const W: usize>(&self, group: usize) -> [f64; W];
    fn row(&self, node: usize) -> &[Self::Item];
    /// Hints that the row of `node`, if there is one, is needed soon.
    fn prefetch_row(&self, _node: usize) {}
    /// The same for the W nodes that lie `ahead` nodes from a group, in a one-channel signal.
    fn prefetch_group<const W: usize>(&self, _group: usize, _ahead: isize) {}
}

pub(crate) trait Sink: Send + Sized {
    type Item: Real;
    fn split_at(self, node: usize) -> (Self, Self);
    /// Writes the values of the `group`-th W nodes of a one-channel signal.
    fn store<const W: usize>(&mut self, group: usize, values: [f64; W]);
    fn row(&mut self, node: usize) -> &mut [Self::Item];
    /// Hints that the row of `node`, if there is one, is written soon.
    fn prefetch_row(&self, _node: usize) {}
    /// The same for the W nodes that lie `ahead` nodes from a group, in a one-channel signal.
    fn prefetch_group<const W: usize>(&self, _group: usize, _ahead: isize) {}
}

/// Hints that the cache line at `address`, which may be anywhere, is needed soon.
#[inline(always)]
pub(super) fn prefetch<T>(address: *const T) {
    // SAFETY: every x86-64 processor has the instruction, and it never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// A view's place in the whole permutation, so that prefetching can run past the view's ends.
#[derive(Clone, Copy)]
struct Lookahead<'a> {
    order: &'a [u32],
    first: usize,
}

impl Lookahead<'_> {
    #[inline(always)]
    fn skip(self, nodes: usize) -> Self {
        Self { first: self.first + nodes, ..self }
    }

    #[inline(always)]
    fn row<T>(self, values: *const T, node: usize, channels: usize) {
        if let Some(&index) = self.order.get(self.first + node) {
            let row = values.wrapping_add(index as usize * channels);
            (0..channels)
                .step_by(64 / size_of::<T>())
                .for_each(|offset| prefetch(row.wrapping_add(offset)));
        }
    }

    #[inline(always)]
    fn group<const W: usize, T>(self, values: *const T, group: usize, ahead: isize) {
        let start = (self.first + W * group).wrapping_add_signed(ahead);
        prefetch(self.order.as_ptr().wrapping_add(start).wrapping_offset(2 * ahead));
        if let Some(indices) = self.order.get(start..start.wrapping_add(W)) {
            indices.iter().for_each(|&index| prefetch(values.wrapping_add(index as usize)));
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Packed<'a> {
    pub(crate) values: &'a [f64],
    pub(crate) channels: usize,
}

impl Source for Packed<'_> {
    type Item = f64;

    #[inline(always)]
    fn part(self, nodes: Range<usize>) -> Self {
        Self {
            values: &self.values[nodes.start * self.channels..nodes.end * self.channels],
            ..self
        }
    }

    #[inline(always)]
    fn load<const W: usize>(&self, group: usize) -> [f64; W] {
        self.values.as_chunks().0[group]
    }

    #[inline(always)]
    fn row(&self, node: usize) -> &[f64] {
        &self.values[node * self.channels..][..self.channels]
    }
}

pub(crate) struct PackedMut<'a> {
    pub(crate) values: &'a mut [f64],
    pub(crate) channels: usize,
}

impl Sink for PackedMut<'_> {
    type Item = f64;

    #[inline(always)]
    fn split_at(self, node: usize) -> (Self, Self) {
        let (front, back) = self.values.split_at_mut(node * self.channels);
        (
            Self { values: front, channels: self.channels },
            Self { values: back, channels: self.channels },
        )
    }

    #[inline(always)]
    fn store<const W: usize>(&mut self, group: usize, values: [f64; W]) {
        self.values.as_chunks_mut().0[group] = values;
    }

    #[inline(always)]
    fn row(&mut self, node: usize) -> &mut [f64] {
        &mut self.values[node * self.channels..][..self.channels]
    }
}

/// Invariant: every index in `order` is a row of `values`.
#[derive(Clone, Copy)]
pub(crate) struct Gather<'a, T> {
    values: &'a [T],
    order: &'a [u32],
    lookahead: Lookahead<'a>,
    channels: usize,
}

impl<'a, T> Gather<'a, T> {
    pub(crate) fn new(values: &'a [T], order: &'a Permutation, channels: usize) -> Self {
        order.check(values.len(), channels);
        Self {
            values,
            order: order.as_slice(),
            lookahead: Lookahead { order: order.as_slice(), first: 0 },
            channels,
        }
    }
}

impl<T: Real> Source for Gather<'_, T> {
    type Item = T;

    #[inline(always)]
    fn part(self, nodes: Range<usize>) -> Self {
        Self { lookahead: self.lookahead.skip(nodes.start), order: &self.order[nodes], ..self }
    }

    #[inline(always)]
    fn load<const W: usize>(&self, group: usize) -> [f64; W] {
        let mut loaded = [0.0; W];
        for (value, &index) in loaded.iter_mut().zip(&self.order.as_chunks::<W>().0[group]) {
            // SAFETY: `index` is below the number of rows, and a row has at least one value.
            *value = unsafe { *self.values.get_unchecked(index as usize) }.into();
        }
        loaded
    }

    #[inline(always)]
    fn row(&self, node: usize) -> &[T] {
        &self.values[self.order[node] as usize * self.channels..][..self.channels]
    }

    #[inline(always)]
    fn prefetch_row(&self, node: usize) {
        self.lookahead.row(self.values.as_ptr(), node, self.channels);
    }

    #[inline(always)]
    fn prefetch_group<const W: usize>(&self, group: usize, ahead: isize) {
        self.lookahead.group::<W, T>(self.values.as_ptr(), group, ahead);
    }
}

/// Invariant: the indices in `order` are distinct rows of the buffer at `values`, and this view
/// alone may touch those rows for `'a`.
pub(crate) struct Scatter<'a, T> {
    values: *mut T,
    order: &'a [u32],
    lookahead: Lookahead<'a>,
    channels: usize,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: a view is an exclusive borrow of its rows, like `&mut [T]`.
unsafe impl<T: Send> Send for Scatter<'_, T> {}

impl<'a, T> Scatter<'a, T> {
    pub(crate) fn new(values: &'a mut [T], order: &'a Permutation, channels: usize) -> Self {
        order.check(values.len(), channels);
        Self {
            values: values.as_mut_ptr(),
            order: order.as_slice(),
            lookahead: Lookahead { order: order.as_slice(), first: 0 },
            channels,
            borrow: PhantomData,
        }
    }
}

impl<T: Real> Sink for Scatter<'_, T> {
    type Item = T;

    #[inline(always)]
    fn split_at(self, node: usize) -> (Self, Self) {
        let (front, back) = self.order.split_at(node);
        (
            Self { order: front, ..self },
            Self { order: back, lookahead: self.lookahead.skip(node), ..self },
        )
    }

    #[inline(always)]
    fn store<const W: usize>(&mut self, group: usize, values: [f64; W]) {
        assert!(self.channels == 1);
        for (value, &index) in values.into_iter().zip(&self.order.as_chunks::<W>().0[group]) {
            // SAFETY: with one channel, row `index` is this element, which the view owns.
            unsafe { self.values.add(index as usize).write(T::from_f64(value)) };
        }
    }

    #[inline(always)]
    fn row(&mut self, node: usize) -> &mut [T] {
        let start = self.order[node] as usize * self.channels;
        // SAFETY: the view owns this row, and `&mut self` lends one row at a time.
        unsafe { std::slice::from_raw_parts_mut(self.values.add(start), self.channels) }
    }

    #[inline(always)]
    fn prefetch_row(&self, node: usize) {
        self.lookahead.row(self.values, node, self.channels);
    }

    #[inline(always)]
    fn prefetch_group<const W: usize>(&self, group: usize, ahead: isize) {
        self.lookahead.group::<W, T>(self.values, group, ahead);
    }
}
