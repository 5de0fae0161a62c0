//! Compares clusterers on one graph, over several seeds.
//!
//! Each repeat draws new signals and a new seed, and gives both to every clusterer. Differences are
//! taken within a repeat, so the luck of its signals cancels. Since the signals change too, an
//! interval also holds for a clusterer that ignores its seed.

use std::time::Instant;

use fgt_transform::BasisKind;
use fgt_transform::chain::{Chain, Clusterer, Coarsening, Graph, Partition, derive_seed};

use super::statistics::Estimate;
use super::{Scorer, Scores, SignalKind};
use fgt_transform::Error;

/// The number of repeats, unless the user gives another.
pub const DEFAULT_REPEATS: usize = 5;
/// A smaller relative error is rounding, and counts as this one.
const MIN_ERROR: f64 = 1e-12;
/// The repeats' seeds come from streams far from those of the signals, which count from 0.
const FIRST_REPEAT_STREAM: u64 = 1 << 32;

/// What all clusterers of a comparison get.
pub struct Comparison<'a> {
    /// The graph to cluster.
    pub graph: &'a Graph,
    /// The user's own signals, of one channel each; there may be none.
    pub given: &'a [Vec<f64>],
    /// The sizes of the levels.
    pub coarsening: &'a Coarsening,
    /// The bases in which the signals are approximated.
    pub bases: &'a [BasisKind],
    /// The number of chains that each clusterer builds; at least one is built.
    pub repeats: usize,
    /// The seed of the first repeat, from which the others' are derived.
    pub seed: u64,
}

/// One chain of one clusterer.
pub struct Trial {
    /// The time that the chain took.
    pub seconds: f64,
    /// The chain's number of levels.
    pub levels: usize,
    /// The clusters of its coarsest level.
    pub coarsest: Partition,
    /// Its scores.
    pub scores: Scores,
}

/// One score of one clusterer, over all repeats.
pub struct ComparedScore {
    /// The basis. A score that does not depend on it is given once for each.
    pub basis: BasisKind,
    /// The clusterer's place in the list.
    pub clusterer: usize,
    /// The score's name. The errors of signals are in dB.
    pub score: &'static str,
    /// Its mean.
    pub value: Estimate,
    /// Its mean difference from the first clusterer's.
    pub difference: Estimate,
}

/// What a comparison found.
pub struct Compared {
    /// Every score, by basis and then by clusterer.
    pub scores: Vec<ComparedScore>,
    /// Each clusterer's first repeat, in full.
    pub first_trials: Vec<Trial>,
}

/// The scores of a trial by name, with `None` for one that could not be measured.
type Values = Vec<(&'static str, Option<f64>)>;

impl Comparison<'_> {
    /// Builds and scores all chains. `on_turn` gets a clusterer's place in the list before each of
    /// its chains, so that a caller can show progress, and tell which one failed.
    ///
    /// # Errors
    /// Fails if a clusterer does, if a basis would not fit in memory, or if a given signal is not
    /// finite or not of length N.
    pub fn run(
        &self,
        clusterers: &[&dyn Clusterer],
        on_turn: &mut dyn FnMut(usize),
    ) -> Result<Compared, Error> {
        for basis in self.bases {
            basis.ensure_fits(self.graph.vertex_count(), 1)?;
        }
        let mut scorer = Scorer::new(self.graph, self.given.to_vec(), self.seed);
        let mut first_trials = Vec::new();
        // Indexed by basis, clusterer and repeat.
        let mut values = vec![vec![Vec::new(); clusterers.len()]; self.bases.len()];
        for repeat in 0..self.repeats.max(1) {
            let mut seed = self.seed;
            if repeat > 0 {
                seed = derive_seed(self.seed, FIRST_REPEAT_STREAM + repeat as u64);
                scorer.draw_signals(seed);
            }
            for (place, &clusterer) in clusterers.iter().enumerate() {
                on_turn(place);
                let trial = self.trial(clusterer, &scorer, seed)?;
                for (&basis, values) in self.bases.iter().zip(&mut values) {
                    values[place].push(trial.values(basis));
                }
                if repeat == 0 {
                    first_trials.push(trial);
                }
            }
        }
        let mut scores = Vec::new();
        for (&basis, values) in self.bases.iter().zip(&values) {
            for (place, own) in values.iter().enumerate() {
                scores.extend(summarise(basis, place, own, &values[0]));
            }
        }
        Ok(Compared { scores, first_trials })
    }

    fn trial(&self, clusterer: &dyn Clusterer, scorer: &Scorer, seed: u64) -> Result<Trial, Error> {
        let start = Instant::now();
        let chain = Chain::build(self.graph, clusterer, self.coarsening, seed)?;
        Ok(Trial {
            seconds: start.elapsed().as_secs_f64(),
            levels: chain.finest() + 1,
            coarsest: chain.clusters(0),
            scores: scorer.score(&chain, self.bases)?,
        })
    }
}

impl Trial {
    fn values(&self, basis: BasisKind) -> Values {
        let Scores { quality, largest_share, eigenvalue_error, curves, .. } = &self.scores;
        let mut values = vec![
            ("seconds", Some(self.seconds)),
            ("kept_weight", Some(quality.kept_weight)),
            ("normalised_cut", Some(quality.normalised_cut)),
            ("size_spread", Some(quality.size_spread)),
            ("connected_share", Some(quality.connected_share)),
            ("largest_share", Some(*largest_share)),
            ("eigenvalue_error", eigenvalue_error.clone().ok().flatten()),
        ];
        for curve in curves.iter().filter(|curve| curve.basis == basis) {
            let decibels = 20.0 * curve.quoted_error().max(MIN_ERROR).log10();
            values.push((curve.kind.score(), Some(decibels)));
        }
        values
    }
}

/// Summarises a clusterer's `own` repeats against the `first` clusterer's. A score that either
/// lacks in some repeat is left out.
fn summarise(
    basis: BasisKind,
    clusterer: usize,
    own: &[Values],
    first: &[Values],
) -> Vec<ComparedScore> {
    let mut scores = Vec::new();
    for (column, &(score, _)) in own[0].iter().enumerate() {
        let over_repeats = |repeats: &[Values]| -> Option<Vec<f64>> {
            repeats.iter().map(|values| values[column].1).collect()
        };
        let (Some(own), Some(first)) = (over_repeats(own), over_repeats(first)) else { continue };
        let differences: Vec<f64> = own.iter().zip(first).map(|(own, first)| own - first).collect();
        let mut value = Estimate::of(&own);
        // Only decibels can be negative.
        if SignalKind::of_score(score).is_none() {
            value.low = value.low.map(|low| low.max(0.0));
        }
        let difference = Estimate::of(&differences);
        scores.push(ComparedScore { basis, clusterer, score, value, difference });
    }
    scores
}
