//! From options to a transform.

use std::path::PathBuf;

use fgt_formats::Reader;
use fgt_transform::{Accuracy, Bank, BasisKind, Domain, Dyadic};
use pyo3::prelude::*;

use crate::chain::Chain;
use crate::failure::{Result, invalid};
use crate::graph::Graph;
use crate::options::{Noticed, one_of};
use crate::transform::Transform;
use crate::workers::run;

fn domain(name: &str) -> Result<Domain> {
    one_of("domain", name, &[("vertex", Domain::Vertex), ("spectral", Domain::Spectral)])
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Decimated {
    bank: PathBuf,
    basis: String,
    high_passes: Vec<usize>,
    zeta: Vec<f64>,
    smoothness: Option<usize>,
    stop_level: usize,
    domain: String,
}

#[pyfunction]
pub(crate) fn decimated(
    py: Python<'_>,
    chain: &Chain,
    options: Decimated,
) -> Result<Noticed<Transform>> {
    let chain = chain.0.clone();
    run(py, move || {
        let Decimated { bank, high_passes, zeta, smoothness, stop_level, .. } = &options;
        let domain = domain(&options.domain)?;
        let kind: BasisKind = options.basis.parse()?;
        let name = bank.to_string_lossy();
        let mut reader = Reader::default();
        let transform = match Bank::named(&name, high_passes, zeta, *smoothness) {
            Some(bank) => {
                fgt_transform::Transform::decimated_to(kind.build(&chain)?, &bank, *stop_level)?
            }
            None if !bank.exists() => {
                return Err(invalid(format!(
                    "the bank '{name}' is no file, and not one of paper, authors, general and sharp"
                )));
            }
            None if !high_passes.is_empty() || !zeta.is_empty() || smoothness.is_some() => {
                return Err(invalid(
                    "a file fixes its own filters; leave out high_passes, zeta and smoothness",
                ));
            }
            None => {
                let filters = reader.read_bank(bank, &chain.sizes())?;
                fgt_transform::Transform::with_filters(kind.build(&chain)?, &filters, *stop_level)?
            }
        };
        Ok((transform.in_domain(domain)?.into(), reader.take_notices()))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Undecimated {
    scales: usize,
    high_passes: usize,
    band_limited: bool,
    exact: bool,
    tolerance: Option<f64>,
    degree: Option<usize>,
    basis: String,
    domain: String,
}

#[pyfunction]
pub(crate) fn undecimated(
    py: Python<'_>,
    graph: &Graph,
    chain: Option<&Chain>,
    options: Undecimated,
) -> Result<Transform> {
    let graph = graph.0.clone();
    let chain = chain.map(|chain| chain.0.clone());
    run(py, move || {
        let domain = domain(&options.domain)?;
        let kind: BasisKind = options.basis.parse()?;
        let design = if options.band_limited { Dyadic::band_limited } else { Dyadic::spline };
        let family = design(options.high_passes, options.scales)?;
        let needs_basis = options.exact || options.band_limited || domain == Domain::Spectral;
        let accuracy = match (options.tolerance, options.degree) {
            (None, None) => Accuracy::default(),
            (Some(tolerance), None) if !needs_basis => Accuracy::Tolerance(tolerance),
            (None, Some(degree)) if !needs_basis => Accuracy::Degree(degree),
            _ => {
                return Err(invalid(
                    "give tolerance or degree, and only for polynomials: not with exact, band_limited or the spectral domain",
                ));
            }
        };
        let transform = match chain {
            Some(chain) if options.band_limited && !options.exact => {
                fgt_transform::Transform::undecimated(kind.build(&chain)?, &family)
            }
            Some(_) => {
                return Err(invalid(
                    "only band_limited=True, without exact, uses a chain; give its graph",
                ));
            }
            None if needs_basis => fgt_transform::Transform::undecimated_exact(&graph, &family),
            None => fgt_transform::Transform::undecimated_chebyshev(&graph, &family, accuracy),
        };
        Ok(transform?.in_domain(domain)?.into())
    })
}
