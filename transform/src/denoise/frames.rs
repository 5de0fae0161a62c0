//! Runs the same work on many frames in parallel.
//!
//! Each thread takes one frame at a time, in buffers that it reuses. Results are combined in the
//! order of the frames, so they do not depend on the number of threads.

use fgt_chain::Cancellation;
use rayon::prelude::*;

use super::frame::Frame;
use crate::Error;

/// One thread's buffers, which it reuses from frame to frame.
#[derive(Default)]
pub(super) struct Workspace {
    pub(super) coefficients: Vec<f64>,
    /// The squared coefficients of the first estimate, for the Wiener pass.
    pub(super) powers: Vec<f64>,
    pub(super) signal: Vec<f64>,
    pub(super) scratch: Vec<f64>,
}

pub(super) struct Frames<'a> {
    all: &'a [Frame<'a>],
    /// One workspace for each frame that is worked on at the same time.
    workspaces: Vec<Workspace>,
}

impl<'a> Frames<'a> {
    pub(super) fn new(all: &'a [Frame<'a>], threads: usize) -> Self {
        let workspaces = (0..threads.min(all.len())).map(|_| Workspace::default()).collect();
        Self { all, workspaces }
    }

    /// The blocky frames, and then the smooth ones. A kind that has no frames is left out.
    pub(super) fn kinds(&self) -> Vec<Vec<&'a Frame<'a>>> {
        let (smooth, blocky): (Vec<_>, Vec<_>) =
            self.all.iter().partition(|frame| frame.is_smooth());
        [blocky, smooth].into_iter().filter(|kind| !kind.is_empty()).collect()
    }

    /// Runs `work` on each of `frames`, and hands the results to `gather` in their order.
    fn for_each<R: Send>(
        &mut self,
        frames: &[&Frame<'_>],
        work: impl Fn(&Frame<'_>, &mut Workspace) -> Result<R, Error> + Sync,
        mut gather: impl FnMut(Vec<R>, &[Workspace]),
    ) -> Result<(), Error> {
        for batch in frames.chunks(self.workspaces.len()) {
            Cancellation::check()?;
            let tasks = batch.par_iter().zip(&mut self.workspaces);
            let results: Vec<R> =
                tasks.map(|(frame, workspace)| work(frame, workspace)).collect::<Result<_, _>>()?;
            gather(results, &self.workspaces[..batch.len()]);
        }
        Ok(())
    }

    /// Analyses `signal` in each of `frames`, and returns what `measure` computes from each one's
    /// coefficients.
    pub(super) fn measure<R: Send>(
        &mut self,
        frames: &[&Frame<'_>],
        signal: &[f64],
        channels: usize,
        measure: impl Fn(&Frame<'_>, &[f64]) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        let mut all = Vec::new();
        let work = |frame: &Frame<'_>, workspace: &mut Workspace| {
            frame.analyse(signal, channels, &mut workspace.coefficients, &mut workspace.scratch)?;
            Ok(measure(frame, &workspace.coefficients))
        };
        self.for_each(frames, work, |results, _| all.extend(results))?;
        Ok(all)
    }

    /// The mean of one estimate from each of `frames`. `estimate` must leave a signal of `length`
    /// values in its workspace.
    pub(super) fn mean(
        &mut self,
        frames: &[&Frame<'_>],
        length: usize,
        estimate: impl Fn(&Frame<'_>, &mut Workspace) -> Result<(), Error> + Sync,
    ) -> Result<Vec<f64>, Error> {
        const PIECE: usize = 1 << 14;
        let mut sums = vec![0.0; length];
        self.for_each(frames, estimate, |_, workspaces| {
            sums.par_chunks_mut(PIECE).enumerate().for_each(|(piece, sums)| {
                for workspace in workspaces {
                    for (sum, value) in sums.iter_mut().zip(&workspace.signal[piece * PIECE..]) {
                        *sum += value;
                    }
                }
            });
        })?;
        sums.iter_mut().for_each(|sum| *sum /= frames.len() as f64);
        Ok(sums)
    }
}
