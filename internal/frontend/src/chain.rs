//! Builds a chain and a basis from the options that choose them.

use std::sync::Arc;

use fgt_transform::chain::internal::PAPER_RATIO;
use fgt_transform::{Basis, BasisKind, Chain, Clusterer, Coarsening, Graph, Matching, chain};

use crate::error::exclude;
use crate::{FrontEnd, Result};

/// From this many vertices on, computing the Laplacian's eigenvectors takes over a minute.
const SLOW_DENSE_VERTICES: usize = 6000;

/// The options that choose a chain and a basis. `None` is an option that was not given.
#[derive(Clone, Default)]
pub struct ChainOptions {
    /// A chain that the user supplies.
    pub chain: Option<Arc<Chain>>,
    /// The clusterer that builds the chain if none is supplied.
    pub clusterer: Option<Arc<dyn Clusterer>>,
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
            || self.building_options().iter().any(|&(_, is_given)| is_given)
    }

    /// The name of each option that controls building a chain, and whether it was given.
    fn building_options(&self) -> [(&'static str, bool); 4] {
        [
            ("clusterer", self.clusterer.is_some()),
            ("sizes", self.sizes.is_some()),
            ("ratio", self.ratio.is_some()),
            ("levels", self.levels.is_some()),
        ]
    }

    /// The rule for the levels' sizes. Returns an error if these options conflict or are out of
    /// range.
    pub fn coarsening(&self, depth: Depth, front: &dyn FrontEnd) -> Result<Coarsening> {
        let [_, sizes, ratio, levels] = self.building_options();
        exclude(front, ("chain", self.chain.is_some()), &self.building_options())?;
        exclude(front, sizes, &[ratio, levels])?;
        if let Some(sizes) = &self.sizes {
            return Ok(Coarsening::sizes(sizes.clone()));
        }
        let levels = self.levels.or((depth == Depth::ToRoot).then_some(usize::MAX));
        Ok(Coarsening::ratio(self.ratio.unwrap_or(PAPER_RATIO), levels)?)
    }

    /// The user's chain or a new one, without any warning.
    pub(crate) fn chain_without_warnings(
        &self,
        graph: &Graph,
        coarsening: &Coarsening,
        seed: u64,
    ) -> std::result::Result<Arc<Chain>, chain::Error> {
        if let Some(chain) = &self.chain {
            return Ok(chain.clone());
        }
        let default = Matching::default();
        let clusterer = self.clusterer.as_deref().unwrap_or(&default);
        Chain::build(graph, clusterer, coarsening, seed).map(Arc::new)
    }

    /// The user's chain or a new one. A new one causes a warning if its sizes are not those asked
    /// for, or if one cluster holds much of the graph.
    pub fn chain(
        &self,
        graph: &Graph,
        depth: Depth,
        seed: u64,
        front: &dyn FrontEnd,
    ) -> Result<Arc<Chain>> {
        let coarsening = self.coarsening(depth, front)?;
        let chain = self.chain_without_warnings(graph, &coarsening, seed)?;
        if self.chain.is_some() {
            return Ok(chain);
        }
        let asked = coarsening.resolve(graph.vertex_count())?;
        if asked != chain.sizes() {
            front.warn(format!("the clusterer gave the sizes {:?}, not {asked:?}", chain.sizes()));
        }
        if let Some(level) = chain.collapsed_level() {
            front.warn(format!(
                "one of the {} clusters of level {level} holds {:.0}% of the vertices; {} keeps clusters even",
                chain.size(level),
                100.0 * chain.largest_shares()[level],
                front.setting("clusterer", "matching:balance=4")
            ));
        }
        Ok(chain)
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
