//! Runs the kernels over stages and tiles. Tiles are fixed, so threads do not change the result.

use std::ops::Range;

use super::level::Level;
use super::stage::{MAX_DEPTH, Stage};
use crate::basis::Task;
use crate::kernel::{Gather, Isa, Packed, PackedMut, Run, Scatter, Sink, Source};
use crate::{Passage, Real};

/// A part of fewer values is done sooner than another thread wakes up.
const VALUES_PER_PART: usize = 1 << 17;

#[derive(Clone, Copy)]
pub(super) struct Plan<'a, T> {
    pub(super) levels: &'a [Level],
    pub(super) stages: &'a [Stage],
    pub(super) root_scale: f64,
    pub(super) isa: Isa,
    pub(super) channels: usize,
    /// What the spectrum goes through, a tile's details at a time, while they are in cache.
    pub(super) passage: Option<Passage<'a, T>>,
}

/// Space that threads divide among themselves.
pub(super) struct Scratch<'a, T> {
    pub(super) sums: &'a mut [f64],
    /// A row for each node if there is a passage, and else nothing.
    pub(super) staging: &'a mut [T],
}

/// Consecutive tiles of one stage, and the scratch space that goes with them.
struct Share<'a, T> {
    stage: &'a Stage,
    /// The factors on the values at the stage's own level.
    scales: Option<&'a [f64]>,
    /// How many of the stage's levels have details that the passage lets through.
    heights: usize,
    tiles: Range<usize>,
    parts: usize,
    scratch: Scratch<'a, T>,
}

impl<T> Share<'_, T> {
    fn halve(self, channels: usize) -> (Self, Self) {
        let (parts, tiles, Scratch { sums, staging }) = (self.parts / 2, self.tiles, self.scratch);
        let middle = tiles.start + tiles.len() * parts / self.parts;
        let sums = sums.split_at_mut(sums.len() / self.parts * parts);
        let staging = staging.split_at_mut(
            staging.len().min(self.stage.nodes(tiles.start..middle, 0).len() * channels),
        );
        (
            Self {
                tiles: tiles.start..middle,
                parts,
                scratch: Scratch { sums: sums.0, staging: staging.0 },
                ..self
            },
            Self {
                tiles: middle..tiles.end,
                parts: self.parts - parts,
                scratch: Scratch { sums: sums.1, staging: staging.1 },
                ..self
            },
        )
    }
}

impl<'a, T: Real> Plan<'a, T> {
    pub(super) fn run(self, task: Task, input: &[T], output: &mut [T], scratch: Scratch<'_, T>) {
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

    fn analyse(
        self,
        stage: &Stage,
        scales: Option<&[f64]>,
        input: impl Source,
        mut spectrum: &mut [T],
        scratch: Scratch<'_, T>,
    ) {
        let ((roots, sums), staging) =
            (scratch.sums.split_at_mut(stage.roots() * self.channels), scratch.staging);
        let mut details: [&mut [T]; MAX_DEPTH] = Default::default();
        for (height, details) in details.iter_mut().enumerate().take(stage.depth) {
            (spectrum, *details) =
                spectrum.split_at_mut(self.levels[stage.level - height].parents * self.channels);
        }
        self.analyse_share(
            self.share(stage, scales, Scratch { sums, staging }),
            input,
            details,
            roots,
        );
        match stage.next_level() {
            _ if !self.passes(stage.roots()) => {}
            Some(level) => {
                let totals = Packed { values: roots, channels: self.channels };
                self.analyse(
                    &self.stages[level],
                    self.levels[level].total_scales.as_deref(),
                    totals,
                    spectrum,
                    Scratch { sums, staging },
                );
            }
            None => self.write(0..1, spectrum, staging, |first| {
                first
                    .iter_mut()
                    .zip(roots)
                    .for_each(|(first, total)| *first = T::from_f64(*total * self.root_scale));
            }),
        }
    }

    fn analyse_share(
        self,
        share: Share<'_, T>,
        input: impl Source,
        mut details: [&mut [T]; MAX_DEPTH],
        mut roots: &mut [f64],
    ) {
        let Share { stage, scales, .. } = share;
        if share.parts > 1 {
            let (front, back) = share.halve(self.channels);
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
        let (mut sums, mut totals) = share.scratch.sums.split_at_mut(share.scratch.sums.len() / 2);
        // Backwards, as the scan runs, so that every stream through memory keeps one direction.
        for tile in share.tiles.rev() {
            for (height, details) in details.iter_mut().enumerate().take(share.heights) {
                let (run, parents, rows) = self.step(stage, scales, tile, height);
                let output = if height + 1 == stage.depth {
                    self.take_last(&mut roots, parents)
                } else {
                    &mut totals[..parents.len() * self.channels]
                };
                self.write(
                    rows.clone(),
                    self.take_last(details, rows),
                    share.scratch.staging,
                    |details| match height {
                        0 => self.isa.analyse(
                            run,
                            input.part(stage.nodes(tile..tile + 1, 0)),
                            details,
                            output,
                        ),
                        _ => self.isa.analyse(
                            run,
                            Packed { values: sums, channels: self.channels },
                            details,
                            output,
                        ),
                    },
                );
                std::mem::swap(&mut sums, &mut totals);
            }
        }
    }

    fn synthesise(
        self,
        stage: &Stage,
        scales: Option<&[f64]>,
        spectrum: &[T],
        output: impl Sink,
        scratch: Scratch<'_, T>,
    ) {
        let ((roots, sums), staging) =
            (scratch.sums.split_at_mut(stage.roots() * self.channels), scratch.staging);
        match stage.next_level() {
            _ if !self.passes(stage.roots()) => roots.fill(0.0),
            Some(level) => {
                let parents = PackedMut { values: roots, channels: self.channels };
                self.synthesise(
                    &self.stages[level],
                    self.levels[level].total_scales.as_deref(),
                    spectrum,
                    parents,
                    Scratch { sums, staging },
                );
            }
            None => roots
                .iter_mut()
                .zip(self.read(0..1, spectrum, staging))
                .for_each(|(root, &first)| *root = first.into() * self.root_scale),
        }
        self.synthesise_share(
            self.share(stage, scales, Scratch { sums, staging }),
            spectrum,
            roots,
            output,
        );
    }

    fn synthesise_share(
        self,
        share: Share<'_, T>,
        spectrum: &[T],
        roots: &[f64],
        mut output: impl Sink,
    ) {
        let Share { stage, scales, heights, .. } = share;
        if share.parts > 1 {
            let (front, back) = share.halve(self.channels);
            let (front_output, back_output) =
                output.split_at(stage.nodes(front.tiles.clone(), 0).len());
            rayon::join(
                || self.synthesise_share(front, spectrum, roots, front_output),
                || self.synthesise_share(back, spectrum, roots, back_output),
            );
            return;
        }
        let (mut above, mut below) = share.scratch.sums.split_at_mut(share.scratch.sums.len() / 2);
        for tile in share.tiles {
            if heights < stage.depth {
                above[..stage.nodes(tile..tile + 1, heights).len() * self.channels].fill(0.0);
            }
            for height in (0..heights).rev() {
                let (run, parents, rows) = self.step(stage, scales, tile, height);
                let details = self.read(rows, spectrum, share.scratch.staging);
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

    /// Whether any of the spectrum's first `rows` gets through the passage.
    fn passes(self, rows: usize) -> bool {
        self.passage.is_none_or(|passage| passage.first_row < rows)
    }

    #[inline]
    fn read<'s>(self, rows: Range<usize>, spectrum: &'s [T], staging: &'s mut [T]) -> &'s [T] {
        let stored = &spectrum[self.values(rows.clone())];
        let Some(passage) = self.passage else { return stored };
        (passage.pass)(rows, stored, &mut staging[..stored.len()]);
        &staging[..stored.len()]
    }

    /// Has `compute` produce the spectrum's `rows`, whose place is `stored`.
    #[inline]
    fn write(
        self,
        rows: Range<usize>,
        stored: &mut [T],
        staging: &mut [T],
        compute: impl FnOnce(&mut [T]),
    ) {
        let length = stored.len();
        compute(if self.passage.is_some() { &mut staging[..length] } else { stored });
        if let Some(passage) = self.passage {
            (passage.pass)(rows, &staging[..length], stored);
        }
    }

    fn share<'s>(
        self,
        stage: &'s Stage,
        scales: Option<&'s [f64]>,
        scratch: Scratch<'s, T>,
    ) -> Share<'s, T> {
        let tiles = 0..stage.tiles();
        let nodes = |height| stage.nodes(0..stage.tiles(), height).len();
        let worthwhile = (nodes(0) * self.channels / VALUES_PER_PART).min(stage.max_parts());
        let parts = if worthwhile > 1 && rayon::current_num_threads() > 1 { worthwhile } else { 1 };
        let heights = 1 + (1..stage.depth).take_while(|&height| self.passes(nodes(height))).count();
        let sums = &mut scratch.sums[..parts * 2 * stage.buffer_rows * self.channels];
        Share {
            stage,
            scales,
            heights,
            tiles,
            parts,
            scratch: Scratch { sums, staging: scratch.staging },
        }
    }

    /// A tile at one height: its run, its parents, and its details' rows in the spectrum.
    #[inline]
    fn step<'s>(
        self,
        stage: &Stage,
        scales: Option<&'s [f64]>,
        tile: usize,
        height: usize,
    ) -> (Run<'s>, Range<usize>, Range<usize>)
    where
        'a: 's,
    {
        let (level, details) =
            (&self.levels[stage.level - height], stage.details(tile..tile + 1, height));
        let scales = if height == 0 { scales } else { level.total_scales.as_deref() };
        let run = level.families.run(
            stage.nodes(tile..tile + 1, height),
            stage.long[tile][height],
            scales,
            self.channels,
        );
        (
            run,
            stage.nodes(tile..tile + 1, height + 1),
            level.parents + details.start..level.parents + details.end,
        )
    }

    #[inline]
    fn values(self, rows: Range<usize>) -> Range<usize> {
        rows.start * self.channels..rows.end * self.channels
    }

    /// Splits off as many rows as `rows` has from the end of `values`.
    #[inline]
    fn take_last<'s, V>(self, values: &mut &'s mut [V], rows: Range<usize>) -> &'s mut [V] {
        let start = values.len() - rows.len() * self.channels;
        values.split_off_mut(start..).expect("the start is within the slice")
    }
}
