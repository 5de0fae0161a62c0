//! The `random` clusterer.

use rand::seq::SliceRandom;

use super::exact_count::with_checked_count;
use crate::{Clusterer, Error, Graph, Partition, seed};

/// Clusters of equal size that ignore the edges: the baseline that shows what clustering is worth.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Random {}

impl Clusterer for Random {
    fn cluster(&self, graph: &Graph, count: usize, seed: u64) -> Result<Partition, Error> {
        with_checked_count(graph.vertex_count(), count, || {
            let mut labels: Vec<u32> =
                (0..count as u32).cycle().take(graph.vertex_count()).collect();
            labels.shuffle(&mut seed::generator(seed));
            Ok(Partition::trusted(labels, count))
        })
    }
}
