//! Denoising, filling and compression.

use fgt_transform::{BasisKind, Budget, Denoiser, Filler, Rule, chain};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::borrowed::Borrowed;
use crate::chain::{Chain, Clustering};
use crate::failure::Result;
use crate::graph::Graph;
use crate::options::one_of;
use crate::workers::{run, run_with_caller};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Denoising {
    sigma: Option<f64>,
    chains: usize,
    rule: String,
    wiener: bool,
    time: bool,
    seed: u64,
    /// With neither of these, the denoiser builds chains of its own.
    chain: Option<Py<Chain>>,
    clustering: Option<Clustering>,
    basis: String,
}

#[pyfunction]
pub(crate) fn denoise<'py>(
    py: Python<'py>,
    graph: &Graph,
    signal: Borrowed<f64>,
    channels: usize,
    options: Denoising,
) -> Result<Bound<'py, PyDict>> {
    let graph = graph.0.clone();
    let (removed, denoised) = run_with_caller(py, move |caller| {
        let Denoising { chains, seed, .. } = options;
        let rules = [("james-stein", Rule::JamesStein), ("soft", Rule::Soft), ("hard", Rule::Hard)];
        let denoiser = Denoiser::default()
            .chains(chains)
            .rule(one_of("rule", &options.rule, &rules)?)
            .wiener(options.wiener)
            .time(options.time);
        let denoiser = options.sigma.into_iter().fold(denoiser, Denoiser::sigma);
        let kind: BasisKind = options.basis.parse()?;
        let in_bases_of = |chain: &(dyn Fn(u64) -> std::result::Result<_, chain::Error> + Sync)| {
            kind.ensure_fits(graph.vertex_count(), chains)?;
            let transforms =
                denoiser.plan_with(&graph, seed, |seed| Ok(kind.build(&chain(seed)?)?))?;
            denoiser.apply_with_gaps(&graph, &transforms, &signal, channels, seed)
        };
        let denoised = match (options.chain, options.clustering) {
            (Some(given), _) => in_bases_of(&|_| Ok((*given.get().0).clone())),
            (None, Some(clustering)) => {
                let (clusterer, coarsening) = clustering.resolve(caller)?;
                in_bases_of(&|seed| chain::Chain::build(&graph, &*clusterer, &coarsening, seed))
            }
            (None, None) => denoiser.denoise(&graph, &signal, channels, seed),
        }?;
        Ok((denoised.removed_variance(&signal), denoised))
    })?;
    let result = PyDict::new(py);
    result.set_item("sigma_reliable", denoised.is_reliable())?;
    result.set_item("variance_removed", removed)?;
    result.set_item("unreached", denoised.unreached)?;
    result.set_item("sigmas", PyArray1::from_vec(py, denoised.sigmas))?;
    result.set_item("signal", PyArray1::from_vec(py, denoised.signal))?;
    Ok(result)
}

#[pyfunction]
pub(crate) fn fill<'py>(
    py: Python<'py>,
    graph: &Graph,
    signal: Borrowed<f64>,
    channels: usize,
    time: bool,
    seed: u64,
) -> Result<Bound<'py, PyDict>> {
    let graph = graph.0.clone();
    let filled =
        run(py, move || Ok(Filler::default().time(time).fill(&graph, &signal, channels, seed)?))?;
    let result = PyDict::new(py);
    result.set_item("method", filled.method())?;
    result.set_item("shares", filled.methods)?;
    result.set_item("validation_rmse", filled.validation_rmse)?;
    result.set_item("unreached", filled.unreached)?;
    result.set_item("signal", PyArray1::from_vec(py, filled.signal))?;
    Ok(result)
}

#[pyfunction]
pub(crate) fn compress<'py>(
    py: Python<'py>,
    chain: &Chain,
    signal: Borrowed<f64>,
    channels: usize,
    keep: f64,
    error: Option<f64>,
    basis: &str,
) -> Result<Bound<'py, PyDict>> {
    let chain = chain.0.clone();
    let kind: BasisKind = basis.parse()?;
    let budget = error.map_or(Budget::Share(keep), Budget::RelativeError);
    let compressed = run(py, move || {
        Ok(fgt_transform::compress(&*kind.build(&chain)?, &signal, channels, budget)?)
    })?;
    let result = PyDict::new(py);
    result.set_item("kept", compressed.kept.iter().sum::<usize>())?;
    result.set_item("relative_error", compressed.relative_error)?;
    result.set_item("spectrum", PyArray1::from_vec(py, compressed.spectrum))?;
    result.set_item("signal", PyArray1::from_vec(py, compressed.signal))?;
    Ok(result)
}
