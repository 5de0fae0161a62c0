//! Builds the denoiser's default frames: Haar and smooth bases on several random chains.

use std::sync::Arc;

use fgt_basis::Haar;
use fgt_basis::internal::smooth_on_tree;
use fgt_chain::internal::{pairs_with_jitter, renumbered_breadth_first, reweighted};
use fgt_chain::{Chain, Coarsening, Graph, derive_seed};
use fgt_runtime::{memory, threads};

use super::channels::Channels;
use super::frame::Frame;
use super::plan::in_batches;
use crate::Error;

/// The budget for smooth bases, as the sum of their vertices, for each 16 chains that are asked
/// for. A smooth basis costs about as much time and memory as four chains, so the budget for Haar
/// bases is four times this.
const SMOOTH_VERTICES: usize = 1 << 20;
/// How much the seed may raise an edge's score in the clustering, in eighths of an octave. This is
/// far above the default, because the less alike the chains are, the better their errors cancel.
const JITTER: u32 = 12;

/// The frames of a graph. Its vertices may have been renumbered, so that neighbours lie close in
/// memory.
pub(super) struct Ensemble {
    frames: Vec<Frame<'static>>,
    /// Each vertex's row in the frames' signals, if the vertices were renumbered.
    rows: Option<Vec<u32>>,
    /// The graph, numbered by those rows.
    graph: Graph,
}

impl Ensemble {
    pub(super) fn channels(&self, count: usize) -> Channels<'_> {
        let Self { frames, rows, graph } = self;
        Channels { frames, rows: rows.as_deref(), graph: Some(graph), count }
    }

    /// Builds this number of `chains`, and a Haar basis on each.
    pub(super) fn of_haar(graph: &Graph, chains: usize, seed: u64) -> Result<Self, Error> {
        Self::new(graph, chains, 0, seed)
    }

    /// Builds Haar and smooth bases, as many as [`basis_counts`] gives for `chains`.
    pub(super) fn of_both(graph: &Graph, chains: usize, seed: u64) -> Result<Self, Error> {
        let (haar, smooth) = basis_counts(chains, graph.vertex_count());
        Self::new(graph, haar, smooth, seed)
    }

    fn new(graph: &Graph, chains: usize, smooth: usize, seed: u64) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        let graph_bytes = 12.0 * graph.adjacency().nnz() as f64 + 16.0 * vertices as f64;
        let under_way = threads::available().min(chains) as f64;
        // Even a tiny graph's plan has a fixed part, as large as that of about 400 vertices.
        let plans = (vertices + 400) as f64 * (20.0 * chains as f64 + 100.0 * smooth as f64);
        let bytes = plans + (2.0 + 1.5 * under_way) * graph_bytes;
        memory::ensure(bytes, || format!("denoising with {chains} chains on {vertices} vertices"))?;

        let (graph, rows) = match renumbered_breadth_first(graph) {
            Some((local, rows)) => (local, Some(rows)),
            None => (graph.clone(), None),
        };
        let seeds: Vec<u64> = (0..chains as u64).map(|chain| derive_seed(seed, chain)).collect();
        let mut frames = haar_frames(&graph, &seeds)?;
        // Smooth bases are built one at a time, since each uses all threads and much memory.
        for index in (0..smooth).map(|index| index * chains / smooth) {
            let tree = frames[index].tree().expect("a Haar basis has a tree");
            frames.push(Frame::orthonormal(Arc::new(smooth_on_tree(tree, &graph)?)));
        }
        Ok(Self { frames, rows, graph })
    }
}

/// How many Haar and smooth bases the denoiser builds when it is asked for this number of `chains`.
///
/// Each chain gets a Haar basis, and half of them a smooth one too. A large graph gets only what
/// `SMOOTH_VERTICES` allows, but at least half of the chains, and smooth bases for 3/16 of them.
pub fn basis_counts(chains: usize, vertices: usize) -> (usize, usize) {
    let affordable = chains.saturating_mul(SMOOTH_VERTICES / 16) / vertices;
    let haar = affordable.saturating_mul(4).clamp(chains.div_ceil(2), chains);
    let smooth = affordable.clamp(chains.saturating_mul(3).div_ceil(16), chains.div_ceil(2));
    (haar, smooth)
}

/// The Haar basis of a new chain for each seed.
fn haar_frames(graph: &Graph, seeds: &[u64]) -> Result<Vec<Frame<'static>>, Error> {
    // Very uneven weights would give every seed the same chain, so their square roots are used.
    let graph = reweighted(graph, |_, _, weight| weight.sqrt());
    in_batches(seeds, |&seed| {
        let chain = Chain::build(&graph, &pairs_with_jitter(JITTER), &Coarsening::to_root(), seed)?;
        Ok(Frame::orthonormal(Arc::new(Haar::new(&chain))))
    })
}
