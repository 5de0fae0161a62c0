//! Poisson counts, whose noise grows with their mean.
//!
//! Anscombe's transform, the *root* 2√(y + 3/8), gives Poisson counts y a standard deviation near 1
//! unless their mean is very small. So the roots can be denoised as if their noise were Gaussian,
//! and then turned back into rates.

use crate::Error;

/// The kind of noise in a signal.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Noise {
    /// Noise that is added to the signal, with the same standard deviation σ throughout a channel.
    #[default]
    Gaussian,
    /// The values are counts, and the signal is their rates.
    Poisson,
}

const OFFSET: f64 = 3.0 / 8.0;
/// Rounding to whole numbers alone has a standard deviation of 0.29, so a σ under this value is as
/// good as 0.
const MIN_WHOLE_SIGMA: f64 = 0.2;

pub(super) fn root(count: f64) -> f64 {
    2.0 * (count + OFFSET).sqrt()
}

/// Anscombe's root of each count. Gaps stay NaN, and a negative count is an error.
pub(super) fn stabilised(counts: &[f64]) -> Result<Vec<f64>, Error> {
    match counts.iter().find(|&&count| count < 0.0) {
        Some(count) => Err(Error::Parameter(format!(
            "Poisson noise is for counts, but the signal has the value {count}"
        ))),
        None => Ok(counts.iter().copied().map(root).collect()),
    }
}

/// The Poisson rate whose counts have the expected root `root`, by the closed form of Mäkitalo and
/// Foi (2011). The algebraic inverse of the root would be biased low.
pub(super) fn rate(root: f64) -> f64 {
    if root <= 2.0 * OFFSET.sqrt() {
        return 0.0;
    }
    let factor = 1.5f64.sqrt();
    (root * root / 4.0 - 1.0 / 8.0 + factor / (4.0 * root) - 11.0 / (8.0 * root * root)
        + 5.0 * factor / (8.0 * root.powi(3)))
    .max(0.0)
}

/// Whether `values` look like sparse counts: whole numbers, not all equal, whose estimated `sigma`
/// is near 0. Most sparse counts equal their neighbours, so the median detail is 0 although they
/// hold much noise.
pub fn may_be_counts(sigma: f64, values: impl Iterator<Item = f64> + Clone) -> bool {
    let mut given = values.filter(|value| !value.is_nan());
    let first = given.clone().next();
    sigma < MIN_WHOLE_SIGMA
        && given.clone().all(|value| value.fract() == 0.0)
        && given.any(|value| Some(value) != first)
}

#[cfg(test)]
mod tests {
    use super::{rate, stabilised};

    #[test]
    fn the_inverse_has_no_bias() {
        for mean in [0.02f64, 0.5, 3.0, 40.0] {
            let counts: Vec<f64> = (0..200).map(f64::from).collect();
            let mut probability = (-mean).exp();
            let mut mean_root = 0.0;
            for (count, root) in counts.iter().zip(stabilised(&counts).unwrap()) {
                mean_root += probability * root;
                probability *= mean / (count + 1.0);
            }
            assert!((rate(mean_root) / mean - 1.0).abs() < 0.03, "{mean}: {}", rate(mean_root));
        }
    }
}
