//! Pooling a signal onto a coarse level of its chain.

use std::sync::Arc;

use fgt_basis::{Basis, Real};
use fgt_chain::{Chain, Graph};
use fgt_filters::{Band, FilterBank};

use crate::error::check_length;
use crate::transform::check_filters;
use crate::{Domain, Error, Recipe, Transform};

/// Framelet pooling (the paper's section 9): a signal's approximation at one level, on that level's
/// graph.
///
/// ```
/// # use std::sync::Arc;
/// # use fgt_transform::*;
/// # let graph = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)])?;
/// # let chain = Chain::from_parents(&graph, vec![vec![0, 0, 1, 1]])?;
/// let filters = Bank::paper(2).sample(&chain.sizes())?;
/// let pooling = Pooling::new(&chain, Arc::new(Haar::new(&chain)), &filters, 0)?;
/// let pooled = pooling.pool(&[1.0, 3.0, 6.0, 8.0], 1)?;
/// assert_eq!(pooled.len(), pooling.graph().vertex_count());
/// assert_eq!(pooling.unpool(&pooled, 1)?.len(), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pooling {
    /// A transform of one band, and so not tight.
    low_pass: Transform,
    graph: Graph,
}

impl Pooling {
    /// Pools onto `level` of `chain`, of which `basis` and `filters` were made.
    ///
    /// # Errors
    /// Returns an error if the chain, the basis and the filters are not all for the same sizes, or
    /// if there is no such level.
    pub fn new(
        chain: &Chain,
        basis: Arc<dyn Basis>,
        filters: &FilterBank,
        level: usize,
    ) -> Result<Self, Error> {
        check_filters(&*basis, filters, level)?;
        if chain.sizes() != basis.sizes() {
            return Err(Error::Parameter(format!(
                "the chain has the sizes {:?}, but the basis {:?}",
                chain.sizes(),
                basis.sizes()
            )));
        }
        let band = Band::Low { level };
        let generators = vec![(band, filters.generator(band).ok_or(Error::NoBand(band))?.clone())];
        let low_pass =
            Transform::trusted(Recipe::Decimated { basis, generators, domain: Domain::Vertex });
        Ok(Self { low_pass, graph: chain.graph(level).clone() })
    }

    /// The number of rows in a signal before pooling, N.
    pub fn vertex_count(&self) -> usize {
        self.low_pass.vertex_count()
    }

    /// The coarse graph that pooled signals lie on.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The low-pass vertex coefficients of `signal`, a row for each node of the coarse graph.
    ///
    /// # Errors
    /// Returns an error if `signal` is not N × `channels`, or if there is too little memory.
    pub fn pool<T: Real>(&self, signal: &[T], channels: usize) -> Result<Vec<T>, Error> {
        self.low_pass.decompose_slice(signal, channels)
    }

    /// The adjoint of [`Pooling::pool`]: a reconstruction in which all details are zero.
    ///
    /// # Errors
    /// Returns an error if `pooled` does not have a row of `channels` values for each node of the
    /// coarse graph, or if there is too little memory.
    pub fn unpool<T: Real>(&self, pooled: &[T], channels: usize) -> Result<Vec<T>, Error> {
        check_length("pooled signal", pooled, self.graph.vertex_count(), channels)?;
        self.low_pass.reconstruct_slice(pooled, channels)
    }
}
