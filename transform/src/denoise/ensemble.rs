//! The denoiser's own chains.
//!
//! A small graph gets those of `matching`. A large one, and one that these collapse on, gets rough chains:
//! quicker, balanced, and more varied.

use std::sync::Arc;

use fgt_basis::Haar;
use fgt_chain::internal::in_local_order;
use fgt_chain::internal::{PartialChain, memory};
use fgt_chain::{Chain, Coarsening, Graph, Matching, derive_seed};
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

/// Haar bases on a graph, perhaps in an order of its vertices that suits the cache better.
pub(super) struct Ensemble {
    frames: Vec<Frame<'static>>,
    /// Each vertex's row in the frames' signals, unless that is its number.
    rows: Option<Vec<u32>>,
}

impl Ensemble {
    pub(super) fn channels(&self, count: usize) -> Channels<'_> {
        Channels { frames: &self.frames, rows: self.rows.as_deref(), count }
    }

    pub(super) fn new(graph: &Graph, chains: usize, seed: u64) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        let graph_bytes = 12.0 * graph.adjacency().nnz() as f64 + 16.0 * vertices as f64;
        let under_way = rayon::current_num_threads().min(chains) as f64;
        // Even a tiny graph's plan has a fixed part, worth some hundred vertices.
        let bytes =
            20.0 * (vertices + 400) as f64 * chains as f64 + (1.0 + 1.5 * under_way) * graph_bytes;
        memory::ensure(bytes, || format!("denoising with {chains} chains on {vertices} vertices"))?;

        let seeds: Vec<u64> = (0..chains as u64).map(|chain| derive_seed(seed, chain)).collect();
        let matched =
            |&seed: &u64| Chain::build(graph, &Matching::default(), &Coarsening::to_root(), seed);
        if vertices < LARGE && matched(&seeds[0])?.collapsed_level().is_none() {
            let frames = in_batches(&seeds, |seed| Ok(frame(&matched(seed)?)))?;
            return Ok(Self { frames, rows: None });
        }
        Self::rough(graph, &seeds)
    }

    /// A rough chain for each seed. Those of a group branch off one stem: the first rounds of its first.
    fn rough(graph: &Graph, seeds: &[u64]) -> Result<Self, Error> {
        let (local, rows) = match in_local_order(graph) {
            Some((local, rows)) => (local, Some(rows)),
            None => (graph.clone(), None),
        };
        let start = PartialChain::new(&local);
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
        Ok(Self { frames: frames.into_iter().flatten().collect(), rows })
    }
}

fn frame(chain: &Chain) -> Frame<'static> {
    Frame::orthonormal(Arc::new(Haar::new(chain)))
}
