//! The buffers that a transform works in: coefficients and scratch space.

use fgt_basis::Real;
use fgt_runtime::{memory, pages};

use super::Transform;
use crate::error::check_length;
use crate::recipe::Engine;
use crate::{Coefficients, Error};

impl Transform {
    /// Coefficients that are all zero, to fill in or to pass to [`Transform::decompose_into`].
    ///
    /// # Errors
    /// Returns an error if `channels` is 0, or if the coefficients and their scratch space will not
    /// fit in memory.
    pub fn zeros<T: Real>(&self, channels: usize) -> Result<Coefficients<T>, Error> {
        self.coefficients_from(self.zeroed_rows(self.coefficient_count(), channels)?, channels)
    }

    /// Takes `values`, band after band, as coefficients of this transform, without a copy.
    ///
    /// # Errors
    /// Returns an error if `values` is not K × `channels`.
    pub fn coefficients_from<T: Real>(
        &self,
        values: Vec<T>,
        channels: usize,
    ) -> Result<Coefficients<T>, Error> {
        check_length("list of coefficients", &values, self.coefficient_count(), channels)?;
        Ok(Coefficients {
            layout: self.layout.clone(),
            domain: self.domain(),
            origin: self.origin()?,
            channels,
            values,
        })
    }

    /// Zeros for a result of `rows`, if they fit in memory along with the scratch space.
    pub(super) fn zeroed_rows<T: Real>(
        &self,
        rows: usize,
        channels: usize,
    ) -> Result<Vec<T>, Error> {
        if channels == 0 {
            return Err(fgt_basis::Error::NoChannels.into());
        }
        let bytes = (size_of::<T>() * rows) as f64 * channels as f64
            + 8.0 * self.scratch_len(channels) as f64;
        memory::ensure(bytes, || format!("a transform into {rows} × {channels} values"))?;
        Ok(pages::zeros(rows * channels))
    }

    /// Scratch space for the `_into` forms.
    pub fn scratch(&self, channels: usize) -> Vec<f64> {
        pages::zeros(self.scratch_len(channels))
    }

    /// Runs `work` with scratch space. For one channel in a basis, that space is kept for the next
    /// call. In other cases it would hold far more memory than the plan does, so it is freed.
    pub(super) fn with_scratch<R>(&self, channels: usize, work: impl FnOnce(&mut [f64]) -> R) -> R {
        let is_kept = channels == 1 && matches!(self.recipe.engine(), Engine::Bands(_));
        // A call that finds it in use does not wait, but takes space of its own.
        if is_kept && let Ok(mut spare) = self.spare_scratch.try_lock() {
            if spare.len() != self.scratch_len(channels) {
                *spare = self.scratch(channels);
            }
            return work(&mut spare);
        }
        work(&mut self.scratch(channels))
    }

    pub(crate) fn scratch_len(&self, channels: usize) -> usize {
        match self.recipe.engine() {
            Engine::Bands(bands) => bands.scratch_len(channels),
            Engine::Polynomial(polynomial) => {
                // A renumbered graph needs permuted copies of the signal and of the coefficients.
                let permuted = match self.local {
                    Some(_) => self.vertex_count() + self.coefficient_count(),
                    None => 0,
                };
                polynomial.scratch_len(channels).saturating_add(permuted.saturating_mul(channels))
            }
        }
    }
}
