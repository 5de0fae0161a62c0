//! Filtering by a gain for each spectral coefficient, with the gradients that training needs.

use fgt_basis::internal::{Bands, take_scratch};
use fgt_basis::{Fourier, Real};
use fgt_filters::Stretch;
use fgt_filters::internal::for_each_stretch;

use crate::error::{check_length, check_scratch};
use crate::recipe::Engine;
use crate::{Error, Transform};

/// The framelet convolution V·diag(g)·W: decompose, multiply each spectral coefficient by its gain,
/// and reconstruct.
///
/// Here W is the decomposition, V the reconstruction and g the gains. The product collapses to one
/// multiplier per basis vector, the sum over the bands of gain·generator². So it costs two Fourier
/// transforms, and never forms the coefficients. Gains are laid out as the
/// [`Coefficients`](crate::Coefficients) of one channel, and serve every channel.
///
/// ```
/// # use fgt_transform::*;
/// # let graph = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)])?;
/// # let transform = Transform::haar(&Chain::from_parents(&graph, vec![vec![0, 0, 1, 1]])?, &Bank::paper(2))?;
/// let gains = vec![2.0_f64; transform.coefficient_count()];
/// let doubled = Convolution::new(&transform)?.apply(&gains, &[1.0, 3.0, 6.0, 8.0], 1)?;
/// assert!((doubled[3] - 16.0).abs() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Convolution<'a> {
    bands: Bands<'a>,
    gain_count: usize,
    /// The distance between the bands' first gains, if they do not follow each other directly.
    row_length: Option<usize>,
}

/// The gradients of a loss with respect to a [`Convolution`]'s arguments.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Gradients<T> {
    /// With respect to the signal.
    pub signal: Vec<T>,
    /// With respect to the gains.
    pub gains: Vec<T>,
}

impl<'a> Convolution<'a> {
    /// The convolution of `transform`, whatever its domain.
    ///
    /// # Errors
    /// Returns an error for a Chebyshev transform, which has no spectral coefficients.
    pub fn new(transform: &'a Transform) -> Result<Self, Error> {
        match transform.recipe().engine() {
            Engine::Bands(bands) => {
                Ok(Self { bands, gain_count: transform.coefficient_count(), row_length: None })
            }
            Engine::Polynomial(_) => Err(Error::Parameter(
                "a convolution needs a basis, which Chebyshev polynomials lack".into(),
            )),
        }
    }

    /// Takes the gains as a table of this `shape`, so that graphs of several sizes can share them.
    /// Each band uses the start of its row.
    #[doc(hidden)]
    pub fn with_gain_table(self, shape: [usize; 2]) -> Result<Self, Error> {
        let [rows, row_length] = shape;
        if rows < self.bands.generators.len() || row_length < self.fourier().size() {
            return Err(Error::Parameter("the table of gains is too small for the graph".into()));
        }
        Ok(Self { gain_count: rows * row_length, row_length: Some(row_length), ..self })
    }

    fn fourier(&self) -> Fourier<'a> {
        Fourier::new(self.bands.basis)
    }

    #[doc(hidden)]
    pub fn scratch_len(&self, channels: usize) -> usize {
        self.fourier()
            .size()
            .saturating_mul(channels.saturating_add(1))
            .saturating_add(self.bands.basis.scratch_len(channels))
    }

    /// Scratch space for [`Convolution::apply_into`].
    pub fn scratch(&self, channels: usize) -> Vec<f64> {
        vec![0.0; self.scratch_len(channels)]
    }

    /// Filters `signal` by `gains`.
    ///
    /// # Errors
    /// Returns an error if there is not one gain for each coefficient, or if `signal` is not N ×
    /// `channels`.
    pub fn apply<T: Real>(
        &self,
        gains: &[T],
        signal: &[T],
        channels: usize,
    ) -> Result<Vec<T>, Error> {
        check_length("signal", signal, self.fourier().size(), channels)?;
        let mut output = vec![T::default(); signal.len()];
        self.apply_into(gains, signal, channels, &mut output, &mut self.scratch(channels))?;
        Ok(output)
    }

    /// [`Convolution::apply`] without allocation.
    ///
    /// # Errors
    /// Fails as [`Convolution::apply`] does, and also if `output` is not as long as `signal` or
    /// `scratch` is too short.
    pub fn apply_into<T: Real>(
        &self,
        gains: &[T],
        signal: &[T],
        channels: usize,
        output: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<(), Error> {
        check_length("signal", signal, self.fourier().size(), channels)?;
        check_scratch(scratch, self.scratch_len(channels))?;
        let multipliers = take_scratch(&mut scratch, self.fourier().size());
        let spectrum = take_scratch(&mut scratch, signal.len());
        self.fourier().dft_into(signal, channels, spectrum, scratch)?;
        self.filter(gains, multipliers, spectrum, channels)?;
        Ok(self.fourier().adft_into(spectrum, channels, output, scratch)?)
    }

    /// The gradients of a loss, given `upstream`, its gradient with respect to the output of
    /// [`Convolution::apply`]. It costs three Fourier transforms.
    ///
    /// # Errors
    /// Returns an error if there is not one gain for each coefficient, or if `signal` or `upstream`
    /// is not N × `channels`.
    pub fn gradients<T: Real>(
        &self,
        gains: &[T],
        signal: &[T],
        upstream: &[T],
        channels: usize,
    ) -> Result<Gradients<T>, Error> {
        check_length("signal", signal, self.fourier().size(), channels)?;
        let mut of_signal = vec![T::default(); signal.len()];
        let scratch = &mut self.scratch(channels);
        let of_multipliers =
            self.backward_into(gains, [signal, upstream], channels, &mut of_signal, scratch)?;
        let mut of_gains = vec![0.0; self.gain_count];
        self.add_gain_gradients(&of_multipliers, &mut of_gains);
        Ok(Gradients { signal: of_signal, gains: of_gains.into_iter().map(T::from_f64).collect() })
    }

    /// Writes the signal's gradient to `output`, and returns the multipliers' gradient. The
    /// signal's spectrum is computed again, which costs no more than storing it would.
    #[doc(hidden)]
    pub fn backward_into<T: Real>(
        &self,
        gains: &[T],
        [signal, upstream]: [&[T]; 2],
        channels: usize,
        output: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<Vec<f64>, Error> {
        let fourier = self.fourier();
        check_length("signal", signal, fourier.size(), channels)?;
        check_scratch(scratch, self.scratch_len(channels))?;
        let multipliers = take_scratch(&mut scratch, fourier.size());
        let spectrum = take_scratch(&mut scratch, signal.len());
        // Until the last step, `output` holds the signal's spectrum.
        fourier.dft_into(signal, channels, output, scratch)?;
        fourier.dft_into(upstream, channels, spectrum, scratch)?;
        let of_multipliers = row_products(spectrum, output, channels);
        // The convolution is its own adjoint.
        self.filter(gains, multipliers, spectrum, channels)?;
        fourier.adft_into(spectrum, channels, output, scratch)?;
        Ok(of_multipliers)
    }

    /// Adds to the gains' gradient what follows from the multipliers'.
    #[doc(hidden)]
    pub fn add_gain_gradients(&self, of_multipliers: &[f64], sums: &mut [f64]) {
        self.for_each_gain(|gain, vector, generator| {
            sums[gain] += generator * generator * of_multipliers[vector]
        });
    }

    /// The convolution of two signals, g ⋆ f = V(Wg ⊙ Wf), for a `kernel` g of one channel.
    ///
    /// # Errors
    /// Returns an error if `kernel` is not of length N, or if `signal` is not N × `channels`.
    pub fn of_signals<T: Real>(
        &self,
        kernel: &[T],
        signal: &[T],
        channels: usize,
    ) -> Result<Vec<T>, Error> {
        let spectrum = self.fourier().dft(kernel, 1)?;
        let mut gains = vec![T::default(); self.gain_count];
        self.for_each_gain(|gain, vector, generator| {
            gains[gain] = T::from_f64(generator * spectrum[vector].into())
        });
        self.apply(&gains, signal, channels)
    }

    /// Scales each row of `spectrum` by its Σ gain·generator². `multipliers` is scratch space.
    fn filter<T: Real>(
        &self,
        gains: &[T],
        multipliers: &mut [f64],
        spectrum: &mut [T],
        channels: usize,
    ) -> Result<(), Error> {
        check_length("list of gains", gains, self.gain_count, 1)?;
        multipliers.fill(0.0);
        self.for_each_gain(|gain, vector, generator| {
            multipliers[vector] += gains[gain].into() * generator * generator
        });
        for (row, multiplier) in spectrum.chunks_exact_mut(channels).zip(multipliers) {
            row.iter_mut().for_each(|value| *value = T::from_f64(*multiplier * (*value).into()));
        }
        Ok(())
    }

    /// Calls `visit` with each gain's index, its basis vector's index and the generator's value
    /// there. The generators' runs of zeros are skipped.
    fn for_each_gain(&self, mut visit: impl FnMut(usize, usize, f64)) {
        let mut first = 0;
        for (_, generator) in self.bands.generators {
            for_each_stretch(generator, 0..generator.size(), |vectors, stretch| match stretch {
                Stretch::Zeros => {}
                Stretch::Ones => vectors.for_each(|vector| visit(first + vector, vector, 1.0)),
                Stretch::Values(values) => vectors
                    .zip(values)
                    .for_each(|(vector, &value)| visit(first + vector, vector, value)),
            });
            first += self.row_length.unwrap_or(generator.size());
        }
    }
}

/// The dot product of each pair of rows. Several partial sums let the compiler use vector lanes.
fn row_products<T: Real>(one: &[T], other: &[T], channels: usize) -> Vec<f64> {
    const LANES: usize = 8;
    let mut products = Vec::with_capacity(one.len() / channels);
    for (one, other) in one.chunks_exact(channels).zip(other.chunks_exact(channels)) {
        let mut sums = [0.0; LANES];
        for (one, other) in one.chunks(LANES).zip(other.chunks(LANES)) {
            for ((sum, &one), &other) in sums.iter_mut().zip(one).zip(other) {
                *sum += one.into() * other.into();
            }
        }
        products.push(sums.iter().sum());
    }
    products
}
