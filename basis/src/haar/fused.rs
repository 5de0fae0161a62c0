//! Vertex coefficients a tile at a time. It serves `fgt-transform`, and is not part of the public
//! interface.
//!
//! A band is the adjoint DFT of the filtered spectrum. If its filter is zero on all rows coarser than
//! the first stage, then its values on a tile depend on that tile's details alone. Such a band is
//! made while those details are in cache, from the first level that the filter lets through, and most
//! of the spectrum never reaches memory. With the `sharp` bank that leaves one split for each node.

use std::any::Any;
use std::ops::Range;

use super::Haar;
use super::detour::Detour;
use super::schedule::Outputs;
use super::sweep::Sweep;
use super::tile::{ByLevel, Span, Tiles};
use crate::Basis;
use crate::cost::Cost;
use crate::kernel::{Output, Source};
use crate::values::{Values, ValuesMut};

/// The filters of a transform's bands, on some rows of the spectrum.
pub trait BandFilters: Sync {
    /// Whether the filter of `band` is known to be 1 on all of `rows`.
    fn is_one(&self, band: usize, rows: Range<usize>) -> bool;

    /// Sets `product` to the filter of `band` times `details`.
    fn set_product(&self, band: usize, rows: Range<usize>, details: &[f64], product: &mut [f64]);

    /// Adds the filter of `band` times `details` to `sums`.
    fn add_product(&self, band: usize, rows: Range<usize>, details: &[f64], sums: &mut [f64]);
}

/// A band that a [`Fusion`] takes on.
#[derive(Debug, Clone, Copy)]
pub struct FusedBand {
    /// Its number for the [`BandFilters`].
    index: usize,
    span: Span,
}

/// The sweep of a Haar basis whose spectrum is in the order in which its tiles produce it.
#[derive(Clone, Copy)]
pub struct Fusion<'a>(Sweep<'a>);

impl<'a> Fusion<'a> {
    /// The most bands in one sweep.
    pub const MAX_BANDS: usize = 16;

    /// `None` for any other basis.
    pub fn of(basis: &'a dyn Basis, channels: usize) -> Option<Self> {
        let basis: &dyn Any = basis;
        let haar = basis.downcast_ref().filter(|haar: &&Haar| haar.spectrum_order.is_none())?;
        Some(Self(haar.sweep(haar.plan.finest(), channels)))
    }

    /// The spectrum's rows that no tile of the first stage holds. Sweeps need at least these.
    pub fn coarse_rows(self) -> usize {
        self.0.plan.root_rows()
    }

    /// Band `index`, on the nodes of `level`, if its filter has enough `leading_zeros` to be fused.
    pub fn band(self, index: usize, level: usize, leading_zeros: usize) -> Option<FusedBand> {
        let plan = self.0.plan;
        let mut levels = plan.stages[0].levels.start..=level;
        let coarsest = levels.find(|&level| plan.levels[level].size() > leading_zeros)?;
        let span = Span { coarsest, finest: level, coordinates: true };
        (leading_zeros >= self.coarse_rows()).then_some(FusedBand { index, span })
    }

    /// The scratch space that `band` needs beyond the basis's own.
    pub fn scratch_len(self, band: FusedBand) -> usize {
        self.0.plan.levels[band.span.finest].detour.as_ref().map_or(0, Detour::copy_len)
    }

    /// The cost of splitting or merging `band`, and the rows of the spectrum at each level that it uses.
    pub fn cost(self, band: FusedBand) -> (Cost, Vec<Range<usize>>) {
        let plan = self.0.plan;
        let rows =
            plan.levels[band.span.levels()].iter().map(|level| level.parents()..level.size());
        (plan.cost(band.span.levels()), rows.collect())
    }

    /// Fills `bands`, and `spectrum` with the DFT's first rows, as many as some level has nodes.
    ///
    /// # Panics
    /// On a buffer of the wrong length, or more than [`Self::MAX_BANDS`].
    pub fn decompose(
        self,
        signal: Values<'_>,
        filters: &dyn BandFilters,
        bands: &mut dyn Iterator<Item = (FusedBand, ValuesMut<'_>)>,
        spectrum: ValuesMut<'_>,
        scratch: &mut [f64],
    ) {
        let Sweep { plan, channels, .. } = self.0;
        let mut bands = into_array(bands);
        let outputs = bands.each_mut().map(|entry| {
            let (band, values) = entry.as_mut()?;
            let rows = &plan.levels[band.span.finest].signal_rows;
            Some((*band, Output::new(values.reborrow(), rows, channels)))
        });
        self.0.up(signal, spectrum, Fused { filters, bands: outputs }, scratch);
        for (band, values) in bands.into_iter().flatten() {
            plan.leave(band.span.finest, values, scratch);
        }
    }

    /// The adjoint of [`Fusion::decompose`].
    ///
    /// # Panics
    /// As that does.
    pub fn reconstruct(
        self,
        spectrum: Values<'_>,
        filters: &dyn BandFilters,
        bands: &mut dyn Iterator<Item = (FusedBand, Values<'_>)>,
        signal: ValuesMut<'_>,
        mut scratch: &mut [f64],
    ) {
        let Sweep { plan, channels, .. } = self.0;
        let bands = into_array(bands).map(|entry| {
            let (band, values) = entry?;
            let values = plan.enter(band.span.finest, values, &mut scratch);
            Some((band, Source::new(values, &plan.levels[band.span.finest].signal_rows, channels)))
        });
        self.0.down(spectrum, Some(&Fused { filters, bands }), signal, scratch);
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
    filters: &'a dyn BandFilters,
    bands: [Option<(FusedBand, V)>; Fusion::MAX_BANDS],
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
        Self { filters: self.filters, bands }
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
        for (FusedBand { index, span }, output) in self.bands.iter_mut().map_while(Option::take) {
            let mut filtered = details;
            for (level, product) in (tile.top..).zip(tile.carve_details(span, spare)) {
                let depth = level - tile.top;
                if !span.levels().contains(&level) {
                    continue;
                }
                let rows = tile.detail_rows(level);
                if !self.filters.is_one(index, rows.clone()) {
                    self.filters.set_product(index, rows, details[depth], product);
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
        for &(FusedBand { index, span }, input) in self.bands.iter().map_while(Option::as_ref) {
            // The first band of a level, where its filter is 1, is merged straight into the details.
            let is_direct: ByLevel<bool> = std::array::from_fn(|depth| {
                let level = tile.top + depth;
                span.levels().contains(&level)
                    && !filled[depth]
                    && self.filters.is_one(index, tile.detail_rows(level))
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
                    self.filters.add_product(index, rows, unfiltered[depth], details[depth]);
                } else if !is_direct[depth] {
                    self.filters.set_product(index, rows, unfiltered[depth], details[depth]);
                }
                filled[depth] = true;
            }
        }
        for (details, _) in details.iter_mut().zip(filled).filter(|(_, filled)| !filled) {
            details.fill(0.0);
        }
    }
}
