//! The `pairs` clusterer: parallel aggregation around matched pairs.
//!
//! A *step* merges a level's nodes into *groups*:
//!
//! 1. Each node chooses its best neighbour by [`score`], and nodes that choose each other form a
//!    pair ([`handshake`]).
//! 2. The nodes that are left *single* join those pairs, best first, until the number of groups is
//!    right ([`groups`]).
//! 3. If another step follows, the groups become the nodes of a coarser graph ([`contract`]).
//!
//! For example, take the path a–b–c–d–e with weights 9, 1, 5 and 3, and ask for two groups. The
//! pairs are {a, b} and {c, d}. The single node e then joins the second pair.
//!
//! One step can reach the usual ratio of 0.4, so most levels are contracted only once; [`steps`]
//! plans the rest. Each pass reads only what earlier passes wrote, so the result does not depend on
//! how the threads share the work.

mod contract;
mod groups;
mod handshake;
mod links;
mod score;
mod steps;
mod tasks;

use self::score::DEFAULT_JITTER;
use self::steps::Coarsener;
pub(crate) use self::steps::aggregate;
use super::balance::Balance;
use super::exact_count::with_checked_count;
use crate::spec::Spec;
use crate::{Clusterer, Error, Graph, Partition};

/// Merges along heavy edges, on all threads: the quickest clusterer for large graphs.
///
/// As in [`Matching`](crate::Matching), an edge scores its weight over the product of its ends'
/// masses. Nodes that are each other's best neighbour form pairs, and the others join their best
/// pair. No result depends on an order of work, so the chain is the same on any number of threads.
/// Clusters stay even around hubs, where some of them are not connected.
///
/// ```
/// use fgt_chain::{Chain, Coarsening, GraphFamily, Pairs};
///
/// let graph = "grid".parse::<GraphFamily>()?.generate(400, 0)?.graph;
/// let chain = Chain::build(&graph, &Pairs::default(), &Coarsening::default(), 0)?;
/// assert_eq!(chain.sizes(), [400, 160, 64, 26]);
/// # Ok::<(), fgt_chain::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pairs {
    jitter: u32,
    balance: Balance,
}

impl Default for Pairs {
    fn default() -> Self {
        Self { jitter: DEFAULT_JITTER, balance: Balance::default() }
    }
}

/// A [`Pairs`] whose seed raises each score by a factor of up to 2^(`jitter`/8). With more jitter,
/// the chains of different seeds differ more.
pub fn pairs_with_jitter(jitter: u32) -> Pairs {
    Pairs { jitter, ..Pairs::default() }
}

impl Pairs {
    /// Lets no cluster hold more than `ratio` times the mean number of vertices. Below 2,
    /// clustering may fail with [`Error::Balance`].
    #[must_use]
    pub fn balance(self, ratio: f64) -> Self {
        Self { balance: Balance(Some(ratio)), ..self }
    }

    pub(super) fn from_spec(spec: &mut Spec<'_>) -> Result<Self, Error> {
        Ok(Self { balance: Balance::from_spec(spec)?, ..Self::default() })
    }
}

impl Clusterer for Pairs {
    fn cluster(&self, graph: &Graph, count: usize, seed: u64) -> Result<Partition, Error> {
        let nodes = graph.vertex_count();
        let clusters = with_checked_count(nodes, count, || {
            Coarsener::new(graph, self.jitter, seed).merge(nodes, count)
        })?;
        self.balance.enforce(graph, clusters, seed)
    }

    fn cluster_levels(
        &self,
        graph: &Graph,
        sizes: &[usize],
        seed: u64,
    ) -> Option<Result<Vec<Partition>, Error>> {
        // Balancing needs each level's exact graph, so the chain must be built level by level.
        if self.balance.0.is_some() {
            return None;
        }
        let mut coarsener = Coarsener::new(graph, self.jitter, seed);
        let mut nodes = graph.vertex_count();
        let level = |&count: &usize| {
            let finer = std::mem::replace(&mut nodes, count);
            if count == 0 || count > finer {
                return Err(Error::ClusterCount { clusters: count, nodes: finer });
            }
            coarsener.merge(finer, count)
        };
        // From outside the pool, each of the many passes would have to wake it.
        Some(rayon::scope(|_| sizes.iter().map(level).collect()))
    }
}
