//! Runs the kernels over stages and tiles. Tiles are fixed, so threads do not change the result.

use std::ops::Range;

use super::level::Level;
use super::stage::{MAX_DEPTH, Stage};
use crate::Real;
use crate::basis::Task;
use crate::kernel::{Gather, Isa, Packed, PackedMut, Run, Scatter, Sink, Source};

/// A part of fewer values is done sooner than another thread wakes up.
const VALUES_PER_PART: usize = 1 << 17;

#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    pub(super) levels: &'a [Level],
    pub(super) stages: &'a [Stage],
    pub(super) root_scale: f64,
    pub(super) isa: Isa,
    pub(super) channels: usize,
}

/// Consecutive tiles of one stage, and the threads' scratch space that goes with them.
struct Share<'a> {
    stage: &'a Stage,
    /// The factors on the values at the stage's own level.
    scales: Option<&'a [f64]>,
    tiles: Range<usize>,
    parts: usize,
    buffers: &'a mut [f64],
}

impl Share<'_> {
    fn halve(self) -> (Self, Self) {
        let (parts, tiles) = (self.parts / 2, &self.tiles);
        let middle = tiles.start + tiles.len() * parts / self.parts;
        let (front, back) = self.buffers.split_at_mut(self.buffers.len() / self.parts * parts);
        (
            Self { tiles: tiles.start..middle, parts, buffers: front, ..self },
            Self { tiles: middle..tiles.end, parts: self.parts - parts, buffers: back, ..self },
        )
    }
}

impl<'a> Plan<'a> {
    pub(super) fn run<T: Real>(
        self,
        task: Task,
        input: &[T],
        output: &mut [T],
        scratch: &mut [f64],
    ) {
        let level = &self.levels[task.level];
        let (stage, scales) = (&self.stages[task.level], level.entry_scales.as_deref());
        if task.adjoint {
            self.synthesise(
                stage,
                scales,
                input,
                Scatter::new(output, &level.order, self.channels),
                scratch,
            );
        } else {
            self.analyse(
                stage,
                scales,
                Gather::new(input, &level.order, self.channels),
                output,
                scratch,
            );
        }
    }

    fn analyse<T: Real>(
        self,
        stage: &Stage,
        scales: Option<&[f64]>,
        input: impl Source,
        mut spectrum: &mut [T],
        scratch: &mut [f64],
    ) {
        let (roots, scratch) = scratch.split_at_mut(stage.roots() * self.channels);
        let mut details: [&mut [T]; MAX_DEPTH] = Default::default();
        for (height, details) in details.iter_mut().enumerate().take(stage.depth) {
            (spectrum, *details) =
                spectrum.split_at_mut(self.levels[stage.level - height].parents * self.channels);
        }
        self.analyse_share(self.share(stage, scales, scratch), input, details, roots);
        match stage.next_level() {
            Some(level) => {
                let totals = Packed { values: roots, channels: self.channels };
                self.analyse(
                    &self.stages[level],
                    self.levels[level].total_scales.as_deref(),
                    totals,
                    spectrum,
                    scratch,
                );
            }
            None => spectrum
                .iter_mut()
                .zip(roots)
                .for_each(|(first, total)| *first = T::from_f64(*total * self.root_scale)),
        }
    }

    fn analyse_share<T: Real>(
        self,
        share: Share<'_>,
        input: impl Source,
        mut details: [&mut [T]; MAX_DEPTH],
        mut roots: &mut [f64],
    ) {
        let Share { stage, scales, .. } = share;
        if share.parts > 1 {
            let (front, back) = share.halve();
            let mut back_details: [&mut [T]; MAX_DEPTH] = Default::default();
            for height in 0..stage.depth {
                back_details[height] =
                    self.take_last(&mut details[height], stage.details(back.tiles.clone(), height));
            }
            let back_roots =
                self.take_last(&mut roots, stage.nodes(back.tiles.clone(), stage.depth));
            rayon::join(
                || self.analyse_share(front, input, details, roots),
                || self.analyse_share(back, input, back_details, back_roots),
            );
            return;
        }
        let (mut sums, mut totals) = share.buffers.split_at_mut(share.buffers.len() / 2);
        // Backwards, as the scan runs, so that every stream through memory keeps one direction.
        for tile in share.tiles.rev() {
            for (height, details) in details.iter_mut().enumerate().take(stage.depth) {
                let (run, parents) = (
                    self.tile_run(stage, scales, tile, height),
                    stage.nodes(tile..tile + 1, height + 1),
                );
                let details = self.take_last(details, stage.details(tile..tile + 1, height));
                let output = if height + 1 == stage.depth {
                    self.take_last(&mut roots, parents)
                } else {
                    &mut totals[..parents.len() * self.channels]
                };
                if height == 0 {
                    self.isa.analyse(
                        run,
                        input.part(stage.nodes(tile..tile + 1, 0)),
                        details,
                        output,
                    );
                } else {
                    self.isa.analyse(
                        run,
                        Packed { values: sums, channels: self.channels },
                        details,
                        output,
                    );
                }
                std::mem::swap(&mut sums, &mut totals);
            }
        }
    }

    fn synthesise<T: Real>(
        self,
        stage: &Stage,
        scales: Option<&[f64]>,
        spectrum: &[T],
        output: impl Sink,
        scratch: &mut [f64],
    ) {
        let (roots, scratch) = scratch.split_at_mut(stage.roots() * self.channels);
        match stage.next_level() {
            Some(level) => {
                let parents = PackedMut { values: roots, channels: self.channels };
                self.synthesise(
                    &self.stages[level],
                    self.levels[level].total_scales.as_deref(),
                    spectrum,
                    parents,
                    scratch,
                );
            }
            None => roots
                .iter_mut()
                .zip(spectrum)
                .for_each(|(root, &first)| *root = first.into() * self.root_scale),
        }
        self.synthesise_share(self.share(stage, scales, scratch), spectrum, roots, output);
    }

    fn synthesise_share<T: Real>(
        self,
        share: Share<'_>,
        spectrum: &[T],
        roots: &[f64],
        mut output: impl Sink,
    ) {
        let Share { stage, scales, .. } = share;
        if share.parts > 1 {
            let (front, back) = share.halve();
            let (front_output, back_output) =
                output.split_at(stage.nodes(front.tiles.clone(), 0).len());
            rayon::join(
                || self.synthesise_share(front, spectrum, roots, front_output),
                || self.synthesise_share(back, spectrum, roots, back_output),
            );
            return;
        }
        let (mut above, mut below) = share.buffers.split_at_mut(share.buffers.len() / 2);
        for tile in share.tiles {
            for height in (0..stage.depth).rev() {
                let (run, parents) = (
                    self.tile_run(stage, scales, tile, height),
                    stage.nodes(tile..tile + 1, height + 1),
                );
                let new_vectors =
                    &spectrum[self.levels[stage.level - height].parents * self.channels..];
                let details = &new_vectors[self.values(stage.details(tile..tile + 1, height))];
                let parents = if height + 1 == stage.depth {
                    &roots[self.values(parents)]
                } else {
                    &above[..parents.len() * self.channels]
                };
                if height == 0 {
                    let (tile_output, rest) = output.split_at(stage.nodes(tile..tile + 1, 0).len());
                    self.isa.synthesise(run, details, parents, tile_output);
                    output = rest;
                } else {
                    self.isa.synthesise(
                        run,
                        details,
                        parents,
                        PackedMut { values: below, channels: self.channels },
                    );
                }
                std::mem::swap(&mut above, &mut below);
            }
        }
    }

    fn share<'s>(
        self,
        stage: &'s Stage,
        scales: Option<&'s [f64]>,
        scratch: &'s mut [f64],
    ) -> Share<'s> {
        let tiles = 0..stage.tiles();
        let worthwhile = (stage.nodes(tiles.clone(), 0).len() * self.channels / VALUES_PER_PART)
            .min(stage.max_parts());
        let parts = if worthwhile > 1 && rayon::current_num_threads() > 1 { worthwhile } else { 1 };
        Share {
            stage,
            scales,
            tiles,
            parts,
            buffers: &mut scratch[..parts * 2 * stage.buffer_rows * self.channels],
        }
    }

    #[inline]
    fn tile_run<'s>(
        self,
        stage: &Stage,
        scales: Option<&'s [f64]>,
        tile: usize,
        height: usize,
    ) -> Run<'s>
    where
        'a: 's,
    {
        let level = &self.levels[stage.level - height];
        let scales = if height == 0 { scales } else { level.total_scales.as_deref() };
        level.families.run(
            stage.nodes(tile..tile + 1, height),
            stage.long[tile][height],
            scales,
            self.channels,
        )
    }

    #[inline]
    fn values(self, rows: Range<usize>) -> Range<usize> {
        rows.start * self.channels..rows.end * self.channels
    }

    /// Splits off as many rows as `rows` has from the end of `values`.
    #[inline]
    fn take_last<'s, T>(self, values: &mut &'s mut [T], rows: Range<usize>) -> &'s mut [T] {
        let start = values.len() - rows.len() * self.channels;
        values.split_off_mut(start..).expect("the start is within the slice")
    }
}
