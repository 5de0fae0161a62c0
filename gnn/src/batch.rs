//! A mini-batch of graphs, and sum pooling over each of them.

use std::collections::BTreeMap;
use std::sync::Arc;

use candle_core::{Result, Tensor};
use fgt_transform::{Band, Transform};

use crate::linear_op::{self, PerGraph};
use crate::storage::Float;

/// A mini-batch of graphs, each represented by its framelet transform. Clones are cheap.
#[derive(Debug, Clone)]
pub struct Batch(Arc<Graphs>);

#[derive(Debug)]
struct Graphs(Vec<Arc<Transform>>);

impl Batch {
    /// Makes a batch of these graphs. Tensors on it hold the graphs' vertices in the same order.
    pub fn new(transforms: impl IntoIterator<Item = Arc<Transform>>) -> Self {
        Self(Arc::new(Graphs(transforms.into_iter().collect())))
    }

    pub(crate) fn transforms(&self) -> &[Arc<Transform>] {
        &self.0.0
    }

    /// Each band, with the greatest length that it has in any graph of the batch. An
    /// [`FgConv`](crate::FgConv) with these bands has a gain for every coefficient of every graph.
    pub fn longest_bands(&self) -> Vec<(Band, usize)> {
        let mut longest = BTreeMap::new();
        for (band, length) in self.transforms().iter().flat_map(|transform| transform.bands()) {
            longest
                .entry(band)
                .and_modify(|longest| *longest = length.max(*longest))
                .or_insert(length);
        }
        longest.into_iter().collect()
    }

    /// Sum pooling: adds up each graph's rows, which leaves one row for each graph.
    ///
    /// # Errors
    /// Returns an error unless `features` is a matrix with one row for each vertex of the batch,
    /// and holds `f32` or `f64` on the CPU.
    pub fn sum_pool(&self, features: &Tensor) -> Result<Tensor> {
        linear_op::apply(&self.0, false, features)
    }
}

impl PerGraph for Graphs {
    fn rows(&self) -> impl Iterator<Item = [usize; 2]> {
        self.0.iter().map(|transform| [transform.vertex_count(), 1])
    }

    fn map<T: Float>(
        &self,
        graph: usize,
        adjoint: bool,
        values: &[T],
        channels: usize,
    ) -> Result<Vec<T>> {
        Ok(if adjoint {
            values.repeat(self.0[graph].vertex_count())
        } else {
            column_sums(values, channels)
        })
    }
}

pub(crate) fn column_sums<T: Float>(values: &[T], channels: usize) -> Vec<T> {
    let mut sums = vec![T::default(); channels];
    for row in values.chunks_exact(channels) {
        sums.iter_mut().zip(row).for_each(|(sum, &value)| *sum += value);
    }
    sums
}

/// One graph, ready for a [`Classifier`](crate::Classifier).
#[derive(Debug, Clone)]
pub struct Sample {
    pub(crate) transform: Arc<Transform>,
    pub(crate) features: Arc<[f32]>,
    pub(crate) class: u32,
}

impl Sample {
    /// Makes a sample. `features` is row-major, with a row for each vertex. `class` counts from 0,
    /// and is ignored in prediction.
    pub fn new(transform: Transform, features: impl Into<Arc<[f32]>>, class: u32) -> Self {
        Self { transform: Arc::new(transform), features: features.into(), class }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.transform.vertex_count()
    }
}
