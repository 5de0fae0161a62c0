//! The places where a step's nodes have their values.
//!
//! At a tile's finest level they are rows of a signal, reached through a permutation. At its other
//! levels they are in the tile's own buffer, which is in cache.

use std::cell::Cell;
use std::ops::Range;

use super::access::{Read, View, Write};
use super::{BoundedSlice, Gather, Permutation, Scatter};
use crate::values::{Values, ValuesMut};

/// Any kind of [`Read`], as an enum so that the code above the kernels need not be generic.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    F32(Gather<'a, f32>),
    F64(Gather<'a, f64>),
    Tile(Slots<'a, &'a [f64]>),
}

/// Any kind of [`Write`], for the same reason.
pub(crate) enum Sink<'a> {
    F32(Scatter<'a, f32>),
    F64(Scatter<'a, f64>),
    Tile(Slots<'a, &'a mut [f64]>),
}

impl<'a> Source<'a> {
    pub(crate) fn new(values: Values<'a>, order: &'a Permutation, channels: usize) -> Self {
        match values {
            Values::F32(values) => Self::F32(Gather::new(values, order, channels)),
            Values::F64(values) => Self::F64(Gather::new(values, order, channels)),
        }
    }

    #[inline(always)]
    pub(crate) fn part(self, nodes: Range<usize>) -> Self {
        #[inline(always)]
        fn part<R: Read>(mut all: R, nodes: Range<usize>) -> R {
            all.take_front(nodes.start);
            all.take_front(nodes.len())
        }
        match self {
            Self::F32(all) => Self::F32(part(all, nodes)),
            Self::F64(all) => Self::F64(part(all, nodes)),
            Self::Tile(all) => Self::Tile(part(all, nodes)),
        }
    }
}

/// A tile's buffer, and the row in it of each node.
#[derive(Clone, Copy)]
pub(crate) struct Slots<'a, B> {
    pub(crate) buffer: B,
    pub(crate) slots: BoundedSlice<'a, u16>,
    pub(crate) channels: usize,
}

impl<B> View for Slots<'_, B> {
    #[inline(always)]
    fn has_families<const K: usize>(&self, count: usize) -> bool {
        self.slots.has_families::<K>(count)
    }

    #[inline(always)]
    fn prefetch_family<const K: usize>(&self, family: usize, channels: usize) {
        self.slots.prefetch_family::<K>(family, channels);
    }
}

impl Read for Slots<'_, &[f64]> {
    type Item = f64;

    #[inline(always)]
    fn take_front(&mut self, nodes: usize) -> Self {
        Self { slots: self.slots.take_front(nodes), ..*self }
    }

    #[inline(always)]
    fn rows<const K: usize>(&self, family: usize, channels: usize) -> [&[f64]; K] {
        self.slots.rows(family, self.buffer, channels)
    }

    #[inline(always)]
    fn channels<const C: usize>(&self, node: usize, first: usize) -> &[f64; C] {
        let start = self.slots.at(node) * self.channels + first;
        self.buffer[start..start + C].try_into().expect("the range has C values")
    }
}

impl Write for Slots<'_, &mut [f64]> {
    type Item = f64;
    type Front<'a>
        = Slots<'a, &'a mut [f64]>
    where
        Self: 'a;

    #[inline(always)]
    fn take_front(&mut self, nodes: usize) -> Self::Front<'_> {
        Slots { slots: self.slots.take_front(nodes), buffer: self.buffer, channels: self.channels }
    }

    #[inline(always)]
    fn rows_mut<const K: usize>(&mut self, family: usize, channels: usize) -> [&[Cell<f64>]; K] {
        self.slots.rows(family, Cell::from_mut(self.buffer).as_slice_of_cells(), channels)
    }

    #[inline(always)]
    fn channels_mut<const C: usize>(&mut self, node: usize, first: usize) -> &mut [f64; C] {
        let start = self.slots.at(node) * self.channels + first;
        (&mut self.buffer[start..start + C]).try_into().expect("the range has C values")
    }
}

/// A whole signal to write, of which each tile takes its own nodes in turn.
pub(crate) enum Output<'a> {
    F32(Scatter<'a, f32>),
    F64(Scatter<'a, f64>),
}

impl<'a> Output<'a> {
    pub(crate) fn new(values: ValuesMut<'a>, order: &'a Permutation, channels: usize) -> Self {
        match values {
            ValuesMut::F32(values) => Self::F32(Scatter::new(values, order, channels)),
            ValuesMut::F64(values) => Self::F64(Scatter::new(values, order, channels)),
        }
    }

    pub(crate) fn take_front(&mut self, nodes: usize) -> Self {
        match self {
            Self::F32(rest) => Self::F32(rest.take_front(nodes)),
            Self::F64(rest) => Self::F64(rest.take_front(nodes)),
        }
    }
}

impl<'a> From<Output<'a>> for Sink<'a> {
    fn from(output: Output<'a>) -> Self {
        match output {
            Output::F32(nodes) => Self::F32(nodes),
            Output::F64(nodes) => Self::F64(nodes),
        }
    }
}
