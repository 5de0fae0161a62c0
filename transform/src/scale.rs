//! Units in which to sum values of any size.

/// The largest magnitude, NaN aside, and never 0: a unit that keeps squares from overflowing or
/// vanishing.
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
