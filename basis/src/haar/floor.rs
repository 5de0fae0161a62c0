//! Copies that move the same data as a transform, but do none of its arithmetic.
//!
//! The benchmarks call the time of such a copy the *floor*: it shows how much of a transform's time
//! is memory traffic, which no faster arithmetic could save.

use std::hint::black_box;

use super::{Haar, TreeLevel};
use crate::error::check_length;
use crate::kernel::{Isa, Output, Permutation, Source, copy};
use crate::values::{Values, ValuesMut};
use crate::{Error, Real};

/// The ways to copy a signal through the chain's permutation. The floor is the faster one: the
/// plain way gains up to 2 within the cache, and prefetching up to 1.7 beyond it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Route {
    /// In depth-first order, leaving prefetching to the processor.
    Plain,
    /// In depth-first order, with the kernels' prefetching.
    Prefetched,
}

impl Haar {
    /// Copies `signal` with its vertices in depth-first order, which makes every cluster
    /// contiguous. The first call finds that order, and the basis keeps it.
    ///
    /// # Errors
    /// Returns an error if `signal` or `ordered` is not N × `channels`.
    pub fn gather_into<T: Real>(
        &self,
        signal: &[T],
        channels: usize,
        ordered: &mut [T],
    ) -> Result<(), Error> {
        let route = if self.plan.is_large(channels) { Route::Prefetched } else { Route::Plain };
        gather(self, route, signal, channels, ordered)
    }

    /// The depth-first order of `level`, once the lengths of the buffers are checked.
    fn checked_order(
        &self,
        level: usize,
        input_len: usize,
        output_len: usize,
        channels: usize,
    ) -> Result<&Permutation, Error> {
        let size = self.plan.levels[level].size();
        check_length("input", input_len, size, channels)?;
        check_length("output", output_len, size, channels)?;
        let order =
            |level: TreeLevel| Permutation::new(level.order).expect("the order was checked");
        Ok(&self.depth_first.get_or_init(|| self.tree().into_iter().map(order).collect())[level])
    }
}

/// Copies `signal` into `ordered` through the chain's permutation, which is the floor of a DFT.
///
///
/// # Errors
/// Returns an error if a buffer has the wrong length.
pub fn gather<T: Real>(
    haar: &Haar,
    route: Route,
    signal: &[T],
    channels: usize,
    ordered: &mut [T],
) -> Result<(), Error> {
    let order = haar.checked_order(haar.plan.finest(), signal.len(), ordered.len(), channels)?;
    let signal = T::values(signal);
    let from = Source::new(signal, order, channels);
    copy::gather(haar.isa, from, channels, T::values_mut(ordered), route != Route::Plain);
    Ok(())
}

/// The inverse of [`gather`], and the floor of an adjoint.
///
/// # Errors
/// Returns an error if a buffer has the wrong length.
pub fn scatter<T: Real>(
    haar: &Haar,
    route: Route,
    ordered: &[T],
    channels: usize,
    signal: &mut [T],
) -> Result<(), Error> {
    let order = haar.checked_order(haar.plan.finest(), ordered.len(), signal.len(), channels)?;
    let to = Output::new(T::values_mut(signal), order, channels);
    copy::scatter(haar.isa, T::values(ordered), channels, to, route != Route::Plain);
    Ok(())
}

/// The floor of reading a signal or a band on the nodes of `level`. Its values are copied through
/// that level's permutation, piece by piece, into `tile`, which stays in cache.
///
/// # Errors
/// Returns an error if a buffer has the wrong length.
pub fn read_permuted(
    haar: &Haar,
    route: Route,
    level: usize,
    values: &[f64],
    channels: usize,
    tile: &mut [f64],
) -> Result<(), Error> {
    let order = haar.checked_order(level, values.len(), values.len(), channels)?;
    let (size, rows) = (values.len() / channels, tile.len() / channels);
    let values = Values::F64(values);
    let from = Source::new(values, order, channels);
    for first in (0..size).step_by(rows) {
        let nodes = first..size.min(first + rows);
        let to = ValuesMut::F64(&mut tile[..nodes.len() * channels]);
        copy::gather(haar.isa, from.part(nodes), channels, to, route != Route::Plain);
    }
    Ok(())
}

/// The floor of writing a signal or a band: the reverse of [`read_permuted`].
///
/// # Errors
/// Returns an error if a buffer has the wrong length.
pub fn write_permuted(
    haar: &Haar,
    route: Route,
    level: usize,
    values: &mut [f64],
    channels: usize,
    tile: &mut [f64],
) -> Result<(), Error> {
    let order = haar.checked_order(level, values.len(), values.len(), channels)?;
    let (size, rows) = (values.len() / channels, tile.len() / channels);
    let mut rest = Output::new(ValuesMut::F64(values), order, channels);
    for first in (0..size).step_by(rows) {
        let nodes = rows.min(size - first);
        let from = Values::F64(&tile[..nodes * channels]);
        copy::scatter(haar.isa, from, channels, rest.take_front(nodes), route != Route::Plain);
    }
    Ok(())
}

/// The floor of the coefficients that a decomposition writes in order.
pub fn write_in_order(values: &mut [f64]) {
    Isa::fastest().run(
        #[inline(always)]
        || values.fill(black_box(1.0)),
    );
}

/// The floor of the coefficients that a reconstruction reads in order.
pub fn read_in_order(values: &[f64]) {
    Isa::fastest().run(
        #[inline(always)]
        || black_box(values.iter().fold(0, |bits, value| bits ^ value.to_bits())),
    );
}
