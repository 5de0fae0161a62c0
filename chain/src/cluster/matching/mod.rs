mod pairs;
mod refine;

use self::pairs::Scoring;
use super::balance::Balance;
use super::pieces::by_component;
use crate::rows::OwnedRows;
use crate::spec::Spec;
use crate::{Clusterer, Error, Graph, Partition, derive_seed};

const DEFAULT_JITTER: f64 = 0.2;
/// From this many nodes a cluster, early merges can be wrong in ways that moving nodes repairs.
const REFINED_CLUSTER_SIZE: usize = 3;

/// Merges along heavy edges in rounds: near-linear, and the back end to use unless you need another.
///
/// An edge scores its weight over the product of its ends' masses, so small clusters merge first.
/// Each round merges the best pairs of a greedy matching. Where hubs leave most nodes without a
/// partner, nodes that share a neighbour are paired. Clusters of three nodes or more are then
/// refined by moving nodes between them.
#[derive(Debug, Clone)]
pub struct Matching {
    jitter: f64,
    balance: Balance,
}

impl Default for Matching {
    fn default() -> Self {
        Self { jitter: DEFAULT_JITTER, balance: Balance::default() }
    }
}

impl Matching {
    /// Lets no cluster hold more than `ratio` times the mean number of vertices. Below 2, clustering
    /// may fail with [`Error::Balance`].
    #[must_use]
    pub fn balance(self, ratio: f64) -> Self {
        Self { balance: Balance(Some(ratio)), ..self }
    }

    pub(super) fn from_spec(spec: &mut Spec<'_>) -> Result<Self, Error> {
        Ok(Self {
            jitter: spec.number("jitter", 0.0..=100.0, DEFAULT_JITTER)?,
            balance: Balance::from_spec(spec)?,
        })
    }

    fn cluster_connected(&self, graph: &Graph, count: usize, seed: u64) -> Partition {
        let refined = graph.vertex_count() >= REFINED_CLUSTER_SIZE * count;
        let mut rounds: Vec<Round> = Vec::new();
        let (mut rows, mut masses): (Option<OwnedRows>, _) = (None, graph.masses());
        let mut clusters = loop {
            let view = rows.as_ref().map_or(graph.rows(), OwnedRows::view);
            let needed = view.len() - count;
            // Holding back the worse pairs lets the next round find better ones.
            let quota = match refined {
                true => needed.div_ceil(3),
                false if 5 * needed <= 2 * view.len() => needed,
                false => (2 * needed).div_ceil(3),
            };
            let scoring = Scoring {
                unit: graph.volume(),
                jitter: self.jitter as f32,
                seed: derive_seed(seed, rounds.len() as u64),
            };
            let merges = pairs::merge_best(view, &masses, quota, &scoring);
            if merges.count() == count {
                break if refined { refine::improve(view, &masses, merges) } else { merges };
            }
            let next = (view.contract(&merges), merges.totals(masses.iter().copied()));
            rounds.push(Round { rows: rows.filter(|_| refined), masses, merges });
            (rows, masses) = (Some(next.0), next.1);
        };
        for round in rounds.into_iter().rev() {
            clusters = round.merges.then(&clusters);
            if refined {
                clusters = refine::improve(
                    round.rows.as_ref().map_or(graph.rows(), OwnedRows::view),
                    &round.masses,
                    clusters,
                );
            }
        }
        clusters
    }
}

struct Round {
    /// Kept for refinement only; the first round works on the graph itself.
    rows: Option<OwnedRows>,
    masses: Vec<u32>,
    merges: Partition,
}

impl Clusterer for Matching {
    fn cluster(&self, graph: &Graph, count: usize, seed: u64) -> Result<Partition, Error> {
        let cluster = |graph: &Graph| {
            let clusters = by_component(graph, count, seed, &|piece, count, seed| {
                Ok(self.cluster_connected(piece, count, seed))
            })?;
            self.balance.enforce(graph, clusters, seed)
        };
        // The clusters are numbered in the local order too, so coarser levels and their transforms gain as well.
        match graph.in_local_order() {
            Some((local, numbers)) => {
                Ok(Partition::trusted(numbers, graph.vertex_count()).then(&cluster(&local)?))
            }
            None => cluster(graph),
        }
    }
}
