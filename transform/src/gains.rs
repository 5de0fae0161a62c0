//! The framelet convolution V·G·W with a trainable gain for each spectral coefficient, and its
//! gradients, for the layers of a network.
//!
//! W decomposes, G multiplies each coefficient by its gain, and V reconstructs. All bands share one
//! basis, so the product multiplies each basis vector by a single number, its *multiplier*: the sum
//! over the bands of gain × filter². The convolution is thus one DFT and one adjoint, however many
//! bands there are.

use std::cell::Cell;
use std::sync::Arc;

use fgt_basis::internal::take_scratch;

use crate::{Basis, Error, Fourier, Real, Recipe, Transform};

/// A graph's basis and filters, in the form that the convolution needs.
pub struct GainFilter {
    basis: Arc<dyn Basis>,
    /// Each band's filter, squared, with a value for each basis vector of the band's level.
    squares: Vec<Vec<f64>>,
}

/// A thread keeps up to this many values of scratch space. A training loop then does not allocate
/// and clear them for each graph of each step.
const MAX_KEPT_SCRATCH: usize = 1 << 20;

thread_local! {
    static KEPT_SCRATCH: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

impl GainFilter {
    /// Returns `None` unless the transform is decimated.
    pub fn of(transform: &Transform) -> Option<Self> {
        let Recipe::Decimated { basis, generators, .. } = transform.recipe() else { return None };
        let mut squares = Vec::with_capacity(generators.len());
        for (_, filter) in generators {
            squares.push(filter.values().iter().map(|value| value * value).collect());
        }
        Some(Self { basis: basis.clone(), squares })
    }

    /// The basis in which the gains act.
    pub fn basis(&self) -> &dyn Basis {
        &*self.basis
    }

    /// The number of rows in a signal.
    pub fn vertex_count(&self) -> usize {
        self.basis.sizes()[0]
    }

    /// Each band's filter, squared. A coarse band's is shorter than a signal.
    pub fn squares(&self) -> &[Vec<f64>] {
        &self.squares
    }

    /// Each basis vector's multiplier. `gains` has a row of `row_length` for each band, of which the
    /// band uses the start.
    pub fn multipliers<T: Real>(&self, gains: &[T], row_length: usize) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.vertex_count()];
        for (squares, gains) in self.squares.iter().zip(gains.chunks_exact(row_length)) {
            for ((multiplier, square), &gain) in multipliers.iter_mut().zip(squares).zip(gains) {
                *multiplier += square * gain.into();
            }
        }
        multipliers
    }

    /// The adjoint of [`Self::multipliers`]: adds to the gains' gradient what follows from the
    /// multipliers'.
    pub fn add_gain_gradient(&self, of_multipliers: &[f64], sums: &mut [f64], row_length: usize) {
        for (squares, sums) in self.squares.iter().zip(sums.chunks_exact_mut(row_length)) {
            for ((sum, square), gradient) in sums.iter_mut().zip(squares).zip(of_multipliers) {
                *sum += square * gradient;
            }
        }
    }

    /// Multiplies the spectrum of `signal` by `multipliers`, and writes the result to `output`.
    ///
    /// # Errors
    /// Returns an error if `signal` or `output` does not have `channels` values for each vertex.
    pub fn forward<T: Real>(
        &self,
        multipliers: &[f64],
        signal: &[T],
        channels: usize,
        output: &mut [T],
    ) -> Result<(), Error> {
        let fourier = Fourier::new(self.basis());
        self.with_scratch(channels, |spectrum, scratch| {
            fourier.dft_into(signal, channels, spectrum, scratch)?;
            scale_rows(spectrum, channels, multipliers);
            Ok(fourier.adft_into(spectrum, channels, output, scratch)?)
        })
    }

    /// The backward pass of [`Self::forward`], given the `gradient` of its output. It writes the
    /// signal's gradient to `output`, and returns the multipliers' gradient.
    ///
    /// The signal's spectrum is computed again, which costs no more than storing it would.
    ///
    /// # Errors
    /// Returns an error if one of the three arrays does not have `channels` values for each vertex.
    pub fn backward<T: Real>(
        &self,
        multipliers: &[f64],
        [signal, gradient]: [&[T]; 2],
        channels: usize,
        output: &mut [T],
    ) -> Result<Vec<f64>, Error> {
        let fourier = Fourier::new(self.basis());
        self.with_scratch(channels, |spectrum, scratch| {
            // Until the last step, `output` holds the signal's spectrum.
            fourier.dft_into(signal, channels, output, scratch)?;
            fourier.dft_into(gradient, channels, spectrum, scratch)?;
            let rows = spectrum.chunks_exact(channels).zip(output.chunks_exact(channels));
            let of_multipliers = rows.map(|(one, other)| dot(one, other)).collect();
            // The convolution is symmetric, so it is its own adjoint.
            scale_rows(spectrum, channels, multipliers);
            fourier.adft_into(spectrum, channels, output, scratch)?;
            Ok(of_multipliers)
        })
    }

    /// Runs `work` with room for a spectrum, and with the basis's scratch space.
    fn with_scratch<T: Real, R>(
        &self,
        channels: usize,
        work: impl FnOnce(&mut [T], &mut [f64]) -> R,
    ) -> R {
        let spectrum_length = self.vertex_count() * channels;
        let length = spectrum_length + self.basis.scratch_len(channels);
        let mut space = KEPT_SCRATCH.take();
        if space.len() < length {
            space = vec![0.0; length];
        }
        let mut scratch = &mut space[..];
        let result = work(take_scratch(&mut scratch, spectrum_length), scratch);
        if space.len() <= MAX_KEPT_SCRATCH {
            KEPT_SCRATCH.set(space);
        }
        result
    }
}

fn scale_rows<T: Real>(values: &mut [T], channels: usize, factors: &[f64]) {
    for (row, &factor) in values.chunks_exact_mut(channels).zip(factors) {
        // With the factor rounded to `T`, the compiler multiplies in that precision.
        let factor: f64 = T::from_f64(factor).into();
        for value in row {
            *value = T::from_f64((*value).into() * factor);
        }
    }
}

/// The dot product, in several partial sums, which the compiler can keep in vector lanes.
fn dot<T: Real>(one: &[T], other: &[T]) -> f64 {
    const LANES: usize = 8;
    let ((one, one_rest), (other, other_rest)) =
        (one.as_chunks::<LANES>(), other.as_chunks::<LANES>());
    // Rounding each step to `T` lets the compiler compute in that precision.
    let add_product = |sum: T, one: T, other: T| {
        T::from_f64(sum.into() + T::from_f64(one.into() * other.into()).into())
    };
    let mut sums = [T::default(); LANES];
    for (one, other) in one.iter().zip(other) {
        for lane in 0..LANES {
            sums[lane] = add_product(sums[lane], one[lane], other[lane]);
        }
    }
    for ((sum, &one), &other) in sums.iter_mut().zip(one_rest).zip(other_rest) {
        *sum = add_product(*sum, one, other);
    }
    sums.into_iter().map(Into::into).sum()
}
