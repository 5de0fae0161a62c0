//! A signal's channels on their way through the frames, a block at a time.

use std::array::from_fn;

use rayon::prelude::*;

use super::Denoiser;
use super::frame::Frame;
use super::noise::{self, Noise};
use super::union::{Block, Union};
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
    pub(super) count: usize,
}

/// Some channels, each centred, so that its mean is kept whatever the basis; and scaled, so that squares
/// stay in range.
struct Centred<const C: usize> {
    values: Vec<[f64; C]>,
    units: [f64; C],
    offsets: [f64; C],
}

/// The noise of a block's channels, and their estimates if those were wanted.
type Outcome = (Vec<Noise>, Option<Vec<f64>>);

fn means<const C: usize>(block: &Block<C>) -> [f64; C] {
    let sums = block.iter().fold([0.0; C], |sums, row| from_fn(|lane| sums[lane] + row[lane]));
    sums.map(|sum| sum / block.len() as f64)
}

impl Channels<'_> {
    pub(super) fn row(&self, vertex: usize) -> usize {
        self.rows.map_or(vertex, |rows| rows[vertex] as usize)
    }

    /// Each channel's noise. With a `denoiser`, that is also removed from `signal`.
    ///
    /// Channels go in blocks of [`WIDE`], and those left over one by one.
    pub(super) fn process(
        &self,
        signal: &mut [f64],
        denoiser: Option<&Denoiser>,
    ) -> Result<Vec<Noise>, Error> {
        let wide_end = self.count / WIDE * WIDE;
        let firsts: Vec<usize> = (0..wide_end).step_by(WIDE).chain(wide_end..self.count).collect();
        let threads = rayon::current_num_threads();
        let at_once = if signal.len() / self.count < SMALL { threads.min(firsts.len()) } else { 1 };
        let mut unions: Vec<_> =
            (0..at_once).map(|_| Union::new(self.frames, threads / at_once)).collect();
        let mut all = Vec::new();
        for firsts in firsts.chunks(at_once) {
            let run = |(&first, union): (&usize, &mut Union<'_>)| match first < wide_end {
                true => self.block::<WIDE>(union, signal, first, denoiser),
                false => self.block::<1>(union, signal, first, denoiser),
            };
            let outcomes: Vec<Outcome> =
                firsts.par_iter().zip(&mut unions).map(run).collect::<Result<_, _>>()?;
            for (&first, (noises, estimates)) in firsts.iter().zip(outcomes) {
                if let Some(estimates) = estimates {
                    self.store(&estimates, first, noises.len(), signal);
                }
                all.extend(noises);
            }
        }
        Ok(all)
    }

    /// Copies a block's `estimates`, except NaN, to the `width` channels of `signal` from `first` on.
    fn store(&self, estimates: &[f64], first: usize, width: usize, signal: &mut [f64]) {
        for (vertex, row) in signal.chunks_exact_mut(self.count).enumerate() {
            let estimates = &estimates[self.row(vertex) * width..][..width];
            for (value, &estimate) in row[first..].iter_mut().zip(estimates) {
                if !estimate.is_nan() {
                    *value = estimate;
                }
            }
        }
    }

    fn centred<const C: usize>(&self, signal: &[f64], first: usize) -> Centred<C> {
        let mut values = vec![[0.0; C]; signal.len() / self.count];
        let mut units = [f64::MIN_POSITIVE; C];
        for (vertex, row) in signal.chunks_exact(self.count).enumerate() {
            let row: [f64; C] = from_fn(|lane| row[first + lane]);
            units = from_fn(|lane| units[lane].max(row[lane].abs()));
            values[self.row(vertex)] = row;
        }
        values.iter_mut().for_each(|row| *row = from_fn(|lane| row[lane] / units[lane]));
        let offsets = means(&values);
        values.iter_mut().for_each(|row| *row = from_fn(|lane| row[lane] - offsets[lane]));
        Centred { values, units, offsets }
    }

    /// Works on the C channels from `first` on. One that is to stay as it is has NaN for its estimates.
    fn block<const C: usize>(
        &self,
        union: &mut Union<'_>,
        signal: &[f64],
        first: usize,
        denoiser: Option<&Denoiser>,
    ) -> Result<Outcome, Error> {
        let Centred::<C> { values, units, offsets } = self.centred(signal, first);
        let is_constant: [bool; C] =
            from_fn(|lane| values.iter().all(|row| row[lane] == values[0][lane]));
        let noises: [Noise; C] = match denoiser.and_then(|denoiser| denoiser.sigma) {
            Some(sigma) => [Noise { sigma, is_reliable: true }; C],
            None => {
                let levels = union.measure(&values, |frame, coefficients| -> [_; C] {
                    from_fn(|lane| noise::finest_levels(frame, |row| coefficients[row][lane]))
                })?;
                from_fn(|lane| {
                    let noise = noise::estimate(levels.iter().map(|frame| &frame[lane][..]));
                    Noise {
                        sigma: if is_constant[lane] { 0.0 } else { noise.sigma * units[lane] },
                        ..noise
                    }
                })
            }
        };
        let sigmas: [f64; C] =
            from_fn(|lane| (noises[lane].sigma / units[lane]).min(f64::MAX.cbrt()));
        let changes: [bool; C] = from_fn(|lane| !is_constant[lane] && sigmas[lane] > f64::EPSILON);
        let Some(denoiser) = denoiser.filter(|_| changes.contains(&true)) else {
            return Ok((noises.into(), None));
        };

        let sigmas = sigmas.map(|sigma| sigma.max(f64::EPSILON));
        let mut estimates = union.denoise(&values, sigmas, denoiser.rule, denoiser.wiener)?;
        let rows = estimates.as_chunks_mut::<C>().0;
        let drifts = means(rows);
        let shifts: [f64; C] =
            from_fn(|lane| if changes[lane] { offsets[lane] - drifts[lane] } else { f64::NAN });
        rows.iter_mut()
            .for_each(|row| *row = from_fn(|lane| (row[lane] + shifts[lane]) * units[lane]));
        Ok((noises.into(), Some(estimates)))
    }
}
