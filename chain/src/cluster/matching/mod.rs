mod refine;
mod round;
mod suitor;

use std::borrow::Cow;

use self::suitor::Scoring;
use super::balance::Balance;
use super::pieces::{Piece, by_component};
use crate::graph::locality::in_local_order;
use crate::sparse::rows::OwnedRows;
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

    /// A piece that is most of its graph is matched where it lies, which spares a copy.
    fn cluster_piece(&self, piece: &Piece<'_>, count: usize, seed: u64) -> Partition {
        let is_worthwhile = |nodes: &&[u32]| {
            2 * nodes.len() > piece.whole.vertex_count() && !is_refined(nodes.len(), count)
        };
        match piece.nodes.filter(is_worthwhile) {
            Some(nodes) => self.cluster_connected(piece.whole, nodes, count, seed),
            None => {
                let graph = piece.induced();
                self.cluster_connected(&graph, &all_nodes(graph.vertex_count()), count, seed)
            }
        }
    }

    /// The clusters of `nodes`, which are a component of `graph`, and all of it if they are to be
    /// refined. Rounds merge them down to `count`; the way back refines each round's graph in turn.
    fn cluster_connected(
        &self,
        graph: &Graph,
        nodes: &[u32],
        count: usize,
        seed: u64,
    ) -> Partition {
        let refined = is_refined(nodes.len(), count);
        let unit = nodes.iter().map(|&node| graph.degrees()[node as usize]).sum();
        let mut rounds: Vec<Round> = Vec::new();
        let mut rows: Option<OwnedRows> = None;
        let mut masses = graph.masses();
        let mut active = Cow::from(nodes);
        let mut clusters = loop {
            let view = rows.as_ref().map_or(graph.rows(), OwnedRows::view);
            let quota = quota(active.len(), count, refined);
            let seed = derive_seed(seed, rounds.len() as u64);
            let scoring = Scoring { unit, jitter: self.jitter as f32, seed };
            let with_others = round::merge_best(view, &masses, &active, quota, &scoring);
            let merges = with_others.restricted(&active);
            if merges.count() == count {
                break if refined { refine::improve(view, &masses, merges) } else { merges };
            }
            let coarse_rows = view.contract_first(&with_others, merges.count());
            let coarse_masses = merges.totals(active.iter().map(|&node| masses[node as usize]));
            active = all_nodes(merges.count()).into();
            rounds.push(Round { rows: rows.filter(|_| refined), masses, merges });
            rows = Some(coarse_rows);
            masses = coarse_masses;
        };
        for round in rounds.into_iter().rev() {
            clusters = round.merges.then(&clusters);
            if refined {
                let rows = round.rows.as_ref().map_or(graph.rows(), OwnedRows::view);
                clusters = refine::improve(rows, &round.masses, clusters);
            }
        }
        clusters
    }
}

fn all_nodes(nodes: usize) -> Vec<u32> {
    (0..nodes as u32).collect()
}

fn is_refined(nodes: usize, count: usize) -> bool {
    nodes >= REFINED_CLUSTER_SIZE * count
}

/// The pairs to merge in one round. Holding back the worse ones lets the next round find better ones.
fn quota(nodes: usize, count: usize, refined: bool) -> usize {
    let needed = nodes - count;
    match refined {
        true => needed.div_ceil(3),
        false if 5 * needed <= 2 * nodes => needed,
        false => (2 * needed).div_ceil(3),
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
                Ok(self.cluster_piece(piece, count, seed))
            })?;
            self.balance.enforce(graph, clusters, seed)
        };
        // The clusters are numbered in the local order too, so coarser levels and their transforms
        // gain as well.
        match in_local_order(graph) {
            Some((local, numbers)) => {
                let to_local = Partition::trusted(numbers, graph.vertex_count());
                Ok(to_local.then(&cluster(&local)?))
            }
            None => cluster(graph),
        }
    }
}
