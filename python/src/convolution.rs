//! The forward and the backward pass of FGConv's filter, for a whole batch of graphs in one call.

use std::ops::Range;
use std::sync::Arc;

use fgt_transform::basis::internal::{check_length, is_linear};
use fgt_transform::chain::internal::{memory, threads};
use fgt_transform::internal::GainFilter;
use fgt_transform::{Error, Real};
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arrays::slice;
use crate::batch::on_each_graph;
use crate::failure::{Result, invalid};
use crate::transform::{Transform, Values};
use crate::workers::run_borrowed;

/// One graph's part in the convolution.
#[pyclass(frozen, module = "fgt_transform._native")]
pub(crate) struct Filter(Arc<GainFilter>);

#[pymethods]
impl Filter {
    #[new]
    fn new(transform: &Transform) -> Result<Self> {
        let filter = GainFilter::of(&transform.0);
        Ok(Self(Arc::new(filter.ok_or_else(|| invalid("the transform must be decimated"))?)))
    }

    /// Each band's filter, squared.
    fn squares<'py>(&self, py: Python<'py>) -> Vec<Bound<'py, PyArray1<f64>>> {
        self.0.squares().iter().map(|squares| PyArray1::from_slice(py, squares)).collect()
    }
}

/// The filters of graphs whose rows follow each other, and the shapes of the arrays that they get.
#[pyclass(frozen, module = "fgt_transform._native")]
pub(crate) struct Convolution {
    filters: Vec<Arc<GainFilter>>,
    channels: usize,
    gains_per_band: usize,
}

type Pair<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

#[pymethods]
impl Convolution {
    #[new]
    fn new(filters: Vec<PyRef<'_, Filter>>, channels: usize, gains_per_band: usize) -> Self {
        let filters = filters.iter().map(|filter| filter.0.clone()).collect();
        Self { filters, channels, gains_per_band: gains_per_band.max(1) }
    }

    /// The filtered signal. `gains` has the signal's type.
    fn forward<'py>(
        &self,
        signal: Values<'py>,
        gains: &Bound<'py, PyAny>,
    ) -> Result<Bound<'py, PyAny>> {
        match signal {
            Values::F64(signal) => self.forward_in(&signal, gains),
            Values::F32(signal) => self.forward_in(&signal, gains),
        }
    }

    /// The gradients of the signal and of the gains, given that of the output.
    fn backward<'py>(
        &self,
        signal: Values<'py>,
        gains: &Bound<'py, PyAny>,
        gradient: &Bound<'py, PyAny>,
    ) -> Result<Pair<'py>> {
        match signal {
            Values::F64(signal) => self.backward_in(&signal, gains, gradient),
            Values::F32(signal) => self.backward_in(&signal, gains, gradient),
        }
    }
}

impl Convolution {
    fn forward_in<'py, T: Real + Element>(
        &self,
        signal: &PyReadonlyArray1<'py, T>,
        gains: &Bound<'py, PyAny>,
    ) -> Result<Bound<'py, PyAny>> {
        let (py, gains) = (signal.py(), same_type(gains)?);
        let (signal, gains) = (slice(signal)?, slice::<T>(&gains)?);
        let (output, _) = self.run(py, &[signal], |filter, own, output| {
            let multipliers = filter.multipliers(gains, self.gains_per_band);
            filter.forward(&multipliers, &signal[own], self.channels, output)
        })?;
        Ok(PyArray1::from_vec(py, output).into_any())
    }

    fn backward_in<'py, T: Real + Element>(
        &self,
        signal: &PyReadonlyArray1<'py, T>,
        gains: &Bound<'py, PyAny>,
        gradient: &Bound<'py, PyAny>,
    ) -> Result<Pair<'py>> {
        let (py, gains, gradient) = (signal.py(), same_type(gains)?, same_type(gradient)?);
        let (inputs, gains) = ([slice(signal)?, slice(&gradient)?], slice::<T>(&gains)?);
        let (of_signal, of_multipliers) = self.run(py, &inputs, |filter, own, output| {
            let multipliers = filter.multipliers(gains, self.gains_per_band);
            let inputs = inputs.map(|input| &input[own.clone()]);
            filter.backward(&multipliers, inputs, self.channels, output)
        })?;
        // The graphs are added in their order, so the sum does not depend on the threads.
        let mut of_gains = vec![0.0; gains.len()];
        for (filter, own) in self.filters.iter().zip(&of_multipliers) {
            filter.add_gain_gradient(own, &mut of_gains, self.gains_per_band);
        }
        let of_gains = PyArray1::from_iter(py, of_gains.into_iter().map(T::from_f64));
        Ok((PyArray1::from_vec(py, of_signal).into_any(), of_gains.into_any()))
    }

    /// Checks the lengths of `inputs`, and runs `work` with each graph's filter, as
    /// [`on_each_graph`] does.
    fn run<T: Real, R: Send>(
        &self,
        py: Python<'_>,
        inputs: &[&[T]],
        work: impl Fn(&GainFilter, Range<usize>, &mut [T]) -> std::result::Result<R, Error> + Sync,
    ) -> Result<(Vec<T>, Vec<R>)> {
        let rows = self.filters.iter().map(|filter| filter.vertex_count()).sum();
        for input in inputs {
            check_length("tensor", input.len(), rows, self.channels)?;
        }
        let length = rows * self.channels;
        // That is the output, and room for a spectrum and for scratch space in double precision.
        let bytes = (size_of::<T>() + 2 * size_of::<f64>()) as f64 * length as f64;
        memory::ensure(bytes, || format!("a convolution of {length} values"))?;
        let is_quick = threads::useful_count(length) == 1
            && self.filters.iter().all(|filter| is_linear(filter.basis()));

        run_borrowed(py, is_quick, || {
            let lengths =
                self.filters.iter().map(|filter| [filter.vertex_count() * self.channels; 2]);
            on_each_graph(lengths, is_quick, |graph, own, output| {
                Ok(work(&self.filters[graph], own, output)?)
            })
        })
    }
}

fn same_type<'py, T: Element>(array: &Bound<'py, PyAny>) -> Result<PyReadonlyArray1<'py, T>> {
    array.extract().map_err(|_| invalid("the arrays must be flat, and of one type"))
}
