//! Decides how many threads work may use, divides a signal's rows among them, and stops them.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

/// Values worked on together, so that sums over several filters stay in cache.
const BLOCK: usize = 1 << 12;
/// With fewer values than this, the work is finished before another thread has woken up.
const VALUES_PER_THREAD: usize = 1 << 17;
/// With more threads than this, the memory's bandwidth is used up.
const MAX_THREADS: usize = 32;

static IS_GLOBAL_POOL_FORBIDDEN: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// The flag that cancels this thread's work, if there is one.
    static CANCELLING_FLAG: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// Makes `flag` cancel the work on the calling thread, in place of any earlier one.
pub fn obey(flag: Arc<AtomicBool>) {
    CANCELLING_FLAG.set(Some(flag));
}

/// Whether the flag that the calling thread obeys has been set.
pub fn is_cancelled() -> bool {
    CANCELLING_FLAG.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.load(Relaxed)))
}

/// Keeps rayon's global pool from ever starting, since a forked child would wait for ever on its
/// lost threads. From then on, work outside a pool has one thread [`available`], and a parallel
/// iterator there panics.
pub fn forbid_global_pool() {
    IS_GLOBAL_POOL_FORBIDDEN.store(true, Relaxed);
    // Rayon tries to build its global pool only once, so a failed attempt is final.
    let failing = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .spawn_handler(|_| Err(std::io::ErrorKind::Unsupported.into()));
    drop(failing.build_global());
}

/// The number of threads that the caller's work may use.
pub fn available() -> usize {
    let has_no_pool =
        IS_GLOBAL_POOL_FORBIDDEN.load(Relaxed) && rayon::current_thread_index().is_none();
    if has_no_pool { 1 } else { rayon::current_num_threads() }
}

/// The number of threads to use, at most `most`. Asking rayon for its number of threads starts
/// them, so it is not asked if one will do.
pub fn up_to(most: usize) -> usize {
    if most > 1 { most.min(available()) } else { most }
}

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
    if up_to(useful_count(values.len().saturating_mul(cost))) > 1 {
        values
            .par_chunks_mut(block_rows * channels)
            .enumerate()
            .with_min_len(values_per_task.div_ceil(BLOCK))
            .for_each(visit);
    } else {
        values.chunks_mut(block_rows * channels).enumerate().for_each(visit);
    }
}
