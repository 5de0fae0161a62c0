//! Denoising, filling and compression.

use fgt_frontend::{DenoiseOptions, count_gaps, names};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::chain::Clustering;
use crate::failure::Result;
use crate::graph::Graph;
use crate::options::one_of;
use crate::signal::GivenSignal;
use crate::workers::run_with_caller;

/// The options of [`denoise`], read from a Python dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Denoising {
    sigma: Option<f64>,
    chains: usize,
    rule: String,
    wiener: bool,
    time: bool,
    noise: String,
    guided: bool,
    seed: u64,
}

#[pyfunction]
pub(crate) fn denoise<'py>(
    py: Python<'py>,
    graph: &Graph,
    signal: GivenSignal,
    clustering: Clustering,
    options: Denoising,
) -> Result<Bound<'py, PyDict>> {
    let graph = graph.0.clone();
    let GivenSignal(signal) = signal;
    let Denoising { sigma, chains, rule, wiener, time, noise, guided, seed } = options;
    let noise = one_of("noise", &noise, names::NOISES)?;
    let rule = one_of("rule", &rule, names::RULES)?;
    let options = DenoiseOptions { sigma, chains, rule, wiener, time, noise, guided };
    let result = PyDict::new(py);
    result.set_item("filled", count_gaps(&signal))?;
    let (removed, denoised) = run_with_caller(py, move |caller| {
        let chain = clustering.options(&caller)?;
        let denoised = fgt_frontend::denoise(&graph, &signal, &options, &chain, seed, &caller)?;
        Ok((denoised.removed_variance(signal.values()), denoised))
    })?;
    result.set_item("sigma_reliable", denoised.is_reliable())?;
    result.set_item("variance_removed", removed)?;
    result.set_item("smooth_share", denoised.smooth_share)?;
    result.set_item("sigmas", PyArray1::from_vec(py, denoised.sigmas))?;
    result.set_item("signal", PyArray1::from_vec(py, denoised.signal))?;
    Ok(result)
}

#[pyfunction]
pub(crate) fn fill<'py>(
    py: Python<'py>,
    graph: &Graph,
    signal: GivenSignal,
    time: bool,
    seed: u64,
) -> Result<Bound<'py, PyDict>> {
    let graph = graph.0.clone();
    let filled = run_with_caller(py, move |caller| {
        Ok(fgt_frontend::fill(&graph, &signal.0, time, seed, &caller)?)
    })?;
    let result = PyDict::new(py);
    result.set_item("filled", filled.filled)?;
    result.set_item("method", filled.method())?;
    result.set_item("shares", filled.methods)?;
    result.set_item("validation_rmse", filled.validation_rmse)?;
    result.set_item("signal", PyArray1::from_vec(py, filled.signal))?;
    Ok(result)
}

/// The `budget` is the share of the coefficients to keep and the relative error to reach, of which
/// at most one may be given.
#[pyfunction]
pub(crate) fn compress<'py>(
    py: Python<'py>,
    graph: &Graph,
    signal: GivenSignal,
    clustering: Clustering,
    budget: [Option<f64>; 2],
    seed: u64,
) -> Result<Bound<'py, PyDict>> {
    let graph = graph.0.clone();
    let compressed = run_with_caller(py, move |caller| {
        let chain = clustering.options(&caller)?;
        Ok(fgt_frontend::compress(&graph, &signal.0, budget, &chain, seed, &caller)?)
    })?;
    let result = PyDict::new(py);
    result.set_item("kept", compressed.kept.iter().sum::<usize>())?;
    result.set_item("relative_error", compressed.relative_error)?;
    result.set_item("spectrum", PyArray1::from_vec(py, compressed.spectrum))?;
    result.set_item("signal", PyArray1::from_vec(py, compressed.signal))?;
    Ok(result)
}
