//! The denoiser's own chains.
//!
//! A small graph gets those of `matching`. A large one, and one that these collapse on, gets rough chains:
//! quicker, balanced, and more varied.

use std::sync::Arc;

use fgt_basis::Haar;
use fgt_chain::{Chain, Coarsening, Graph, Matching, PartialChain, derive_seed, memory};
use rayon::prelude::*;

use super::channels::Channels;
use super::frame::{Frame, in_batches};
use crate::Error;

const LARGE: usize = 1 << 17;
/// A large graph's chains share this many first levels, each of about two rounds, which are half of the work.
const FIRST_LEVELS: usize = 4;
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
        let exact =
            |&seed: &u64| Chain::build(graph, &Matching::default(), &Coarsening::to_root(), seed);
        if vertices < LARGE && exact(&seeds[0])?.collapsed_level().is_none() {
            return Ok(Self {
                frames: in_batches(&seeds, |seed| Ok(frame(&exact(seed)?)))?,
                rows: None,
            });
        }
        let (local, rows) = graph
            .in_local_order()
            .map_or((graph.clone(), None), |(local, rows)| (local, Some(rows)));
        let start = PartialChain::new(&local);
        let siblings = if vertices < LARGE { 1 } else { chains.div_ceil(FIRST_LEVELS) };
        let family = |seeds: &&[u64]| {
            let mut stem = start.clone();
            (0..SHARED_ROUNDS).for_each(|_| stem.advance(seeds[0]));
            // Where edges hardly merge, sharing would save little, and lose more.
            let origin =
                |seed: u64| if seed == seeds[0] || stem.is_halfway() { &stem } else { &start };
            Ok(seeds
                .par_iter()
                .map(|&seed| frame(&origin(seed).clone().finish(seed)))
                .collect::<Vec<_>>())
        };
        let frames = in_batches(&seeds.chunks(siblings).collect::<Vec<_>>(), family)?;
        Ok(Self { frames: frames.into_iter().flatten().collect(), rows })
    }
}

fn frame(chain: &Chain) -> Frame<'static> {
    Frame::orthonormal(Arc::new(Haar::new(chain)))
}
