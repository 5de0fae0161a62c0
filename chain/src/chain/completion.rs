//! Completes a chain: keeps its levels, and adds those that are missing between them.
//!
//! Communities or an atlas give few levels, whose clusters have hundreds of nodes. Within such a
//! cluster the Haar vectors set one node against the rest, which says nothing of the graph. So each
//! cluster is coarsened step by step, as a graph of its own, until it is one node.
//!
//! A seed must give the same result in every release.

use super::{Chain, Coarsening, ensure_fits};
use crate::cluster::within_each;
use crate::{Error, Graph, Partition, derive_seed};

impl Chain {
    /// This chain with the levels that it lacks: one node on top, and enough levels between the
    /// given ones that each keeps about `ratio` of the nodes. The paper's ratio is 0.4.
    ///
    /// The given levels stay as they are. The new ones are made by [`Matching`](crate::Matching),
    /// and none of their clusters crosses the border of a given one. The time is near-linear.
    ///
    /// ```
    /// use fgt_chain::{Chain, Graph};
    ///
    /// let path = Graph::from_edges(32, (1..32).map(|end| (end - 1, end, 1.0)))?;
    /// let quarters = Chain::from_parents(&path, vec![(0..32).map(|vertex| vertex / 8).collect()])?;
    /// assert_eq!(quarters.completed(0.5, 0)?.sizes(), [32, 16, 8, 4, 2, 1]);
    /// # Ok::<(), fgt_chain::Error>(())
    /// ```
    ///
    /// # Errors
    /// Returns an error if `ratio` is not strictly between 0 and 1, if the chain would not fit in
    /// memory, or if the work is cancelled.
    pub fn completed(&self, ratio: f64, seed: u64) -> Result<Self, Error> {
        Coarsening::ratio(ratio, None)?;
        ensure_fits(&self.graph)?;
        let top = (self.size(0) > 1).then(|| Partition::trusted(vec![0; self.size(0)], 1));
        let given_levels = self.steps.iter().map(|step| step.parents.clone()).chain(top);

        let mut chain = Self { graph: self.graph.clone(), steps: Vec::new() };
        // The graph of the level that was last clustered, with the number of steps that lead to it.
        let (mut graph, mut graph_steps): (Graph, usize) = (self.graph.clone(), 0);
        for mut given in given_levels {
            for count in sizes_between(chain.size(0), given.count(), ratio) {
                for step in &chain.steps[graph_steps..] {
                    graph = graph.coarsen(&step.parents);
                }
                graph_steps = chain.steps.len();
                let seed = derive_seed(seed, graph_steps as u64);
                let parents = within_each(&graph, &given, count, seed)?;
                given = given.of_clusters(&parents);
                chain.push(parents)?;
            }
            chain.push(given)?;
        }
        Ok(chain)
    }
}

/// The sizes strictly between `fine` and `coarse`, in a geometric progression that falls by about
/// `ratio` at each step.
fn sizes_between(fine: usize, coarse: usize, ratio: f64) -> Vec<usize> {
    let shrinkage = coarse as f64 / fine as f64;
    // The 1e-9 settles a tie alike on every platform.
    let steps = (shrinkage.ln() / ratio.ln() + 1e-9).round().clamp(1.0, fine as f64);
    let size = |step: usize| (fine as f64 * shrinkage.powf(step as f64 / steps)).round() as usize;
    let mut sizes: Vec<usize> =
        (1..steps as usize).map(size).filter(|&size| coarse < size && size < fine).collect();
    sizes.dedup();
    sizes
}
