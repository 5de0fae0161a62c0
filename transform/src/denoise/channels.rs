//! Channels that are denoised each on its own, on their way through the frames a block at a time.

use std::ops::Range;

use fgt_chain::Graph;
use rayon::prelude::*;

use super::Denoiser;
use super::frame::Frame;
use super::frames::Frames;
use super::noise::{self, NoiseLevel};
use super::union::Problem;
use crate::Error;

/// A block's row fills a cache line.
pub(super) const WIDE: usize = 8;
/// Below this many vertices, threads are better spent on blocks than on frames.
const SMALL: usize = 1 << 14;

/// A signal's number of channels, with the frames of its graph.
#[derive(Clone, Copy)]
pub(super) struct Channels<'a> {
    pub(super) frames: &'a [Frame<'a>],
    /// Each vertex's row in the frames' signals, unless that is its number.
    pub(super) rows: Option<&'a [u32]>,
    /// The graph in the order of those rows, if it is known.
    pub(super) graph: Option<&'a Graph>,
    pub(super) count: usize,
}

/// What was found in one channel.
#[derive(Clone, Copy)]
pub(super) struct Finding {
    pub(super) noise: NoiseLevel,
    pub(super) smooth_share: f64,
}

/// A channel's findings, and its estimate in the order of the frames' rows unless it stays as it is.
type Outcome = (Finding, Option<Vec<f64>>);

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// A channel that is centred, so that its mean is kept whatever the basis; and scaled, so that squares
/// stay in range.
struct Centred {
    unit: f64,
    offset: f64,
    is_constant: bool,
}

impl Channels<'_> {
    pub(super) fn row(&self, vertex: usize) -> usize {
        self.rows.map_or(vertex, |rows| rows[vertex] as usize)
    }

    /// Denoises each channel of `signal`. They go in blocks of [`WIDE`], and those left over one by one.
    pub(super) fn denoise(
        &self,
        signal: &mut [f64],
        denoiser: &Denoiser,
    ) -> Result<Vec<Finding>, Error> {
        let wide_end = self.count / WIDE * WIDE;
        let wide = (0..wide_end).step_by(WIDE).map(|first| first..first + WIDE);
        let blocks: Vec<Range<usize>> =
            wide.chain((wide_end..self.count).map(|first| first..first + 1)).collect();
        let threads = rayon::current_num_threads();
        let at_once = if signal.len() / self.count < SMALL { threads.min(blocks.len()) } else { 1 };
        let mut workers: Vec<_> =
            (0..at_once).map(|_| Frames::new(self.frames, threads / at_once)).collect();
        let mut findings = Vec::new();
        for batch in blocks.chunks(at_once) {
            let run = |(block, frames): (&Range<usize>, &mut Frames<'_>)| {
                self.block(frames, signal, block.clone(), denoiser)
            };
            let outcomes: Vec<Vec<Outcome>> =
                batch.par_iter().zip(&mut workers).map(run).collect::<Result<_, _>>()?;
            for (finding, estimate) in outcomes.into_iter().flatten() {
                if let Some(estimate) = estimate {
                    for (vertex, value) in
                        signal[findings.len()..].iter_mut().step_by(self.count).enumerate()
                    {
                        *value = estimate[self.row(vertex)];
                    }
                }
                findings.push(finding);
            }
        }
        Ok(findings)
    }

    /// The `block` of channels in the order of the frames' rows, each centred.
    fn centred(&self, signal: &[f64], block: Range<usize>) -> (Vec<f64>, Vec<Centred>) {
        let width = block.len();
        let mut values = vec![0.0; signal.len() / self.count * width];
        for (vertex, row) in signal.chunks_exact(self.count).enumerate() {
            values[self.row(vertex) * width..][..width].copy_from_slice(&row[block.clone()]);
        }
        let centre = |lane: usize| {
            let own = || values[lane..].iter().step_by(width);
            let unit = own().fold(f64::MIN_POSITIVE, |unit, value| value.abs().max(unit));
            let offset = own().map(|value| value / unit).sum::<f64>() / own().len() as f64;
            Centred { unit, offset, is_constant: own().all(|&value| value == values[lane]) }
        };
        let centres: Vec<Centred> = (0..width).map(centre).collect();
        for (value, centre) in values.iter_mut().zip(centres.iter().cycle()) {
            *value = *value / centre.unit - centre.offset;
        }
        (values, centres)
    }

    fn block(
        &self,
        frames: &mut Frames<'_>,
        signal: &[f64],
        block: Range<usize>,
        denoiser: &Denoiser,
    ) -> Result<Vec<Outcome>, Error> {
        let width = block.len();
        let (values, centres) = self.centred(signal, block);
        let groups: Vec<Range<usize>> = (0..width).map(|lane| lane..lane + 1).collect();
        let mut noises =
            vec![NoiseLevel { sigma: denoiser.sigma.unwrap_or(0.0), is_reliable: true }; width];
        if denoiser.sigma.is_none() {
            noises = noise::estimate(frames, &values, width, &groups)?;
            for (noise, centre) in noises.iter_mut().zip(&centres) {
                noise.sigma *= if centre.is_constant { 0.0 } else { centre.unit };
            }
        }
        let sigmas: Vec<f64> = noises
            .iter()
            .zip(&centres)
            .map(|(noise, centre)| noise::usable(noise.sigma / centre.unit))
            .collect();
        let reliable: Vec<bool> = noises.iter().map(|noise| noise.is_reliable).collect();
        let changes = |lane: usize| !centres[lane].is_constant && sigmas[lane] > f64::EPSILON;
        let mut outcomes: Vec<Outcome> =
            noises.into_iter().map(|noise| (Finding { noise, smooth_share: 0.0 }, None)).collect();
        if !(0..width).any(changes) {
            return Ok(outcomes);
        }

        let problem = Problem {
            signal: &values,
            sigmas: &sigmas,
            reliable: &reliable,
            groups: &groups,
            is_time: false,
            rule: denoiser.rule,
        };
        let estimate = problem.solve(frames, denoiser.wiener)?;
        for (lane, (finding, result)) in
            outcomes.iter_mut().enumerate().filter(|entry| changes(entry.0))
        {
            let mut own: Vec<f64> =
                estimate.signal[lane..].iter().step_by(width).copied().collect();
            let shift = centres[lane].offset - mean(&own);
            own.iter_mut().for_each(|value| *value = (*value + shift) * centres[lane].unit);
            (finding.smooth_share, *result) = (estimate.smooth_shares[lane], Some(own));
        }
        Ok(outcomes)
    }
}
