//! Decomposition and reconstruction through a basis: every band is a generator times the spectrum.

use fgt_basis::{Basis, Fourier, Passage, Real, carve};
use fgt_filters::{Band, Filter};

use crate::multiply::{add_product, by_blocks, multiply, set_product};
use crate::{Domain, Error};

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
        let spectra = if self.domain == Domain::Vertex { 2 } else { 1 };
        (spectra * self.basis.sizes()[0])
            .saturating_mul(channels)
            .saturating_add(self.basis.scratch_len(channels))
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

    pub(crate) fn decompose<T: Real>(
        self,
        signal: &[T],
        channels: usize,
        mut coefficients: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<(), Error> {
        let spectrum: &mut [T] = carve(&mut scratch, signal.len());
        Fourier::new(self.basis).dft_into(signal, channels, spectrum, scratch)?;
        for (band, generator) in self.generators {
            let output = coefficients
                .split_off_mut(..generator.size() * channels)
                .expect("the layout was checked");
            if self.domain == Domain::Spectral {
                multiply(generator, spectrum, channels, output);
            } else {
                let pass = &|rows, from: &[T], to: &mut [T]| {
                    set_product(generator, rows, channels, from, to)
                };
                let passage = Passage { first_row: generator.leading_zeros(), pass };
                passage.transform(
                    self.fourier(*band)?,
                    true,
                    &spectrum[..output.len()],
                    channels,
                    output,
                    scratch,
                )?;
            }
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
        let spectrum: &mut [T] = carve(&mut scratch, signal.len());
        let bands = || {
            let mut rest = coefficients;
            let mut take = move |rows: usize| {
                rest.split_off(..rows * channels).expect("the layout was checked")
            };
            self.generators
                .iter()
                .map(move |(band, generator)| (*band, generator, take(generator.size())))
        };
        if self.domain == Domain::Spectral {
            by_blocks(spectrum, channels, 1, |rows, block| {
                block.fill(T::default());
                for (_, generator, values) in bands().filter(|band| rows.start < band.1.size()) {
                    add_product(
                        generator,
                        rows.clone(),
                        channels,
                        &values[rows.start * channels..],
                        block,
                    );
                }
            });
        } else {
            by_blocks(spectrum, channels, 1, |_, block| block.fill(T::default()));
            for (band, generator, values) in bands() {
                let pass = &|rows, from: &[T], to: &mut [T]| {
                    add_product(generator, rows, channels, from, to)
                };
                let passage = Passage { first_row: generator.leading_zeros(), pass };
                passage.transform(
                    self.fourier(band)?,
                    false,
                    values,
                    channels,
                    &mut spectrum[..values.len()],
                    scratch,
                )?;
            }
        }
        Ok(Fourier::new(self.basis).adft_into(spectrum, channels, signal, scratch)?)
    }
}
