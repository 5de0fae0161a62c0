//! The edges of a level, as `pairs` reads them.
//!
//! The finest level is read in place from the graph. Coarse levels have unsorted rows in single
//! precision, which are quicker to build. The trait [`Links`] hides the difference.

use std::ops::Range;

use fgt_runtime::prefetch;

use crate::sparse::rows::Rows;

/// The weights are scaled to add up to this, which single precision can hold.
const TOTAL_WEIGHT: f64 = 1e36;
/// Smaller weights are raised to this, so that no edge is lost to underflow.
const MIN_WEIGHT: f32 = f32::MIN_POSITIVE;
/// The nodes in a block of a coarse level.
pub(super) const BLOCK: usize = 1 << 11;

/// Read access to the rows of a level.
pub(super) trait Links: Sync {
    type Weight: Copy + Send;

    /// The lists of neighbours and of weights that hold the row of `node`, and where it lies in
    /// them.
    fn row(&self, node: u32) -> (&[u32], &[Self::Weight], Range<usize>);

    /// A weight as it is scored, and as the next level holds it.
    fn value(&self, weight: Self::Weight) -> f32;

    /// Prefetches the offset that tells where the row of `node` lies.
    fn prefetch_offset(&self, node: u32);

    /// Prefetches for a loop over `nodes` that has reached `index`: the entries of a later row, and
    /// the offset of a still later one.
    #[inline(always)]
    fn prefetch_ahead(&self, nodes: &[u32], index: usize) {
        const AHEAD: usize = 16;
        if let Some(&later) = nodes.get(index + 2 * AHEAD) {
            self.prefetch_offset(later);
            let (others, weights, span) = self.row(nodes[index + AHEAD]);
            [0, 12].into_iter().for_each(|entry| prefetch::element(others, span.start + entry));
            [0, 8].into_iter().for_each(|entry| prefetch::element(weights, span.start + entry));
        }
    }

    /// Prefetches, for the same loop, the `values` of the neighbours of a node that comes soon.
    /// Taking a fixed number of entries, whatever the row's length, avoids a mispredicted branch.
    #[inline(always)]
    fn prefetch_neighbours<T>(&self, nodes: &[u32], index: usize, values: &[T]) {
        const AHEAD: usize = 4;
        const ENTRIES: usize = 12;
        // The values of nearer nodes are in cache anyway.
        const NEAR: u32 = 1 << 14;
        let Some(&soon) = nodes.get(index + AHEAD) else { return };
        let (others, _, span) = self.row(soon);
        let is_far =
            |others: &&[u32; ENTRIES]| (others[0].abs_diff(soon) | others[2].abs_diff(soon)) > NEAR;
        if let Some(others) = others[span.start..].first_chunk().filter(is_far) {
            others.iter().for_each(|&other| prefetch::element(values, other as usize));
        }
    }
}

/// A graph's own rows, read where they lie.
pub(super) struct Finest<'a> {
    rows: Rows<'a>,
    scale: f64,
}

impl<'a> Finest<'a> {
    /// `volume` is the sum of the weights.
    pub(super) fn new(rows: Rows<'a>, volume: f64) -> Self {
        Self { rows, scale: (TOTAL_WEIGHT / volume).min(f64::MAX) }
    }
}

impl Links for Finest<'_> {
    type Weight = f64;

    #[inline(always)]
    fn row(&self, node: u32) -> (&[u32], &[f64], Range<usize>) {
        (self.rows.columns, self.rows.weights, self.rows.span(node as usize))
    }

    #[inline(always)]
    fn value(&self, weight: f64) -> f32 {
        let weight = (weight * self.scale) as f32;
        if weight > MIN_WEIGHT { weight } else { MIN_WEIGHT }
    }

    #[inline(always)]
    fn prefetch_offset(&self, node: u32) {
        prefetch::element(self.rows.offsets, node as usize);
    }
}

/// A coarse level's rows, without self-loops. They stay in the blocks in which the threads built
/// them, which saves copying them into one array.
pub(super) struct Coarse(pub(super) Vec<Block>);

/// The rows of [`BLOCK`] consecutive nodes.
#[derive(Clone, Default)]
pub(super) struct Block {
    pub(super) offsets: Vec<u32>,
    pub(super) others: Vec<u32>,
    pub(super) weights: Vec<f32>,
}

impl Links for Coarse {
    type Weight = f32;

    #[inline(always)]
    fn row(&self, node: u32) -> (&[u32], &[f32], Range<usize>) {
        let (block, row) = (&self.0[node as usize / BLOCK], node as usize % BLOCK);
        (
            &block.others,
            &block.weights,
            block.offsets[row] as usize..block.offsets[row + 1] as usize,
        )
    }

    #[inline(always)]
    fn value(&self, weight: f32) -> f32 {
        weight
    }

    #[inline(always)]
    fn prefetch_offset(&self, node: u32) {
        prefetch::element(&self.0[node as usize / BLOCK].offsets, node as usize % BLOCK);
    }
}
