//! The DFT and its adjoint, as sweeps over the stages.
//!
//! The DFT goes *up*: each stage merges its input into details and the sums of its roots, and those
//! sums are the input of the next coarser stage. The adjoint goes *down*: each stage splits the
//! means of its roots, and the results are the means of the next finer stage's roots.

use super::level::Children;
use super::plan::Plan;
use super::schedule::{Buffers, Outputs};
use super::stage::Stage;
use super::tile::{ByLevel, Span, Tiles};
use super::tile_bands::{BandWriter, Fused, NoBands};
use crate::cost::scale;
use crate::kernel::{Isa, Output, Permutation, Source};
use crate::values::{Values, ValuesMut, take_front};

/// One transform of a signal that lies on the nodes of `level`.
#[derive(Clone, Copy)]
pub(super) struct Sweep<'a> {
    pub(super) plan: &'a Plan,
    pub(super) isa: Isa,
    pub(super) level: usize,
    pub(super) channels: usize,
}

/// What a stage writes on the way up.
struct Upwards<'a, B> {
    /// Empty for the levels whose rows lie past the spectrum's end.
    details: ByLevel<ValuesMut<'a>>,
    roots: &'a mut [f64],
    bands: B,
}

impl<B: BandWriter> Outputs for Upwards<'_, B> {
    fn take(&mut self, tiles: &Tiles<'_>) -> Self {
        let mut levels = tiles.top..;
        let details = self.details.each_mut().map(|rest| {
            let level = levels.next().filter(|_| !rest.is_empty());
            rest.take_front(level.map_or(0, |level| tiles.details(level).len()))
        });
        let roots = take_front(&mut self.roots, tiles.roots().len());
        Self { details, roots, bands: self.bands.take(tiles) }
    }
}

/// What a stage writes on the way down: the nodes of `level`.
struct Downwards<'a> {
    level: usize,
    nodes: Output<'a>,
}

impl Outputs for Downwards<'_> {
    fn take(&mut self, tiles: &Tiles<'_>) -> Self {
        Self { level: self.level, nodes: self.nodes.take_front(tiles.nodes(self.level).len()) }
    }
}

impl<'a> Sweep<'a> {
    /// The stages that the transform passes, finest first, each with its levels that take part.
    fn stages(self) -> impl DoubleEndedIterator<Item = (&'a Stage, Span)> {
        let reached = move |stage: &&Stage| stage.levels.start <= self.level;
        self.plan.stages.iter().filter(reached).map(move |stage| {
            let finest = self.level.min(stage.levels.end - 1);
            let coordinates = finest == self.level;
            (stage, Span { coarsest: stage.levels.start, finest, coordinates })
        })
    }

    fn tiles(self, stage: &Stage) -> Tiles<'a> {
        let Self { plan, isa, channels, .. } = self;
        let top = stage.levels.start;
        Tiles { plan, isa, channels, top, range: 0..stage.tiles }
    }

    /// Where the input or output of a stage has each node of the finest level of `span`. That is a
    /// row of the caller's signal, or a position among the roots of the next finer stage.
    fn order(self, span: Span) -> &'a Permutation {
        let level = &self.plan.levels[span.finest];
        match &level.children {
            Children::InFinerStage(families) if !span.coordinates => families,
            _ => &level.signal_rows,
        }
    }

    /// Two buffers for the values of roots. A stage reads one and writes the other.
    fn root_buffers<'s>(self, scratch: &mut &'s mut [f64]) -> (&'s mut [f64], &'s mut [f64]) {
        let length = self.plan.root_rows() * self.channels;
        take_front(scratch, 2 * length).split_at_mut(length)
    }

    /// The DFT. `spectrum` may be cut short after any level of the first stage. The finer details
    /// are then given to `bands`, but not stored.
    pub(super) fn up(
        self,
        signal: Values<'_>,
        mut spectrum: ValuesMut<'_>,
        bands: impl BandWriter,
        mut scratch: &mut [f64],
    ) {
        let (mut roots, mut coarser_roots) = self.root_buffers(&mut scratch);
        let mut stages = self.stages();
        let first = stages.next().expect("every level is in a stage");
        self.stage_up(first, signal, &mut spectrum, roots, bands, scratch);
        for (stage, span) in stages {
            let input = Values::F64(&roots[..self.order(span).as_slice().len() * self.channels]);
            self.stage_up((stage, span), input, &mut spectrum, coarser_roots, NoBands, scratch);
            std::mem::swap(&mut roots, &mut coarser_roots);
        }
        let root = &mut roots[..self.channels];
        root.iter_mut().for_each(|total| *total = scale(*total, self.plan.root_scale()));
        spectrum.copy_from(root);
    }

    /// Merges `input` into the stage's `roots` and its rows of `spectrum`, which is then cut down
    /// to the rows that are coarser than the stage.
    fn stage_up(
        self,
        (stage, span): (&Stage, Span),
        input: Values<'_>,
        spectrum: &mut ValuesMut<'_>,
        roots: &mut [f64],
        bands: impl BandWriter,
        scratch: &mut [f64],
    ) {
        let all = self.tiles(stage);
        let input = Source::new(input, self.order(span), self.channels);
        let coarser = spectrum.take_front(all.roots().len());
        let details = std::array::from_fn(|depth| {
            let level = Some(all.top + depth).filter(|&level| level <= span.finest);
            spectrum.take_front(level.map_or(0, |level| all.details(level).len()))
        });
        *spectrum = coarser;
        let outputs = Upwards { details, roots: &mut roots[all.roots()], bands };
        stage.for_each_tile(all, span.finest, outputs, scratch, |tile, outputs, buffers| {
            tile_up(tile, span, input, outputs, buffers);
        });
    }

    /// The adjoint DFT. `spectrum` may be cut short as in [`Sweep::up`], and the `fused` bands are
    /// added to it.
    pub(super) fn down(
        self,
        spectrum: Values<'_>,
        fused: Option<&Fused<'_, Source<'_>>>,
        mut signal: ValuesMut<'_>,
        mut scratch: &mut [f64],
    ) {
        let (mut roots, mut finer_roots) = self.root_buffers(&mut scratch);
        let root = &mut roots[..self.channels];
        spectrum.get(0..self.channels).expect("a spectrum has a first row").copy_to(root);
        root.iter_mut().for_each(|mean| *mean = scale(*mean, self.plan.root_scale()));
        for (stage, span) in self.stages().rev() {
            let order = self.order(span);
            let output = match span.coordinates {
                true => signal.reborrow(),
                false => ValuesMut::F64(&mut finer_roots[..order.as_slice().len() * self.channels]),
            };
            let level = span.finest;
            let outputs = Downwards { level, nodes: Output::new(output, order, self.channels) };
            let fused = fused.filter(|_| span.coordinates);
            let all = self.tiles(stage);
            stage.for_each_tile(all, level, outputs, scratch, |tile, output, buffers| {
                let means = &roots[tile.roots()];
                tile_down(tile, span, spectrum, fused, means, output.nodes, buffers);
            });
            std::mem::swap(&mut roots, &mut finer_roots);
        }
    }
}

/// Merges one tile, stores the details that the spectrum has rows for, and computes the tile's part
/// of the fused bands.
fn tile_up(
    tile: &Tiles<'_>,
    span: Span,
    input: Source<'_>,
    Upwards { details: mut spectrum, roots, mut bands }: Upwards<'_, impl BandWriter>,
    buffers: Buffers<'_>,
) {
    let mut details = tile.detail_buffers(span, buffers.details);
    // Details go straight to a spectrum that has room for them in double precision.
    for (details, stored) in details.iter_mut().zip(&mut spectrum) {
        if let ValuesMut::F64(stored @ [_, ..]) = stored {
            *details = std::mem::take(stored);
        }
    }
    roots.copy_from_slice(tile.merge(span, input, &mut details, buffers.sums));
    spectrum.iter_mut().zip(&details).for_each(|(stored, details)| stored.copy_from(details));
    bands.write(tile, details.map(|details| &*details), buffers.filtered, buffers.sums);
}

/// Splits one tile. Its details are the spectrum's, plus what the `fused` bands add.
fn tile_down(
    tile: &Tiles<'_>,
    span: Span,
    spectrum: Values<'_>,
    fused: Option<&Fused<'_, Source<'_>>>,
    roots: &[f64],
    output: Output<'_>,
    buffers: Buffers<'_>,
) {
    let mut details = tile.detail_buffers(span, buffers.details);
    let stored: ByLevel<Option<Values<'_>>> = std::array::from_fn(|depth| {
        let level = Some(tile.top + depth).filter(|&level| level <= span.finest);
        spectrum.get(tile.details(level?))
    });
    let details = if let Some(fused) = fused {
        for (details, stored) in details.iter_mut().zip(stored) {
            stored.inspect(|stored| stored.copy_to(details));
        }
        let filled = stored.map(|stored| stored.is_some());
        fused.add(tile, &mut details, filled, buffers.filtered, buffers.sums);
        details.map(|details| &*details)
    } else {
        let mut stored = stored.into_iter();
        details.map(|spare| stored.next().flatten().map_or(&[][..], |stored| stored.widened(spare)))
    };
    tile.split(span, Some(roots), details, buffers.sums, output);
}
