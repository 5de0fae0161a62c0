//! Helpers for signals of any magnitude: a unit to divide them by, and clamping to their range.

/// The largest magnitude in `values`, ignoring NaN, and never 0. Dividing by it keeps their squares
/// from overflowing or vanishing.
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest))
}

/// Keeps `estimate` within the range of the values in `given`, in which NaN is a gap. Each of the
/// `channels` has its own range.
pub(crate) fn keep_in_range(estimate: &mut [f64], given: &[f64], channels: usize) {
    let mut ranges = vec![[f64::INFINITY, f64::NEG_INFINITY]; channels];
    for row in given.chunks_exact(channels) {
        for ([low, high], &value) in ranges.iter_mut().zip(row) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    for row in estimate.chunks_exact_mut(channels) {
        for (value, &[low, high]) in
            row.iter_mut().zip(&ranges).filter(|(_, [low, high])| low <= high)
        {
            *value = value.clamp(low, high);
        }
    }
}
