//! The framelet convolution V·G·W with a trainable gain for each spectral coefficient, and its
//! gradients, for the layers of a network.
//!
//! W decomposes, G multiplies each coefficient by its gain, and V reconstructs. All bands share one
//! basis, so the product multiplies each basis vector by a single number, its *multiplier*: the sum
//! over the bands of gain × filter². The convolution is thus one DFT and one adjoint, however many
//! bands there are.

use std::sync::Arc;

use fgt_basis::internal::check_length;

use crate::{Basis, Error, Fourier, Real, Recipe, Transform};

/// A graph's basis and filters, in the form that the convolution needs.
pub struct GainFilter {
    basis: Arc<dyn Basis>,
    /// Each band's filter, squared, with a value for each basis vector of the band's level.
    squares: Vec<Vec<f64>>,
}

/// Buffers that one thread reuses from graph to graph, so that they stay in its cache.
#[derive(Default)]
pub struct GainBuffers<T> {
    spectrum: Vec<T>,
    signal_spectrum: Vec<T>,
    scratch: Vec<f64>,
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
        buffers: &mut GainBuffers<T>,
    ) -> Result<(), Error> {
        let GainBuffers { spectrum, scratch, .. } = buffers;
        self.dft(signal, channels, spectrum, scratch)?;
        self.scaled_adft(multipliers, spectrum, channels, output, scratch)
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
        buffers: &mut GainBuffers<T>,
    ) -> Result<Vec<f64>, Error> {
        let GainBuffers { spectrum, signal_spectrum, scratch } = buffers;
        self.dft(signal, channels, signal_spectrum, scratch)?;
        self.dft(gradient, channels, spectrum, scratch)?;
        let rows = spectrum.chunks_exact(channels).zip(signal_spectrum.chunks_exact(channels));
        let of_multipliers = rows.map(|(one, other)| dot(one, other)).collect();
        // The convolution is symmetric, so it is its own adjoint.
        self.scaled_adft(multipliers, spectrum, channels, output, scratch)?;
        Ok(of_multipliers)
    }

    fn dft<T: Real>(
        &self,
        signal: &[T],
        channels: usize,
        spectrum: &mut Vec<T>,
        scratch: &mut Vec<f64>,
    ) -> Result<(), Error> {
        check_length("signal", signal.len(), self.vertex_count(), channels)?;
        spectrum.resize(signal.len(), T::default());
        scratch.resize(self.basis.scratch_len(channels), 0.0);
        Ok(Fourier::new(self.basis()).dft_into(signal, channels, spectrum, scratch)?)
    }

    fn scaled_adft<T: Real>(
        &self,
        multipliers: &[f64],
        spectrum: &mut [T],
        channels: usize,
        output: &mut [T],
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        for (row, multiplier) in spectrum.chunks_exact_mut(channels).zip(multipliers) {
            for value in row {
                *value = T::from_f64((*value).into() * multiplier);
            }
        }
        Ok(Fourier::new(self.basis()).adft_into(spectrum, channels, output, scratch)?)
    }
}

/// The dot product, in several partial sums, which the compiler can keep in vector lanes.
fn dot<T: Real>(one: &[T], other: &[T]) -> f64 {
    const LANES: usize = 8;
    let ((one, one_rest), (other, other_rest)) =
        (one.as_chunks::<LANES>(), other.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (one, other) in one.iter().zip(other) {
        for lane in 0..LANES {
            sums[lane] += one[lane].into() * other[lane].into();
        }
    }
    for ((sum, &one), &other) in sums.iter_mut().zip(one_rest).zip(other_rest) {
        *sum += one.into() * other.into();
    }
    sums.iter().sum()
}
