//! Many rough chains of one graph, for averaging over.
//!
//! Nothing stores these chains, so they are free of what makes [`Chain::build`] exact. Rounds of matching
//! follow one another on unsorted rows, without regard to components, and a level ends whenever the
//! nodes are down to its size.

use std::sync::Arc;

use super::suitor::Scoring;
use super::{all_nodes, pairs, quota};
use crate::sparse::rows::OwnedRows;
use crate::{Chain, Coarsening, Graph, Partition, derive_seed};

/// The matching merges no pair beyond this many times its level's mean mass, so that hubs cannot
/// swallow the graph.
const MAX_OVERSIZE: f64 = 3.0;
/// Far more than `matching`'s: the less alike the chains are, the better their errors average out.
const JITTER: f32 = 0.7;

/// A chain under way. Several can go on from one.
#[derive(Clone)]
pub struct PartialChain {
    graph: Graph,
    /// The size of every level, finest first.
    sizes: Vec<usize>,
    finished: Vec<Partition>,
    /// From the last finished level to the nodes of `rows`, if these differ.
    open: Option<Partition>,
    /// `None` before the first round.
    rows: Option<Arc<OwnedRows>>,
    masses: Vec<u32>,
}

impl PartialChain {
    /// The start of a chain down to one node.
    pub fn new(graph: &Graph) -> Self {
        let sizes =
            Coarsening::to_root().resolve(graph.vertex_count()).expect("a ratio suits any graph");
        Self {
            graph: graph.clone(),
            sizes,
            finished: Vec::new(),
            open: None,
            rows: None,
            masses: graph.masses(),
        }
    }

    /// One more round, unless the chain is complete.
    pub fn advance(&mut self, seed: u64) {
        let Some(&count) = self.sizes.get(self.finished.len() + 1) else { return };
        let rows = self.rows.as_deref().map_or(self.graph.rows(), OwnedRows::view);
        let scoring = Scoring {
            unit: self.graph.volume(),
            jitter: JITTER,
            seed: derive_seed(seed, rows.len() as u64),
            max_mass: (MAX_OVERSIZE * self.sizes[0] as f64 / count as f64) as u32,
        };
        let active = all_nodes(rows.len());
        let quota = quota(rows.len(), count, false);
        let merges = pairs::merge_best(rows, &self.masses, &active, quota, &scoring);
        self.rows = Some(rows.contract(&merges).into());
        self.masses = merges.totals(self.masses.iter().copied());
        let parents = self.open.take().map(|open| open.then(&merges)).unwrap_or(merges);
        if parents.count() == count {
            self.finished.push(parents);
        } else {
            self.open = Some(parents);
        }
    }

    /// Whether at most half of the graph's entries are left, and so of the work.
    pub fn is_halfway(&self) -> bool {
        self.rows
            .as_ref()
            .is_some_and(|rows| 2 * rows.columns.len() <= self.graph.rows().columns.len())
    }

    /// All remaining rounds.
    pub fn finish(mut self, seed: u64) -> Chain {
        while self.finished.len() + 1 < self.sizes.len() {
            self.advance(seed);
        }
        Chain::trusted(&self.graph, self.finished)
    }
}
