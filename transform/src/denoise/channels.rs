//! Denoises each channel on its own.
//!
//! Channels go through the frames in *blocks* of eight, since a transform of eight channels costs
//! far less than eight transforms of one. Within a block each still has its own σ and thresholds.

use std::ops::Range;

use fgt_chain::Graph;
use fgt_runtime::{largest, threads};
use rayon::prelude::*;

use super::Denoiser;
use super::frame::Frame;
use super::frames::Frames;
use super::noise::{self, NoiseLevel};
use super::union::Problem;
use crate::Error;

/// The channels in a block. Their values at one vertex fill a cache line.
pub(super) const WIDE: usize = 8;
/// On a graph of fewer vertices, the threads share out the blocks instead of the frames.
const SMALL: usize = 1 << 14;

/// What is needed to take a signal of `count` channels through the frames of its graph.
#[derive(Clone, Copy)]
pub(super) struct Channels<'a> {
    pub(super) frames: &'a [Frame<'a>],
    /// Each vertex's row in the frames' signals, if the frames were built on a renumbered graph.
    pub(super) rows: Option<&'a [u32]>,
    /// The graph in the order of those rows, if it is known.
    pub(super) graph: Option<&'a Graph>,
    pub(super) count: usize,
}

/// What denoising found out about one channel.
#[derive(Clone, Copy)]
pub(super) struct Finding {
    pub(super) noise: NoiseLevel,
    /// The smooth frames' share in the estimate, from 0 to 1.
    pub(super) smooth_share: f64,
}

/// A channel's finding, and its estimate in the order of the frames' rows. There is no estimate if
/// the channel stays unchanged.
type Outcome = (Finding, Option<Vec<f64>>);

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// How a channel was normalised: each value x became x/`unit` − `offset`.
///
/// Scaling keeps squares from overflowing or vanishing. Centring keeps the mean from being shrunk
/// in a basis whose first vector is not constant.
struct Centred {
    unit: f64,
    offset: f64,
    is_constant: bool,
}

impl Channels<'_> {
    /// The row of `vertex` in the frames' signals.
    pub(super) fn row(&self, vertex: usize) -> usize {
        self.rows.map_or(vertex, |rows| rows[vertex] as usize)
    }

    /// Denoises each channel of `signal` in place. Channels go in blocks of [`WIDE`], and those
    /// left over go one by one.
    pub(super) fn denoise(
        &self,
        signal: &mut [f64],
        denoiser: &Denoiser,
    ) -> Result<Vec<Finding>, Error> {
        let wide_end = self.count / WIDE * WIDE;
        let wide = (0..wide_end).step_by(WIDE).map(|first| first..first + WIDE);
        let blocks: Vec<Range<usize>> =
            wide.chain((wide_end..self.count).map(|first| first..first + 1)).collect();
        let threads = threads::available();
        let at_once = if signal.len() / self.count < SMALL { threads.min(blocks.len()) } else { 1 };
        let mut workers: Vec<_> =
            (0..at_once).map(|_| Frames::new(self.frames, threads / at_once)).collect();
        let mut findings = Vec::new();
        for batch in blocks.chunks(at_once) {
            let run = |(block, frames): (&Range<usize>, &mut Frames<'_>)| {
                self.denoise_block(frames, signal, block.clone(), denoiser)
            };
            let outcomes: Vec<Vec<Outcome>> =
                batch.par_iter().zip(&mut workers).map(run).collect::<Result<_, _>>()?;
            for (finding, estimate) in outcomes.into_iter().flatten() {
                let channel = findings.len();
                if let Some(estimate) = estimate {
                    let column = signal[channel..].iter_mut().step_by(self.count);
                    for (vertex, value) in column.enumerate() {
                        *value = estimate[self.row(vertex)];
                    }
                }
                findings.push(finding);
            }
        }
        Ok(findings)
    }

    /// The channels of `block`, scaled and centred, in the order of the frames' rows.
    fn centred(&self, signal: &[f64], block: Range<usize>) -> (Vec<f64>, Vec<Centred>) {
        let width = block.len();
        let mut values = vec![0.0; signal.len() / self.count * width];
        for (vertex, row) in signal.chunks_exact(self.count).enumerate() {
            values[self.row(vertex) * width..][..width].copy_from_slice(&row[block.clone()]);
        }
        let centre = |lane: usize| {
            let own = || values[lane..].iter().step_by(width);
            let unit = largest(own());
            let offset = own().map(|value| value / unit).sum::<f64>() / own().len() as f64;
            Centred { unit, offset, is_constant: own().all(|&value| value == values[lane]) }
        };
        let centres: Vec<Centred> = (0..width).map(centre).collect();
        for (value, centre) in values.iter_mut().zip(centres.iter().cycle()) {
            *value = *value / centre.unit - centre.offset;
        }
        (values, centres)
    }

    /// Estimates the noise in each channel of `block`, unless σ is given, and denoises it.
    fn denoise_block(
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
        let scaled = |lane: usize| noise::usable(noises[lane].sigma / centres[lane].unit);
        let sigmas: Vec<f64> = (0..width).map(scaled).collect();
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
            // Shift the estimate to the channel's original mean, and undo the scaling.
            let mut own: Vec<f64> =
                estimate.signal[lane..].iter().step_by(width).copied().collect();
            let shift = centres[lane].offset - mean(&own);
            own.iter_mut().for_each(|value| *value = (*value + shift) * centres[lane].unit);
            (finding.smooth_share, *result) = (estimate.smooth_shares[lane], Some(own));
        }
        Ok(outcomes)
    }
}
