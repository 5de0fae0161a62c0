//! The scores of a chain that the clustering study reports.

mod signals;

use fgt_basis::Haar;
use fgt_chain::{Cancellation, Chain, Graph, LowSpectrum, Quality, derive_seed};
use rayon::prelude::*;

use crate::{Error, approximation_errors};

const SIGNALS_OF_A_KIND: u64 = 4;
/// The share of the terms at which errors are quoted.
const QUOTED_SHARE: f64 = 0.05;

/// What the chains of one graph are measured against.
pub struct Scorer {
    graph: Graph,
    /// Each kind of signal by name, with its signals.
    kinds: Vec<(&'static str, Vec<Vec<f64>>)>,
    spectrum: Result<LowSpectrum, String>,
}

/// A chain's scores.
#[non_exhaustive]
pub struct Scores {
    /// Of the first level.
    pub quality: Quality,
    /// The first level's size.
    pub clusters: usize,
    /// The share of the vertices in the coarsest level's largest cluster.
    pub largest_share: f64,
    /// As [`LowSpectrum::error`] for the first level, or why it could not be found.
    pub eigenvalue_error: Result<Option<f64>, String>,
    /// For smooth, piecewise smooth and any given signals: the mean error of the best n terms, for n = 0 … N.
    pub curves: Vec<(&'static str, Vec<f64>)>,
}

impl Scorer {
    /// `given` are signals of one channel each; the `seed` draws the others.
    pub fn new(graph: &Graph, given: Vec<Vec<f64>>, seed: u64) -> Self {
        let draw = |kind: fn(&Graph, u64) -> Vec<f64>| {
            (0..SIGNALS_OF_A_KIND)
                .into_par_iter()
                .map(|index| kind(graph, derive_seed(seed, index)))
                .collect()
        };
        let mut kinds = vec![
            ("smooth", draw(signals::smooth)),
            ("piecewise smooth", draw(signals::piecewise_smooth)),
        ];
        if !given.is_empty() {
            kinds.push(("given", given));
        }
        Self {
            graph: graph.clone(),
            kinds,
            spectrum: LowSpectrum::new(graph).map_err(|error| error.to_string()),
        }
    }

    /// Measures the chain's first level, and how well its Haar basis compresses each kind of signal.
    ///
    /// # Errors
    /// A chain of another graph; a given signal that is not finite, or not of length N.
    pub fn score(&self, chain: &Chain) -> Result<Scores, Error> {
        Cancellation::check()?;
        let haar = Haar::new(chain);
        let curve = |(kind, signals): &(&'static str, Vec<Vec<f64>>)| {
            let mut sums = vec![0.0; self.graph.vertex_count() + 1];
            for signal in signals {
                sums.iter_mut()
                    .zip(approximation_errors(&haar, signal)?)
                    .for_each(|(sum, error)| *sum += error);
            }
            Ok((*kind, sums.into_iter().map(|sum| sum / signals.len() as f64).collect()))
        };
        let first_level = chain.clusters(chain.finest().saturating_sub(1));
        let spectrum = self.spectrum.as_ref().map_err(Clone::clone);
        Ok(Scores {
            quality: Quality::measure(&self.graph, &first_level)?,
            clusters: first_level.count(),
            largest_share: chain.largest_shares()[0],
            eigenvalue_error: spectrum.and_then(|spectrum| {
                spectrum.error(&first_level).map_err(|error| error.to_string())
            }),
            curves: self.kinds.iter().map(curve).collect::<Result<_, Error>>()?,
        })
    }
}

impl Scores {
    /// Each curve's error from the largest 5% of the terms.
    pub fn quoted_errors(&self) -> Vec<f64> {
        let quoted =
            |errors: &[f64]| errors[(QUOTED_SHARE * (errors.len() - 1) as f64).ceil() as usize];
        self.curves.iter().map(|(_, errors)| quoted(errors)).collect()
    }
}
