//! How work is run, whatever it computes: memory limits, cancellation, threads and seeds. The
//! crates above this one use these too.

pub(crate) mod cancellation;
mod control_groups;
pub mod memory;
pub mod pages;
pub mod prefetch;
pub(crate) mod seed;
pub mod threads;
