//! Decides how many threads a pass over a signal should use, and divides its rows among them.

use std::ops::Range;

use rayon::prelude::*;

/// Values worked on together, so that sums over several filters stay in cache.
const BLOCK: usize = 1 << 12;
/// With fewer values than this, the work is finished before another thread has woken up.
const VALUES_PER_THREAD: usize = 1 << 17;
/// With more threads than this, the memory's bandwidth is used up.
const MAX_THREADS: usize = 32;

/// The most threads that speed up a pass over this many values, whatever the size of the pool.
pub fn useful_count(values: usize) -> usize {
    (values / VALUES_PER_THREAD).clamp(1, MAX_THREADS)
}

/// Calls `work` with each block of whole rows of `values`, on several threads if that is faster.
///
/// A row has `channels` values, and `work` receives the block's range of rows with its values.
/// `cost` is the work per value, relative to copying it.
pub fn by_blocks<T: Send>(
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
    let values_per_task = VALUES_PER_THREAD / cost;
    if useful_count(values.len().saturating_mul(cost)) > 1 && rayon::current_num_threads() > 1 {
        values
            .par_chunks_mut(block_rows * channels)
            .enumerate()
            .with_min_len(values_per_task.div_ceil(BLOCK))
            .for_each(visit);
    } else {
        values.chunks_mut(block_rows * channels).enumerate().for_each(visit);
    }
}
