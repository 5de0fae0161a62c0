//! The scale by which to divide values before they are squared.

/// The largest absolute value among `values`, but never 0. After division by it, no square
/// overflows, and the largest squares do not underflow.
pub(crate) fn largest_magnitude<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values.into_iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest))
}
