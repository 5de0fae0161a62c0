//! The passes of the denoiser over a union of tight frames, for one channel.

use std::collections::BTreeMap;

use fgt_filters::Band;
use rayon::prelude::*;

use super::sure::{Histogram, Rule};
use crate::{Coefficients, Error, Transform};

/// The median of |z| for a standard normal z.
const NORMAL_MEDIAN: f64 = 0.674_489_750_196_081_7;
/// A framelet with a smaller norm is rounding, and its coefficient says nothing.
const LEAST_NORM: f32 = 1e-6;
/// Fewer finest details than this give no usable median, so coarser bands join them.
const LEAST_SAMPLE: usize = 16;

pub(super) struct Frame<'a> {
    transform: &'a Transform,
    norms: Vec<f32>,
}

impl<'a> Frame<'a> {
    pub(super) fn new(transform: &'a Transform) -> Result<Self, Error> {
        Ok(Self {
            transform,
            norms: transform.norms()?.values().iter().map(|&norm| norm as f32).collect(),
        })
    }

    /// Each detail band: its name, its coefficients and their framelets' norms.
    fn details<'b>(
        &'b self,
        coefficients: &'b mut Coefficients,
    ) -> impl Iterator<Item = (Band, &'b mut [f64], &'b [f32])> {
        let mut norms = &self.norms[..];
        let bands = coefficients.bands_mut().map(move |(band, values)| {
            let norms = norms.split_off(..values.len()).expect("the norms share the layout");
            (band, values, norms)
        });
        bands.filter(|band| matches!(band.0, Band::High { .. }))
    }

    fn estimate_sigma(&self, signal: &[f64]) -> Result<f64, Error> {
        let mut coefficients = self.transform.decompose(signal, 1)?;
        let mut sizes: Vec<f64> = Vec::new();
        for (_, values, norms) in
            self.details(&mut coefficients).collect::<Vec<_>>().into_iter().rev()
        {
            if sizes.len() < LEAST_SAMPLE {
                sizes.extend(informative(values, norms).map(|(value, norm)| value.abs() / norm));
            }
        }
        let middle = sizes.len() / 2;
        Ok(if sizes.is_empty() {
            0.0
        } else {
            *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 / NORMAL_MEDIAN
        })
    }
}

fn informative<'a>(values: &'a [f64], norms: &'a [f32]) -> impl Iterator<Item = (f64, f64)> {
    values
        .iter()
        .zip(norms)
        .filter(|pair| *pair.1 > LEAST_NORM)
        .map(|(&value, &norm)| (value, norm.into()))
}

/// Maps `items` in parallel and folds the results in order. Only a thread's worth is under way at a
/// time, which bounds the memory.
pub(super) fn in_batches<I: Sync, R: Send>(
    items: &[I],
    map: impl Fn(&I) -> Result<R, Error> + Sync,
    mut fold: impl FnMut(R),
) -> Result<(), Error> {
    for batch in items.chunks(rayon::current_num_threads()) {
        batch
            .par_iter()
            .map(&map)
            .collect::<Result<Vec<R>, Error>>()?
            .into_iter()
            .for_each(&mut fold);
    }
    Ok(())
}

/// The median absolute deviation of the finest details, averaged over the frames.
pub(super) fn estimate_sigma(frames: &[Frame<'_>], signal: &[f64]) -> Result<f64, Error> {
    let mut sum = 0.0;
    in_batches(frames, |frame| frame.estimate_sigma(signal), |sigma| sum += sigma)?;
    Ok(sum / frames.len() as f64)
}

/// Shrinks each band at the threshold that SURE chooses from that band in all the frames.
pub(super) fn shrink(
    frames: &[Frame<'_>],
    signal: &[f64],
    sigma: f64,
    rule: Rule,
) -> Result<Vec<f64>, Error> {
    let tally = |frame: &Frame<'_>| {
        let mut coefficients = frame.transform.decompose(signal, 1)?;
        let histogram = |(band, values, norms): (Band, &mut [f64], &[f32])| {
            let mut histogram = Histogram::default();
            informative(values, norms)
                .for_each(|(value, norm)| histogram.add(value.abs() / (sigma * norm), norm * norm));
            (band, histogram)
        };
        Ok(frame.details(&mut coefficients).map(histogram).collect::<Vec<_>>())
    };
    let mut pooled: BTreeMap<Band, Histogram> = BTreeMap::new();
    in_batches(frames, tally, |bands| {
        bands.iter().for_each(|(band, histogram)| pooled.entry(*band).or_default().merge(histogram))
    })?;
    let thresholds: BTreeMap<Band, f64> = pooled
        .iter()
        .map(|(band, histogram)| (*band, sigma * histogram.best_threshold(rule)))
        .collect();

    average(frames, signal, |frame, coefficients| {
        for (band, values, norms) in frame.details(coefficients) {
            let threshold = thresholds[&band];
            values.iter_mut().zip(norms).for_each(|(value, &norm)| {
                *value = rule.apply(*value, threshold * f64::from(norm))
            });
        }
        Ok(())
    })
}

/// The empirical Wiener filter: each coefficient keeps the share that `pilot` says is signal.
pub(super) fn wiener(
    frames: &[Frame<'_>],
    signal: &[f64],
    sigma: f64,
    pilot: &[f64],
) -> Result<Vec<f64>, Error> {
    average(frames, signal, |frame, coefficients| {
        let pilot = frame.transform.decompose(pilot, 1)?;
        for (band, values, norms) in frame.details(coefficients) {
            for ((value, &norm), estimate) in values.iter_mut().zip(norms).zip(pilot.band(band)?) {
                let (power, noise) = (estimate * estimate, (sigma * f64::from(norm)).powi(2));
                *value *= if noise > 0.0 { power / (power + noise) } else { 1.0 };
            }
        }
        Ok(())
    })
}

/// The mean over the frames of decomposing, editing and reconstructing.
fn average(
    frames: &[Frame<'_>],
    signal: &[f64],
    edit: impl Fn(&Frame<'_>, &mut Coefficients) -> Result<(), Error> + Sync,
) -> Result<Vec<f64>, Error> {
    let estimate = |frame: &Frame<'_>| {
        let mut coefficients = frame.transform.decompose(signal, 1)?;
        edit(frame, &mut coefficients)?;
        frame.transform.reconstruct(&coefficients)
    };
    let mut mean = vec![0.0; signal.len()];
    in_batches(frames, estimate, |estimate| {
        mean.iter_mut().zip(estimate).for_each(|(mean, value)| *mean += value / frames.len() as f64)
    })?;
    Ok(mean)
}
