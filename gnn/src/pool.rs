use std::sync::Arc;

use candle_core::{Result, Tensor};
use fgt_transform::Pooling;

use crate::linear_op::{self, PerGraph};
use crate::storage::Float;

/// Framelet pooling as a layer (the paper's section 9). It maps each graph's features to features
/// on its coarse graph.
///
/// It has no weights. Layers after it need a [`Batch`](crate::Batch) of the coarse graphs.
#[derive(Debug, Clone)]
pub struct FrameletPool(Arc<Graphs>);

#[derive(Debug)]
struct Graphs(Vec<Arc<Pooling>>);

impl FrameletPool {
    /// The layer for a mini-batch, with a [`Pooling`] for each graph in turn.
    pub fn new(poolings: impl IntoIterator<Item = Arc<Pooling>>) -> Self {
        Self(Arc::new(Graphs(poolings.into_iter().collect())))
    }

    /// The low-pass coefficients of `features`, with a row for each node of each coarse graph.
    ///
    /// # Errors
    /// Returns an error unless `features` is a matrix with one row for each vertex of the batch,
    /// and holds `f32` or `f64` on the CPU.
    pub fn pool(&self, features: &Tensor) -> Result<Tensor> {
        linear_op::apply(&self.0, false, features)
    }

    /// Maps features on the coarse graphs back to the vertices. This is the adjoint of
    /// [`FrameletPool::pool`].
    ///
    /// # Errors
    /// Returns an error unless `pooled` is a matrix with one row for each coarse node, and holds
    /// `f32` or `f64` on the CPU.
    pub fn unpool(&self, pooled: &Tensor) -> Result<Tensor> {
        linear_op::apply(&self.0, true, pooled)
    }
}

impl PerGraph for Graphs {
    fn rows(&self) -> impl Iterator<Item = [usize; 2]> {
        self.0.iter().map(|pooling| [pooling.vertex_count(), pooling.graph().vertex_count()])
    }

    fn map<T: Float>(
        &self,
        graph: usize,
        adjoint: bool,
        values: &[T],
        channels: usize,
    ) -> Result<Vec<T>> {
        let map = if adjoint { Pooling::unpool } else { Pooling::pool };
        map(&self.0[graph], values, channels).map_err(candle_core::Error::wrap)
    }
}
