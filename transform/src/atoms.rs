//! Single framelets, their norms, and a signal's part in each band.

use fgt_basis::Real;
use fgt_filters::Band;

use crate::recipe::Engine;
use crate::{Coefficients, Error, Transform};

/// Unit signals decomposed at once, where norms have no shorter way.
const BATCH: usize = 32;

impl Transform {
    /// The vector whose product with a signal is coefficient `index` of `band`. In the vertex domain
    /// that is the paper's φ or ψ at the node `index`. It costs one reconstruction.
    ///
    /// # Errors
    /// No such band or index.
    pub fn framelet(&self, band: Band, index: usize) -> Result<Vec<f64>, Error> {
        let mut unit = self.zeros(1)?;
        let values = unit.band_mut(band)?;
        let size = values.len();
        *values.get_mut(index).ok_or(fgt_basis::Error::Index { index, size })? = 1.0;
        self.reconstruct(&unit)
    }

    /// The norm of every [`framelet`](Self::framelet), laid out as coefficients. Linear time with a
    /// Haar basis or in the spectral domain; else the cost of N transforms.
    ///
    /// # Errors
    /// Too little memory.
    pub fn norms(&self) -> Result<Coefficients, Error> {
        let mut norms = self.zeros(1)?;
        match self.recipe().engine() {
            Engine::Bands(bands) => {
                for ((band, generator), (_, squares)) in
                    bands.generators.iter().zip(norms.bands_mut())
                {
                    squares
                        .iter_mut()
                        .zip(generator.values())
                        .for_each(|(square, value)| *square = value * value);
                    if !bands.is_spectral {
                        let at_nodes = bands.basis.weighted_squares(bands.level(*band), squares);
                        squares.copy_from_slice(&at_nodes);
                    }
                }
            }
            Engine::Polynomial(_) => {
                let (mut columns, mut scratch) = (self.zeros(BATCH)?, self.scratch(BATCH));
                for first in (0..self.vertex_count()).step_by(BATCH) {
                    let mut units = vec![0.0; self.vertex_count() * BATCH];
                    units[first * BATCH..]
                        .iter_mut()
                        .step_by(BATCH + 1)
                        .take(BATCH)
                        .for_each(|unit| *unit = 1.0);
                    self.decompose_into(&units, &mut columns, &mut scratch)?;
                    for (square, row) in
                        norms.values.iter_mut().zip(columns.values.chunks_exact(BATCH))
                    {
                        *square += row.iter().map(|entry| entry * entry).sum::<f64>();
                    }
                }
            }
        }
        norms.values.iter_mut().for_each(|square| *square = square.sqrt());
        Ok(norms)
    }

    /// The multiresolution component of `band`: the signal of that band alone. The components of
    /// all bands add up to the signal. It costs one reconstruction.
    ///
    /// # Errors
    /// No such band, or [`Error::OtherTransform`].
    pub fn component<T: Real>(
        &self,
        coefficients: &Coefficients<T>,
        band: Band,
    ) -> Result<Vec<T>, Error> {
        coefficients.band(band)?;
        let mut alone = coefficients.clone();
        alone
            .bands_mut()
            .filter(|other| other.0 != band)
            .for_each(|(_, values)| values.fill(T::default()));
        self.reconstruct(&alone)
    }
}
