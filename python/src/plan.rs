//! Building a transform from its options.

use std::path::PathBuf;
use std::sync::Arc;

use fgt_formats::Reader;
use fgt_frontend::{DecimatedOptions, UndecimatedOptions, names};
use fgt_transform::filters::Tables;
use fgt_transform::internal::Purpose;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::Copied;
use crate::chain::Clustering;
use crate::failure::Result;
use crate::graph::Graph;
use crate::options::one_of;
use crate::transform::Transform;
use crate::workers::{run, run_with_caller};

/// The options of [`decimated`], read from a Python dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Decimated {
    bank: Option<PathBuf>,
    /// Instead of a bank, each step's finer size, and its masks one after another, the low pass first.
    masks: Vec<(usize, Copied<f64>)>,
    high_passes: Vec<usize>,
    zeta: Vec<f64>,
    smoothness: Option<usize>,
    stop_level: usize,
    domain: String,
}

#[pyfunction]
pub(crate) fn decimated(
    py: Python<'_>,
    graph: &Graph,
    clustering: Clustering,
    options: Decimated,
) -> Result<Transform> {
    let graph = graph.0.clone();
    let Decimated { bank, masks, high_passes, zeta, smoothness, stop_level, domain } = options;
    let domain = one_of("domain", &domain, names::DOMAINS)?;
    let options = DecimatedOptions { bank, high_passes, zeta, smoothness, stop_level, domain };
    run_with_caller(py, move |caller| {
        let chain = clustering.options(&caller)?;
        if options.bank.is_none() {
            let tables = |(length, values): (usize, Copied<f64>)| {
                let mut masks = values.0.chunks(length).map(<[f64]>::to_vec);
                Tables { low: masks.next().unwrap_or_default(), high: masks.collect() }
            };
            let masks = masks.into_iter().map(tables).collect();
            return Ok(options.plan_masks(masks, &graph, &chain, &caller)?.into());
        }
        Ok(options.plan(&graph, &chain, 0, Reader::default(), &caller)?.into())
    })
}

/// The options of [`undecimated`], read from a Python dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Undecimated {
    scales: usize,
    high_passes: Vec<usize>,
    band_limited: bool,
    exact: bool,
    tolerance: Option<f64>,
    degree: Option<usize>,
    laplacian: String,
    domain: String,
}

impl Undecimated {
    fn parsed(self) -> Result<UndecimatedOptions> {
        Ok(UndecimatedOptions {
            scales: self.scales,
            high_passes: self.high_passes,
            band_limited: self.band_limited,
            exact: self.exact,
            tolerance: self.tolerance,
            degree: self.degree,
            laplacian: one_of("laplacian", &self.laplacian, names::LAPLACIANS)?,
            domain: one_of("domain", &self.domain, names::DOMAINS)?,
        })
    }
}

#[pyfunction]
pub(crate) fn undecimated(
    py: Python<'_>,
    graph: &Graph,
    clustering: Clustering,
    options: Undecimated,
) -> Result<Transform> {
    let (graph, options) = (graph.0.clone(), options.parsed()?);
    run_with_caller(py, move |caller| {
        Ok(options.plan(&graph, &clustering.options(&caller)?, 0, &caller)?.into())
    })
}

/// A tight frame, or else a single filter. `sample` maps an array of eigenvalues to a list with
/// each function's gains.
#[pyfunction]
pub(crate) fn of_functions(
    py: Python<'_>,
    graph: &Graph,
    sample: Py<PyAny>,
    is_frame: bool,
    options: Undecimated,
) -> Result<Transform> {
    let (graph, options, sample) = (graph.0.clone(), options.parsed()?, Arc::new(sample));
    let purpose = if is_frame { Purpose::Frame } else { Purpose::Filter };
    run_with_caller(py, move |caller| {
        let gains = |eigenvalues: &[f64]| {
            let (sample, eigenvalues) = (sample.clone(), eigenvalues.to_vec());
            let tables = caller.ask(move |py| {
                let tables = sample.bind(py).call1((PyArray1::from_vec(py, eigenvalues),))?;
                Ok(tables.extract::<Vec<Copied<f64>>>()?.into_iter().map(|table| table.0).collect())
            });
            // The function's exception is already being raised, so nobody sees this error.
            tables.ok_or_else(|| fgt_transform::Error::Parameter("a filter failed".into()))
        };
        Ok(options.plan_functions(&gains, purpose, &graph, &caller)?.into())
    })
}

#[pyfunction]
pub(crate) fn eigenvalue_bound(py: Python<'_>, graph: &Graph, laplacian: &str) -> Result<f64> {
    let (graph, laplacian) = (graph.0.clone(), one_of("laplacian", laplacian, names::LAPLACIANS)?);
    run(py, move || Ok(laplacian.bound(&graph)))
}
