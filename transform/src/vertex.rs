//! Vertex coefficients: each band is the adjoint DFT, at its own level, of the filtered spectrum.
//!
//! A Haar basis makes the fine bands within its own DFT, a tile at a time (a [`Fusion`]). The other
//! bands take an adjoint each. They are short, and only as much of the spectrum is kept as they need.

use std::ops::Range;

use fgt_basis::{BandFilters, Fourier, FusedBand, Fusion, Real, carve};
use fgt_filters::{Band, Filter};

use crate::Error;
use crate::bands::Bands;
use crate::blocks::by_blocks;
use crate::multiply::Multiplier;

pub(crate) struct VertexBands<'a> {
    bands: Bands<'a>,
    fusion: Option<Fusion<'a>>,
    multiplier: Multiplier,
}

impl<'a> VertexBands<'a> {
    pub(crate) fn new(bands: Bands<'a>, channels: usize) -> Self {
        let multiplier = Multiplier::new(bands.basis, channels);
        Self { bands, fusion: Fusion::of(bands.basis, channels), multiplier }
    }

    /// How each band is fused, if it is. Only so many can be, and the last are the longest.
    pub(crate) fn fused(&self) -> impl Iterator<Item = Option<FusedBand>> {
        let first = self.bands.generators.len().saturating_sub(Fusion::MAX_BANDS);
        self.bands.generators.iter().enumerate().map(move |(index, (band, generator))| {
            let fusion = self.fusion.filter(|_| index >= first)?;
            fusion.band(index, self.bands.level(*band), generator.leading_zeros())
        })
    }

    /// The bands that are not fused, each with its item of `all`.
    fn separate<V>(
        &self,
        all: impl Iterator<Item = V>,
    ) -> impl Iterator<Item = (&'a (Band, Filter), V)> {
        let bands = self.bands.generators.iter().zip(all).zip(self.fused());
        bands.filter_map(|(band, fused)| fused.is_none().then_some(band))
    }

    /// The rows of the spectrum that are kept.
    pub(crate) fn spectrum_rows(&self) -> usize {
        let least = self.fusion.map_or(self.bands.basis.sizes()[0], Fusion::coarse_rows);
        self.separate(0..).map(|((_, generator), _)| generator.size()).fold(least, usize::max)
    }

    /// Beyond the basis's own: for the spectrum, for one band of it, and for the fused bands.
    pub(crate) fn scratch_len(&self) -> usize {
        let fused = self.fused().filter_map(|band| Some(self.fusion?.scratch_len(band?)));
        (2 * self.spectrum_rows())
            .saturating_mul(self.multiplier.channels)
            .saturating_add(fused.sum())
    }

    pub(crate) fn decompose<T: Real>(
        &self,
        signal: &[T],
        coefficients: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<(), Error> {
        let channels = self.multiplier.channels;
        let spectrum: &mut [T] = carve(&mut scratch, self.spectrum_rows() * channels);
        let filtered: &mut [T] = carve(&mut scratch, spectrum.len());
        if let Some(fusion) = self.fusion {
            let bands = self.fused().zip(self.bands.split_mut(coefficients, channels));
            let mut bands = bands.filter_map(|(band, values)| Some((band?, T::values_mut(values))));
            let spectrum = T::values_mut(spectrum);
            fusion.decompose(T::values(signal), self, &mut bands, spectrum, scratch);
        } else {
            Fourier::new(self.bands.basis).dft_into(signal, channels, spectrum, scratch)?;
        }
        for ((band, generator), values) in
            self.separate(self.bands.split_mut(coefficients, channels))
        {
            let filtered = &mut filtered[..values.len()];
            self.multiplier.set_all(generator, spectrum, filtered);
            self.bands.fourier(*band)?.adft_into(filtered, channels, values, scratch)?;
        }
        Ok(())
    }

    pub(crate) fn reconstruct<T: Real>(
        &self,
        coefficients: &[T],
        signal: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<(), Error> {
        let channels = self.multiplier.channels;
        let spectrum: &mut [T] = carve(&mut scratch, self.spectrum_rows() * channels);
        let unfiltered: &mut [T] = carve(&mut scratch, spectrum.len());
        by_blocks(spectrum, channels, 1, |_, block| block.fill(T::default()));
        for ((band, generator), values) in self.separate(self.bands.split(coefficients, channels)) {
            let unfiltered = &mut unfiltered[..values.len()];
            self.bands.fourier(*band)?.dft_into(values, channels, unfiltered, scratch)?;
            self.multiplier.add_all(generator, unfiltered, spectrum);
        }
        let Some(fusion) = self.fusion else {
            return Ok(
                Fourier::new(self.bands.basis).adft_into(spectrum, channels, signal, scratch)?
            );
        };
        let bands = self.fused().zip(self.bands.split(coefficients, channels));
        let mut bands = bands.filter_map(|(band, values)| Some((band?, T::values(values))));
        let signal = T::values_mut(signal);
        fusion.reconstruct(T::values(spectrum), self, &mut bands, signal, scratch);
        Ok(())
    }
}

impl BandFilters for VertexBands<'_> {
    fn is_one(&self, band: usize, rows: Range<usize>) -> bool {
        self.bands.generators[band].1.is_one(rows)
    }

    fn set_product(&self, band: usize, rows: Range<usize>, details: &[f64], product: &mut [f64]) {
        self.multiplier.set(&self.bands.generators[band].1, rows, details, product);
    }

    fn add_product(&self, band: usize, rows: Range<usize>, details: &[f64], sums: &mut [f64]) {
        self.multiplier.add(&self.bands.generators[band].1, rows, details, sums);
    }
}
