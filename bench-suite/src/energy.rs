//! Sums of squares that cannot overflow.

/// A unit in which squares neither overflow nor vanish. It is never 0.
pub(crate) fn largest_magnitude<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values.into_iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest))
}
