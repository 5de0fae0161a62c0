//! The passes of the denoiser over a union of tight frames, for one channel.

use std::collections::BTreeMap;

use fgt_filters::Band;
use rayon::prelude::*;

use super::sure::{Histogram, Rule};
use crate::{Coefficients, Error, Transform};

/// A framelet with a smaller norm is rounding, and its coefficient says nothing.
const LEAST_NORM: f32 = 1e-6;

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
    pub(super) fn details<'b>(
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

    pub(super) fn decompose(&self, signal: &[f64]) -> Result<Coefficients, Error> {
        self.transform.decompose(signal, 1)
    }
}

pub(super) fn informative<'a>(
    values: &'a [f64],
    norms: &'a [f32],
) -> impl Iterator<Item = (f64, f64)> {
    values
        .iter()
        .zip(norms)
        .filter(|pair| *pair.1 > LEAST_NORM)
        .map(|(&value, &norm)| (value, norm.into()))
}

/// Maps `items` in parallel. Only a thread's worth is under way at a time, which bounds the memory.
pub(super) fn in_batches<I: Sync, R: Send>(
    items: &[I],
    map: impl Fn(&I) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    let mut results = Vec::new();
    for batch in items.chunks(rayon::current_num_threads()) {
        results.extend(batch.par_iter().map(&map).collect::<Result<Vec<R>, Error>>()?);
    }
    Ok(results)
}

/// Each frame's estimate, with every band shrunk at the threshold that SURE chooses from that band
/// in all the frames.
pub(super) fn shrink(
    frames: &[Frame<'_>],
    signal: &[f64],
    sigma: f64,
    rule: Rule,
) -> Result<Vec<Vec<f64>>, Error> {
    let tally = |frame: &Frame<'_>| {
        let mut coefficients = frame.decompose(signal)?;
        let histogram = |(band, values, norms): (Band, &mut [f64], &[f32])| {
            let mut histogram = Histogram::default();
            informative(values, norms)
                .for_each(|(value, norm)| histogram.add(value.abs() / (sigma * norm), norm * norm));
            (band, histogram)
        };
        Ok(frame.details(&mut coefficients).map(histogram).collect::<Vec<_>>())
    };
    let mut pooled: BTreeMap<Band, Histogram> = BTreeMap::new();
    for (band, histogram) in in_batches(frames, tally)?.iter().flatten() {
        pooled.entry(*band).or_default().merge(histogram);
    }
    let thresholds: BTreeMap<Band, f64> = pooled
        .iter()
        .map(|(band, histogram)| (*band, sigma * histogram.best_threshold(rule)))
        .collect();

    estimates(frames, signal, |_, frame, coefficients| {
        for (band, values, norms) in frame.details(coefficients) {
            let threshold = thresholds[&band];
            values.iter_mut().zip(norms).for_each(|(value, &norm)| {
                *value = rule.apply(*value, threshold * f64::from(norm))
            });
        }
        Ok(())
    })
}

/// The empirical Wiener filter: each coefficient keeps the share that the `pilots` say is signal.
/// That is the square of their mean and, since shrinkage understates it, half their variance, for
/// which one other frame's pilot stands in.
pub(super) fn wiener(
    frames: &[Frame<'_>],
    signal: &[f64],
    sigma: f64,
    pilots: &[Vec<f64>],
) -> Result<Vec<Vec<f64>>, Error> {
    let pilot = mean(pilots);
    estimates(frames, signal, |index, frame, coefficients| {
        let (pilot, other) =
            (frame.decompose(&pilot)?, frame.decompose(&pilots[(index + 1) % pilots.len()])?);
        for (band, values, norms) in frame.details(coefficients) {
            for ((value, &norm), (pilot, other)) in
                values.iter_mut().zip(norms).zip(pilot.band(band)?.iter().zip(other.band(band)?))
            {
                let (power, noise) = (
                    pilot * pilot + (other - pilot).powi(2) / 2.0,
                    (sigma * f64::from(norm)).powi(2),
                );
                *value *= if noise > 0.0 { power / (power + noise) } else { 1.0 };
            }
        }
        Ok(())
    })
}

pub(super) fn mean(estimates: &[Vec<f64>]) -> Vec<f64> {
    (0..estimates[0].len())
        .map(|vertex| {
            estimates.iter().map(|estimate| estimate[vertex]).sum::<f64>() / estimates.len() as f64
        })
        .collect()
}

/// Decomposes, edits and reconstructs in each frame.
fn estimates(
    frames: &[Frame<'_>],
    signal: &[f64],
    edit: impl Fn(usize, &Frame<'_>, &mut Coefficients) -> Result<(), Error> + Sync,
) -> Result<Vec<Vec<f64>>, Error> {
    let estimate = |&(index, frame): &(usize, &Frame<'_>)| {
        let mut coefficients = frame.decompose(signal)?;
        edit(index, frame, &mut coefficients)?;
        frame.transform.reconstruct(&coefficients)
    };
    in_batches(&frames.iter().enumerate().collect::<Vec<_>>(), estimate)
}
