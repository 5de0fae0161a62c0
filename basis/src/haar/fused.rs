//! Computes fine framelet bands inside the Haar sweep, a tile at a time.
//!
//! A band's vertex coefficients are the adjoint DFT of the spectrum times the band's filter. Done
//! separately, each band would read the whole spectrum from memory. But if the filter is zero on
//! all rows coarser than the first (finest) stage, the band's values on a tile depend on that
//! tile's details alone. Such a band is *fused* with the DFT: it is filtered and split while those
//! details are in cache, starting at the coarsest level that the filter lets through.
//!
//! Most of the spectrum then never reaches memory. With the `sharp` bank, whose bands are the
//! details of one level each, a band costs a single level of splits.
//!
//! This file decides which bands can be fused, and runs the sweep. The work on each tile is in
//! [`tile_bands`](super::tile_bands).

use std::ops::Range;

use fgt_filters::Filter;
use fgt_filters::internal::leading_zeros;

use super::sweep::Sweep;
use super::tile::Span;
use super::tile_bands::{Fused, FusedBand, MAX_BANDS};
use crate::Basis;
use crate::cost::Cost;
use crate::filtering::Multiplier;
use crate::kernel::{Output, Source};
use crate::registry::as_haar;
use crate::values::{Values, ValuesMut};

/// A sweep over a Haar basis that computes fused bands as it goes.
#[derive(Clone, Copy)]
pub(crate) struct Fusion<'a>(Sweep<'a>);

impl<'a> Fusion<'a> {
    /// The most bands in one sweep.
    pub(crate) const MAX_BANDS: usize = MAX_BANDS;

    /// Returns `None` unless `basis` is a Haar basis whose spectrum is in depth-first order, which
    /// is the order that the tiles produce.
    pub(crate) fn of(basis: &'a dyn Basis, channels: usize) -> Option<Self> {
        let haar = as_haar(basis).filter(|haar| haar.spectrum_order.is_none())?;
        Some(Self(haar.sweep(haar.plan.finest(), channels)))
    }

    /// The number of the spectrum's rows that are coarser than the first stage. A sweep must always
    /// be given room for these.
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

    /// The cost of splitting or merging `band`, and the spectrum's rows at each level that it uses.
    pub(crate) fn cost(self, band: FusedBand<'_>) -> (Cost, Vec<Range<usize>>) {
        let plan = self.0.plan;
        let rows =
            plan.levels[band.span.levels()].iter().map(|level| level.parents()..level.size());
        (plan.cost(band.span.levels()), rows.collect())
    }

    /// Fills `bands` with their coefficients, and `spectrum` with the first rows of the DFT. The
    /// number of those rows must be the size of some level, and at least [`Self::coarse_rows`].
    ///
    /// # Panics
    /// Panics if a buffer has the wrong length, or if there are more than [`Self::MAX_BANDS`]
    /// bands.
    pub(crate) fn decompose(
        self,
        signal: Values<'_>,
        bands: &mut dyn Iterator<Item = (FusedBand<'_>, ValuesMut<'_>)>,
        spectrum: ValuesMut<'_>,
        scratch: &mut [f64],
    ) {
        let Sweep { plan, channels, isa, .. } = self.0;
        let multiplier = Multiplier { isa, channels };
        let bands = into_array(bands).map(|entry| {
            let (band, values) = entry?;
            Some((band, Output::new(values, &plan.levels[band.span.finest].signal_rows, channels)))
        });
        self.0.up(signal, spectrum, Fused { multiplier, bands }, scratch);
    }

    /// The adjoint of [`Fusion::decompose`].
    ///
    /// # Panics
    /// Panics in the same cases as [`Fusion::decompose`].
    pub(crate) fn reconstruct(
        self,
        spectrum: Values<'_>,
        bands: &mut dyn Iterator<Item = (FusedBand<'_>, Values<'_>)>,
        signal: ValuesMut<'_>,
        scratch: &mut [f64],
    ) {
        let Sweep { plan, channels, isa, .. } = self.0;
        let multiplier = Multiplier { isa, channels };
        let bands = into_array(bands).map(|entry| {
            let (band, values) = entry?;
            Some((band, Source::new(values, &plan.levels[band.span.finest].signal_rows, channels)))
        });
        self.0.down(spectrum, Some(&Fused { multiplier, bands }), signal, scratch);
    }
}

/// Collects `items` into an array, and pads it with `None`.
fn into_array<V>(items: &mut dyn Iterator<Item = V>) -> [Option<V>; MAX_BANDS] {
    let mut items = items.fuse();
    let collected = std::array::from_fn(|_| items.next());
    assert!(items.next().is_none(), "too many fused bands");
    collected
}
