//! The traits through which the kernels reach the nodes' values.
//!
//! A *view* numbers its nodes from 0 in the order in which a kernel visits them, and hides where
//! their values lie. Each trait has one form of access for the rows of a whole family, and one
//! for some channels of a single node.

use std::cell::Cell;

use crate::Real;

/// A sequence with an entry for each node, which a kernel walks in families of K nodes.
pub(super) trait View {
    /// Whether there are at least `count` families. Asserting that before a loop lets the compiler
    /// drop the bounds checks within it.
    fn has_families<const K: usize>(&self, count: usize) -> bool;
    /// Prefetches what will be needed some way after `family`.
    fn prefetch_family<const K: usize>(&self, family: usize, channels: usize);
}

/// Nodes whose values a merge reads.
pub(super) trait Read: View {
    type Item: Real;
    /// Splits off a view of the first `nodes`, and keeps the rest.
    fn take_front(&mut self, nodes: usize) -> Self;
    /// The rows of the `family`-th K nodes. The caller repeats the number of `channels`, so that it
    /// can be a constant.
    fn rows<const K: usize>(&self, family: usize, channels: usize) -> [&[Self::Item]; K];
    /// C channels of the row of `node`, from `first` on.
    fn channels<const C: usize>(&self, node: usize, first: usize) -> &[Self::Item; C];
}

/// Nodes whose values a split writes.
pub(super) trait Write: View {
    type Item: Real;
    type Front<'a>: Write
    where
        Self: 'a;
    /// Splits off a view of the first `nodes`, and keeps the rest.
    fn take_front(&mut self, nodes: usize) -> Self::Front<'_>;
    /// As [`Read::rows`]. Cells spare the proof that the rows differ.
    fn rows_mut<const K: usize>(
        &mut self,
        family: usize,
        channels: usize,
    ) -> [&[Cell<Self::Item>]; K];
    /// C channels of the row of `node`, from `first` on.
    fn channels_mut<const C: usize>(&mut self, node: usize, first: usize) -> &mut [Self::Item; C];
}
