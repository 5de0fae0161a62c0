//! The denoiser's own chains, and the bases on them.
//!
//! The chains are rough ones: quick, balanced, and unlike each other, so that their errors average out.

use std::sync::Arc;

use fgt_basis::Haar;
use fgt_basis::internal::smooth_on_tree;
use fgt_chain::internal::{PartialChain, in_local_order, memory, reweighted};
use fgt_chain::{Chain, Graph, derive_seed};
use rayon::prelude::*;

use super::batches::in_batches;
use super::channels::Channels;
use super::frame::Frame;
use crate::Error;

/// A graph of this many vertices is large.
const LARGE: usize = 1 << 17;
/// A large graph's chains branch off this many stems.
const STEMS: usize = 4;
/// The rounds in a stem: about one level, and half of a chain's work.
const SHARED_ROUNDS: usize = 2;

/// Bases on a graph, perhaps in an order of its vertices that suits the cache better.
pub(super) struct Ensemble {
    frames: Vec<Frame<'static>>,
    /// Each vertex's row in the frames' signals, unless that is its number.
    rows: Option<Vec<u32>>,
    /// In the order of those rows.
    graph: Graph,
}

impl Ensemble {
    pub(super) fn channels(&self, count: usize) -> Channels<'_> {
        Channels {
            frames: &self.frames,
            rows: self.rows.as_deref(),
            graph: Some(&self.graph),
            count,
        }
    }

    /// A Haar basis on each of `chains`.
    pub(super) fn of_haar(graph: &Graph, chains: usize, seed: u64) -> Result<Self, Error> {
        Self::new(graph, chains, 0, seed)
    }

    /// A Haar basis on each of `chains`, and a smooth basis on half of them. A smooth basis costs about
    /// four chains' time and memory, so a large graph gets fewer of both.
    pub(super) fn of_both(graph: &Graph, chains: usize, seed: u64) -> Result<Self, Error> {
        if graph.vertex_count() < LARGE {
            Self::new(graph, chains, chains.div_ceil(2), seed)
        } else {
            Self::new(graph, chains.div_ceil(2), (3 * chains).div_ceil(16), seed)
        }
    }

    fn new(graph: &Graph, chains: usize, smooth: usize, seed: u64) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        let graph_bytes = 12.0 * graph.adjacency().nnz() as f64 + 16.0 * vertices as f64;
        let under_way = rayon::current_num_threads().min(chains) as f64;
        // Even a tiny graph's plan has a fixed part, worth some hundred vertices.
        let plans = (vertices + 400) as f64 * (20.0 * chains as f64 + 100.0 * smooth as f64);
        let bytes = plans + (2.0 + 1.5 * under_way) * graph_bytes;
        memory::ensure(bytes, || format!("denoising with {chains} chains on {vertices} vertices"))?;

        let (graph, rows) = match in_local_order(graph) {
            Some((local, rows)) => (local, Some(rows)),
            None => (graph.clone(), None),
        };
        let seeds: Vec<u64> = (0..chains as u64).map(|chain| derive_seed(seed, chain)).collect();
        let mut frames = haar_frames(&graph, &seeds)?;
        // One at a time, since each uses all threads, and much memory while it is made.
        for index in (0..smooth).map(|index| index * chains / smooth) {
            let tree = frames[index].tree().expect("a Haar basis has a tree");
            frames.push(Frame::orthonormal(Arc::new(smooth_on_tree(tree, &graph)?)));
        }
        Ok(Self { frames, rows, graph })
    }
}

/// A frame for each seed. The chains of a group branch off one stem: the first rounds of its first.
fn haar_frames(graph: &Graph, seeds: &[u64]) -> Result<Vec<Frame<'static>>, Error> {
    // Very uneven weights would give every seed the same chain, so their square roots are used.
    let start = PartialChain::new(&reweighted(graph, f64::sqrt));
    let group_size = if graph.vertex_count() < LARGE { 1 } else { seeds.len().div_ceil(STEMS) };
    let groups: Vec<&[u64]> = seeds.chunks(group_size).collect();
    let frames_of = |group: &&[u64]| {
        let mut stem = start.clone();
        (0..SHARED_ROUNDS).for_each(|_| stem.advance(group[0]));
        let branch = |&seed: &u64| {
            // Where edges hardly merge, sharing would save little, and lose more.
            let base = if seed == group[0] || stem.is_halfway() { &stem } else { &start };
            frame(&base.clone().finish(seed))
        };
        Ok(group.par_iter().map(branch).collect::<Vec<_>>())
    };
    let frames = in_batches(&groups, frames_of)?;
    Ok(frames.into_iter().flatten().collect())
}

fn frame(chain: &Chain) -> Frame<'static> {
    Frame::orthonormal(Arc::new(Haar::new(chain)))
}
