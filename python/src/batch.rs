//! The transforms of a batch of graphs in one call, for the layers of a network.

use fgt_transform::basis::internal::{check_length, is_linear};
use fgt_transform::chain::internal::{memory, pages};
use fgt_transform::{Real, internal};
use numpy::PyArray1;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::failure::Result;
use crate::transform::{Operation, Plan, Transform, Values, basis_of, compute, is_quick};

/// The most that a linear basis takes for a vertex, with its filters.
const LINEAR_BYTES_PER_VERTEX: usize = 130;

/// Applies each transform to its own graph's rows. NaN passes through, as in any layer of a network.
#[pyfunction]
pub(crate) fn apply_each<'py>(
    transforms: Vec<PyRef<'py, Transform>>,
    operation: &str,
    values: Values<'py>,
    channels: usize,
) -> Result<Bound<'py, PyAny>> {
    let plans: Vec<Plan> = transforms.iter().map(|transform| transform.0.clone()).collect();
    let operation = Operation::named(operation)?;
    let is_quick = is_quick(&plans, channels);
    match values {
        Values::F64(values) => {
            compute(&values, is_quick, |input| apply(operation, &plans, input, channels, is_quick))
        }
        Values::F32(values) => {
            compute(&values, is_quick, |input| apply(operation, &plans, input, channels, is_quick))
        }
    }
}

fn apply<T: Real>(
    operation: Operation,
    plans: &[Plan],
    mut input: &[T],
    channels: usize,
    is_quick: bool,
) -> Result<Vec<T>> {
    let [rows_in, rows_out] =
        [0, 1].map(|side| plans.iter().map(|plan| operation.rows(plan)[side]).sum::<usize>());
    check_length("tensor", input.len(), rows_in, channels)?;
    let length = rows_out.saturating_mul(channels);
    let scratch = plans.iter().map(|plan| internal::scratch_len(plan, channels)).max();
    let bytes = size_of::<T>() as f64 * length as f64 + 8.0 * scratch.unwrap_or(0) as f64;
    memory::ensure(bytes, || format!("a transform into {length} values"))?;

    let mut output = pages::zeros(length);
    let mut rest = &mut output[..];
    let mut graphs = Vec::with_capacity(plans.len());
    for plan in plans {
        let [own_in, own_out] = operation.rows(plan).map(|rows| rows * channels);
        let (own_input, own_output);
        (own_input, input) = input.split_at(own_in);
        (own_output, rest) = rest.split_at_mut(own_out);
        graphs.push((plan, own_input, own_output));
    }
    let apply_one = |(plan, input, output)| operation.apply(plan, input, channels, output);
    if is_quick {
        graphs.into_iter().try_for_each(apply_one)?;
    } else {
        graphs.into_par_iter().try_for_each(apply_one)?;
    }
    Ok(output)
}

/// Each band's filter, squared, on every vector of the basis: a row of N values for each band.
///
/// Multiplying the bands' spectral coefficients by gains is the same as multiplying the spectrum once,
/// by the sum over the bands of gain × filter².
#[pyfunction]
pub(crate) fn squared_filters<'py>(
    py: Python<'py>,
    transform: &Transform,
) -> Bound<'py, PyArray1<f64>> {
    PyArray1::from_vec(py, internal::squared_filters(&transform.0))
}

/// About how much memory a transform holds, so that a cache of them can have a limit.
#[pyfunction]
pub(crate) fn held_bytes(transform: &Transform) -> usize {
    let vertices = transform.0.vertex_count();
    let is_dense = basis_of(&transform.0).is_some_and(|basis| !is_linear(basis));
    vertices * (LINEAR_BYTES_PER_VERTEX + if is_dense { 8 * vertices } else { 0 })
}
