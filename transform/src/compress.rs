//! The best n-term approximation in an orthonormal basis: keep the n largest coefficients.

use fgt_basis::{Basis, Fourier};
use fgt_runtime::largest;

use crate::Error;
use crate::error::check_finite;

/// How many coefficients each channel keeps.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Budget {
    /// This share of them, from 0 to 1, rounded; at least one unless the share is 0.
    Share(f64),
    /// The fewest that keep the channel's relative error within this.
    RelativeError(f64),
}

/// The result of [`compress`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Compressed {
    /// The approximation.
    pub signal: Vec<f64>,
    /// Its spectrum, which is zero but for the coefficients kept.
    pub spectrum: Vec<f64>,
    /// The number of coefficients kept in each channel.
    pub kept: Vec<usize>,
    /// ‖signal − approximation‖ / ‖signal‖ over all channels; 0 for a zero signal.
    pub relative_error: f64,
}

/// Approximates each channel of `signal` by its largest coefficients in `basis`, in N·log N time.
///
/// ```
/// # use fgt_transform::*;
/// # let graph = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)])?;
/// # let haar = Haar::new(&Chain::from_parents(&graph, vec![vec![0, 0, 1, 1]])?);
/// let compressed = compress(&haar, &[1.0, 1.0, 6.0, 6.0], 1, Budget::RelativeError(1e-9))?;
/// assert_eq!(compressed.kept, [2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Returns an error if the budget is not between 0 and 1, or if `signal` is not N × `channels` or
/// has a value that is not finite.
pub fn compress(
    basis: &dyn Basis,
    signal: &[f64],
    channels: usize,
    budget: Budget,
) -> Result<Compressed, Error> {
    let (Budget::Share(amount) | Budget::RelativeError(amount)) = budget;
    if !(0.0..=1.0).contains(&amount) {
        return Err(Error::Parameter(format!(
            "a share or a relative error must be from 0 to 1, not {amount}"
        )));
    }
    let fourier = Fourier::new(basis);
    let (mut spectrum, scale) = scaled_spectrum(&fourier, signal, channels)?;
    let unit = largest(&spectrum);
    let energy = |value: f64| (value / unit).powi(2);
    let total: f64 = spectrum.iter().copied().map(energy).sum();
    let mut lost = 0.0;
    let mut kept = Vec::new();
    for channel in 0..channels {
        let values: Vec<f64> = spectrum[channel..].iter().step_by(channels).copied().collect();
        let (order, errors) = rank(&values);
        let count = match budget {
            Budget::Share(share) => {
                ((share * values.len() as f64).round() as usize).max(usize::from(share > 0.0))
            }
            Budget::RelativeError(target) => errors.partition_point(|&error| error > target),
        };
        lost += order[count..]
            .iter()
            .map(|index| energy(std::mem::take(&mut spectrum[index * channels + channel])))
            .sum::<f64>();
        kept.push(count);
    }
    let relative_error = if total > 0.0 { (lost / total).sqrt() } else { 0.0 };
    let mut signal = fourier.adft(&spectrum, channels)?;
    signal.iter_mut().chain(&mut spectrum).for_each(|value| *value *= scale);
    Ok(Compressed { signal, spectrum, kept, relative_error })
}

/// The relative error of the best n-term approximation of a one-channel signal, for n = 0 … N.
///
/// # Errors
/// Returns an error if `signal` is not of length N, or has a value that is not finite.
pub fn approximation_errors(basis: &dyn Basis, signal: &[f64]) -> Result<Vec<f64>, Error> {
    let (spectrum, _) = scaled_spectrum(&Fourier::new(basis), signal, 1)?;
    let (_, errors) = rank(&spectrum);
    Ok(errors)
}

/// The spectrum of `signal` divided by a scale, and that scale. It is 1 unless the values are so
/// large that their sums could overflow.
fn scaled_spectrum(
    fourier: &Fourier<'_>,
    signal: &[f64],
    channels: usize,
) -> Result<(Vec<f64>, f64), Error> {
    // Dividing by a power of two is exact, and this one exceeds the vertices of any graph.
    const HEADROOM: f64 = (1u64 << 40) as f64;
    check_finite(signal)?;
    if largest(signal) < f64::MAX / HEADROOM {
        return Ok((fourier.dft(signal, channels)?, 1.0));
    }
    let scaled: Vec<f64> = signal.iter().map(|value| value / HEADROOM).collect();
    Ok((fourier.dft(&scaled, channels)?, HEADROOM))
}

/// The indices of `spectrum` by falling magnitude, and the relative error of keeping the first n of
/// them, for n = 0 … N.
fn rank(spectrum: &[f64]) -> (Vec<usize>, Vec<f64>) {
    let mut order: Vec<usize> = (0..spectrum.len()).collect();
    // The bit patterns of magnitudes are ordered as their values are.
    order.sort_by_cached_key(|&index| !spectrum[index].abs().to_bits());
    let unit = largest(spectrum);
    let mut tails = vec![0.0; spectrum.len() + 1];
    for (rank, &index) in order.iter().enumerate().rev() {
        tails[rank] = tails[rank + 1] + (spectrum[index] / unit).powi(2);
    }
    let total = tails[0].max(f64::MIN_POSITIVE);
    (order, tails.into_iter().map(|tail| (tail / total).sqrt()).collect())
}
