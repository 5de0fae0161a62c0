//! The `matching` clusterer: multilevel heavy-edge matching.
//!
//! A *matching* is a set of edges of which no two share a node. Each component is clustered in
//! *rounds*:
//!
//! 1. Find a greedy matching ([`suitor`]), and merge its best pairs, up to a quota ([`round`]).
//! 2. Contract the graph to the merged nodes, and repeat until the count is right.
//! 3. If clusters have three nodes or more on average, go back through the rounds, last first, and
//!    move single nodes to better clusters ([`refine`]).
//!
//! A seed must give the same chain in every release, so the order of the work must not change.

mod refine;
mod round;
mod suitor;

use std::borrow::Cow;

use self::suitor::Scoring;
use super::balance::Balance;
use super::pieces::{Piece, by_component};
use crate::graph::locality::renumbered_breadth_first;
use crate::sparse::rows::OwnedRows;
use crate::spec::Spec;
use crate::{Clusterer, Error, Graph, Partition, derive_seed};

const DEFAULT_JITTER: f64 = 0.2;
/// From this mean cluster size on, early merges can be wrong in ways that moving nodes repairs.
const REFINED_CLUSTER_SIZE: usize = 3;

/// Merges along heavy edges in rounds: near-linear, and the clusterer to use unless you need
/// another.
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
    /// Lets no cluster hold more than `ratio` times the mean number of vertices. Below 2,
    /// clustering may fail with [`Error::Balance`].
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

    /// Clusters one component. If it is most of the graph and needs no refinement, it is matched in
    /// place, which saves copying it.
    fn cluster_piece(&self, piece: &Piece<'_>, count: usize, seed: u64) -> Partition {
        let can_match_in_place = |nodes: &&[u32]| {
            2 * nodes.len() > piece.whole.vertex_count() && !is_refined(nodes.len(), count)
        };
        match piece.nodes.filter(can_match_in_place) {
            Some(nodes) => self.cluster_connected(piece.whole, nodes, count, seed),
            None => {
                let graph = piece.induced();
                self.cluster_connected(&graph, &all_nodes(graph.vertex_count()), count, seed)
            }
        }
    }

    /// Merges `nodes` into `count` clusters in rounds, and then refines on each round's graph,
    /// coarsest first.
    ///
    /// `nodes` must be a component of `graph`. If they are to be refined, they must be all of it.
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

/// How many pairs to merge in one round. Holding back the worse pairs lets the next round find
/// better ones.
fn quota(nodes: usize, count: usize, refined: bool) -> usize {
    let needed = nodes - count;
    match refined {
        true => needed.div_ceil(3),
        false if 5 * needed <= 2 * nodes => needed,
        false => (2 * needed).div_ceil(3),
    }
}

/// A finished round: the graph that it started from, and the merges that it made.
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
        // A renumbered graph also numbers its clusters with neighbours close together, which speeds
        // up the coarser levels and their transforms as well.
        match renumbered_breadth_first(graph) {
            Some((local, numbers)) => {
                let to_local = Partition::trusted(numbers, graph.vertex_count());
                Ok(to_local.then(&cluster(&local)?))
            }
            None => cluster(graph),
        }
    }
}
