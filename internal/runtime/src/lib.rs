//! How work is run, whatever it computes: memory, threads and cancellation.
//!
//! This crate is not public, and may change in any release.

mod control_groups;
pub mod memory;
pub mod pages;
pub mod prefetch;
pub mod threads;

/// The dot product.
pub fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

/// The largest magnitude among `values`, ignoring NaN, and never 0. Dividing by it keeps their
/// squares from overflowing or vanishing.
pub fn largest<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values.into_iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest))
}
