//! How a signal's energy is shared out.

use std::ops::Range;

use fgt_transform::{Band, Coefficients};

/// Each band's share of the sum of squares in `channels`; all are 0 if the signal is 0. In a tight
/// frame that sum is the signal's own.
pub(crate) fn band_shares(coefficients: &Coefficients, channels: Range<usize>) -> Vec<(Band, f64)> {
    let in_channels = |values| {
        <[f64]>::chunks_exact(values, coefficients.channels())
            .flat_map(|row| &row[channels.clone()])
    };
    let unit = largest_magnitude(in_channels(coefficients.values()));
    let energies: Vec<f64> = coefficients
        .bands()
        .map(|(_, values)| in_channels(values).map(|value| (value / unit).powi(2)).sum())
        .collect();
    let total = energies.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    coefficients.bands().zip(energies).map(|((band, _), energy)| (band, energy / total)).collect()
}

/// A unit in which squares neither overflow nor vanish. It is never 0.
pub(crate) fn largest_magnitude<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values.into_iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest))
}
