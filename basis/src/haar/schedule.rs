//! Runs a stage's tiles, on as many threads as the work is worth.
//!
//! The plan fixes the tiles, and each writes only its own outputs, so the number of threads changes
//! no result.

use std::sync::{Mutex, PoisonError};

use fgt_runtime::threads;
use rayon::prelude::*;

use super::plan::Plan;
use super::stage::Stage;
use super::tile::Tiles;
use crate::values::take_front;

/// A worker takes consecutive tiles with about this many values at a time, because neighbouring
/// tiles share cache lines.
const VALUES_PER_TURN: usize = 1 << 16;
/// The values in a cache line.
const LINE_VALUES: usize = 8;

/// What a stage writes, from which each tile takes its own part in turn.
pub(super) trait Outputs: Send {
    /// Splits off the part that belongs to `tiles`, which must be the next ones in order.
    fn take(&mut self, tiles: &Tiles<'_>) -> Self;
}

/// One worker's space, enough for any tile of the stage.
pub(super) struct Buffers<'a> {
    /// The tile's details, at all its levels.
    pub(super) details: &'a mut [f64],
    /// The same details, times the filter of one fused band.
    pub(super) filtered: &'a mut [f64],
    /// Two halves, which take turns to hold a level's totals or means.
    pub(super) sums: &'a mut [f64],
}

impl Stage {
    fn buffer_len(&self, channels: usize) -> usize {
        let rows = 2 * self.most_nodes + 2 * self.most_families;
        rows.saturating_mul(channels).saturating_add(LINE_VALUES)
    }

    fn buffers<'a>(&self, channels: usize, mut scratch: &'a mut [f64]) -> Buffers<'a> {
        // The buffers start at a cache line, so that no vector load in a wide row straddles two.
        let padding = scratch.as_ptr().align_offset(LINE_VALUES * size_of::<f64>());
        take_front(&mut scratch, padding.min(LINE_VALUES));
        Buffers {
            details: take_front(&mut scratch, self.most_nodes * channels),
            filtered: take_front(&mut scratch, self.most_nodes * channels),
            sums: take_front(&mut scratch, 2 * self.most_families * channels),
        }
    }

    /// The most workers for a level of `nodes`. Each needs room for the largest tile, so if that is
    /// huge there are few of them, and all their buffers together stay linear in `nodes`.
    fn most_workers(&self, nodes: usize, channels: usize) -> usize {
        threads::useful_count(nodes.saturating_mul(channels)).min(nodes.div_ceil(self.most_nodes))
    }

    pub(super) fn scratch_len(&self, plan: &Plan, channels: usize) -> usize {
        let nodes = plan.levels[self.levels.end - 1].size();
        self.buffer_len(channels).saturating_mul(self.most_workers(nodes, channels))
    }

    /// Calls `work` on each of `all` tiles, with its part of `outputs`, for a transform at `level`.
    pub(super) fn for_each_tile<O: Outputs>(
        &self,
        all: Tiles<'_>,
        level: usize,
        mut outputs: O,
        scratch: &mut [f64],
        work: impl Fn(&Tiles<'_>, O, Buffers<'_>) + Sync,
    ) {
        let channels = all.channels;
        if self.tiles == 1 {
            return work(&all, outputs, self.buffers(channels, scratch));
        }
        let nodes = all.nodes(level).len();
        let per_turn = (VALUES_PER_TURN * self.tiles).div_ceil(nodes * channels);
        let turns = (0..self.tiles).step_by(per_turn).map(|start| {
            let tiles = Tiles { range: start..self.tiles.min(start + per_turn), ..all };
            (outputs.take(&tiles), tiles.range)
        });
        let length = self.buffer_len(channels);
        let worker_count = threads::up_to(self.most_workers(nodes, channels));
        let scratch = &mut scratch[..length * worker_count];
        share(turns, scratch, length, |(mut outputs, range), own| {
            for index in range {
                let tile = Tiles { range: index..index + 1, ..all };
                work(&tile, outputs.take(&tile), self.buffers(channels, own));
            }
        });
    }
}

/// Calls `work` on each of `items`, with a worker for each `length` values of `scratch`. A worker
/// takes the next item when it is free, so one that is held up delays no other.
fn share<I: Iterator + Send>(
    items: I,
    scratch: &mut [f64],
    length: usize,
    work: impl Fn(I::Item, &mut [f64]) + Sync,
) {
    if scratch.len() == length {
        return items.for_each(|item| work(item, scratch));
    }
    let queue = Mutex::new(items);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    in_parallel(scratch, length, &|own| std::iter::from_fn(next).for_each(|item| work(item, own)));
}

/// Runs `worker` on each `length` values of `scratch`. It is not generic, so that rayon's machinery
/// is compiled once.
fn in_parallel(scratch: &mut [f64], length: usize, worker: &(dyn Fn(&mut [f64]) + Sync)) {
    scratch.par_chunks_exact_mut(length).with_max_len(1).for_each(worker);
}
