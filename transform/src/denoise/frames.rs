//! Work on many frames, some at a time, with results that do not depend on the threads.

use fgt_chain::Cancellation;
use rayon::prelude::*;

use super::frame::Frame;
use crate::Error;

/// A thread's buffers, which serve frame after frame.
#[derive(Default)]
pub(super) struct Workspace {
    pub(super) coefficients: Vec<f64>,
    pub(super) powers: Vec<f64>,
    pub(super) signal: Vec<f64>,
    pub(super) scratch: Vec<f64>,
}

pub(super) struct Frames<'a> {
    all: &'a [Frame<'a>],
    /// As many frames are worked on at a time.
    workspaces: Vec<Workspace>,
}

impl<'a> Frames<'a> {
    pub(super) fn new(all: &'a [Frame<'a>], threads: usize) -> Self {
        Self {
            all,
            workspaces: (0..threads.min(all.len())).map(|_| Workspace::default()).collect(),
        }
    }

    /// The frames that are not smooth, and then those that are. A kind without frames is left out.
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

    /// What `measure` makes of the coefficients of `signal` in each of `frames`.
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

    /// The mean over `frames` of the signals of this `length` that `estimate` leaves in its workspace.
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
                    sums.iter_mut()
                        .zip(&workspace.signal[piece * PIECE..])
                        .for_each(|(sum, value)| *sum += value);
                }
            });
        })?;
        sums.iter_mut().for_each(|sum| *sum /= frames.len() as f64);
        Ok(sums)
    }
}
