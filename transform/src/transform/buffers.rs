//! The buffers that a transform works in: coefficients and scratch space.

use std::sync::Mutex;

use fgt_basis::Real;
use fgt_runtime::{memory, pages};

use super::Transform;
use crate::error::check_length;
use crate::recipe::Engine;
use crate::{Coefficients, Error};

/// All plans together keep up to this much scratch space for several channels, which is 128 MB.
const MAX_SHARED_VALUES: usize = 1 << 24;

static SHARED_SCRATCH: Mutex<Vec<f64>> = Mutex::new(Vec::new());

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

    /// Runs `work` with `length` values of scratch space. A plan in a basis keeps what one channel
    /// needs. More would far outweigh the plan, so all plans share one such space.
    pub(crate) fn with_scratch<R>(&self, length: usize, work: impl FnOnce(&mut [f64]) -> R) -> R {
        let is_own =
            matches!(self.recipe.engine(), Engine::Bands(_)) && length <= self.scratch_len(1);
        let kept = if is_own { &self.spare_scratch } else { &SHARED_SCRATCH };
        // A call that finds it in use does not wait, but takes space of its own.
        if (is_own || length <= MAX_SHARED_VALUES)
            && let Ok(mut spare) = kept.try_lock()
        {
            if spare.len() < length {
                *spare = pages::zeros(length);
            }
            return work(&mut spare[..length]);
        }
        work(&mut pages::zeros(length))
    }

    pub(crate) fn scratch_len(&self, channels: usize) -> usize {
        match self.recipe.engine() {
            Engine::Bands(bands) => bands.scratch_len(channels),
            Engine::Polynomial(polynomial) => polynomial.scratch_len(channels),
        }
    }
}
