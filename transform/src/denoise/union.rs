//! The denoiser's two passes over a union of tight frames.
//!
//! 1. **Shrinkage.** For each kind of frames, each band's coefficients from all those frames are
//!    pooled, and SURE chooses one threshold for them. The signal is shrunk in each frame, and the
//!    results are averaged. Smooth frames suit smooth signals and blocky ones suit piecewise
//!    constant signals, so the two kinds' estimates are mixed in the proportion that has the least
//!    SURE. That mixture is the *pilot*.
//! 2. **Wiener filtering.** In each frame, each coefficient of the noisy signal is multiplied by
//!    p²/(p² + n²), where p is the pilot's coefficient and n the deviation of the noise in it. That
//!    is the best gain if the pilot is right. The results are averaged and mixed as before.
//!
//! The SURE of a whole estimate needs its *divergence*: the sum, over the values, of the derivative
//! of each estimate by its own noisy value. It measures how closely the estimate follows the noise.
//!
//! A *power* is the square of one coefficient of the first estimate. A single square is a noisy
//! measure, but the same framelet has similar powers in neighbouring DCT components.

use std::collections::BTreeMap;
use std::ops::Range;

use fgt_filters::Band;

use super::frame::Frame;
use super::frames::{Frames, Workspace};
use super::sure::{Histogram, Rule};
use crate::Error;

/// If σ is too high, both passes remove signal. So where σ is not reliable, the Wiener pass assumes
/// only this share of the variance. That costs little if σ was right, and gains much if it was not.
const DOUBTED_VARIANCE: f64 = 0.75;

/// A signal to be denoised, with a row for each vertex.
pub(super) struct Problem<'a> {
    pub(super) signal: &'a [f64],
    /// The noise's deviation in each channel.
    pub(super) sigmas: &'a [f64],
    /// For each channel, false if its σ may be too high.
    pub(super) reliable: &'a [bool],
    /// Runs of channels that share their thresholds, and their mixture. They cover all channels.
    pub(super) groups: &'a [Range<usize>],
    /// Whether the channels are the components of a DCT along time. Their low-pass bands are then
    /// shrunk too, and their Wiener powers are smoothed over neighbouring components.
    pub(super) is_time: bool,
    pub(super) rule: Rule,
}

/// A denoised signal.
pub(super) struct Estimate {
    pub(super) signal: Vec<f64>,
    /// The smooth frames' share in each channel.
    pub(super) smooth_shares: Vec<f64>,
}

/// The first pass's estimate from one kind of frames.
struct Shrunk {
    signal: Vec<f64>,
    /// The estimate's divergence in each group of channels.
    divergences: Vec<f64>,
}

/// Each band's threshold in each channel.
type Thresholds = BTreeMap<Band, Vec<f64>>;

impl Problem<'_> {
    fn channels(&self) -> usize {
        self.sigmas.len()
    }

    /// The bands of `frame` that are shrunk.
    fn bands<'f>(&self, frame: &'f Frame<'_>) -> impl Iterator<Item = &'f (Band, Range<usize>)> {
        let approximation = if self.is_time { frame.approximation.as_ref() } else { None };
        approximation.into_iter().chain(&frame.details)
    }

    /// Runs the shrinkage pass, and then the Wiener pass if `wiener` is set.
    pub(super) fn solve(&self, frames: &mut Frames<'_>, wiener: bool) -> Result<Estimate, Error> {
        let kinds = frames.kinds();
        let mut shrunk = Vec::new();
        for kind in &kinds {
            let (thresholds, divergences) = self.thresholds(frames, kind)?;
            let signal = frames.mean(kind, self.signal.len(), |frame, workspace| {
                self.shrink(frame, &thresholds, workspace)
            })?;
            shrunk.push(Shrunk { signal, divergences });
        }
        let smooth_shares = match &shrunk[..] {
            [blocky, smooth] => self.best_shares(blocky, smooth),
            _ => vec![f64::from(kinds[0][0].is_smooth()); self.channels()],
        };
        let mut signal = mixed(shrunk.into_iter().map(|shrunk| shrunk.signal), &smooth_shares);
        if wiener {
            let mut filtered = Vec::new();
            for kind in &kinds {
                filtered.push(frames.mean(kind, signal.len(), |frame, workspace| {
                    self.filter(frame, &signal, workspace)
                })?);
            }
            signal = mixed(filtered.into_iter(), &smooth_shares);
        }
        Ok(Estimate { signal, smooth_shares })
    }

    /// Chooses each band's thresholds by SURE, from its coefficients in all frames of one `kind`.
    /// Also returns each group's divergence at those thresholds.
    fn thresholds(
        &self,
        frames: &mut Frames<'_>,
        kind: &[&Frame<'_>],
    ) -> Result<(Thresholds, Vec<f64>), Error> {
        let channels = self.channels();
        let tally = |frame: &Frame<'_>, coefficients: &[f64]| -> Vec<_> {
            let of_band = |(band, rows): &(Band, Range<usize>)| {
                let mut histograms = vec![Histogram::default(); self.groups.len()];
                for row in frame.sample(rows) {
                    let (norm, values) = (frame.norm(row), &coefficients[row * channels..]);
                    for (histogram, group) in histograms.iter_mut().zip(self.groups) {
                        for channel in group.clone() {
                            let z = values[channel].abs() / (self.sigmas[channel] * norm);
                            histogram.add(z, norm * norm);
                        }
                    }
                }
                (*band, frame.dimension(rows), histograms)
            };
            self.bands(frame).map(of_band).collect()
        };
        // For each band: its mean dimension over the frames, and a histogram for each group.
        let mut pooled: BTreeMap<Band, (f64, Vec<Histogram>)> = BTreeMap::new();
        for (band, dimension, histograms) in
            frames.measure(kind, self.signal, channels, tally)?.into_iter().flatten()
        {
            let (total, sums) = pooled
                .entry(band)
                .or_insert_with(|| (0.0, vec![Histogram::default(); self.groups.len()]));
            *total += dimension / kind.len() as f64;
            sums.iter_mut().zip(&histograms).for_each(|(sum, histogram)| sum.merge(histogram));
        }

        let mut thresholds = Thresholds::new();
        let mut divergences = vec![0.0; self.groups.len()];
        for (band, (dimension, histograms)) in pooled {
            let own = thresholds.entry(band).or_default();
            for ((histogram, group), divergence) in
                histograms.iter().zip(self.groups).zip(&mut divergences)
            {
                let (threshold, mean_slope) = histogram.best_threshold(self.rule);
                own.extend(self.sigmas[group.clone()].iter().map(|sigma| sigma * threshold));
                *divergence += mean_slope * dimension * group.len() as f64;
            }
        }
        Ok((thresholds, divergences))
    }

    /// Shrinks the signal in one frame, and leaves the result in the workspace's `signal`.
    fn shrink(
        &self,
        frame: &Frame<'_>,
        thresholds: &Thresholds,
        workspace: &mut Workspace,
    ) -> Result<(), Error> {
        let channels = self.channels();
        let Workspace { coefficients, signal, scratch, .. } = workspace;
        frame.analyse(self.signal, channels, coefficients, scratch)?;
        for (band, rows) in self.bands(frame) {
            let thresholds = &thresholds[band];
            for (row, values) in
                rows.clone().zip(coefficients[rows.start * channels..].chunks_exact_mut(channels))
            {
                for (value, threshold) in values.iter_mut().zip(thresholds) {
                    *value = self.rule.apply(*value, threshold * frame.norm(row));
                }
            }
        }
        frame.synthesise(coefficients, channels, signal, scratch)
    }

    /// For each channel, the share w for which (1 − w)·`blocky` + w·`smooth` has the least SURE.
    ///
    /// With the noisy signal y, the estimates x (blocky) and z (smooth), and their divergences D,
    /// SURE is quadratic in w. Its minimum is at w = ((y − x)·(z − x) − σ²·(D(z) − D(x))) / ‖z −
    /// x‖², which is clamped to the range from 0 to 1.
    fn best_shares(&self, blocky: &Shrunk, smooth: &Shrunk) -> Vec<f64> {
        let channels = self.channels();
        let (mut gains, mut squares) = (vec![0.0; channels], vec![0.0; channels]);
        let estimates = blocky.signal.iter().zip(&smooth.signal);
        for ((given, (blocky, smooth)), channel) in
            self.signal.iter().zip(estimates).zip((0..channels).cycle())
        {
            gains[channel] += (given - blocky) * (smooth - blocky);
            squares[channel] += (smooth - blocky).powi(2);
        }
        let mut shares = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            let penalty = self.sigmas[group.start].powi(2)
                * (smooth.divergences[index] - blocky.divergences[index]);
            let [gain, square] =
                [&gains, &squares].map(|sums| sums[group.clone()].iter().sum::<f64>());
            let share =
                if square > 0.0 { ((gain - penalty) / square).clamp(0.0, 1.0) } else { 0.0 };
            shares.resize(group.end, share);
        }
        shares
    }

    /// The Wiener pass in one frame, which leaves its result in the workspace's `signal`. It keeps
    /// the share of each coefficient that, by the `pilot`, is signal.
    fn filter(
        &self,
        frame: &Frame<'_>,
        pilot: &[f64],
        workspace: &mut Workspace,
    ) -> Result<(), Error> {
        let channels = self.channels();
        let variance = |(sigma, &is_reliable): (&f64, &bool)| {
            sigma * sigma * if is_reliable { 1.0 } else { DOUBTED_VARIANCE }
        };
        let variances: Vec<f64> = self.sigmas.iter().zip(self.reliable).map(variance).collect();
        let Workspace { coefficients, powers, signal, scratch } = workspace;
        frame.analyse(self.signal, channels, coefficients, scratch)?;
        frame.analyse(pilot, channels, powers, scratch)?;
        let mut sums = Vec::new();
        for row in self.bands(frame).flat_map(|(_, rows)| rows.clone()) {
            let powers = &mut powers[row * channels..][..channels];
            powers.iter_mut().for_each(|power| *power *= *power);
            if self.is_time {
                smooth_over_frequencies(powers, &mut sums);
            }
            for ((value, power), variance) in
                coefficients[row * channels..].iter_mut().zip(powers).zip(&variances)
            {
                let noise = variance * frame.norm(row).powi(2);
                *value *= if noise > 0.0 { *power / (*power + noise) } else { 1.0 };
            }
        }
        frame.synthesise(coefficients, channels, signal, scratch)
    }
}

/// Mixes one or two `estimates`. With two, each channel takes its share in `shares` from the
/// second, and the rest from the first.
fn mixed(mut estimates: impl Iterator<Item = Vec<f64>>, shares: &[f64]) -> Vec<f64> {
    let mut first = estimates.next().unwrap_or_default();
    if let Some(second) = estimates.next() {
        for ((value, other), share) in first.iter_mut().zip(second).zip(shares.iter().cycle()) {
            *value += share * (other - *value);
        }
    }
    first
}

/// The weight of the neighbourhood's mean in a smoothed power. The power itself has the rest.
const BORROWED_POWER: f64 = 0.8;
/// A component's neighbourhood reaches this factor below and above its frequency.
const REACH_FACTOR: f64 = 1.5;
/// It reaches this many components further on each side, so that low frequencies have one too.
const REACH_MARGIN: usize = 2;

/// Moves each of one framelet's `powers` towards the mean of its neighbourhood. The constant
/// component, which is the first, takes no part. `sums` is scratch space.
pub(super) fn smooth_over_frequencies(powers: &mut [f64], sums: &mut Vec<f64>) {
    // The running sums start at the highest frequency, where the powers are small, so that these
    // are not lost in the rounding of the large ones.
    sums.clear();
    sums.resize(powers.len() + 1, 0.0);
    for component in (1..powers.len()).rev() {
        sums[component] = sums[component + 1] + powers[component];
    }
    let count = powers.len();
    for (component, power) in powers.iter_mut().enumerate().skip(1) {
        let start =
            ((component as f64 / REACH_FACTOR) as usize).saturating_sub(REACH_MARGIN).max(1);
        let end = ((component as f64 * REACH_FACTOR) as usize + REACH_MARGIN + 1).min(count);
        let mean = (sums[start] - sums[end]) / (end - start) as f64;
        *power += BORROWED_POWER * (mean - *power);
    }
}
