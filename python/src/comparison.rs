//! The comparison of clusterers, and the timing of their chains, as `fgt clustering` makes them.

use fgt_frontend::score::{Comparison, Entrant, Estimate, Rules, power_law, verdict};
use fgt_frontend::{ChainOptions, Depth};
use fgt_transform::GraphFamily;
use fgt_transform::chain::Cancellation;
use pyo3::prelude::*;

use crate::arrays::Copied;
use crate::chain::Clustering;
use crate::failure::{Result, invalid};
use crate::graph::Graph;
use crate::workers::{Caller, run_with_caller};

/// Each size of [`scaling`] is timed for about this many seconds.
const SECONDS_PER_SIZE: f64 = 1.0;

/// The options of [`compare`], read from a Python dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    name: String,
    /// The channels of the user's own signal, if there is one.
    given: Vec<Copied<f64>>,
    levels: Clustering,
    bases: Vec<String>,
    keep: f64,
    repeats: usize,
    seed: u64,
}

fn entrants(named: Vec<(String, Clustering)>, caller: &Caller) -> Result<Vec<Entrant>> {
    let mut entrants = Vec::new();
    for (name, clustering) in named {
        entrants.push(match clustering.options(caller)? {
            ChainOptions { chain: Some(chain), .. } => Entrant::ready(&name, chain),
            ChainOptions { clusterer: Some(clusterer), is_outside, .. } => {
                Entrant::clusterer(&name, clusterer, is_outside)
            }
            _ => return Err(invalid(format!("{name} is neither a clusterer nor a chain"))),
        });
    }
    Ok(entrants)
}

/// The names of the basis, the clusterer and the score; the mean and its difference from the first
/// clusterer's, each with the two ends of its interval; and whether that difference is clear.
type Row = ([String; 3], [[f64; 3]; 2], bool);

/// Returns the rows, and the verdict in sentences.
#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    graph: &Graph,
    named: Vec<(String, Clustering)>,
    options: Options,
) -> Result<(Vec<Row>, Vec<String>)> {
    let graph = graph.0.clone();
    run_with_caller(py, move |caller| {
        let entrants = entrants(named, &caller)?;
        let levels = options.levels.options(&caller)?;
        let mut rules = Rules::new(&levels, options.keep, options.seed, &caller)?;
        rules.bases = options.bases.iter().map(|name| Ok(name.parse()?)).collect::<Result<_>>()?;
        rules.repeats = options.repeats;
        let comparison = Comparison {
            name: &options.name,
            graph: &graph,
            given: &options.given.into_iter().map(|signal| signal.0).collect::<Vec<_>>(),
            entrants: &entrants.iter().collect::<Vec<_>>(),
            rules: &rules,
        };
        let mut compared = comparison.run(&|| Cancellation::check().is_err(), &caller)?;
        compared.outcomes.into_iter().try_for_each(|outcome| outcome.map(drop))?;
        verdict::mark_clear(&mut compared.rows);
        let are_complete = rules.completion.is_some();
        let sentences = verdict::in_words(&compared.rows, &entrants[0].name, are_complete, &caller);
        let numbers = |estimate: Option<Estimate>| {
            let own = estimate.map_or([None; 3], |own| [Some(own.mean), own.low, own.high]);
            own.map(|number| number.unwrap_or(f64::NAN))
        };
        let rows = compared.rows.into_iter().map(|row| {
            let names = [row.basis, row.clusterer, row.score];
            (names, [Some(row.value), row.difference].map(numbers), row.is_clear)
        });
        Ok((rows.collect(), sentences))
    })
}

/// A clusterer's seconds at each size, and their exponent with the two ends of its interval.
type Times = (Vec<f64>, [f64; 3]);

#[pyfunction]
pub(crate) fn scaling(
    py: Python<'_>,
    named: Vec<(String, Clustering)>,
    family: &str,
    vertices: Vec<usize>,
    levels: Clustering,
    seed: u64,
) -> Result<Vec<Times>> {
    let family: GraphFamily = family.parse()?;
    run_with_caller(py, move |caller| {
        let entrants = entrants(named, &caller)?;
        let coarsening = levels.options(&caller)?.coarsening(Depth::Paper, &caller)?;
        vertices.iter().try_for_each(|&size| family.ensure_fits(size))?;
        let mut seconds = vec![Vec::new(); entrants.len()];
        for &size in &vertices {
            let graph = family.generate(size, seed)?.graph;
            for (entrant, seconds) in entrants.iter().zip(&mut seconds) {
                seconds.push(entrant.time(&graph, &coarsening, seed, SECONDS_PER_SIZE)?.1.median());
            }
        }
        let with_exponent = |seconds: Vec<f64>| {
            let fit = power_law(vertices.iter().copied().zip(seconds.iter().copied()));
            let (exponent, margin) = fit.map_or((f64::NAN, 0.0), |fit| (fit.exponent, fit.margin));
            (seconds, [exponent, exponent - margin, exponent + margin])
        };
        Ok(seconds.into_iter().map(with_exponent).collect())
    })
}
