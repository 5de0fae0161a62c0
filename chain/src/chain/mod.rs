//! The chain of ever coarser graphs: its levels, their sizes and its quality.

pub(crate) mod coarsening;
mod completion;
mod linkage;
mod quality;

use std::sync::OnceLock;

use fgt_runtime::memory;

pub use self::coarsening::Coarsening;
pub use self::quality::Quality;
use crate::{Cancellation, Clusterer, Error, Graph, Partition, derive_seed};

/// A graph and ever coarser versions of it, each made by clustering the one before.
///
/// Level 0 is the coarsest, and level [`finest`](Self::finest) is the graph itself. Methods that
/// take a level panic if the chain does not have it.
///
/// ```
/// use fgt_chain::{Chain, Graph};
///
/// let path = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)])?;
/// let chain = Chain::from_parents(&path, vec![vec![0, 0, 1, 1], vec![0, 0]])?;
/// assert_eq!(chain.sizes(), [4, 2, 1]);
/// assert_eq!(chain.graph(1).degrees(), [0.5, 0.5]);
/// # Ok::<(), fgt_chain::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Chain {
    graph: Graph,
    /// Finer first.
    steps: Vec<Step>,
}

/// One coarsening: the cluster of each finer node, and the graph of those clusters.
#[derive(Debug, Clone)]
struct Step {
    parents: Partition,
    /// Computed on demand: a Haar basis needs no coarse graph.
    coarse: OnceLock<Graph>,
}

impl Chain {
    /// Clusters `graph` level by level. The same seed gives the same chain on any number of
    /// threads.
    ///
    /// A clusterer may return another count than it was asked for, as Louvain does. Sizes that it
    /// has already passed are then skipped, and the chain ends where it stops merging.
    ///
    /// # Errors
    /// Returns an error if:
    /// - a size is 0, or larger than the size before it;
    /// - the clusterer fails, returns the wrong number of labels, or merges nothing at the first
    ///   level;
    /// - the chain would not fit in memory;
    /// - the work is cancelled.
    pub fn build(
        graph: &Graph,
        clusterer: &dyn Clusterer,
        coarsening: &Coarsening,
        seed: u64,
    ) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        let sizes = coarsening.resolve(vertices)?;
        ensure_fits(graph)?;

        let mut chain = Self { graph: graph.clone(), steps: Vec::new() };
        if let Some(levels) = clusterer.cluster_levels(graph, &sizes[1..], seed) {
            for parents in levels? {
                chain.push(parents)?;
            }
            return Ok(chain);
        }
        // The chain keeps no coarse graph: few callers want one, and together they outweigh the
        // graph.
        let mut coarsest = graph.clone();
        for levels_done in 1.. {
            let nodes = chain.size(0);
            let Some(clusters) = coarsening.next_size(vertices, levels_done, nodes) else { break };
            if clusters > nodes {
                continue;
            }
            Cancellation::check()?;
            if let Some(step) = chain.steps.last() {
                coarsest = if coarsening.has_plain_weights {
                    coarsest.contract(&step.parents, 1.0)
                } else {
                    coarsest.coarsen(&step.parents)
                };
            }
            let parents =
                clusterer.cluster(&coarsest, clusters, derive_seed(seed, levels_done as u64))?;
            if parents.labels().len() == nodes && parents.count() == nodes && clusters < nodes {
                if chain.steps.is_empty() {
                    return Err(Error::NoCoarsening { nodes });
                }
                break;
            }
            chain.push(parents)?;
        }
        Ok(chain)
    }

    /// Takes each level's parents, finer first: `parents[0]` maps the vertices to the first coarse
    /// level, `parents[1]` maps that level's nodes to the next, and so on.
    ///
    /// # Errors
    /// Returns an error if a list does not have one entry for each node of its level, or if its
    /// cluster numbers have a gap.
    pub fn from_parents(graph: &Graph, parents: Vec<Vec<u32>>) -> Result<Self, Error> {
        let mut chain = Self { graph: graph.clone(), steps: Vec::new() };
        for labels in parents {
            chain.push(Partition::new(labels)?)?;
        }
        Ok(chain)
    }

    /// Takes a partition of the graph's vertices for each coarse level, finer first.
    ///
    /// # Errors
    /// Returns an error if a partition does not have one label for each vertex, or if it splits a
    /// cluster of the partition before it.
    pub fn from_partitions(graph: &Graph, partitions: &[Partition]) -> Result<Self, Error> {
        let nodes = graph.vertex_count();
        if let Some(wrong) = partitions.iter().find(|partition| partition.labels().len() != nodes) {
            return Err(Error::LabelCount { labels: wrong.labels().len(), nodes });
        }
        let mut parents: Vec<Vec<u32>> =
            partitions.iter().take(1).map(|first| first.labels().to_vec()).collect();
        for (index, pair) in partitions.windows(2).enumerate() {
            let coarser = pair[1].labels();
            let parent = |members: &[u32]| {
                let first = members[0] as usize;
                match members.iter().find(|&&vertex| coarser[vertex as usize] != coarser[first]) {
                    Some(&second) => {
                        Err(Error::NotNested { first, second: second as usize, column: index + 1 })
                    }
                    None => Ok(coarser[first]),
                }
            };
            parents.push(pair[0].members().iter().map(parent).collect::<Result<_, _>>()?);
        }
        Self::from_parents(graph, parents)
    }

    fn push(&mut self, parents: Partition) -> Result<(), Error> {
        let labels = parents.labels().len();
        let nodes = self.size(0);
        if labels != nodes {
            return Err(Error::LabelCount { labels, nodes });
        }
        self.steps.push(Step { parents, coarse: OnceLock::new() });
        Ok(())
    }

    /// The level of the graph itself, J.
    pub fn finest(&self) -> usize {
        self.steps.len()
    }

    /// The number of nodes at `level`.
    pub fn size(&self, level: usize) -> usize {
        self.steps_to(level).last().map_or(self.graph.vertex_count(), |step| step.parents.count())
    }

    /// The size of every level, finest first.
    pub fn sizes(&self) -> Vec<usize> {
        (0..=self.finest()).rev().map(|level| self.size(level)).collect()
    }

    /// The graph at `level`. Its first use may take time linear in the finer graphs' edges.
    pub fn graph(&self, level: usize) -> &Graph {
        let mut graph = &self.graph;
        for step in self.steps_to(level) {
            graph = match step.coarse.get() {
                Some(coarse) => coarse,
                None => {
                    // Coarsening runs on rayon, which may re-enter this method on the same thread.
                    // Inside `get_or_init`, that could deadlock.
                    let coarse = graph.coarsen(&step.parents);
                    step.coarse.get_or_init(|| coarse)
                }
            };
        }
        graph
    }

    /// Maps the nodes of `level` to those of `level - 1`.
    ///
    /// # Panics
    /// Panics if `level` is 0, which has no parents, or is past the finest level.
    pub fn parents(&self, level: usize) -> &Partition {
        assert!(level > 0, "level 0 is the coarsest, so its nodes have no parents");
        &self.steps[self.steps_to(level).len()].parents
    }

    /// Maps the graph's vertices to the nodes of `level`.
    pub fn clusters(&self, level: usize) -> Partition {
        let mut clusters = Partition::singletons(self.graph.vertex_count());
        for step in self.steps_to(level) {
            clusters = clusters.then(&step.parents);
        }
        clusters
    }

    /// For each level, coarsest first: the share of the vertices that its largest cluster holds.
    pub fn largest_shares(&self) -> Vec<f64> {
        let vertices = self.graph.vertex_count() as f64;
        let mut shares = vec![1.0 / vertices];
        let mut masses: Option<Vec<usize>> = None;
        for Step { parents, .. } in &self.steps {
            let coarse = match masses {
                Some(finer) => parents.totals(finer),
                None => parents.sizes(),
            };
            shares.push(coarse.iter().copied().max().unwrap_or(0) as f64 / vertices);
            masses = Some(coarse);
        }
        shares.reverse();
        shares
    }

    /// The coarsest level of eight nodes or more on which one cluster holds over half of the
    /// vertices. Hubs cause that, and [`Matching::balance`](crate::Matching::balance) prevents it.
    pub fn collapsed_level(&self) -> Option<usize> {
        let shares = self.largest_shares();
        (0..shares.len()).find(|&level| shares[level] > 0.5 && self.size(level) >= 8)
    }

    /// The steps that lead from the graph itself to `level`.
    fn steps_to(&self, level: usize) -> &[Step] {
        assert!(
            level <= self.finest(),
            "level {level} of a chain whose finest is {}",
            self.finest()
        );
        &self.steps[..self.finest() - level]
    }
}

/// The estimate covers two coarse graphs at a time and the clusterer's working lists. It is too low
/// for a graph whose coarse levels keep most of its edges.
fn ensure_fits(graph: &Graph) -> Result<(), Error> {
    let vertices = graph.vertex_count();
    let bytes = 18.0 * graph.rows().columns.len() as f64 + 50.0 * vertices as f64;
    Ok(memory::ensure(bytes, || format!("a chain on {vertices} vertices"))?)
}
