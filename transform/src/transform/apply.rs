//! Applying a plan: each form of decomposition and reconstruction checks its buffers, and hands
//! them to the recipe's engine.

use std::sync::Arc;

use fgt_basis::{Buffers, Real};
use fgt_chain::Cancellation;

use super::Transform;
use crate::error::{check_length, check_scratch};
use crate::recipe::Engine;
use crate::{Coefficients, Error};

/// The direction in which a transform is applied.
#[derive(Clone, Copy)]
pub enum Direction {
    /// From a signal to its coefficients.
    Decompose,
    /// From coefficients to their signal.
    Reconstruct,
}

impl Transform {
    /// The framelet coefficients of `signal` (Algorithm 6).
    ///
    /// # Errors
    /// Returns an error if `signal` is not N × `channels`, or if the result will not fit in memory.
    pub fn decompose<T: Real>(
        &self,
        signal: &[T],
        channels: usize,
    ) -> Result<Coefficients<T>, Error> {
        self.coefficients_from(self.decompose_slice(signal, channels)?, channels)
    }

    /// The signal of `coefficients` (Algorithm 7): the adjoint of the decomposition, and its
    /// inverse.
    ///
    /// # Errors
    /// Returns [`Error::OtherTransform`] if the coefficients come from another chain, basis, bank
    /// or domain. A transform that was planned again from the same ones accepts them. It also fails
    /// if the result will not fit in memory.
    pub fn reconstruct<T: Real>(&self, coefficients: &Coefficients<T>) -> Result<Vec<T>, Error> {
        let mut signal = self.zeroed_rows(self.vertex_count(), coefficients.channels)?;
        self.with_scratch(self.scratch_len(coefficients.channels), |scratch| {
            self.reconstruct_into(coefficients, &mut signal, scratch)
        })?;
        Ok(signal)
    }

    /// [`Transform::decompose`] into a plain vector of K × `channels`, band after band.
    ///
    /// # Errors
    /// Fails in the same cases as [`Transform::decompose`].
    pub fn decompose_slice<T: Real>(&self, signal: &[T], channels: usize) -> Result<Vec<T>, Error> {
        check_length("signal", signal, self.vertex_count(), channels)?;
        let mut values = self.zeroed_rows(self.coefficient_count(), channels)?;
        self.apply_into(Direction::Decompose, signal, channels, &mut values)?;
        Ok(values)
    }

    /// [`Transform::reconstruct`] from borrowed `values`, band after band, wherever they came from.
    ///
    /// # Errors
    /// Returns an error if `values` is not K × `channels`, or if the result will not fit in memory.
    pub fn reconstruct_slice<T: Real>(
        &self,
        values: &[T],
        channels: usize,
    ) -> Result<Vec<T>, Error> {
        check_length("list of coefficients", values, self.coefficient_count(), channels)?;
        let mut signal = self.zeroed_rows(self.vertex_count(), channels)?;
        self.apply_into(Direction::Reconstruct, values, channels, &mut signal)?;
        Ok(signal)
    }

    /// [`Transform::decompose`] without allocation, for as many channels as `coefficients` has.
    ///
    /// # Errors
    /// Returns an error if `signal` has the wrong length or `scratch` is too short, and
    /// [`Error::OtherTransform`] if `coefficients` has other bands or another domain.
    pub fn decompose_into<T: Real>(
        &self,
        signal: &[T],
        coefficients: &mut Coefficients<T>,
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        self.check_buffers(signal, coefficients, scratch)?;
        coefficients.origin = self.origin()?;
        let Coefficients { channels, values, .. } = coefficients;
        self.run(Direction::Decompose, T::buffers(signal, values), *channels, scratch)
    }

    /// [`Transform::reconstruct`] without allocation.
    ///
    /// # Errors
    /// Returns an error if `signal` has the wrong length or `scratch` is too short, and
    /// [`Error::OtherTransform`] if the coefficients come from another transform.
    pub fn reconstruct_into<T: Real>(
        &self,
        coefficients: &Coefficients<T>,
        signal: &mut [T],
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        self.check_buffers(signal, coefficients, scratch)?;
        if coefficients.origin != self.origin()? {
            return Err(Error::OtherTransform);
        }
        let Coefficients { channels, values, .. } = coefficients;
        self.run(Direction::Reconstruct, T::buffers(values, signal), *channels, scratch)
    }

    /// Either direction from one slice into another, with scratch space of its own.
    pub(crate) fn apply_into<T: Real>(
        &self,
        direction: Direction,
        input: &[T],
        channels: usize,
        output: &mut [T],
    ) -> Result<(), Error> {
        let (signal, coefficients) = match direction {
            Direction::Decompose => (input, &*output),
            Direction::Reconstruct => (&*output, input),
        };
        check_length("signal", signal, self.vertex_count(), channels)?;
        check_length("list of coefficients", coefficients, self.coefficient_count(), channels)?;
        self.with_scratch(self.scratch_len(channels), |scratch| {
            self.run(direction, T::buffers(input, output), channels, scratch)
        })
    }

    /// Picks the precision. This is not generic, so that the kernels are compiled once, here, and
    /// not in each caller's crate.
    fn run(
        &self,
        direction: Direction,
        buffers: Buffers<'_>,
        channels: usize,
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        match buffers {
            Buffers::F32(input, output) => self.run_in(direction, input, channels, output, scratch),
            Buffers::F64(input, output) => self.run_in(direction, input, channels, output, scratch),
        }
    }

    fn run_in<T: Real>(
        &self,
        direction: Direction,
        input: &[T],
        channels: usize,
        output: &mut [T],
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        match (self.recipe.engine(), direction) {
            (Engine::Bands(bands), Direction::Decompose) => {
                Ok(bands.decompose(input, channels, output, scratch)?)
            }
            (Engine::Bands(bands), Direction::Reconstruct) => {
                Ok(bands.reconstruct(input, channels, output, scratch)?)
            }
            (Engine::Polynomial(polynomial), _) => {
                let matrix = self.matrix.as_deref().expect("polynomials are planned with a matrix");
                polynomial.apply(matrix, direction, (input, output), channels, scratch);
                Ok(Cancellation::check()?)
            }
        }
    }

    fn check_buffers<T>(
        &self,
        signal: &[T],
        coefficients: &Coefficients<T>,
        scratch: &[f64],
    ) -> Result<(), Error> {
        let same_bands =
            Arc::ptr_eq(&coefficients.layout, &self.layout) || coefficients.layout == self.layout;
        if !same_bands || coefficients.domain != self.domain() {
            return Err(Error::OtherTransform);
        }
        check_length("signal", signal, self.vertex_count(), coefficients.channels)?;
        check_scratch(scratch, self.scratch_len(coefficients.channels))
    }
}
