//! The comparison of clusterers on one graph, as `fgt clustering` makes it.

use fgt_frontend::score::Comparison;
use fgt_frontend::{Depth, FrontEnd};
use fgt_transform::{BasisKind, Clusterer, Coarsening, Matching};
use pyo3::prelude::*;

use crate::arrays::Copied;
use crate::chain::Clustering;
use crate::failure::Result;
use crate::graph::Graph;
use crate::workers::run_with_caller;

/// The options of [`compare`], read from a Python dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    /// A name for each clusterer.
    names: Vec<String>,
    /// The channels of the user's own signal, if there is one.
    given: Vec<Copied<f64>>,
    bases: Vec<String>,
    repeats: usize,
    seed: u64,
}

/// The basis, the clusterer's index, the score's name and six numbers: the mean with the two ends
/// of its interval, and the same for the difference from the first clusterer.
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
            // Python gives every clusterer the same sizes, so any one's coarsening serves all.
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
