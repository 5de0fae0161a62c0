//! Building a transform from its options.

use std::path::PathBuf;

use fgt_formats::Reader;
use fgt_frontend::{DecimatedOptions, UndecimatedOptions, names};
use pyo3::prelude::*;

use crate::chain::Clustering;
use crate::failure::Result;
use crate::graph::Graph;
use crate::options::one_of;
use crate::transform::Transform;
use crate::workers::run_with_caller;

/// The options of [`decimated`], read from a Python dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Decimated {
    bank: PathBuf,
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
    let Decimated { bank, high_passes, zeta, smoothness, stop_level, domain } = options;
    let domain = one_of("domain", &domain, names::DOMAINS)?;
    let options =
        DecimatedOptions { bank: Some(bank), high_passes, zeta, smoothness, stop_level, domain };
    run_with_caller(py, move |caller| {
        let chain = clustering.options(&caller)?;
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
    domain: String,
}

#[pyfunction]
pub(crate) fn undecimated(
    py: Python<'_>,
    graph: &Graph,
    clustering: Clustering,
    options: Undecimated,
) -> Result<Transform> {
    let graph = graph.0.clone();
    let Undecimated { scales, high_passes, band_limited, exact, tolerance, degree, domain } =
        options;
    let domain = one_of("domain", &domain, names::DOMAINS)?;
    let options =
        UndecimatedOptions { scales, high_passes, band_limited, exact, tolerance, degree, domain };
    run_with_caller(py, move |caller| {
        Ok(options.plan(&graph, &clustering.options(&caller)?, 0, &caller)?.into())
    })
}
