//! The passes of the denoiser over a union of tight frames, for C channels at once.

use std::array::from_fn;
use std::collections::BTreeMap;

use fgt_chain::Cancellation;
use fgt_filters::Band;
use rayon::prelude::*;

use super::frame::Frame;
use super::sure::{Histogram, Rule};
use crate::Error;

/// A row for each vertex.
pub(super) type Block<const C: usize> = [[f64; C]];
type Thresholds<const C: usize> = BTreeMap<Band, [f64; C]>;

/// A thread's buffers, which serve frame after frame.
#[derive(Default)]
struct Workspace {
    /// Of the signal and, in the Wiener pass, of the pilot and of another frame's estimate.
    coefficients: [Vec<f64>; 3],
    signal: Vec<f64>,
    scratch: Vec<f64>,
}

pub(super) struct Union<'a> {
    frames: &'a [Frame<'a>],
    /// As many frames are worked on at a time.
    workspaces: Vec<Workspace>,
}

impl<'a> Union<'a> {
    pub(super) fn new(frames: &'a [Frame<'a>], threads: usize) -> Self {
        Self {
            frames,
            workspaces: (0..threads.min(frames.len())).map(|_| Workspace::default()).collect(),
        }
    }

    /// Runs `work` on each frame's number, and hands the results to `gather` in the frames' order, so that
    /// threads change no sum.
    fn for_each<R: Send>(
        &mut self,
        work: impl Fn(usize, &mut Workspace) -> Result<R, Error> + Sync,
        mut gather: impl FnMut(Vec<R>, &[Workspace]),
    ) -> Result<(), Error> {
        for first in (0..self.frames.len()).step_by(self.workspaces.len()) {
            Cancellation::check()?;
            let batch = (first..self.frames.len()).into_par_iter().zip(&mut self.workspaces);
            let results: Vec<R> =
                batch.map(|(index, workspace)| work(index, workspace)).collect::<Result<_, _>>()?;
            let count = results.len();
            gather(results, &self.workspaces[..count]);
        }
        Ok(())
    }

    /// What `measure` makes of each frame's coefficients.
    pub(super) fn measure<const C: usize, R: Send>(
        &mut self,
        signal: &Block<C>,
        measure: impl Fn(&Frame<'_>, &Block<C>) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        let frames = self.frames;
        let mut all = Vec::new();
        let work = |index: usize, workspace: &mut Workspace| {
            let own = &mut workspace.coefficients[0];
            frames[index].analyse(signal.as_flattened(), C, own, &mut workspace.scratch)?;
            Ok(measure(&frames[index], own.as_chunks().0))
        };
        self.for_each(work, |results, _| all.extend(results))?;
        Ok(all)
    }

    /// The mean of the signals that `estimate` leaves in its workspace.
    fn mean(
        &mut self,
        length: usize,
        estimate: impl Fn(usize, &mut Workspace) -> Result<(), Error> + Sync,
    ) -> Result<Vec<f64>, Error> {
        const PIECE: usize = 1 << 14;
        let mut sums = vec![0.0; length];
        self.for_each(estimate, |_, workspaces| {
            sums.par_chunks_mut(PIECE).enumerate().for_each(|(piece, sums)| {
                for workspace in workspaces {
                    sums.iter_mut()
                        .zip(&workspace.signal[piece * PIECE..])
                        .for_each(|(sum, value)| *sum += value);
                }
            });
        })?;
        sums.iter_mut().for_each(|sum| *sum /= self.frames.len() as f64);
        Ok(sums)
    }

    /// Each band's threshold, which SURE chooses from that band in all the frames.
    fn thresholds<const C: usize>(
        &mut self,
        signal: &Block<C>,
        sigmas: [f64; C],
        rule: Rule,
    ) -> Result<Thresholds<C>, Error> {
        let tally = |frame: &Frame<'_>, coefficients: &Block<C>| {
            let histograms = frame.details.iter().map(|(band, rows)| {
                let mut histograms = vec![Histogram::default(); C];
                for row in frame.sample(rows) {
                    let norm = frame.norm(row);
                    for lane in 0..C {
                        let z = coefficients[row][lane].abs() / (sigmas[lane] * norm);
                        histograms[lane].add(z, norm * norm);
                    }
                }
                (*band, histograms)
            });
            histograms.collect::<Vec<_>>()
        };
        let mut pooled: BTreeMap<Band, Vec<Histogram>> = BTreeMap::new();
        for (band, histograms) in self.measure(signal, tally)?.iter().flatten() {
            let sums = pooled.entry(*band).or_insert_with(|| vec![Histogram::default(); C]);
            sums.iter_mut().zip(histograms).for_each(|(sum, histogram)| sum.merge(histogram));
        }
        let best = |histograms: Vec<Histogram>| {
            from_fn(|lane| sigmas[lane] * histograms[lane].best_threshold(rule))
        };
        Ok(pooled.into_iter().map(|(band, histograms)| (band, best(histograms))).collect())
    }

    /// The mean over the frames of the shrunk signal, and then perhaps of its empirical Wiener filter.
    ///
    /// That keeps the share of each coefficient which the first estimate, the pilot, says is signal: its
    /// square and, since shrinkage understates it, half its variance among the frames. One other frame's
    /// estimate stands in for that variance.
    pub(super) fn denoise<const C: usize>(
        &mut self,
        signal: &Block<C>,
        sigmas: [f64; C],
        rule: Rule,
        wiener: bool,
    ) -> Result<Vec<f64>, Error> {
        let frames = self.frames;
        let thresholds = self.thresholds(signal, sigmas, rule)?;
        let signal = signal.as_flattened();
        let shrink = |index: usize, workspace: &mut Workspace| {
            let frame = &frames[index];
            let own = &mut workspace.coefficients[0];
            frame.analyse(signal, C, own, &mut workspace.scratch)?;
            for (band, rows) in &frame.details {
                let thresholds = thresholds[band];
                let details = &mut own.as_chunks_mut::<C>().0[rows.clone()];
                for (row, values) in rows.clone().zip(details) {
                    *values = from_fn(|lane| {
                        rule.apply(values[lane], thresholds[lane] * frame.norm(row))
                    });
                }
            }
            frame.synthesise(own, C, &mut workspace.signal, &mut workspace.scratch)
        };
        let pilot = self.mean(signal.len(), shrink)?;
        if !wiener {
            return Ok(pilot);
        }
        self.mean(signal.len(), |index, workspace| {
            // Made again, since keeping every frame's estimate would take most of the memory.
            shrink((index + 1) % frames.len(), workspace)?;
            let frame = &frames[index];
            for (input, output) in
                [signal, &pilot, &workspace.signal].into_iter().zip(&mut workspace.coefficients)
            {
                frame.analyse(input, C, output, &mut workspace.scratch)?;
            }
            let [own, pilots, others] =
                workspace.coefficients.each_mut().map(|values| values.as_chunks_mut::<C>().0);
            for (_, rows) in &frame.details {
                let inputs = pilots[rows.clone()].iter().zip(&others[rows.clone()]);
                for ((row, values), (pilots, others)) in
                    rows.clone().zip(&mut own[rows.clone()]).zip(inputs)
                {
                    for lane in 0..C {
                        let power =
                            pilots[lane].powi(2) + (others[lane] - pilots[lane]).powi(2) / 2.0;
                        let noise = (sigmas[lane] * frame.norm(row)).powi(2);
                        values[lane] *= if noise > 0.0 { power / (power + noise) } else { 1.0 };
                    }
                }
            }
            frame.synthesise(own.as_flattened(), C, &mut workspace.signal, &mut workspace.scratch)
        })
    }
}
