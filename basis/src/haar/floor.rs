//! The *floor* of the benchmarks: a transform's way through memory, without its arithmetic.

use std::hint::black_box;

use super::Haar;
use crate::error::{check_length, check_scratch};
use crate::kernel::{Isa, Output, Permutation, Source, copy};
use crate::{Basis, Error, Real};

/// The ways to copy a signal through the chain's permutation. The floor is the fastest of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Route {
    /// In depth-first order, leaving prefetching to the processor.
    Plain,
    /// In depth-first order, with the kernels' prefetching.
    Prefetched,
    /// In the kernels' own order, with their prefetching and any detour that they take.
    Planned,
}

impl Haar {
    /// Copies `signal` with its vertices in depth-first order, which makes every cluster contiguous.
    /// The first call finds that order, and the basis keeps it.
    ///
    /// # Errors
    /// A buffer that is not N × `channels`.
    pub fn gather_into<T: Real>(
        &self,
        signal: &[T],
        channels: usize,
        ordered: &mut [T],
    ) -> Result<(), Error> {
        let route = if self.plan.is_large(channels) { Route::Prefetched } else { Route::Plain };
        gather(self, route, signal, channels, ordered, &mut [])
    }

    /// The permutation that `route` follows, once the lengths of the buffers are checked.
    fn checked_order(
        &self,
        route: Route,
        input_len: usize,
        output_len: usize,
        channels: usize,
        scratch: &[f64],
    ) -> Result<&Permutation, Error> {
        check_length("input", input_len, self.sizes[0], channels)?;
        check_length("output", output_len, self.sizes[0], channels)?;
        if route == Route::Planned {
            check_scratch(scratch.len(), self.scratch_len(channels))?;
            return Ok(&self.plan_for(channels).levels[self.plan.finest()].signal_rows);
        }
        Ok(self.depth_first.get_or_init(|| {
            let finest = self.tree().pop().expect("a tree has a level");
            Permutation::new(finest.order).expect("the order was checked")
        }))
    }
}

/// The floor of a DFT. Only [`Route::Planned`] needs the basis's `scratch`.
///
/// # Errors
/// A buffer of the wrong length.
pub fn gather<T: Real>(
    haar: &Haar,
    route: Route,
    signal: &[T],
    channels: usize,
    ordered: &mut [T],
    mut scratch: &mut [f64],
) -> Result<(), Error> {
    let order = haar.checked_order(route, signal.len(), ordered.len(), channels, scratch)?;
    let mut signal = T::values(signal);
    if route == Route::Planned {
        signal = haar.plan_for(channels).enter(haar.plan.finest(), signal, &mut scratch);
    }
    let from = Source::new(signal, order, channels);
    copy::gather(haar.isa, from, channels, T::values_mut(ordered), route != Route::Plain);
    Ok(())
}

/// The inverse of [`gather`], and the floor of an adjoint.
///
/// # Errors
/// A buffer of the wrong length.
pub fn scatter<T: Real>(
    haar: &Haar,
    route: Route,
    ordered: &[T],
    channels: usize,
    signal: &mut [T],
    scratch: &mut [f64],
) -> Result<(), Error> {
    let order = haar.checked_order(route, ordered.len(), signal.len(), channels, scratch)?;
    let to = Output::new(T::values_mut(signal), order, channels);
    copy::scatter(haar.isa, T::values(ordered), channels, to, route != Route::Plain);
    if route == Route::Planned {
        haar.plan_for(channels).leave(haar.plan.finest(), T::values_mut(signal), scratch);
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
