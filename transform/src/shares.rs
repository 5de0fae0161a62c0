//! How a signal's energy and variance are shared among its bands.

use std::ops::Range;

use fgt_filters::Band;
use fgt_runtime::{dot, largest};

use crate::{Coefficients, Error, Transform};

/// A signal that varies by less than this share of its size is constant, up to rounding.
const ROUNDING: f64 = 1e-12;

/// Each band's share of the sum of squares in `channels`. In a tight frame that sum is the signal's
/// own. All shares are 0 if the signal is 0.
pub fn energy_shares(coefficients: &Coefficients, channels: Range<usize>) -> Vec<(Band, f64)> {
    let unit = unit(coefficients, &channels);
    let mut energies = vec![0.0; coefficients.bands().count()];
    for channel in channels {
        add_energies(coefficients, &scaled_channel(coefficients, channel, unit), &mut energies);
    }
    shares(coefficients, energies)
}

/// As [`energy_shares`], but of the signal without each channel's mean. All shares are 0 if the
/// signal is constant.
///
/// # Errors
/// Fails if the coefficients of one more channel do not fit in memory.
pub fn variance_shares(
    transform: &Transform,
    coefficients: &Coefficients,
    channels: Range<usize>,
) -> Result<Vec<(Band, f64)>, Error> {
    // A tight frame keeps inner products, so the mean can be taken out among the coefficients.
    let constant = transform.decompose_slice(&vec![1.0; transform.vertex_count()], 1)?;
    let constant_energy = dot(&constant, &constant);
    let unit = unit(coefficients, &channels);
    let mut energies = vec![0.0; coefficients.bands().count()];
    for channel in channels {
        let mut values = scaled_channel(coefficients, channel, unit);
        let energy = dot(&values, &values);
        let mean = dot(&values, &constant) / constant_energy;
        values.iter_mut().zip(&constant).for_each(|(value, one)| *value -= mean * one);
        if dot(&values, &values) > ROUNDING * ROUNDING * energy {
            add_energies(coefficients, &values, &mut energies);
        }
    }
    Ok(shares(coefficients, energies))
}

/// A unit in which the squares of `channels` neither overflow nor vanish.
fn unit(coefficients: &Coefficients, channels: &Range<usize>) -> f64 {
    let rows = coefficients.values().chunks_exact(coefficients.channels());
    largest(rows.flat_map(|row| &row[channels.clone()]))
}

fn scaled_channel(coefficients: &Coefficients, channel: usize, unit: f64) -> Vec<f64> {
    let values = coefficients.values()[channel..].iter().step_by(coefficients.channels());
    values.map(|value| value / unit).collect()
}

/// Adds each band's sum of squares in `channel`, which is laid out as one channel of
/// `coefficients`.
fn add_energies(coefficients: &Coefficients, channel: &[f64], energies: &mut [f64]) {
    for ((_, rows), energy) in coefficients.layout.iter().zip(energies) {
        *energy += channel[rows.clone()].iter().map(|value| value * value).sum::<f64>();
    }
}

fn shares(coefficients: &Coefficients, energies: Vec<f64>) -> Vec<(Band, f64)> {
    let total = energies.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    coefficients.bands().zip(energies).map(|((band, _), energy)| (band, energy / total)).collect()
}
