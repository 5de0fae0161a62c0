//! Five ways to fill the gaps in a signal whose channels are time steps.
//!
//! | name | a gap gets |
//! |---|---|
//! | `linear` | the straight line through time between its vertex's nearest values |
//! | `harmonic` | the harmonic interpolation of the other vertices' values at its step |
//! | `anomalies` | its vertex's mean, plus the interpolation of the others' *swings* |
//! | `guided` | its neighbours' mean swing, plus the straight line through what that leaves |
//! | `shrinkage` | the `linear` estimate, improved by iterated denoising |
//!
//! A vertex's swing is its departure from its own mean over time.

use fgt_chain::Graph;
use fgt_chain::internal::interpolate;
use rayon::prelude::*;

use super::holdout::gaps;
use crate::Error;
use crate::denoise::Inpainter;

pub(super) const NAMES: [&str; 5] = ["linear", "harmonic", "anomalies", "guided", "shrinkage"];

/// Interpolates each channel harmonically, unless it has no value at all. Returns the number of
/// gaps that no value reaches.
pub(super) fn harmonic(graph: &Graph, signal: &mut [f64], channels: usize) -> Result<usize, Error> {
    let fill_channel = |channel: usize| {
        let mut values: Vec<f64> = signal[channel..].iter().step_by(channels).copied().collect();
        let gaps = values.iter().filter(|value| value.is_nan()).count();
        let unreached =
            if (1..values.len()).contains(&gaps) { interpolate(graph, &mut values)? } else { 0 };
        Ok((values, unreached))
    };
    let columns: Vec<(Vec<f64>, usize)> =
        (0..channels).into_par_iter().map(fill_channel).collect::<Result<_, Error>>()?;
    for (vertex, row) in signal.chunks_exact_mut(channels).enumerate() {
        row.iter_mut().zip(&columns).for_each(|(value, column)| *value = column.0[vertex]);
    }
    Ok(columns.iter().map(|column| column.1).sum())
}

/// Fills each vertex's gaps by straight lines through time. A gap at either end repeats the nearest
/// value, and a row without any value stays empty.
fn linear(signal: &[f64], steps: usize) -> Vec<f64> {
    let mut filled = signal.to_vec();
    for (row, filled) in signal.chunks_exact(steps).zip(filled.chunks_exact_mut(steps)) {
        for gap in gaps(row) {
            let before = row[..gap.start].last();
            let after = row.get(gap.end);
            let Some((from, to)) = before.or(after).zip(after.or(before)) else { continue };
            let slope = (to - from) / (gap.len() + 1) as f64;
            for (value, step) in filled[gap].iter_mut().zip(1..) {
                *value = from + slope * f64::from(step);
            }
        }
    }
    filled
}

pub(super) struct Methods<'a> {
    graph: &'a Graph,
    pub(super) steps: usize,
    inpainter: Inpainter,
}

impl<'a> Methods<'a> {
    pub(super) fn new(graph: &'a Graph, steps: usize, seed: u64) -> Result<Self, Error> {
        Ok(Self { graph, steps, inpainter: Inpainter::new(graph, steps, seed)? })
    }

    /// The number of gaps in connected components that have no value at any step.
    pub(super) fn unreached(&self, given: &[f64]) -> usize {
        let components = self.graph.components();
        let has_value = |row: &[f64]| usize::from(row.iter().any(|value| !value.is_nan()));
        let readings = components.totals(given.chunks_exact(self.steps).map(has_value));
        let is_unreached = |component: &&u32| readings[**component as usize] == 0;
        self.steps * components.labels().iter().filter(is_unreached).count()
    }

    /// Interpolates each step on the graph. A step without any value is then interpolated in time.
    fn across_graph(&self, mut signal: Vec<f64>) -> Result<Vec<f64>, Error> {
        harmonic(self.graph, &mut signal, self.steps)?;
        Ok(linear(&signal, self.steps))
    }

    /// Each method's estimate, in the order of [`NAMES`]. It may lie outside the given range.
    pub(super) fn estimates(&self, given: &[f64]) -> Result<[Vec<f64>; NAMES.len()], Error> {
        let steps = self.steps;
        let combine = |one: &[f64], other: &[f64], sign: f64| -> Vec<f64> {
            one.iter().zip(other).map(|(a, b)| a + sign * b).collect()
        };
        let harmonic = self.across_graph(given.to_vec())?;
        // A vertex without any value follows its neighbours' lines.
        let lines = self.across_graph(linear(given, steps))?;

        // Each vertex keeps its own mean, and the graph gives the swings about it.
        let mean = |row: &[f64]| {
            let values = || row.iter().filter(|value| !value.is_nan());
            values().sum::<f64>() / values().count() as f64
        };
        let mut means: Vec<f64> = given.chunks_exact(steps).map(mean).collect();
        interpolate(self.graph, &mut means)?;
        let baselines: Vec<f64> =
            means.into_iter().flat_map(|mean| std::iter::repeat_n(mean, steps)).collect();
        let swings = self.across_graph(combine(given, &baselines, -1.0))?;
        let anomalies = combine(&baselines, &swings, 1.0);

        // The line across a gap is bent as the neighbours' swings are over the same steps.
        let guide = self.neighbours_mean(&swings);
        let guided = {
            let off_guide = combine(given, &guide, -1.0);
            let straight = self.across_graph(linear(&off_guide, steps))?;
            combine(&straight, &guide, 1.0)
        };

        let mut shrunk = lines.clone();
        let spread =
            (swings.iter().map(|swing| swing * swing).sum::<f64>() / swings.len() as f64).sqrt();
        self.inpainter.improve(given, &mut shrunk, spread)?;
        let mut estimates = [lines, harmonic, anomalies, guided, shrunk];
        self.spread_common_value(given, &mut estimates);
        Ok(estimates)
    }

    /// If most of the table holds one value, as rainfall holds 0, gives it to each gap whose known
    /// neighbours all hold it. A vertex is left out if its own values mostly break that rule.
    fn spread_common_value(&self, given: &[f64], estimates: &mut [Vec<f64>]) {
        let mut known: Vec<f64> = given.iter().copied().filter(|value| !value.is_nan()).collect();
        let middle = known.len() / 2;
        let common = *known.select_nth_unstable_by(middle, f64::total_cmp).1;
        if known.iter().filter(|&&value| value == common).count() <= middle {
            return;
        }
        for (vertex, row) in given.chunks_exact(self.steps).enumerate() {
            let is_surrounded = |&step: &usize| {
                let others = self.graph.neighbours(vertex).filter(|edge| edge.0 != vertex);
                let values = others.map(|edge| given[edge.0 * self.steps + step]);
                let mut values = values.filter(|value| !value.is_nan()).peekable();
                values.peek().is_some() && values.all(|value| value == common)
            };
            let (gaps, readings): (Vec<_>, Vec<_>) =
                (0..self.steps).filter(is_surrounded).partition(|&step| row[step].is_nan());
            if 2 * readings.iter().filter(|&&step| row[step] == common).count() >= readings.len() {
                for estimate in &mut *estimates {
                    gaps.iter().for_each(|step| estimate[vertex * self.steps + step] = common);
                }
            }
        }
    }

    /// At each vertex and step, the weighted mean of `signal` over the vertex's neighbours.
    fn neighbours_mean(&self, signal: &[f64]) -> Vec<f64> {
        let mut means = vec![0.0; signal.len()];
        means.par_chunks_mut(self.steps).enumerate().for_each(|(vertex, means)| {
            let others = || self.graph.neighbours(vertex).filter(|edge| edge.0 != vertex);
            let total: f64 = others().map(|edge| edge.1).sum();
            for (other, weight) in others() {
                for (mean, value) in means.iter_mut().zip(&signal[other * self.steps..]) {
                    *mean += weight / total * value;
                }
            }
        });
        means
    }
}
