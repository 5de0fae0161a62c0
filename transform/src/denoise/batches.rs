//! Parallel work on chains and frames, within bounded memory.

use fgt_chain::Cancellation;
use rayon::prelude::*;

use crate::Error;

/// Maps `items` in parallel, in batches of one item for each thread. That bounds the memory in use,
/// and lets cancellation be checked between batches.
pub(super) fn in_batches<I: Sync, R: Send>(
    items: &[I],
    map: impl Fn(&I) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    let mut results = Vec::new();
    for batch in items.chunks(rayon::current_num_threads()) {
        Cancellation::check()?;
        results.extend(batch.par_iter().map(&map).collect::<Result<Vec<R>, Error>>()?);
    }
    Ok(results)
}
