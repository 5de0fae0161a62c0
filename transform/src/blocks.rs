//! Work on a buffer a block of rows at a time, shared among threads.

use std::ops::Range;

use rayon::prelude::*;

/// Values worked on together, so that sums over several filters stay in cache.
const BLOCK: usize = 1 << 12;
/// Fewer values are done sooner than another thread wakes up.
const VALUES_PER_TASK: usize = 1 << 17;

/// Calls `work` with each block of whole rows of `values`, on several threads if that pays.
/// `cost` is the work per value, where a copy counts 1.
pub(crate) fn by_blocks<T: Send>(
    values: &mut [T],
    channels: usize,
    cost: usize,
    work: impl Fn(Range<usize>, &mut [T]) + Sync,
) {
    let block_rows = BLOCK.div_ceil(channels);
    let visit = |(index, block): (usize, &mut [T])| {
        let first = index * block_rows;
        work(first..first + block.len() / channels, block)
    };
    let values_per_task = VALUES_PER_TASK / cost;
    if values.len() >= 2 * values_per_task && rayon::current_num_threads() > 1 {
        values
            .par_chunks_mut(block_rows * channels)
            .enumerate()
            .with_min_len(values_per_task.div_ceil(BLOCK))
            .for_each(visit);
    } else {
        values.chunks_mut(block_rows * channels).enumerate().for_each(visit);
    }
}
