//! The result of denoising, and its diagnostics.

use fgt_runtime::largest;

/// On a small graph, pure noise looks rough in up to this share of the channels.
const CHANCE_SHARE: f64 = 0.05;

/// The result of a [`Denoiser`](crate::Denoiser).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Denoised {
    /// The estimate of the clean signal.
    pub signal: Vec<f64>,
    /// Each channel's noise deviation, as given or as estimated.
    pub sigmas: Vec<f64>,
    /// For each channel, false if the estimate of σ is doubtful. Either the signal's own fine
    /// detail may have been taken for noise, so that σ is too high; or its readings are few and far
    /// apart; or the values are whole numbers whose σ came out near 0, as it does for sparse counts.
    pub reliable: Vec<bool>,
    /// The smooth basis's share in the estimate, from 0 to 1, as a mean over the channels. The Haar
    /// basis has the rest.
    pub smooth_share: f64,
    /// The number of gaps that no given value bears on, as in
    /// [`Filled::unreached`](crate::Filled::unreached).
    pub unreached: usize,
}

impl Denoised {
    /// False if more channels are not [`reliable`](Self::reliable) than chance explains.
    pub fn is_reliable(&self) -> bool {
        let doubtful = self.reliable.iter().filter(|&&is_reliable| !is_reliable).count();
        doubtful as f64 <= CHANCE_SHARE * self.reliable.len() as f64
    }

    /// The share of the variance of `given` that denoising removed: Σ (given − estimate)² over Σ
    /// (given − its channel's mean)². Gaps are left out of both sums.
    pub fn removed_variance(&self, given: &[f64]) -> f64 {
        let unit = largest(given);
        let channels = self.sigmas.len();
        let present =
            || (0..given.len().min(self.signal.len())).filter(|&index| !given[index].is_nan());
        let mut sums = vec![0.0; channels];
        let mut counts = vec![0.0; channels];
        for index in present() {
            sums[index % channels] += given[index] / unit;
            counts[index % channels] += 1.0;
        }
        let squares_about = |centre: &dyn Fn(usize) -> f64| -> f64 {
            present().map(|index| (given[index] / unit - centre(index)).powi(2)).sum()
        };
        let removed = squares_about(&|index| self.signal[index] / unit);
        let variance = squares_about(&|index| sums[index % channels] / counts[index % channels]);
        if variance > 0.0 { removed / variance } else { 0.0 }
    }
}
