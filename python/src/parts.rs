//! Single framelets, and a signal's part in each band.

use fgt_frontend::find_row;
use fgt_runtime::memory;
use fgt_transform::internal;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::Copied;
use crate::failure::Result;
use crate::signal::Ids;
use crate::transform::Transform;
use crate::workers::run;

type Array<'py> = Bound<'py, PyArray1<f64>>;

/// The values on the vertices of the framelet at `node` in `band`.
#[pyfunction]
pub(crate) fn framelet<'py>(
    py: Python<'py>,
    transform: &Transform,
    band: String,
    node: String,
    ids: Ids,
) -> Result<Array<'py>> {
    let plan = transform.0.clone();
    let values = run(py, move || {
        let (band, row) = find_row(&plan, &band, &node, &ids.into_ids())?;
        Ok(plan.framelet(band, row)?)
    })?;
    Ok(PyArray1::from_vec(py, values))
}

/// Each band's part of the signal, in the order of the bands.
#[pyfunction]
pub(crate) fn parts<'py>(
    py: Python<'py>,
    transform: &Transform,
    coefficients: Copied<f64>,
    channels: usize,
) -> Result<Vec<Array<'py>>> {
    let plan = transform.0.clone();
    let parts = run(py, move || {
        let values = plan.bands().len() as f64 * plan.vertex_count() as f64 * channels as f64;
        memory::ensure(8.0 * values, || format!("the parts of {} bands", plan.bands().len()))?;
        let coefficients = plan.coefficients_from(coefficients.0, channels)?;
        let part = |(band, _)| Ok(plan.component(&coefficients, band)?);
        plan.bands().map(part).collect::<Result<Vec<_>>>()
    })?;
    Ok(parts.into_iter().map(|part| PyArray1::from_vec(py, part)).collect())
}

/// Each band's share of the variance of a signal of one channel.
#[pyfunction]
pub(crate) fn variance_shares(
    py: Python<'_>,
    transform: &Transform,
    coefficients: Copied<f64>,
) -> Result<Vec<f64>> {
    let plan = transform.0.clone();
    run(py, move || {
        let coefficients = plan.coefficients_from(coefficients.0, 1)?;
        let shares = internal::variance_shares(&plan, &coefficients, 0..1)?;
        Ok(shares.into_iter().map(|(_, share)| share).collect())
    })
}
