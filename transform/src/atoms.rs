//! Single framelets, their norms, and a signal's part in each band.

use fgt_basis::Real;
use fgt_filters::Band;

use crate::recipe::Engine;
use crate::{Coefficients, Error, Transform};

/// The number of unit signals that are decomposed at once to find a Chebyshev transform's norms.
const BATCH: usize = 32;

impl Transform {
    /// The vector whose inner product with a signal is coefficient `index` of `band`. In the vertex
    /// domain that is the paper's φ or ψ at the node `index`. It costs one reconstruction.
    ///
    /// # Errors
    /// Returns an error if there is no such band or index, or too little memory.
    pub fn framelet(&self, band: Band, index: usize) -> Result<Vec<f64>, Error> {
        let mut unit = self.zeros(1)?;
        let values = unit.band_mut(band)?;
        let size = values.len();
        *values.get_mut(index).ok_or(fgt_basis::Error::Index { index, size })? = 1.0;
        self.reconstruct(&unit)
    }

    /// The norm of every [`framelet`](Self::framelet), laid out as coefficients. It takes linear
    /// time with a Haar basis or in the spectral domain, and otherwise about as long as N
    /// transforms.
    ///
    /// # Errors
    /// Returns an error if the coefficients will not fit in memory.
    pub fn norms(&self) -> Result<Coefficients, Error> {
        let mut norms = self.zeros(1)?;
        match self.recipe().engine() {
            Engine::Bands(bands) => {
                for ((band, generator), (_, squares)) in
                    bands.generators.iter().zip(norms.bands_mut())
                {
                    for (square, value) in squares.iter_mut().zip(generator.values()) {
                        *square = value * value;
                    }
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
                    // Each channel is 1 at a single vertex, so its coefficients are the values of
                    // all framelets there.
                    for channel in 0..BATCH.min(self.vertex_count() - first) {
                        units[(first + channel) * BATCH + channel] = 1.0;
                    }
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
    /// Returns [`Error::NoBand`] if there is no such band, and otherwise fails as
    /// [`Transform::reconstruct`] does.
    pub fn component<T: Real>(
        &self,
        coefficients: &Coefficients<T>,
        band: Band,
    ) -> Result<Vec<T>, Error> {
        coefficients.band(band)?;
        let mut alone = coefficients.clone();
        for (other, values) in alone.bands_mut() {
            if other != band {
                values.fill(T::default());
            }
        }
        self.reconstruct(&alone)
    }
}
