//! Hooks that make a fork wait until METIS has finished.
//!
//! METIS runs under a lock. A child that was forked meanwhile would inherit the lock but not the
//! thread that holds it, and so could never take it. The forking thread therefore takes the lock
//! before the fork, and both processes release it afterwards.

use std::cell::Cell;
use std::sync::MutexGuard;

use fgt_transform::chain::internal::lock_metis;
use pyo3::prelude::*;

thread_local! {
    static HELD: Cell<Option<MutexGuard<'static, ()>>> = const { Cell::new(None) };
}

/// Takes METIS's lock, unless this thread holds it already. Each import of the package registers
/// the hook anew, so one fork may call it several times.
#[pyfunction]
pub(crate) fn before_fork() {
    HELD.set(Some(HELD.take().unwrap_or_else(lock_metis)));
}

/// Releases METIS's lock, in the parent and in the child.
#[pyfunction]
pub(crate) fn after_fork() {
    HELD.take();
}
