//! Vertex coefficients a tile at a time.
//!
//! A band is the adjoint DFT of the filtered spectrum. If its filter is zero on all rows coarser than
//! the first stage, then its values on a tile depend on that tile's details alone. Such a band is
//! made while those details are in cache, from the first level that the filter lets through, and most
//! of the spectrum never reaches memory. With the `sharp` bank that leaves one split for each node.

use std::ops::Range;

use fgt_filters::Filter;
use fgt_filters::internal::{is_one, leading_zeros};

use super::detour::Detour;
use super::schedule::Outputs;
use super::sweep::Sweep;
use super::tile::{ByLevel, Span, Tiles};
use crate::Basis;
use crate::cost::Cost;
use crate::filtering::Multiplier;
use crate::kernel::{Output, Source};
use crate::registry::as_haar;
use crate::values::{Values, ValuesMut};

/// A band that a [`Fusion`] takes on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FusedBand<'a> {
    generator: &'a Filter,
    span: Span,
}

/// The sweep of a Haar basis whose spectrum is in the order in which its tiles produce it.
#[derive(Clone, Copy)]
pub(crate) struct Fusion<'a>(Sweep<'a>);

impl<'a> Fusion<'a> {
    /// The most bands in one sweep.
    pub(crate) const MAX_BANDS: usize = 16;

    /// `None` for any other basis.
    pub(crate) fn of(basis: &'a dyn Basis, channels: usize) -> Option<Self> {
        let haar = as_haar(basis).filter(|haar| haar.spectrum_order.is_none())?;
        Some(Self(haar.sweep(haar.plan.finest(), channels)))
    }

    /// The spectrum's rows that no tile of the first stage holds. Sweeps need at least these.
    pub(crate) fn coarse_rows(self) -> usize {
        self.0.plan.root_rows()
    }

    /// The band of `generator` on the nodes of `level`, if it has enough leading zeros to be fused.
    pub(crate) fn band(self, generator: &'a Filter, level: usize) -> Option<FusedBand<'a>> {
        let leading_zeros = leading_zeros(generator);
        let plan = self.0.plan;
        let mut levels = plan.stages[0].levels.start..=level;
        let coarsest = levels.find(|&level| plan.levels[level].size() > leading_zeros)?;
        let span = Span { coarsest, finest: level, coordinates: true };
        (leading_zeros >= self.coarse_rows()).then_some(FusedBand { generator, span })
    }

    /// The scratch space that `band` needs beyond the basis's own.
    pub(crate) fn scratch_len(self, band: FusedBand<'_>) -> usize {
        self.0.plan.levels[band.span.finest].detour.as_ref().map_or(0, Detour::copy_len)
    }

    /// The cost of splitting or merging `band`, and the rows of the spectrum at each level that it uses.
    pub(crate) fn cost(self, band: FusedBand<'_>) -> (Cost, Vec<Range<usize>>) {
        let plan = self.0.plan;
        let rows =
            plan.levels[band.span.levels()].iter().map(|level| level.parents()..level.size());
        (plan.cost(band.span.levels()), rows.collect())
    }

    /// Fills `bands`, and `spectrum` with the DFT's first rows, as many as some level has nodes.
    ///
    /// # Panics
    /// On a buffer of the wrong length, or more than [`Self::MAX_BANDS`].
    pub(crate) fn decompose(
        self,
        signal: Values<'_>,
        bands: &mut dyn Iterator<Item = (FusedBand<'_>, ValuesMut<'_>)>,
        spectrum: ValuesMut<'_>,
        scratch: &mut [f64],
    ) {
        let Sweep { plan, channels, isa, .. } = self.0;
        let multiplier = Multiplier { isa, channels };
        let mut bands = into_array(bands);
        let outputs = bands.each_mut().map(|entry| {
            let (band, values) = entry.as_mut()?;
            let rows = &plan.levels[band.span.finest].signal_rows;
            Some((*band, Output::new(values.reborrow(), rows, channels)))
        });
        self.0.up(signal, spectrum, Fused { multiplier, bands: outputs }, scratch);
        for (band, values) in bands.into_iter().flatten() {
            plan.leave(band.span.finest, values, scratch);
        }
    }

    /// The adjoint of [`Fusion::decompose`].
    ///
    /// # Panics
    /// As that does.
    pub(crate) fn reconstruct(
        self,
        spectrum: Values<'_>,
        bands: &mut dyn Iterator<Item = (FusedBand<'_>, Values<'_>)>,
        signal: ValuesMut<'_>,
        mut scratch: &mut [f64],
    ) {
        let Sweep { plan, channels, isa, .. } = self.0;
        let multiplier = Multiplier { isa, channels };
        let bands = into_array(bands).map(|entry| {
            let (band, values) = entry?;
            let values = plan.enter(band.span.finest, values, &mut scratch);
            Some((band, Source::new(values, &plan.levels[band.span.finest].signal_rows, channels)))
        });
        self.0.down(spectrum, Some(&Fused { multiplier, bands }), signal, scratch);
    }
}

/// The items, and then `None` in every place that is left.
fn into_array<V>(items: &mut dyn Iterator<Item = V>) -> [Option<V>; Fusion::MAX_BANDS] {
    let mut items = items.fuse();
    let collected = std::array::from_fn(|_| items.next());
    assert!(items.next().is_none(), "too many fused bands");
    collected
}

/// Bands with their values, in an array so that nothing is allocated.
pub(super) struct Fused<'a, V> {
    multiplier: Multiplier,
    bands: [Option<(FusedBand<'a>, V)>; Fusion::MAX_BANDS],
}

/// What a sweep makes of each tile's details on its way up, beside storing them.
pub(super) trait Branch: Outputs {
    fn write(
        &mut self,
        tile: &Tiles<'_>,
        details: ByLevel<&[f64]>,
        spare: &mut [f64],
        sums: &mut [f64],
    );
}

/// A plain DFT, or a stage above the first.
pub(super) struct NoBands;

impl Outputs for NoBands {
    fn take(&mut self, _: &Tiles<'_>) -> Self {
        Self
    }
}

impl Branch for NoBands {
    fn write(&mut self, _: &Tiles<'_>, _: ByLevel<&[f64]>, _: &mut [f64], _: &mut [f64]) {}
}

impl Outputs for Fused<'_, Output<'_>> {
    fn take(&mut self, tiles: &Tiles<'_>) -> Self {
        let bands = self.bands.each_mut().map(|entry| {
            let (band, rest) = entry.as_mut()?;
            Some((*band, rest.take_front(tiles.nodes(band.span.finest).len())))
        });
        Self { multiplier: self.multiplier, bands }
    }
}

impl Branch for Fused<'_, Output<'_>> {
    fn write(
        &mut self,
        tile: &Tiles<'_>,
        details: ByLevel<&[f64]>,
        spare: &mut [f64],
        sums: &mut [f64],
    ) {
        for (FusedBand { generator, span }, output) in self.bands.iter_mut().map_while(Option::take)
        {
            let mut filtered = details;
            for (level, product) in (tile.top..).zip(tile.carve_details(span, spare)) {
                let depth = level - tile.top;
                if !span.levels().contains(&level) {
                    continue;
                }
                let rows = tile.detail_rows(level);
                if !is_one(generator, rows.clone()) {
                    self.multiplier.set(generator, rows, details[depth], product);
                    filtered[depth] = product;
                }
            }
            tile.split(span, None, filtered, sums, output);
        }
    }
}

impl Fused<'_, Source<'_>> {
    /// Adds what the tile's part of each band gives to its `details`, which count as zero at the
    /// levels that are not `filled`.
    pub(super) fn add(
        &self,
        tile: &Tiles<'_>,
        details: &mut ByLevel<&mut [f64]>,
        mut filled: ByLevel<bool>,
        spare: &mut [f64],
        sums: &mut [f64],
    ) {
        for &(FusedBand { generator, span }, input) in self.bands.iter().map_while(Option::as_ref) {
            // The first band of a level, where its filter is 1, is merged straight into the details.
            let is_direct: ByLevel<bool> = std::array::from_fn(|depth| {
                let level = tile.top + depth;
                span.levels().contains(&level)
                    && !filled[depth]
                    && is_one(generator, tile.detail_rows(level))
            });
            let mut unfiltered = tile.carve_details(span, spare);
            let mut choices = unfiltered.iter_mut().zip(&mut *details).zip(is_direct);
            let mut targets = std::array::from_fn(|_| match choices.next() {
                Some(((_, details), true)) => &mut **details,
                Some(((unfiltered, _), false)) => &mut **unfiltered,
                None => &mut [],
            });
            tile.merge(span, input, &mut targets, sums);
            for level in span.levels() {
                let depth = level - tile.top;
                let rows = tile.detail_rows(level);
                if filled[depth] {
                    self.multiplier.add(generator, rows, unfiltered[depth], details[depth]);
                } else if !is_direct[depth] {
                    self.multiplier.set(generator, rows, unfiltered[depth], details[depth]);
                }
                filled[depth] = true;
            }
        }
        for (details, _) in details.iter_mut().zip(filled).filter(|(_, filled)| !filled) {
            details.fill(0.0);
        }
    }
}
