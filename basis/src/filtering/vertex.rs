//! Vertex coefficients: each band is the adjoint DFT, at its own level, of the filtered spectrum.
//!
//! A Haar basis computes the fine bands within its own DFT, a tile at a time; they are said to be
//! *fused* (see [`Fusion`]). Every other band takes a separate adjoint DFT. In a decimated
//! transform those bands are short, and only as much of the spectrum is stored as they need.

use fgt_filters::{Band, Filter};
use fgt_runtime::threads::by_blocks;

use super::{Bands, Multiplier};
use crate::haar::{FusedBand, Fusion};
use crate::real::take_scratch;
use crate::{Error, Fourier, Real};

pub(super) struct VertexBands<'a> {
    bands: Bands<'a>,
    fusion: Option<Fusion<'a>>,
    multiplier: Multiplier,
}

impl<'a> VertexBands<'a> {
    pub(super) fn new(bands: Bands<'a>, channels: usize) -> Self {
        let multiplier = Multiplier::new(bands.basis, channels);
        Self { bands, fusion: Fusion::of(bands.basis, channels), multiplier }
    }

    /// For each band, its fused form, or `None` if it needs a separate transform. Only the last
    /// [`Fusion::MAX_BANDS`] are considered, since they are the longest.
    pub(super) fn fused(&self) -> impl Iterator<Item = Option<FusedBand<'a>>> {
        let first = self.bands.generators.len().saturating_sub(Fusion::MAX_BANDS);
        self.bands.generators.iter().enumerate().map(move |(index, (band, generator))| {
            let fusion = self.fusion.filter(|_| index >= first)?;
            fusion.band(generator, self.bands.level(*band))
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

    /// The number of the spectrum's rows that must be stored.
    pub(super) fn spectrum_rows(&self) -> usize {
        let least = self.fusion.map_or(self.bands.basis.sizes()[0], Fusion::coarse_rows);
        self.separate(0..).map(|((_, generator), _)| generator.size()).fold(least, usize::max)
    }

    /// The scratch space beyond the basis's own: for the stored spectrum and a filtered copy of it.
    pub(super) fn scratch_len(&self) -> usize {
        (2 * self.spectrum_rows()).saturating_mul(self.multiplier.channels)
    }

    pub(super) fn decompose<T: Real>(
        &self,
        signal: &[T],
        coefficients: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<(), Error> {
        let channels = self.multiplier.channels;
        let spectrum: &mut [T] = take_scratch(&mut scratch, self.spectrum_rows() * channels);
        let filtered: &mut [T] = take_scratch(&mut scratch, spectrum.len());
        if let Some(fusion) = self.fusion {
            let bands = self.fused().zip(self.bands.split_mut(coefficients, channels));
            let mut bands = bands.filter_map(|(band, values)| Some((band?, T::values_mut(values))));
            let spectrum = T::values_mut(spectrum);
            fusion.decompose(T::values(signal), &mut bands, spectrum, scratch);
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

    pub(super) fn reconstruct<T: Real>(
        &self,
        coefficients: &[T],
        signal: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<(), Error> {
        let channels = self.multiplier.channels;
        let spectrum: &mut [T] = take_scratch(&mut scratch, self.spectrum_rows() * channels);
        let unfiltered: &mut [T] = take_scratch(&mut scratch, spectrum.len());
        by_blocks(spectrum, channels, 1, |_, block| block.fill(T::default()));
        for ((band, generator), values) in self.separate(self.bands.split(coefficients, channels)) {
            let unfiltered = &mut unfiltered[..values.len()];
            self.bands.fourier(*band)?.dft_into(values, channels, unfiltered, scratch)?;
            self.multiplier.add_all(generator, unfiltered, spectrum);
        }
        let Some(fusion) = self.fusion else {
            return Fourier::new(self.bands.basis).adft_into(spectrum, channels, signal, scratch);
        };
        let bands = self.fused().zip(self.bands.split(coefficients, channels));
        let mut bands = bands.filter_map(|(band, values)| Some((band?, T::values(values))));
        let signal = T::values_mut(signal);
        fusion.reconstruct(T::values(spectrum), &mut bands, signal, scratch);
        Ok(())
    }
}
