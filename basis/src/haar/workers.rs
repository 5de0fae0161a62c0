//! Shares work among threads, each with scratch space of its own.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// Calls `work` on each of `items`, with a worker for each `length` values of `scratch`. A worker
/// takes the next item when it is free, so one that is held up delays no other.
pub(super) fn share<I: Iterator + Send>(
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
