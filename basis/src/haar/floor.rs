//! Copies that move the same data as a transform, but do none of its arithmetic.
//!
//! The benchmarks call the time of such a copy the *floor*: it shows how much of a transform's time
//! is memory traffic, which no faster arithmetic could save.

use std::hint::black_box;

use super::{Haar, TreeLevel};
use crate::error::check_length;
use crate::kernel::{Gather, Isa, Permutation, Scatter, copy};
use crate::{Buffers, Error, Real};

/// The ways to copy a signal through the chain's permutation. The floor is the faster one: the
/// plain way gains 1.3 within the cache, and prefetching from 1.1 to 2.8 beyond it.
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
        check_length("output", ordered.len(), self.sizes[0], channels)?;
        let route = if self.plan.is_large(channels) { Route::Prefetched } else { Route::Plain };
        gather(self, route, self.plan.finest(), signal, channels, ordered)
    }

    /// The depth-first order of `level`, once it is checked to have this many `values`.
    fn checked_order(
        &self,
        level: usize,
        values: usize,
        channels: usize,
    ) -> Result<&Permutation, Error> {
        check_length("input", values, self.plan.levels[level].size(), channels)?;
        let order =
            |level: TreeLevel| Permutation::new(level.order).expect("the order was checked");
        Ok(&self.depth_first.get_or_init(|| self.tree().into_iter().map(order).collect())[level])
    }
}

/// The floor of reading a signal or a band on the nodes of `level`. Its `values` are copied through
/// that level's permutation into `tile`: piece by piece if that is shorter, and so stays in cache.
///
/// # Errors
/// Returns an error if `values` has the wrong length.
pub fn gather<T: Real>(
    haar: &Haar,
    route: Route,
    level: usize,
    values: &[T],
    channels: usize,
    tile: &mut [T],
) -> Result<(), Error> {
    let order = haar.checked_order(level, values.len(), channels)?;
    Copying { isa: haar.isa, order, channels, route, gathers: true }.run(T::buffers(values, tile));
    Ok(())
}

/// The floor of writing a signal or a band: the reverse of [`gather`].
///
/// # Errors
/// Returns an error if `values` has the wrong length.
pub fn scatter<T: Real>(
    haar: &Haar,
    route: Route,
    level: usize,
    values: &mut [T],
    channels: usize,
    tile: &[T],
) -> Result<(), Error> {
    let order = haar.checked_order(level, values.len(), channels)?;
    Copying { isa: haar.isa, order, channels, route, gathers: false }.run(T::buffers(tile, values));
    Ok(())
}

struct Copying<'a> {
    isa: Isa,
    order: &'a Permutation,
    channels: usize,
    route: Route,
    gathers: bool,
}

impl Copying<'_> {
    /// This is not generic, so that the loops are compiled here, and as well as the kernels are.
    #[inline(never)]
    fn run(self, buffers: Buffers<'_>) {
        match buffers {
            Buffers::F32(input, output) => self.run_in(input, output),
            Buffers::F64(input, output) => self.run_in(input, output),
        }
    }

    fn run_in<T: Real>(self, input: &[T], output: &mut [T]) {
        let Self { isa, order, channels, .. } = self;
        let (length, prefetch) = (order.as_slice().len() * channels, self.route != Route::Plain);
        let step = input.len().min(output.len()) / channels * channels;
        let pieces = (0..length).step_by(step).map(|first| ..step.min(length - first));
        if self.gathers {
            let from = &mut Gather::new(input, order, channels);
            pieces
                .for_each(|piece| copy::gather(isa, from, channels, &mut output[piece], prefetch));
        } else {
            let to = &mut Scatter::new(output, order, channels);
            pieces.for_each(|piece| copy::scatter(isa, &input[piece], channels, to, prefetch));
        }
    }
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
