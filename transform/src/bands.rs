//! Decomposition and reconstruction through a basis: every band is a generator times the spectrum.

use fgt_basis::{Basis, Fourier, Real, carve};
use fgt_filters::{Band, Filter};

use crate::blocks::by_blocks;
use crate::multiply::Multiplier;
use crate::vertex::VertexBands;
use crate::{Domain, Error};

/// A recipe with a basis, borrowed in order to be applied.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bands<'a> {
    pub(crate) basis: &'a dyn Basis,
    pub(crate) generators: &'a [(Band, Filter)],
    pub(crate) domain: Domain,
    pub(crate) decimated: bool,
}

impl<'a> Bands<'a> {
    /// The level whose nodes index `band`.
    pub(crate) fn level(self, band: Band) -> usize {
        if self.decimated { band.node_level() } else { self.basis.sizes().len() - 1 }
    }

    pub(crate) fn fourier(self, band: Band) -> Result<Fourier<'a>, Error> {
        Ok(Fourier::at_level(self.basis, self.level(band))?)
    }

    pub(crate) fn scratch_len(self, channels: usize) -> usize {
        let own = match self.domain {
            Domain::Vertex => VertexBands::new(self, channels).scratch_len(),
            Domain::Spectral => self.basis.sizes()[0].saturating_mul(channels),
        };
        own.saturating_add(self.basis.scratch_len(channels))
    }

    /// The sum of the generators' squares at each basis vector.
    pub(crate) fn energies(self) -> Vec<f64> {
        let mut energies = vec![0.0; self.basis.sizes()[0]];
        for (_, generator) in self.generators {
            energies
                .iter_mut()
                .zip(generator.values())
                .for_each(|(energy, value)| *energy += value * value);
        }
        energies
    }

    /// Each band's values.
    pub(crate) fn split<T>(
        self,
        mut coefficients: &[T],
        channels: usize,
    ) -> impl Iterator<Item = &[T]> {
        self.generators.iter().map(move |(_, generator)| {
            coefficients.split_off(..generator.size() * channels).expect("the layout was checked")
        })
    }

    pub(crate) fn split_mut<T>(
        self,
        mut coefficients: &mut [T],
        channels: usize,
    ) -> impl Iterator<Item = &mut [T]> {
        self.generators.iter().map(move |(_, generator)| {
            coefficients
                .split_off_mut(..generator.size() * channels)
                .expect("the layout was checked")
        })
    }

    pub(crate) fn decompose<T: Real>(
        self,
        signal: &[T],
        channels: usize,
        coefficients: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<(), Error> {
        if self.domain == Domain::Vertex {
            return VertexBands::new(self, channels).decompose(signal, coefficients, scratch);
        }
        let spectrum: &mut [T] = carve(&mut scratch, signal.len());
        Fourier::new(self.basis).dft_into(signal, channels, spectrum, scratch)?;
        let multiplier = Multiplier::new(self.basis, channels);
        for ((_, generator), values) in
            self.generators.iter().zip(self.split_mut(coefficients, channels))
        {
            multiplier.set_all(generator, spectrum, values);
        }
        Ok(())
    }

    pub(crate) fn reconstruct<T: Real>(
        self,
        coefficients: &[T],
        channels: usize,
        signal: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<(), Error> {
        if self.domain == Domain::Vertex {
            return VertexBands::new(self, channels).reconstruct(coefficients, signal, scratch);
        }
        let spectrum: &mut [T] = carve(&mut scratch, signal.len());
        let multiplier = Multiplier::new(self.basis, channels);
        // All bands add to one block before the next, so that it stays in cache.
        by_blocks(spectrum, channels, 1, |rows, block| {
            block.fill(T::default());
            for ((_, generator), values) in
                self.generators.iter().zip(self.split(coefficients, channels))
            {
                if let Some(values) = values.get(rows.start * channels..) {
                    multiplier.add(generator, rows.clone(), values, block);
                }
            }
        });
        Ok(Fourier::new(self.basis).adft_into(spectrum, channels, signal, scratch)?)
    }
}
