//! One tile's part in the [fused](super::fused) bands.
//!
//! In a decomposition the tile's details are filtered and split into each band. In a reconstruction
//! each band is merged, filtered and added to the tile's details.

use fgt_filters::Filter;
use fgt_filters::internal::is_one;

use super::schedule::Outputs;
use super::tile::{ByLevel, Span, Tiles};
use crate::filtering::Multiplier;
use crate::kernel::{Output, Source};

/// The most bands that one sweep can fuse.
pub(super) const MAX_BANDS: usize = 16;

/// A band that is computed within the sweep.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FusedBand<'a> {
    pub(super) generator: &'a Filter,
    /// From the coarsest level that the generator lets through, to the level of the band's nodes.
    pub(super) span: Span,
}

/// Bands with their values, in an array so that nothing is allocated.
pub(super) struct Fused<'a, V> {
    pub(super) multiplier: Multiplier,
    pub(super) bands: [Option<(FusedBand<'a>, V)>; MAX_BANDS],
}

/// The bands that a sweep computes from each tile's details on its way up.
pub(super) trait BandWriter: Outputs {
    /// Writes the part of each band that lies on `tile`. `spare` and `sums` are scratch space.
    fn write(
        &mut self,
        tile: &Tiles<'_>,
        details: ByLevel<&[f64]>,
        spare: &mut [f64],
        sums: &mut [f64],
    );
}

/// Writes no bands. It serves a plain DFT, and every stage after the first.
pub(super) struct NoBands;

impl Outputs for NoBands {
    fn take(&mut self, _: &Tiles<'_>) -> Self {
        Self
    }
}

impl BandWriter for NoBands {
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

impl BandWriter for Fused<'_, Output<'_>> {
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
            for (level, product) in (tile.top..).zip(tile.detail_buffers(span, spare)) {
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
    /// Adds the contribution of each band to the tile's `details`. A level that is not yet `filled`
    /// counts as zero, whatever its buffer holds.
    pub(super) fn add(
        &self,
        tile: &Tiles<'_>,
        details: &mut ByLevel<&mut [f64]>,
        mut filled: ByLevel<bool>,
        spare: &mut [f64],
        sums: &mut [f64],
    ) {
        for &(FusedBand { generator, span }, input) in self.bands.iter().map_while(Option::as_ref) {
            // If a level is still empty and the filter is 1 on it, the band is merged straight into
            // the details, which saves a copy.
            let is_direct: ByLevel<bool> = std::array::from_fn(|depth| {
                let level = tile.top + depth;
                span.levels().contains(&level)
                    && !filled[depth]
                    && is_one(generator, tile.detail_rows(level))
            });
            let mut unfiltered = tile.detail_buffers(span, spare);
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
