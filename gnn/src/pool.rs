use std::sync::Arc;

use candle_core::{Result, Tensor};
use fgt_transform::Pooling;

use crate::linear_op::{self, PerGraph};
use crate::storage::Float;

/// Framelet pooling as a layer (section 9): takes each graph's features to its coarse graph.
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

    /// The low-pass coefficients, with a row for each node of each coarse graph.
    ///
    /// # Errors
    /// A tensor that has not a row for each vertex, or is not `f32` or `f64` on the CPU.
    pub fn pool(&self, features: &Tensor) -> Result<Tensor> {
        linear_op::apply(&self.0, false, features)
    }

    /// The way back, which is the adjoint of [`FrameletPool::pool`].
    ///
    /// # Errors
    /// A tensor that has not a row for each coarse node, or is not `f32` or `f64` on the CPU.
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
