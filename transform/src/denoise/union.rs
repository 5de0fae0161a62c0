//! The passes of the denoiser over a union of tight frames.
//!
//! Smooth frames suit smooth signals, and the others suit piecewise constant ones. So each kind gives an
//! estimate of its own, and the two are mixed in the proportion that has the least SURE.

use std::collections::BTreeMap;
use std::ops::Range;

use fgt_filters::Band;

use super::frame::Frame;
use super::frames::{Frames, Workspace};
use super::sure::{Histogram, Rule};
use super::time::share_powers;
use crate::Error;

/// Two passes with too high a σ remove signal twice. So where σ is in doubt, the second assumes only
/// this share of its variance. That costs little if σ was right, and gains much if it was not.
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
    /// Whether the channels are frequencies in time, so that neighbouring ones are alike. Their means
    /// over the vertices are then shrunk too.
    pub(super) is_time: bool,
    pub(super) rule: Rule,
}

/// A denoised signal.
pub(super) struct Estimate {
    pub(super) signal: Vec<f64>,
    /// The smooth frames' share in each channel.
    pub(super) smooth_shares: Vec<f64>,
}

/// What one kind of frames makes of a signal by shrinkage alone.
struct Shrunk {
    signal: Vec<f64>,
    /// For each group, the sum of the derivatives of the estimates by their own inputs.
    divergences: Vec<f64>,
}

/// Each band's threshold in each channel.
type Thresholds = BTreeMap<Band, Vec<f64>>;

impl Problem<'_> {
    fn channels(&self) -> usize {
        self.sigmas.len()
    }

    fn bands<'f>(&self, frame: &'f Frame<'_>) -> impl Iterator<Item = &'f (Band, Range<usize>)> {
        frame.approximation.iter().take(usize::from(self.is_time)).chain(&frame.details)
    }

    /// Shrinks the signal in all frames. With `wiener`, that estimate only guides a second one.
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

    /// The thresholds that SURE chooses from each band in all frames of a `kind`, and each group's
    /// divergence with those.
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
                            histogram.add(
                                values[channel].abs() / (self.sigmas[channel] * norm),
                                norm * norm,
                            );
                        }
                    }
                }
                (*band, frame.dimension(rows), histograms)
            };
            self.bands(frame).map(of_band).collect()
        };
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

    /// Leaves one frame's estimate in the workspace's signal.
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

    /// The share w for which (1 − w)·`blocky` + w·`smooth` has the least SURE, in each channel.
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

    /// The empirical Wiener filter in one frame. It keeps the share of each coefficient which the first
    /// estimate, the `pilot`, says is signal.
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
                share_powers(powers, &mut sums);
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

/// The only one of `estimates`, or else the first with these `shares` of the second.
fn mixed(mut estimates: impl Iterator<Item = Vec<f64>>, shares: &[f64]) -> Vec<f64> {
    let mut first = estimates.next().unwrap_or_default();
    if let Some(second) = estimates.next() {
        for ((value, other), share) in first.iter_mut().zip(second).zip(shares.iter().cycle()) {
            *value += share * (other - *value);
        }
    }
    first
}
