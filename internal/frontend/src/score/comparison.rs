//! Compares clusterers on one graph, over several seeds.
//!
//! Each repeat draws new signals and a new seed, and gives both to every clusterer. Differences are
//! taken within a repeat, so the luck of its signals cancels.
//!
//! A chain's depth changes its errors far more than its clusterer does. So errors are taken on
//! complete chains unless the user says otherwise, and a level's scores are compared only where the
//! levels have equally many clusters.

use fgt_transform::chain::derive_seed;
use fgt_transform::{BasisKind, Coarsening, Error, Graph, Partition};

use super::entrant::{Entrant, Source};
use super::statistics::Estimate;
use super::verdict::{self, Row};
use super::{Scorer, Scores, SignalKind};
use crate::error::invalid;
use crate::{ChainOptions, Depth, FrontEnd};

/// The number of repeats, unless the user gives another.
pub const DEFAULT_REPEATS: usize = 5;
/// A smaller relative error is rounding, and counts as this one.
const MIN_ERROR: f64 = 1e-12;
/// The repeats' seeds come from streams far from those of the signals, which count from 0.
const FIRST_REPEAT_STREAM: u64 = 1 << 32;

/// How the chains of a comparison are built and scored, on any graph.
pub struct Rules {
    /// The levels that were asked for.
    pub coarsening: Coarsening,
    /// The ratio by which chains are completed, or `None` if they are scored as they come.
    pub completion: Option<f64>,
    /// The share of the terms that approximate a signal.
    pub keep: f64,
    /// The bases in which the signals are approximated. There is at least one.
    pub bases: Vec<BasisKind>,
    /// The number of chains that each clusterer builds.
    pub repeats: usize,
    /// The seed of the first repeat, from which the others' are derived.
    pub seed: u64,
}

impl Rules {
    /// The rules that the options for `levels` ask for, with the default basis and repeats. Chains
    /// are completed if `levels.complete` holds and nothing else fixes their depth.
    pub fn new(
        levels: &ChainOptions,
        keep: f64,
        seed: u64,
        front: &dyn FrontEnd,
    ) -> crate::Result<Self> {
        if !(keep > 0.0 && keep < 1.0) {
            let option = front.option("keep");
            return Err(invalid(format!("{option} must lie between 0 and 1, not {keep}")));
        }
        let complete = levels.complete && levels.sizes.is_none() && levels.levels.is_none();
        Ok(Self {
            coarsening: ChainOptions { complete, ..levels.clone() }
                .coarsening(Depth::Paper, front)?,
            completion: complete.then(|| levels.ratio()),
            keep,
            bases: vec![BasisKind::default()],
            repeats: DEFAULT_REPEATS,
            seed,
        })
    }
}

/// A comparison on one graph.
pub struct Comparison<'a> {
    /// The graph's name in the rows.
    pub name: &'a str,
    /// The graph to cluster.
    pub graph: &'a Graph,
    /// The user's own signals, of one channel each; there may be none.
    pub given: &'a [Vec<f64>],
    /// What is compared. Differences are taken from the first.
    pub entrants: &'a [&'a Entrant],
    /// How they are compared.
    pub rules: &'a Rules,
}

/// One chain of one entrant.
pub struct Trial {
    /// The time that the entrant's own chain took. A ready chain has none.
    pub seconds: Option<f64>,
    /// The sizes of the chain that was scored.
    pub sizes: Vec<usize>,
    /// The clusters of the entrant's own coarsest level of several nodes, within the levels that
    /// were asked for.
    pub coarsest: Partition,
    /// The share of the vertices in the largest of those clusters.
    pub largest_share: f64,
    /// Its other scores.
    pub scores: Scores,
}

/// An entrant's first repeat in full, or why one of its repeats failed.
pub type Outcome = Result<Trial, Error>;

/// What a comparison found.
pub struct Compared {
    /// Every score, by basis and then by entrant. An entrant that failed has none.
    pub rows: Vec<Row>,
    /// An outcome for each entrant, or none at all if no repeat was finished.
    pub outcomes: Vec<Outcome>,
    /// The number of repeats that were finished.
    pub repeats: usize,
}

/// One score of one trial.
struct Value {
    score: &'static str,
    /// `None` if it could not be measured.
    value: Option<f64>,
    /// The number of clusters that it describes, if it is a score of one level.
    clusters: Option<usize>,
}

impl Comparison<'_> {
    /// Builds and scores all chains. An entrant that fails is left out from then on.
    ///
    /// `is_stopped` is asked after each chain. Once it holds, the comparison ends with the repeats
    /// that all entrants have finished.
    ///
    /// # Errors
    /// Fails if the sizes do not suit the graph, if a basis would not fit in memory, or if a given
    /// signal is not finite or not of length N.
    pub fn run(
        &self,
        is_stopped: &dyn Fn() -> bool,
        front: &dyn FrontEnd,
    ) -> Result<Compared, Error> {
        let Rules { bases, .. } = self.rules;
        self.rules.coarsening.resolve(self.graph.vertex_count())?;
        bases.iter().try_for_each(|basis| basis.ensure_fits(self.graph.vertex_count(), 1))?;
        let mut scorer = Scorer::new(self.graph, self.given.to_vec(), self.rules.seed);
        let mut compared = Compared { rows: Vec::new(), outcomes: Vec::new(), repeats: 0 };
        // Indexed by entrant, repeat and basis.
        let mut values: Vec<Vec<Vec<Vec<Value>>>> =
            self.entrants.iter().map(|_| Vec::new()).collect();
        'repeats: for repeat in 0..self.rules.repeats {
            let mut seed = self.rules.seed;
            if repeat > 0 {
                seed = derive_seed(seed, FIRST_REPEAT_STREAM + repeat as u64);
                scorer.draw_signals(seed);
            }
            for (place, entrant) in self.entrants.iter().enumerate() {
                if compared.outcomes.get(place).is_some_and(Result::is_err) {
                    continue;
                }
                let outcome = self.trial(entrant, &scorer, seed)?;
                if is_stopped() {
                    break 'repeats;
                }
                if let Ok(trial) = &outcome {
                    let in_basis = |&basis| trial.values(basis, self.rules.keep);
                    values[place].push(bases.iter().map(in_basis).collect());
                }
                if repeat == 0 {
                    compared.outcomes.push(outcome);
                } else if outcome.is_err() {
                    compared.outcomes[place] = outcome;
                }
            }
            compared.repeats += 1;
        }
        if compared.repeats == 0 {
            compared.outcomes.clear();
        }
        for index in 0..bases.len() {
            let repeats_of = |place: usize| -> Option<Vec<&[Value]>> {
                compared.outcomes.get(place)?.as_ref().ok()?;
                Some(values[place][..compared.repeats].iter().map(|all| &all[index][..]).collect())
            };
            for (place, entrant) in self.entrants.iter().enumerate() {
                let Some(own) = repeats_of(place) else { continue };
                compared.rows.extend(self.summarise(entrant, bases[index], &own, repeats_of(0)));
            }
        }
        self.warn(&compared.outcomes, front);
        Ok(compared)
    }

    /// The outer error is the comparison's, and the inner one the entrant's.
    fn trial(&self, entrant: &Entrant, scorer: &Scorer, seed: u64) -> Result<Outcome, Error> {
        let Rules { coarsening: asked, completion, bases, .. } = self.rules;
        let is_built_in = matches!(entrant.source, Source::BuiltIn(_));
        // Other people's clusterers may fail on the tiny graphs at the top of a chain.
        let coarsening = match completion {
            Some(ratio) if is_built_in => Coarsening::ratio(*ratio, Some(usize::MAX))?,
            _ => asked.clone(),
        };
        let (own, times) = match entrant.time(self.graph, &coarsening, seed, 0.0) {
            Ok(timed) => timed,
            Err(error) => return Ok(Err(error.into())),
        };
        let completed = completion.map(|ratio| own.completed(ratio, seed)).transpose()?;
        let chain = completed.as_ref().unwrap_or(&own);

        let steps_asked = asked.resolve(self.graph.vertex_count())?.len() - 1;
        let mut level = if is_built_in { own.finest().saturating_sub(steps_asked) } else { 0 };
        while own.size(level) == 1 && level + 1 < own.finest() {
            level += 1;
        }
        Ok(Ok(Trial {
            seconds: times.samples.first().copied(),
            sizes: chain.sizes(),
            coarsest: own.clusters(level),
            largest_share: own.largest_shares()[level],
            scores: scorer.score(&own, chain, bases)?,
        }))
    }

    /// Summarises an entrant's `own` repeats against those of the `first`, unless that has failed.
    /// A score that some repeat lacks is left out.
    fn summarise(
        &self,
        entrant: &Entrant,
        basis: BasisKind,
        own: &[&[Value]],
        first: Option<Vec<&[Value]>>,
    ) -> Vec<Row> {
        let mut rows = Vec::new();
        for (column, &Value { score, .. }) in own[0].iter().enumerate() {
            let values: Option<Vec<f64>> = own.iter().map(|values| values[column].value).collect();
            let Some(mut value) = values.as_deref().map(Estimate::of) else { continue };
            // Only decibels can be negative.
            if SignalKind::of_score(score).is_none() {
                value.low = value.low.map(|low| low.max(0.0));
            }
            let differences: Option<Vec<f64>> = first.as_ref().and_then(|first| {
                own.iter()
                    .zip(first)
                    .map(|(own, first)| own[column].minus(&first[column]))
                    .collect()
            });
            rows.push(Row {
                graph: self.name.into(),
                basis: basis.to_string(),
                clusterer: entrant.name.clone(),
                score: score.into(),
                value,
                difference: differences.as_deref().map(Estimate::of),
                repeats: own.len(),
                is_clear: false,
            });
        }
        rows
    }

    fn warn(&self, outcomes: &[Outcome], front: &dyn FrontEnd) {
        let mut sizes = Vec::new();
        for (Entrant { name, .. }, outcome) in self.entrants.iter().zip(outcomes) {
            let Ok(trial) = outcome else { continue };
            sizes.push((&name[..], verdict::listed(&trial.sizes)));
            if let Err(cause) = &trial.scores.eigenvalue_error {
                front.warn(format!("{name} on {}: no eigenvalue error, since {cause}", self.name));
            }
        }
        if self.rules.completion.is_none()
            && let Some(warning) = verdict::unequal_sizes(self.name, &sizes)
        {
            front.warn(warning);
        }
    }
}

impl Value {
    /// `None` if either is missing, or if they describe levels with different numbers of clusters.
    fn minus(&self, other: &Self) -> Option<f64> {
        Some(self.value? - other.value?).filter(|_| self.clusters == other.clusters)
    }
}

impl Trial {
    fn values(&self, basis: BasisKind, keep: f64) -> Vec<Value> {
        let Scores { quality, clusters, eigenvalue_error, curves, .. } = &self.scores;
        let (first, coarsest) = (Some(*clusters), Some(self.coarsest.count()));
        let mut values = vec![
            ("seconds", self.seconds, None),
            ("clusters", Some(*clusters as f64), None),
            ("levels", Some(self.sizes.len() as f64), None),
            ("kept_weight", Some(quality.kept_weight), first),
            ("normalised_cut", Some(quality.normalised_cut), first),
            ("size_spread", Some(quality.size_spread), first),
            ("connected_share", Some(quality.connected_share), first),
            ("largest_share", Some(self.largest_share), coarsest),
            ("eigenvalue_error", eigenvalue_error.clone().ok().flatten(), first),
        ];
        for curve in curves.iter().filter(|curve| curve.basis == basis) {
            let decibels = 20.0 * curve.error(keep).max(MIN_ERROR).log10();
            values.push((curve.kind.score(), Some(decibels), None));
        }
        values
            .into_iter()
            .map(|(score, value, clusters)| Value { score, value, clusters })
            .collect()
    }
}
