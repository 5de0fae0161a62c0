//! The `pairs` clusterer.
//!
//! A *step* merges a level's nodes into groups. Nodes that choose each other form pairs
//! ([`handshake`]), and the others join those ([`groups`]). One step can reach the usual ratio of
//! 0.4, so a level is [contracted](contract) once. Each pass reads only what the pass before wrote, so
//! the result does not depend on how the threads share it out.

mod contract;
mod descent;
mod groups;
mod handshake;
mod links;
mod score;
mod tasks;

use self::descent::Descent;
pub(crate) use self::descent::aggregate;
use super::balance::Balance;
use super::exact_count::checked;
use crate::spec::Spec;
use crate::{Clusterer, Error, Graph, Partition};

/// In eighths of an octave: enough to break ties, and to let a slow rise in the weights still have local maxima.
const JITTER: u32 = 1;

/// Merges along heavy edges, on all threads: the quickest back end for large graphs.
///
/// As in [`Matching`](crate::Matching), an edge scores its weight over the product of its ends' masses.
/// Nodes that are each other's best neighbour form pairs, and the others join their best pair. No
/// result depends on an order of work, so the chain is the same on any number of threads. Clusters stay
/// even around hubs, where some of them are not connected.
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
        Self { jitter: JITTER, balance: Balance::default() }
    }
}

/// [`Pairs`] whose seed raises each score by up to `jitter` eighths of an octave, so that its chains differ more.
pub fn pairs_with_jitter(jitter: u32) -> Pairs {
    Pairs { jitter, ..Pairs::default() }
}

impl Pairs {
    /// Lets no cluster hold more than `ratio` times the mean number of vertices. Below 2, clustering
    /// may fail with [`Error::Balance`].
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
        let clusters =
            checked(nodes, count, || Descent::new(graph, self.jitter, seed).merge(nodes, count))?;
        self.balance.enforce(graph, clusters, seed)
    }

    fn cluster_levels(
        &self,
        graph: &Graph,
        sizes: &[usize],
        seed: u64,
    ) -> Option<Result<Vec<Partition>, Error>> {
        // A limit is enforced on each level's exact graph.
        self.balance.0.is_none().then(|| {
            let mut descent = Descent::new(graph, self.jitter, seed);
            let mut nodes = graph.vertex_count();
            let level = |&count: &usize| {
                let finer = std::mem::replace(&mut nodes, count);
                if count == 0 || count > finer {
                    return Err(Error::ClusterCount { clusters: count, nodes: finer });
                }
                descent.merge(finer, count)
            };
            // From outside the pool, each of the many passes would have to wake it.
            rayon::scope(|_| sizes.iter().map(level).collect())
        })
    }
}
