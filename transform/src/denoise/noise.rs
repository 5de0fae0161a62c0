//! The noise level, from the median sizes of the finest details.

use fgt_filters::Band;

use super::sure::Rule;
use super::union::{Frame, in_batches, informative};
use crate::Error;

/// The median of |z| for a standard normal z.
const NORMAL_MEDIAN: f64 = 0.674_489_750_196_081_7;
/// Fewer details than this give no usable median.
const LEAST_SAMPLE: usize = 16;
/// With fewer details on a coarser level, a single edge in the signal passes for roughness.
const LEAST_COARSE_SAMPLE: usize = 64;
/// How many times a signal's variance is taken to grow from one level to the next, at least and most.
const GROWTH: (f64, f64) = (1.6, 4.0);
/// A rise over two levels of less than this share is taken for chance.
const LEAST_RISE: f64 = 0.25;
/// The noise has at least this share of the finest details' variance.
const LEAST_NOISE: f64 = 0.6;

/// Noise has one variance at every level, while a signal's grows towards the coarse ones. So where
/// the three finest levels' variances rise, that rise is extrapolated back, as a geometric series,
/// and taken off the finest.
pub(super) fn estimate_sigma(frames: &[Frame<'_>], signal: &[f64]) -> Result<f64, Error> {
    let all = in_batches(frames, |frame| deviations(frame, signal))?;
    let variance = |level: usize| {
        Some(
            (all.iter().map(|frame| frame.get(level)).sum::<Option<f64>>()? / all.len() as f64)
                .powi(2),
        )
    };
    let finest = variance(0).unwrap_or(0.0);
    let (Some(second), Some(third)) = (variance(1), variance(2)) else { return Ok(finest.sqrt()) };
    let growth =
        ((third - second) / (second - finest).max(f64::MIN_POSITIVE)).clamp(GROWTH.0, GROWTH.1);
    let rise = Rule::JamesStein.apply((third - finest).max(0.0), LEAST_RISE * finest);
    Ok((finest - rise / (growth * growth - 1.0)).max(LEAST_NOISE * finest).sqrt())
}

/// The robust deviation of each level's highest band, for up to three levels from the finest.
fn deviations(frame: &Frame<'_>, signal: &[f64]) -> Result<Vec<f64>, Error> {
    let mut coefficients = frame.decompose(signal)?;
    let bands: Vec<_> = frame.details(&mut coefficients).collect();
    let (mut deviations, mut sizes) = (Vec::new(), Vec::new());
    let same_level = |a: Band, b: Band| a.node_level() == b.node_level();
    for level in bands.chunk_by(|a, b| same_level(a.0, b.0)).rev() {
        for (_, values, norms) in level.iter().rev() {
            if sizes.len() < LEAST_SAMPLE {
                sizes.extend(informative(values, norms).map(|(value, norm)| value.abs() / norm));
            }
        }
        if !deviations.is_empty() && sizes.len() < LEAST_COARSE_SAMPLE {
            break;
        }
        // A finest level with too few details is joined by the next.
        if sizes.len() >= LEAST_SAMPLE {
            deviations.push(median(&mut std::mem::take(&mut sizes)) / NORMAL_MEDIAN);
        }
        if deviations.len() == 3 {
            break;
        }
    }
    if deviations.is_empty() && !sizes.is_empty() {
        deviations.push(median(&mut sizes) / NORMAL_MEDIAN);
    }
    Ok(deviations)
}

fn median(values: &mut [f64]) -> f64 {
    *values.select_nth_unstable_by(values.len() / 2, f64::total_cmp).1
}
