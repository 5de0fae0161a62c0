//! Takes one tile up or down through the levels of its stage.
//!
//! Each level reads its sums from one of two small buffers and writes to the other. Only the tile's
//! finest level, its details and its roots touch main memory.

use std::ops::{Range, RangeInclusive};

use super::level::{Children, Level};
use super::plan::Plan;
use super::stage::MAX_DEPTH;
use crate::kernel::{self, Isa, Masses, Output, Sink, Slots, Source, Step};
use crate::values::take_front;

/// Something for each level of a stage, indexed by its *depth* below the stage's coarsest.
pub(super) type ByLevel<T> = [T; MAX_DEPTH];

/// A range of consecutive tiles of a stage. To merge or split, it must hold a single tile.
#[derive(Clone)]
pub(super) struct Tiles<'a> {
    pub(super) plan: &'a Plan,
    pub(super) isa: Isa,
    pub(super) channels: usize,
    /// The stage's coarsest level.
    pub(super) top: usize,
    pub(super) range: Range<usize>,
}

/// The levels that a transform works on, within one stage.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub(super) coarsest: usize,
    pub(super) finest: usize,
    /// Whether the values at `finest` are the caller's, in orthonormal coordinates. Otherwise they
    /// are the sums or means of a finer stage's roots.
    pub(super) coordinates: bool,
}

impl Span {
    pub(super) fn levels(self) -> RangeInclusive<usize> {
        self.coarsest..=self.finest
    }
}

impl<'a> Tiles<'a> {
    fn level(&self, level: usize) -> &'a Level {
        &self.plan.levels[level]
    }

    pub(super) fn nodes(&self, level: usize) -> Range<usize> {
        self.level(level).nodes(&self.range)
    }

    /// The rows of the spectrum that hold the details at `level`.
    pub(super) fn detail_rows(&self, level: usize) -> Range<usize> {
        self.level(level).detail_rows(&self.range)
    }

    /// The positions of those rows' values in the flat spectrum.
    pub(super) fn details(&self, level: usize) -> Range<usize> {
        self.values(self.detail_rows(level))
    }

    /// The positions of the values of these tiles' roots, among those of all the stage's roots.
    pub(super) fn roots(&self) -> Range<usize> {
        self.values(self.level(self.top).families(&self.range))
    }

    /// The number of values in the totals, or in the means, of the families at `level`.
    fn totals_len(&self, level: usize) -> usize {
        self.level(level).families(&self.range).len() * self.channels
    }

    fn values(&self, rows: Range<usize>) -> Range<usize> {
        rows.start * self.channels..rows.end * self.channels
    }

    /// Divides `buffer` into a slice for the details of each level of `span`.
    pub(super) fn detail_buffers<'b>(
        &self,
        span: Span,
        mut buffer: &'b mut [f64],
    ) -> ByLevel<&'b mut [f64]> {
        std::array::from_fn(|depth| {
            let level = self.top + depth;
            let count = if span.levels().contains(&level) { self.details(level).len() } else { 0 };
            take_front(&mut buffer, count)
        })
    }

    /// Describes this tile's families at `level` to the kernels.
    #[inline(always)]
    fn step(&self, level: usize, span: Span) -> Step<'a> {
        let own = self.level(level);
        let tables = &self.plan.weights;
        let coordinates = span.coordinates && level == span.finest;
        Step {
            groups: own.groups(&self.range),
            first_details: &own.first_details[own.families(&self.range)],
            masses: match &own.weights {
                Some(all) => {
                    Masses::listed(&tables.listed, all.part(self.nodes(level)), coordinates)
                }
                None => Masses::equal(&tables.equal, self.plan.unit_masses),
            },
            channels: self.channels,
            isa: self.isa,
            large: self.plan.is_large(self.channels),
        }
    }

    /// The nodes of `level`, whose values lie in `buffer` in the order of the finer level's
    /// families.
    #[inline(always)]
    fn slots<B>(&self, level: usize, buffer: B) -> Slots<'a, B> {
        let Children::InTile(slots) = &self.level(level).children else {
            unreachable!("only a stage's finest level has its children elsewhere")
        };
        Slots { buffer, slots: slots.part(self.nodes(level)), channels: self.channels }
    }

    /// Merges the levels of `span` from the finest up, and returns the totals of the coarsest.
    /// `input` is the whole finest level, of which the tile reads its own part.
    pub(super) fn merge<'s>(
        &self,
        span: Span,
        input: Source<'_>,
        details: &mut ByLevel<&mut [f64]>,
        sums: &'s mut [f64],
    ) -> &'s [f64] {
        let (mut finer, mut totals) = sums.split_at_mut(sums.len() / 2);
        for level in span.levels().rev() {
            let nodes = match level == span.finest {
                true => input.part(self.nodes(level)),
                false => Source::Tile(self.slots(level, &*finer)),
            };
            kernel::merge(&self.step(level, span), nodes, details[level - self.top], totals);
            std::mem::swap(&mut finer, &mut totals);
        }
        &finer[..self.totals_len(span.coarsest)]
    }

    /// Splits the levels of `span` from the coarsest down, into this tile's nodes in `output`. It
    /// starts from the means in `roots`, or from zeros if there are none.
    pub(super) fn split(
        &self,
        span: Span,
        roots: Option<&[f64]>,
        details: ByLevel<&[f64]>,
        sums: &mut [f64],
        output: Output<'_>,
    ) {
        let (mut means, mut finer) = sums.split_at_mut(sums.len() / 2);
        let first = &mut means[..self.totals_len(span.coarsest)];
        match roots {
            Some(roots) => first.copy_from_slice(roots),
            None => first.fill(0.0),
        }
        for level in span.coarsest..span.finest {
            let nodes = Sink::Tile(self.slots(level, &mut *finer));
            kernel::split(&self.step(level, span), details[level - self.top], means, nodes);
            std::mem::swap(&mut means, &mut finer);
        }
        let step = self.step(span.finest, span);
        kernel::split(&step, details[span.finest - self.top], means, output.into());
    }
}
