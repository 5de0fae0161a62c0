//! Shares whole training runs out among the threads.

use anyhow::Result;
use rayon::prelude::*;

/// Calls `run` on the `items` in parallel, and confines each call to one thread.
///
/// Training runs are independent, and candle's steps are mostly serial, so threads are best spent
/// on whole runs. Each run gets a thread pool of its own. In a shared pool, a thread that waits
/// inside one run could steal another, and the first would stall until that had finished.
pub(super) fn each_on_one_thread<I: Sync, R: Send>(
    items: &[I],
    run: impl Fn(&I) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    if let [only] = items {
        return Ok(vec![run(only)?]);
    }
    let alone = |item| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
        // Waiting on a plain thread keeps this worker from starting further runs meanwhile.
        std::thread::scope(|scope| scope.spawn(|| pool.install(|| run(item))).join())
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    };
    items.par_iter().with_max_len(1).map(alone).collect()
}
