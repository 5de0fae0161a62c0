//! The forward and the backward pass of FGConv's filter, for a whole batch of graphs in one call.

use std::cell::Cell;
use std::ops::Range;

use fgt_runtime::memory;
use fgt_transform::basis::internal::check_length;
use fgt_transform::{Error, Real, Recipe};
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arrays::slice;
use crate::batch::on_each_graph;
use crate::failure::{Result, invalid};
use crate::transform::{Plan, Transform, Values, is_quick};
use crate::workers::run_borrowed;

/// A thread keeps up to this many values of scratch space. A training loop then does not allocate
/// and clear them for each graph of each step.
const MAX_KEPT_SCRATCH: usize = 1 << 20;

thread_local! {
    static KEPT_SCRATCH: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

/// Each band's filter, with a value for each basis vector of the band's level.
#[pyfunction]
pub(crate) fn generators<'py>(
    py: Python<'py>,
    transform: &Transform,
) -> Result<Vec<Bound<'py, PyArray1<f64>>>> {
    let Recipe::Decimated { generators, .. } = transform.0.recipe() else {
        return Err(invalid("the transform must be decimated"));
    };
    Ok(generators.iter().map(|(_, filter)| PyArray1::from_slice(py, &filter.values())).collect())
}

/// The plans of graphs whose rows follow each other, and the shapes of the arrays that they get.
#[pyclass(frozen, module = "fgt_transform._native")]
pub(crate) struct Convolution {
    plans: Vec<Plan>,
    channels: usize,
    gains_shape: [usize; 2],
}

type OfGraph<'a> = fgt_transform::Convolution<'a>;
type Pair<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

#[pymethods]
impl Convolution {
    #[new]
    fn new(
        transforms: Vec<PyRef<'_, Transform>>,
        channels: usize,
        gains_shape: [usize; 2],
    ) -> Self {
        let plans = transforms.iter().map(|transform| transform.0.clone()).collect();
        Self { plans, channels, gains_shape }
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
    fn of_graph(&self, graph: usize) -> Result<OfGraph<'_>> {
        Ok(OfGraph::new(&self.plans[graph])?.with_gain_table(self.gains_shape)?)
    }

    fn forward_in<'py, T: Real + Element>(
        &self,
        signal: &PyReadonlyArray1<'py, T>,
        gains: &Bound<'py, PyAny>,
    ) -> Result<Bound<'py, PyAny>> {
        let (py, gains) = (signal.py(), same_type(gains)?);
        let (signal, gains) = (slice(signal)?, slice::<T>(&gains)?);
        let (output, _) = self.run(py, &[signal], |filter, own, output, scratch| {
            filter.apply_into(gains, &signal[own], self.channels, output, scratch)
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
        let (of_signal, of_multipliers) =
            self.run(py, &inputs, |filter, own, output, scratch| {
                let inputs = inputs.map(|input| &input[own.clone()]);
                filter.backward_into(gains, inputs, self.channels, output, scratch)
            })?;
        // The graphs are added in their order, so the sum does not depend on the threads.
        let mut of_gains = vec![0.0; gains.len()];
        for (graph, own) in of_multipliers.iter().enumerate() {
            self.of_graph(graph)?.add_gain_gradients(own, &mut of_gains);
        }
        let of_gains = PyArray1::from_iter(py, of_gains.into_iter().map(T::from_f64));
        Ok((PyArray1::from_vec(py, of_signal).into_any(), of_gains.into_any()))
    }

    /// Checks the lengths of `inputs`, and runs `work` with each graph's filter and scratch space, as
    /// [`on_each_graph`] does.
    fn run<T: Real, R: Send>(
        &self,
        py: Python<'_>,
        inputs: &[&[T]],
        work: impl Fn(OfGraph<'_>, Range<usize>, &mut [T], &mut [f64]) -> Result<R, Error> + Sync,
    ) -> Result<(Vec<T>, Vec<R>)> {
        let rows = self.plans.iter().map(|plan| plan.vertex_count()).sum();
        for input in inputs {
            check_length("tensor", input.len(), rows, self.channels)?;
        }
        let length = rows * self.channels;
        // That is the output, and room for a spectrum and for scratch space in double precision.
        let bytes = (size_of::<T>() + 2 * size_of::<f64>()) as f64 * length as f64;
        memory::ensure(bytes, || format!("a convolution of {length} values"))?;
        let is_quick = is_quick(&self.plans, self.channels);

        run_borrowed(py, is_quick, || {
            let lengths = self.plans.iter().map(|plan| [plan.vertex_count() * self.channels; 2]);
            on_each_graph(lengths, is_quick, |graph, own, output| {
                let filter = self.of_graph(graph)?;
                let mut scratch = KEPT_SCRATCH.take();
                if scratch.len() < filter.scratch_len(self.channels) {
                    scratch = filter.scratch(self.channels);
                }
                let result = work(filter, own, output, &mut scratch);
                if scratch.len() <= MAX_KEPT_SCRATCH {
                    KEPT_SCRATCH.set(scratch);
                }
                Ok(result?)
            })
        })
    }
}

fn same_type<'py, T: Element>(array: &Bound<'py, PyAny>) -> Result<PyReadonlyArray1<'py, T>> {
    array.extract().map_err(|_| invalid("the arrays must be flat, and of one type"))
}
