//! A graph with its features and its class.

use std::sync::Arc;

use fgt_transform::Transform;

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
