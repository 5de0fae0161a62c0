//! Framelet decomposition and reconstruction in a basis.
//!
//! A band's *generator* is its filter: a gain for each basis vector. The band's *spectral*
//! coefficients are the signal's spectrum times that generator, and its *vertex* coefficients are
//! the adjoint DFT of those ([`vertex`]). Reconstruction multiplies each band's spectral
//! coefficients by the generator again, adds them up, and takes the adjoint DFT.

mod cost;
mod multiply;
mod vertex;

use fgt_filters::{Band, Filter};
use fgt_runtime::threads::by_blocks;

pub(crate) use self::multiply::Multiplier;
use self::vertex::VertexBands;
use crate::real::take_scratch;
use crate::{Basis, Error, Fourier, Real};

/// A borrowed basis with the generator of each band. Its caller must check the buffers' lengths.
#[derive(Debug, Clone, Copy)]
pub struct Bands<'a> {
    /// The basis that the filters act in.
    pub basis: &'a dyn Basis,
    /// Each band with its gain at each basis vector.
    pub generators: &'a [(Band, Filter)],
    /// Whether coefficients are indexed by basis vector, and not by node.
    pub is_spectral: bool,
    /// Whether each band has the size of its own level, and not that of the graph.
    pub is_decimated: bool,
}

impl<'a> Bands<'a> {
    /// The level whose nodes index `band`.
    pub fn level(self, band: Band) -> usize {
        if self.is_decimated { band.node_level() } else { self.basis.sizes().len() - 1 }
    }

    /// The DFT at the level of `band`.
    pub fn fourier(self, band: Band) -> Result<Fourier<'a>, Error> {
        Fourier::at_level(self.basis, self.level(band))
    }

    /// The scratch space that either direction needs.
    pub fn scratch_len(self, channels: usize) -> usize {
        let own = if self.is_spectral {
            self.basis.sizes()[0].saturating_mul(channels)
        } else {
            VertexBands::new(self, channels).scratch_len()
        };
        own.saturating_add(self.basis.scratch_len(channels))
    }

    /// The sum of the generators' squares at each basis vector.
    pub fn energies(self) -> Vec<f64> {
        let mut energies = vec![0.0; self.basis.sizes()[0]];
        for (_, generator) in self.generators {
            for (energy, value) in energies.iter_mut().zip(generator.values()) {
                *energy += value * value;
            }
        }
        energies
    }

    /// Splits `coefficients` into the values of each band.
    fn split<T>(self, mut coefficients: &[T], channels: usize) -> impl Iterator<Item = &[T]> {
        self.generators.iter().map(move |(_, generator)| {
            coefficients.split_off(..generator.size() * channels).expect("the layout was checked")
        })
    }

    fn split_mut<T>(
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

    /// Fills `coefficients` with the bands of `signal`, one after another.
    pub fn decompose<T: Real>(
        self,
        signal: &[T],
        channels: usize,
        coefficients: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<(), Error> {
        if !self.is_spectral {
            return VertexBands::new(self, channels).decompose(signal, coefficients, scratch);
        }
        let spectrum: &mut [T] = take_scratch(&mut scratch, signal.len());
        Fourier::new(self.basis).dft_into(signal, channels, spectrum, scratch)?;
        let multiplier = Multiplier::new(self.basis, channels);
        for ((_, generator), values) in
            self.generators.iter().zip(self.split_mut(coefficients, channels))
        {
            multiplier.set_all(generator, spectrum, values);
        }
        Ok(())
    }

    /// The adjoint of [`Bands::decompose`].
    pub fn reconstruct<T: Real>(
        self,
        coefficients: &[T],
        channels: usize,
        signal: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<(), Error> {
        if !self.is_spectral {
            return VertexBands::new(self, channels).reconstruct(coefficients, signal, scratch);
        }
        let spectrum: &mut [T] = take_scratch(&mut scratch, signal.len());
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
        Fourier::new(self.basis).adft_into(spectrum, channels, signal, scratch)
    }
}
