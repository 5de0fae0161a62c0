//! Applying a transform to NumPy's arrays, which are borrowed and not copied.

use std::sync::Arc;

use fgt_runtime::{memory, pages};
use fgt_transform::basis::internal::are_below;
use fgt_transform::internal::Direction;
use fgt_transform::{Basis, Domain, Error, Fourier, Real, Recipe, internal};
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::arrays::slice;
use crate::failure::{Result, invalid};
use crate::options::one_of;
use crate::workers::{run, run_borrowed};

/// No sum of values below this size overflows, even in single precision.
const SAFE_SIZE: f64 = 1e25;

/// A transform with all its set-up done, shared between Python's object and the work that uses it.
pub(crate) type Plan = Arc<fgt_transform::Transform>;

#[pyclass(frozen, module = "fgt_transform._native")]
pub(crate) struct Transform(pub(crate) Plan);

impl From<fgt_transform::Transform> for Transform {
    fn from(transform: fgt_transform::Transform) -> Self {
        Self(transform.into())
    }
}

type Reals<'py> = Bound<'py, PyArray1<f64>>;

/// A flat array in either precision.
#[derive(FromPyObject)]
pub(crate) enum Values<'py> {
    F64(PyReadonlyArray1<'py, f64>),
    F32(PyReadonlyArray1<'py, f32>),
}

#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Decompose,
    Reconstruct,
    Dft,
    Adft,
}

/// The transform's basis, or `None` for Chebyshev polynomials, which have none.
pub(crate) fn basis_of(plan: &Plan) -> Option<&dyn Basis> {
    match plan.recipe() {
        Recipe::Decimated { basis, .. } | Recipe::Undecimated { basis, .. } => Some(&**basis),
        _ => None,
    }
}

/// Whether the work is so small that it uses no thread pool, and need not watch for Ctrl-C.
pub(crate) fn is_quick(plans: &[Plan], channels: usize) -> bool {
    internal::is_quick(plans.iter().map(|plan| &**plan), channels)
}

/// Runs `work` on `values` without the GIL, and returns its result as a new NumPy array.
pub(crate) fn compute<'py, T: Element + Sync>(
    values: &PyReadonlyArray1<'py, T>,
    is_quick: bool,
    work: impl FnOnce(&[T]) -> Result<Vec<T>> + Send,
) -> Result<Bound<'py, PyAny>> {
    let (py, input) = (values.py(), slice(values)?);
    Ok(PyArray1::from_vec(py, run_borrowed(py, is_quick, || work(input))?).into_any())
}

impl Operation {
    pub(crate) fn named(name: &str) -> Result<Self> {
        let names = [
            ("dft", Self::Dft),
            ("adft", Self::Adft),
            ("decompose", Self::Decompose),
            ("reconstruct", Self::Reconstruct),
        ];
        one_of("operation", name, &names)
    }

    /// The numbers of rows in the input and in the output.
    pub(crate) fn rows(self, plan: &Plan) -> [usize; 2] {
        let (vertices, coefficients) = (plan.vertex_count(), plan.coefficient_count());
        match self {
            Self::Decompose => [vertices, coefficients],
            Self::Reconstruct => [coefficients, vertices],
            Self::Dft | Self::Adft => [vertices; 2],
        }
    }

    /// Allocates the output, after checking that it and the scratch space fit in memory.
    fn zeros<T: Real>(self, plan: &Plan, channels: usize) -> Result<Vec<T>> {
        let length = self.rows(plan)[1].saturating_mul(channels);
        let bytes = size_of::<T>() as f64 * length as f64
            + 8.0 * internal::scratch_len(plan, channels) as f64;
        memory::ensure(bytes, || format!("a transform into {length} values"))?;
        Ok(pages::zeros(length))
    }

    pub(crate) fn apply<T: Real>(
        self,
        plan: &Plan,
        input: &[T],
        channels: usize,
        output: &mut [T],
    ) -> Result<()> {
        let direction = match self {
            Self::Decompose => Direction::Decompose,
            Self::Reconstruct => Direction::Reconstruct,
            Self::Dft | Self::Adft => {
                let basis = basis_of(plan).ok_or_else(|| {
                    invalid("Chebyshev polynomials have no basis; use exact=True")
                })?;
                let fourier = Fourier::new(basis);
                let apply =
                    if matches!(self, Self::Dft) { Fourier::dft_into } else { Fourier::adft_into };
                return internal::with_scratch(plan, basis.scratch_len(channels), |scratch| {
                    Ok(apply(&fourier, input, channels, output, scratch)?)
                });
            }
        };
        Ok(internal::apply_into(plan, direction, input, channels, output)?)
    }

    /// As [`Operation::apply`], but returns an error if a value is not finite or the result
    /// overflows.
    fn apply_to_finite<T: Real>(
        self,
        plan: &Plan,
        input: &[T],
        channels: usize,
        output: &mut [T],
    ) -> Result<()> {
        self.apply(plan, input, channels, output)?;
        // Input of a safe size cannot give output that is not finite. A signal is far shorter than
        // its bands, so checking it instead spares most of a pass.
        if (input.len() < output.len() && are_below(input, SAFE_SIZE))
            || are_below(output, f64::INFINITY)
        {
            return Ok(());
        }
        let is_finite = |&value: &T| value.into().is_finite();
        Err(invalid(match input.iter().position(|value| !is_finite(value)) {
            Some(index) => {
                let error = Error::NotFinite { index, value: input[index].into() };
                format!("{error} (it is in row {}); fill() fills a signal's gaps", index / channels)
            }
            None => "the result overflows; scale the values down".into(),
        }))
    }

    /// The result, in `out` if that is given, and else in a new array.
    fn on_array<'py, T: Real + Element>(
        self,
        plan: &Plan,
        values: &PyReadonlyArray1<'py, T>,
        channels: usize,
        out: Option<Bound<'py, PyAny>>,
    ) -> Result<Bound<'py, PyAny>> {
        let is_quick = is_quick(std::slice::from_ref(plan), channels);
        let Some(out) = out else {
            return compute(values, is_quick, |input| {
                let mut output = self.zeros(plan, channels)?;
                self.apply_to_finite(plan, input, channels, &mut output)?;
                Ok(output)
            });
        };
        let unusable =
            || invalid("out must be a writable, contiguous array that no other call is using");
        let mut writable: PyReadwriteArray1<'py, T> = out
            .cast::<PyArray1<T>>()
            .ok()
            .and_then(|array| array.try_readwrite().ok())
            .ok_or_else(unusable)?;
        let (input, output) = (slice(values)?, writable.as_slice_mut().map_err(|_| unusable())?);
        run_borrowed(out.py(), is_quick, || self.apply_to_finite(plan, input, channels, output))?;
        Ok(out)
    }
}

#[pymethods]
impl Transform {
    fn apply<'py>(
        &self,
        operation: &str,
        values: Values<'py>,
        channels: usize,
        out: Option<Bound<'py, PyAny>>,
    ) -> Result<Bound<'py, PyAny>> {
        let operation = Operation::named(operation)?;
        match values {
            Values::F64(values) => operation.on_array(&self.0, &values, channels, out),
            Values::F32(values) => operation.on_array(&self.0, &values, channels, out),
        }
    }

    /// Returns an error unless this transform can reconstruct the coefficients of `other`.
    fn check_inverts(&self, py: Python<'_>, other: &Self) -> Result<()> {
        let plans = [self.0.clone(), other.0.clone()];
        run(py, move || Ok(internal::check_inverts(&plans[0], &plans[1])?))
    }

    /// Each band's name and number of rows.
    fn bands(&self) -> Vec<(String, usize)> {
        self.0.bands().map(|(band, rows)| (band.to_string(), rows)).collect()
    }

    fn is_spectral(&self) -> bool {
        self.0.domain() == Domain::Spectral
    }

    fn frame_bounds(&self, py: Python<'_>) -> Result<(f64, f64)> {
        let plan = self.0.clone();
        run(py, move || Ok(plan.frame_bounds()))
    }

    fn degree(&self) -> Option<usize> {
        internal::degree(&self.0)
    }

    /// The eigenvalues at which the gains are sampled, unless on a chain, and each band's gains.
    fn responses<'py>(&self, py: Python<'py>) -> Result<(Option<Reals<'py>>, Vec<Reals<'py>>)> {
        let plan = self.0.clone();
        let found = run(py, move || Ok(internal::responses(&plan)))?;
        let array = |values| PyArray1::from_vec(py, values);
        Ok((found.eigenvalues.map(array), found.gains.into_iter().map(array).collect()))
    }

    #[staticmethod]
    fn filter_from_bytes(py: Python<'_>, stored: &[u8]) -> Result<Self> {
        let bytes = stored.to_vec();
        run(py, move || {
            let recipe = fgt_formats::internal::recipe_from_bytes(bytes)?;
            Ok(internal::filter_from_recipe(recipe)?.into())
        })
    }

    fn to_bytes(&self, py: Python<'_>) -> Result<Vec<u8>> {
        let plan = self.0.clone();
        run(py, move || Ok(fgt_formats::transform_to_bytes(&plan)?))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, stored: &[u8]) -> Result<Self> {
        let bytes = stored.to_vec();
        run(py, move || Ok(fgt_formats::transform_from_bytes(bytes)?.into()))
    }
}
