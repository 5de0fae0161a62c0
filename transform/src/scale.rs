//! Units in which to sum values of any size.

/// The largest magnitude, NaN aside, and never 0: a unit that keeps squares from overflowing or
/// vanishing.
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest))
}
