use std::sync::{Arc, OnceLock};

use fgt_basis::{Basis, Buffers, Haar, Real};
use fgt_chain::{Cancellation, Chain, memory};
use fgt_filters::{Band, Bank, Filter, FilterBank};

use crate::coefficients::Layout;
use crate::error::{check_length, check_scratch};
use crate::local::Local;
use crate::origin::Origin;
use crate::polynomial::Polynomial;
use crate::recipe::Engine;
use crate::{Coefficients, Domain, Error, Recipe};

/// A tight framelet system, decimated or not: plan it once, and apply it often.
///
/// A plan is immutable and can be shared between threads. It serves `f64` and `f32` signals of any
/// number of channels, stored row-major with a row for each vertex; a complex signal is two
/// channels. With a Haar basis, planning and both transforms take linear time. Large signals use the
/// current rayon pool, and give the same result on any number of threads.
///
/// ```
/// use fgt_transform::{Bank, Chain, Coarsening, Domain, GraphFamily, Matching, Transform};
///
/// let graph = "grid".parse::<GraphFamily>()?.generate(900, 0)?.graph;
/// let chain = Chain::build(&graph, &Matching::default(), &Coarsening::default(), 0)?;
/// let transform = Transform::haar(&chain, &Bank::paper(2))?.in_domain(Domain::Spectral)?;
///
/// // The `_into` forms allocate nothing.
/// let (mut coefficients, mut scratch) = (transform.zeros(2)?, transform.scratch(2));
/// transform.decompose_into(&vec![1.0_f32; 900 * 2], &mut coefficients, &mut scratch)?;
/// assert_eq!(coefficients.band("v0".parse()?)?[..2], [30.0, 30.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Transform {
    recipe: Recipe,
    layout: Layout,
    local: Option<Arc<Local>>,
    origin: OnceLock<Origin>,
}

#[derive(Clone, Copy)]
enum Direction {
    Decompose,
    Reconstruct,
}

impl Transform {
    /// The paper's transform: the decimated framelets of `bank` on the Haar basis of `chain`.
    ///
    /// # Errors
    /// As [`Transform::decimated`].
    pub fn haar(chain: &Chain, bank: &Bank) -> Result<Self, Error> {
        Self::decimated(Arc::new(Haar::new(chain)), bank)
    }

    /// The decimated framelets of `bank` on any basis, down to its coarsest level.
    ///
    /// # Errors
    /// A bank with a parameter out of range, or with more coefficients than memory holds.
    pub fn decimated(basis: Arc<dyn Basis>, bank: &Bank) -> Result<Self, Error> {
        Self::decimated_to(basis, bank, 0)
    }

    /// As [`Transform::decimated`], stopping at `level`, whose approximation is kept.
    ///
    /// # Errors
    /// No such level, and as [`Transform::decimated`].
    pub fn decimated_to(basis: Arc<dyn Basis>, bank: &Bank, level: usize) -> Result<Self, Error> {
        let count = bank.coefficient_count(basis.sizes())?;
        memory::ensure(16.0 * count as f64, || format!("a filter bank of {count} coefficients"))?;
        let filters = bank.sample(basis.sizes())?;
        Self::from_filters(basis, &filters, level, Filter::compacted)
    }

    /// The decimated framelets of any filters, stopping at `level`, whose approximation is kept.
    ///
    /// # Errors
    /// Filters made for other sizes, or no such level.
    pub fn with_filters(
        basis: Arc<dyn Basis>,
        filters: &FilterBank,
        level: usize,
    ) -> Result<Self, Error> {
        Self::from_filters(basis, filters, level, Filter::clone)
    }

    fn from_filters(
        basis: Arc<dyn Basis>,
        filters: &FilterBank,
        level: usize,
        keep: fn(&Filter) -> Filter,
    ) -> Result<Self, Error> {
        check_filters(&*basis, filters, level)?;
        let generator =
            |band| Ok((band, keep(filters.generator(band).ok_or(Error::NoBand(band))?)));
        let generators =
            filters.bands(level).into_iter().map(generator).collect::<Result<_, Error>>()?;
        Ok(Self::trusted(Recipe::Decimated { basis, generators, domain: Domain::Vertex }))
    }

    /// Rebuilds the transform whose [`Transform::recipe`] this is.
    ///
    /// # Errors
    /// Generators that do not fit the basis or are not tight; a bound that is not positive.
    pub fn from_recipe(recipe: Recipe) -> Result<Self, Error> {
        recipe.check()?;
        Ok(Self::trusted(recipe))
    }

    pub(crate) fn trusted(recipe: Recipe) -> Self {
        let local = if let Recipe::Chebyshev { graph, .. } = &recipe {
            Local::new(graph).map(Arc::new)
        } else {
            None
        };
        Self { layout: recipe.layout(), recipe, local, origin: OnceLock::new() }
    }

    fn origin(&self) -> Result<Origin, Error> {
        // Not inside `get_or_init`: the probe runs on rayon, which may re-enter this call.
        let origin = self.origin.get().copied().map_or_else(|| Origin::of(&self.recipe), Ok)?;
        Ok(*self.origin.get_or_init(|| origin))
    }

    /// Gives coefficients in `domain`; the default is [`Domain::Vertex`].
    ///
    /// # Errors
    /// Chebyshev polynomials have no spectral coefficients.
    pub fn in_domain(mut self, domain: Domain) -> Result<Self, Error> {
        match &mut self.recipe {
            Recipe::Decimated { domain: own, .. } | Recipe::Undecimated { domain: own, .. } => {
                *own = domain
            }
            Recipe::Chebyshev { .. } if domain == Domain::Vertex => {}
            Recipe::Chebyshev { .. } => {
                return Err(Error::Parameter(
                    "Chebyshev polynomials give vertex coefficients only; use the exact form"
                        .into(),
                ));
            }
        }
        Ok(self)
    }

    /// What fixes this transform.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// The frame bounds (A, B), with A‖f‖² ≤ Σ coefficients² ≤ B‖f‖². Their distance from 1 bounds
    /// the round trip's relative error, and is rounding except for polynomials of a low degree.
    pub fn frame_bounds(&self) -> (f64, f64) {
        self.recipe.frame_bounds()
    }

    /// The domain of the coefficients.
    pub fn domain(&self) -> Domain {
        match self.recipe.engine() {
            Engine::Bands(bands) => bands.domain,
            Engine::Polynomial(_) => Domain::Vertex,
        }
    }

    /// The number of rows in a signal, N.
    pub fn vertex_count(&self) -> usize {
        match self.recipe.engine() {
            Engine::Bands(bands) => bands.basis.sizes()[0],
            Engine::Polynomial(polynomial) => polynomial.graph.vertex_count(),
        }
    }

    /// The number of coefficients in one channel, K.
    pub fn coefficient_count(&self) -> usize {
        self.layout.last().map_or(0, |(_, rows)| rows.end)
    }

    /// Each band with its number of rows, in the order of the [`Coefficients`].
    pub fn bands(&self) -> impl ExactSizeIterator<Item = (Band, usize)> {
        self.layout.iter().map(|(band, rows)| (*band, rows.len()))
    }

    /// Coefficients that are all zero, to fill in or to pass to [`Transform::decompose_into`].
    ///
    /// # Errors
    /// No channels, or more than memory holds along with the scratch space.
    pub fn zeros<T: Real>(&self, channels: usize) -> Result<Coefficients<T>, Error> {
        self.coefficients_from(self.room(self.coefficient_count(), channels)?, channels)
    }

    /// Takes `values`, band after band, as coefficients of this transform, without a copy.
    ///
    /// # Errors
    /// Values that are not K × `channels`.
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
    fn room<T: Real>(&self, rows: usize, channels: usize) -> Result<Vec<T>, Error> {
        if channels == 0 {
            return Err(fgt_basis::Error::NoChannels.into());
        }
        let bytes = (size_of::<T>() * rows) as f64 * channels as f64
            + 8.0 * self.scratch_len(channels) as f64;
        memory::ensure(bytes, || format!("a transform into {rows} × {channels} values"))?;
        Ok(vec![T::default(); rows * channels])
    }

    /// Scratch space for the `_into` forms.
    pub fn scratch(&self, channels: usize) -> Vec<f64> {
        vec![0.0; self.scratch_len(channels)]
    }

    fn scratch_len(&self, channels: usize) -> usize {
        match self.recipe.engine() {
            Engine::Bands(bands) => bands.scratch_len(channels),
            Engine::Polynomial(polynomial) => {
                let permuted = self
                    .local
                    .as_ref()
                    .map_or(0, |_| self.vertex_count() + self.coefficient_count());
                polynomial.scratch_len(channels).saturating_add(permuted.saturating_mul(channels))
            }
        }
    }

    /// The framelet coefficients of `signal` (Algorithm 6).
    ///
    /// # Errors
    /// A signal that is not N × `channels`, and as [`Transform::zeros`].
    pub fn decompose<T: Real>(
        &self,
        signal: &[T],
        channels: usize,
    ) -> Result<Coefficients<T>, Error> {
        self.coefficients_from(self.decompose_slice(signal, channels)?, channels)
    }

    /// The signal of `coefficients` (Algorithm 7): the adjoint of the decomposition, and its inverse.
    ///
    /// # Errors
    /// [`Error::OtherTransform`], for coefficients of another chain, basis, bank or domain. A
    /// transform that was planned again from the same ones takes them.
    pub fn reconstruct<T: Real>(&self, coefficients: &Coefficients<T>) -> Result<Vec<T>, Error> {
        let mut signal = vec![T::default(); self.vertex_count() * coefficients.channels];
        self.reconstruct_into(coefficients, &mut signal, &mut self.scratch(coefficients.channels))?;
        Ok(signal)
    }

    /// [`Transform::decompose`] into a plain vector of K × `channels`, band after band.
    ///
    /// # Errors
    /// As [`Transform::decompose`].
    pub fn decompose_slice<T: Real>(&self, signal: &[T], channels: usize) -> Result<Vec<T>, Error> {
        check_length("signal", signal, self.vertex_count(), channels)?;
        let mut values = self.room(self.coefficient_count(), channels)?;
        self.run(
            Direction::Decompose,
            T::buffers(signal, &mut values),
            channels,
            &mut self.scratch(channels),
        )?;
        Ok(values)
    }

    /// [`Transform::reconstruct`] from borrowed `values`, band after band, wherever they came from.
    ///
    /// # Errors
    /// Values that are not K × `channels`; too little memory.
    pub fn reconstruct_slice<T: Real>(
        &self,
        values: &[T],
        channels: usize,
    ) -> Result<Vec<T>, Error> {
        check_length("list of coefficients", values, self.coefficient_count(), channels)?;
        let mut signal = self.room(self.vertex_count(), channels)?;
        self.run(
            Direction::Reconstruct,
            T::buffers(values, &mut signal),
            channels,
            &mut self.scratch(channels),
        )?;
        Ok(signal)
    }

    /// Checks that this transform would take the coefficients of `other`.
    ///
    /// # Errors
    /// [`Error::OtherTransform`].
    #[doc(hidden)]
    pub fn check_inverts(&self, other: &Self) -> Result<(), Error> {
        let is_alike = self.layout == other.layout && self.domain() == other.domain();
        if is_alike && self.origin()? == other.origin()? {
            Ok(())
        } else {
            Err(Error::OtherTransform)
        }
    }

    /// [`Transform::decompose`] without allocation, for as many channels as `coefficients` has.
    ///
    /// # Errors
    /// A buffer of the wrong length, or [`Error::OtherTransform`].
    pub fn decompose_into<T: Real>(
        &self,
        signal: &[T],
        coefficients: &mut Coefficients<T>,
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        self.check(signal, coefficients, scratch)?;
        coefficients.origin = self.origin()?;
        let Coefficients { channels, values, .. } = coefficients;
        self.run(Direction::Decompose, T::buffers(signal, values), *channels, scratch)
    }

    /// [`Transform::reconstruct`] without allocation.
    ///
    /// # Errors
    /// A buffer of the wrong length, or [`Error::OtherTransform`].
    pub fn reconstruct_into<T: Real>(
        &self,
        coefficients: &Coefficients<T>,
        signal: &mut [T],
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        self.check(signal, coefficients, scratch)?;
        if coefficients.origin != self.origin()? {
            return Err(Error::OtherTransform);
        }
        let Coefficients { channels, values, .. } = coefficients;
        self.run(Direction::Reconstruct, T::buffers(values, signal), *channels, scratch)
    }

    /// Not generic, so that the kernels are compiled once, here, and not in each caller's crate.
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
                bands.decompose(input, channels, output, scratch)
            }
            (Engine::Bands(bands), Direction::Reconstruct) => {
                bands.reconstruct(input, channels, output, scratch)
            }
            (Engine::Polynomial(polynomial), _) => {
                let apply = match direction {
                    Direction::Decompose => Polynomial::decompose::<T>,
                    Direction::Reconstruct => Polynomial::reconstruct::<T>,
                };
                match &self.local {
                    Some(local) => local.run(polynomial, input, channels, output, scratch, apply),
                    None => apply(polynomial, input, channels, output, scratch),
                }
                Ok(Cancellation::check()?)
            }
        }
    }

    fn check<T>(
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

pub(crate) fn check_filters(
    basis: &dyn Basis,
    filters: &FilterBank,
    level: usize,
) -> Result<(), Error> {
    if filters.sizes() != basis.sizes() {
        return Err(Error::Parameter(format!(
            "the filters are for the sizes {:?}, but the basis has {:?}",
            filters.sizes(),
            basis.sizes()
        )));
    }
    fgt_basis::Fourier::at_level(basis, level)?;
    Ok(())
}
