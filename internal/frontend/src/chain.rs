//! Builds a chain and a basis from the options that choose them.

use std::sync::Arc;

use fgt_transform::chain::internal::PAPER_RATIO;
use fgt_transform::{Basis, BasisKind, Chain, Clusterer, Coarsening, Graph, Matching, chain};

use crate::error::exclude;
use crate::{FrontEnd, Result};

/// From this many vertices on, computing the Laplacian's eigenvectors takes over a minute.
const SLOW_DENSE_VERTICES: usize = 6000;

/// A level that has this many times fewer nodes than the one before leaves out whole scales.
const LARGE_STEP: usize = 10;

/// The options that choose a chain and a basis. `None` is an option that was not given.
#[derive(Clone, Default)]
pub struct ChainOptions {
    /// A chain that the user supplies.
    pub chain: Option<Arc<Chain>>,
    /// The clusterer that builds the chain if none is supplied.
    pub clusterer: Option<Arc<dyn Clusterer>>,
    /// Whether that clusterer is a function or a program of the user's.
    pub is_outside: bool,
    /// Whether such a clusterer gets coarse weights as plain sums.
    pub plain_weights: bool,
    /// Whether to add the levels that the chain lacks.
    pub complete: bool,
    /// The coarse levels' sizes, finer first.
    pub sizes: Option<Vec<usize>>,
    /// The share of its nodes that each level keeps.
    pub ratio: Option<f64>,
    /// The number of levels, the graph included.
    pub levels: Option<usize>,
    /// The basis on the chain.
    pub basis: Option<BasisKind>,
}

/// How many levels a chain gets if no option sets their number.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// The paper's 4 to 6, by the size of the graph.
    Paper,
    /// Down to one node, which does best for denoising and compression.
    ToRoot,
}

impl ChainOptions {
    /// Whether any of these options was given.
    pub(crate) fn is_given(&self) -> bool {
        self.chain.is_some()
            || self.basis.is_some()
            || self.complete
            || self.building_options().iter().any(|&(_, is_given)| is_given)
    }

    /// The name of each option that controls building a chain, and whether it was given.
    fn building_options(&self) -> [(&'static str, bool); 5] {
        [
            ("clusterer", self.clusterer.is_some()),
            ("sizes", self.sizes.is_some()),
            ("ratio", self.ratio.is_some()),
            ("levels", self.levels.is_some()),
            ("plain-weights", self.plain_weights),
        ]
    }

    /// The rule for the levels' sizes. Returns an error if these options conflict or are out of
    /// range.
    pub fn coarsening(&self, depth: Depth, front: &dyn FrontEnd) -> Result<Coarsening> {
        let [clusterer, sizes, ratio, levels, plain_weights] = self.building_options();
        // The ratio also sets the steps of a completion.
        let ratio = (ratio.0, ratio.1 && !self.complete);
        let building = [clusterer, sizes, ratio, levels, plain_weights];
        exclude(front, ("chain", self.chain.is_some()), &building)?;
        exclude(front, sizes, &[ratio, levels])?;
        let levels = self.levels.or((depth == Depth::ToRoot).then_some(usize::MAX));
        let by_ratio = Coarsening::ratio(self.ratio(), levels)?;
        let coarsening = self.sizes.clone().map_or(by_ratio, Coarsening::sizes);
        // Built-in clusterers ignore the scale, and must keep their chains to the last bit.
        let is_plain = self.plain_weights && self.is_outside;
        Ok(if is_plain { coarsening.plain_weights() } else { coarsening })
    }

    pub(crate) fn ratio(&self) -> f64 {
        self.ratio.unwrap_or(PAPER_RATIO)
    }

    /// The user's chain or a new one, completed if that was asked for. Warnings go to `front`, if
    /// there is one.
    pub(crate) fn build(
        &self,
        graph: &Graph,
        coarsening: &Coarsening,
        seed: u64,
        front: Option<&dyn FrontEnd>,
    ) -> std::result::Result<Arc<Chain>, chain::Error> {
        let default = Matching::default();
        let clusterer = self.clusterer.as_deref().unwrap_or(&default);
        let chain = match &self.chain {
            Some(chain) => chain.clone(),
            None => Arc::new(Chain::build(graph, clusterer, coarsening, seed)?),
        };
        if let Some(front) = front.filter(|_| self.chain.is_none()) {
            self.warn_of_faults(&chain, &coarsening.resolve(graph.vertex_count())?, front);
        }
        Ok(if self.complete { Arc::new(chain.completed(self.ratio(), seed)?) } else { chain })
    }

    /// The user's chain or a new one, with warnings of what may be wrong with a new one.
    pub fn chain(
        &self,
        graph: &Graph,
        depth: Depth,
        seed: u64,
        front: &dyn FrontEnd,
    ) -> Result<Arc<Chain>> {
        Ok(self.build(graph, &self.coarsening(depth, front)?, seed, Some(front))?)
    }

    /// Warns if a new chain's sizes are not those `asked` for, if it lacks scales, or if one
    /// cluster holds much of the graph.
    fn warn_of_faults(&self, chain: &Chain, asked: &[usize], front: &dyn FrontEnd) {
        let sizes = chain.sizes();
        let other_sizes = format!("the clusterer gave the sizes {sizes:?}, not {asked:?}");
        // The first level is clustered on the user's own scale, so only a later one can stall.
        if sizes.last() > asked.last() && asked.len() > 2 && !self.plain_weights {
            front.warn(format!(
                "{other_sizes}; if it has a threshold, it may have stalled because coarse weights \
                 are scaled to sum to 1, and {} gives it plain sums",
                front.switch("plain-weights")
            ));
        } else if sizes != asked && !self.complete {
            front.warn(other_sizes);
        }
        if self.is_outside && !self.complete {
            warn_of_missing_levels(chain, front);
        }
        if let Some(level) = chain.collapsed_level() {
            front.warn(format!(
                "one of the {} clusters of level {level} holds {:.0}% of the vertices; {} keeps clusters even",
                chain.size(level),
                100.0 * chain.largest_shares()[level],
                front.setting("clusterer", "matching:balance=4")
            ));
        }
    }

    /// The kind of basis. It is an error if `count` such bases will not fit in memory, and a slow
    /// kind causes a warning. Both come before any time is spent on a chain.
    pub(crate) fn kind(
        &self,
        graph: &Graph,
        count: usize,
        front: &dyn FrontEnd,
    ) -> Result<BasisKind> {
        let kind = self.basis.unwrap_or_default();
        kind.ensure_fits(graph.vertex_count(), count)?;
        if kind.is_dense() {
            warn_if_eigenvectors_are_slow(graph, front);
        }
        Ok(kind)
    }

    /// The basis on [`ChainOptions::chain`].
    pub fn basis(
        &self,
        graph: &Graph,
        depth: Depth,
        seed: u64,
        front: &dyn FrontEnd,
    ) -> Result<Arc<dyn Basis>> {
        let kind = self.kind(graph, 1, front)?;
        Ok(kind.build(&*self.chain(graph, depth, seed, front)?)?)
    }
}

pub(crate) fn warn_if_eigenvectors_are_slow(graph: &Graph, front: &dyn FrontEnd) {
    let vertices = graph.vertex_count();
    if vertices >= SLOW_DENSE_VERTICES {
        front.warn(format!(
            "the Laplacian's eigenvectors take cubic time: expect minutes at {vertices} vertices"
        ));
    }
}

/// Names the option that completes a chain, if a level of this one shrinks by far.
pub fn warn_of_missing_levels(chain: &Chain, front: &dyn FrontEnd) {
    if let Some(step) = chain.sizes().windows(2).find(|step| step[0] > LARGE_STEP * step[1]) {
        front.warn(format!(
            "one step of the chain goes from {} nodes to {}, so its basis knows nothing of the \
             graph within those clusters; {} adds the levels between",
            step[0],
            step[1],
            front.switch("complete")
        ));
    }
}
