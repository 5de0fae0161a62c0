//! The clustering study's comparison, on one graph.

use fgt_options::{Depth, FrontEnd};
use fgt_transform::internal::Comparison;
use fgt_transform::{BasisKind, Clusterer, Coarsening, Matching};
use pyo3::prelude::*;

use crate::arrays::Copied;
use crate::chain::Clustering;
use crate::failure::Result;
use crate::graph::Graph;
use crate::workers::run_with_caller;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    names: Vec<String>,
    given: Vec<Copied<f64>>,
    bases: Vec<String>,
    repeats: usize,
    seed: u64,
}

/// The basis, the clusterer's place and the score; then the mean and the difference, each with its interval.
type Row = (String, usize, &'static str, [f64; 6]);

#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    graph: &Graph,
    clusterings: Vec<Clustering>,
    options: Options,
) -> Result<Vec<Row>> {
    let graph = graph.0.clone();
    run_with_caller(py, move |caller| {
        let mut coarsening = Coarsening::default();
        let mut owned = Vec::new();
        for clustering in clusterings {
            let chosen = clustering.options(&caller)?;
            coarsening = chosen.coarsening(Depth::Paper, &caller)?;
            owned.push(chosen.clusterer);
        }
        let default = Matching::default();
        let clusterers: Vec<&dyn Clusterer> =
            owned.iter().map(|own| own.as_deref().unwrap_or(&default)).collect();
        let bases = options.bases.iter().map(|name| Ok(name.parse()?));
        let comparison = Comparison {
            graph: &graph,
            given: &options.given.into_iter().map(|signal| signal.0).collect::<Vec<_>>(),
            coarsening: &coarsening,
            bases: &bases.collect::<Result<Vec<BasisKind>>>()?,
            repeats: options.repeats,
            seed: options.seed,
        };
        let compared = comparison.run(&clusterers, &mut |_| {})?;
        for (name, trial) in options.names.iter().zip(&compared.first_trials) {
            if let Err(cause) = &trial.scores.eigenvalue_error {
                caller.warn(format!("{name}: no eigenvalue error, since {cause}"));
            }
        }
        let rows = compared.scores.iter().map(|row| {
            let (value, difference) = (row.value, row.difference);
            let [low, high, difference_low, difference_high] =
                [value.low, value.high, difference.low, difference.high]
                    .map(|end| end.unwrap_or(f64::NAN));
            let numbers = [value.mean, low, high, difference.mean, difference_low, difference_high];
            (row.basis.to_string(), row.clusterer, row.score, numbers)
        });
        Ok(rows.collect())
    })
}
