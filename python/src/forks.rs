//! A child that was forked while METIS ran would find its lock taken for ever, so a fork waits for it.

use std::cell::Cell;
use std::sync::MutexGuard;

use fgt_transform::chain::internal::lock_metis;
use pyo3::prelude::*;

thread_local! {
    static HELD: Cell<Option<MutexGuard<'static, ()>>> = const { Cell::new(None) };
}

/// Each import of the package registers this anew, so a fork may call it several times.
#[pyfunction]
pub(crate) fn before_fork() {
    HELD.set(Some(HELD.take().unwrap_or_else(lock_metis)));
}

#[pyfunction]
pub(crate) fn after_fork() {
    HELD.take();
}
