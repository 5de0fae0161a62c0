//! The `pairs` clusterer.
//!
//! A *step* merges a level's nodes into groups. Nodes that choose each other form pairs
//! ([`handshake`]), and the others join those ([`groups`]). One step can reach the usual ratio of
//! 0.4, so a level is [contracted](contract) once. Each pass reads only what the pass before wrote, so
//! the result does not depend on how the threads share it out.

mod contract;
mod groups;
mod handshake;
mod links;
mod score;

use self::contract::contract;
use self::groups::Groups;
use self::handshake::Handshakes;
use self::links::{Coarse, Finest, Links};
use self::score::Scoring;
use super::balance::Balance;
use super::exact_count::checked;
use crate::sparse::rows::Rows;
use crate::spec::Spec;
use crate::{Cancellation, Clusterer, Error, Graph, Partition, derive_seed};

/// Fewer nodes are done sooner than another thread wakes up.
const NODES_PER_TASK: usize = 1 << 13;
/// One step keeps at least this share of the nodes.
const LEAST_RATIO: f64 = 0.36;
/// Each pair becomes a group, so there must be fewer pairs than groups: this share at most. The rest is
/// room for nodes that find no pair to join.
const MOST_PAIRS: f64 = 0.97;
/// No merge gives more than this many times the mean mass, so that hubs cannot swallow the graph.
const MOST_OVERSIZE: f64 = 2.0;
/// In eighths of an octave: enough to break ties, and to let a slow rise in the weights still have local maxima.
const JITTER: u32 = 2;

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

/// The groups of one step on `rows`, which are roughly a third as many as the nodes.
pub(crate) fn aggregate(rows: Rows<'_>) -> Partition {
    let links = Finest::new(rows, rows.weights.iter().sum());
    let aim = Aim {
        count: (LEAST_RATIO * rows.len() as f64).ceil() as usize,
        most_mass: u32::MAX,
        scoring: Scoring { ignores_weights: false, jitter: JITTER, seed: rows.len() as u32 },
    };
    aim.step(&links, &vec![1; rows.len()]).partition
}

/// What one step tries to do.
#[derive(Clone, Copy)]
struct Aim {
    count: usize,
    most_mass: u32,
    scoring: Scoring,
}

impl Aim {
    /// At least `count` groups; exactly so many, unless the graph is in the way.
    fn step(self, links: &impl Links, masses: &[u32]) -> Groups {
        let merges = masses.len() - self.count;
        let most_pairs = merges.min((MOST_PAIRS * self.count as f64).ceil() as usize);
        let handshakes = Handshakes::run(links, masses, self.scoring, most_pairs, self.most_mass);
        Groups::new(handshakes, masses, merges, self.most_mass)
    }
}

/// A graph on its way down, step by step.
struct Descent<'a> {
    finest: Finest<'a>,
    /// Replaces the finest level after the first step.
    coarse: Option<Coarse>,
    masses: Vec<u32>,
    /// The last step's groups, which are contracted only when another step needs them.
    pending: Option<Groups>,
    total_mass: f64,
    jitter: u32,
    seed: u64,
    steps: u64,
}

impl<'a> Descent<'a> {
    fn new(graph: &'a Graph, jitter: u32, seed: u64) -> Self {
        let masses = graph.masses();
        let total_mass = masses.iter().sum::<u32>().into();
        Self {
            finest: Finest::new(graph.rows(), graph.volume()),
            coarse: None,
            masses,
            pending: None,
            total_mass,
            jitter,
            seed,
            steps: 0,
        }
    }

    /// Merges the present `nodes` into exactly `count` clusters, which become the nodes.
    fn merge(&mut self, mut nodes: usize, count: usize) -> Result<Partition, Error> {
        let mut clusters: Option<Partition> = None;
        let mut is_stalled = false;
        while nodes > count {
            Cancellation::check()?;
            let aim = self.aim(nodes, count, is_stalled);
            let groups = self.step(aim);
            is_stalled = 2 * (nodes - groups.count()) < nodes - aim.count;
            nodes = groups.count();
            clusters = Some(clusters.map_or_else(|| groups.clone(), |finer| finer.then(groups)));
        }
        Ok(clusters.unwrap_or_else(|| Partition::singletons(nodes)))
    }

    /// The next of the fewest equal steps that lead from `nodes` to `count`.
    ///
    /// A step stalls where weights rise steeply along a path, or heavy nodes stand between the light ones.
    /// The next one then ignores the weights and the limit on masses, and so gets on with any graph.
    fn aim(&mut self, nodes: usize, count: usize, is_stalled: bool) -> Aim {
        self.steps += 1;
        // Products and roots round alike on every machine, as logarithms need not.
        let mut next = count as f64;
        if next < LEAST_RATIO * nodes as f64 {
            next = (next * nodes as f64)
                .sqrt()
                .clamp(0.4 * nodes as f64, 0.6 * nodes as f64)
                .ceil()
                .min(nodes as f64 - 1.0);
        }
        let scoring = Scoring {
            ignores_weights: is_stalled,
            jitter: self.jitter,
            seed: derive_seed(self.seed, self.steps) as u32,
        };
        let most_mass =
            if is_stalled { u32::MAX } else { (MOST_OVERSIZE * self.total_mass / next) as u32 };
        Aim { count: next as usize, most_mass, scoring }
    }

    fn step(&mut self, aim: Aim) -> &Partition {
        if let Some(groups) = self.pending.take() {
            let (coarse, masses) = match &self.coarse {
                Some(coarse) => contract(coarse, &groups, &self.masses),
                None => contract(&self.finest, &groups, &self.masses),
            };
            (self.coarse, self.masses) = (Some(coarse), masses);
        }
        let groups = match &self.coarse {
            Some(coarse) => aim.step(coarse, &self.masses),
            None => aim.step(&self.finest, &self.masses),
        };
        &self.pending.insert(groups).partition
    }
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
