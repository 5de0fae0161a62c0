//! Measures how well a clustering fits a graph.

use crate::graph::components;
use crate::{Error, Graph, Partition};

/// Scores of one clustering of a graph.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Quality {
    /// The share of edge weight inside clusters, self-loops aside; 1 for a graph without edges.
    pub kept_weight: f64,
    /// The mean over the clusters of (weight leaving it) / (its volume): 0 is best, 1 worst.
    pub normalised_cut: f64,
    /// The standard deviation of the clusters' sizes over their mean.
    pub size_spread: f64,
    /// The number of nodes in the largest cluster.
    pub largest_cluster: usize,
    /// The share of clusters that are connected.
    pub connected_share: f64,
}

impl Quality {
    /// Scores `partition` on `graph`, in near-linear time.
    ///
    /// # Errors
    /// Returns [`Error::LabelCount`] if the partition does not have one label for each vertex.
    pub fn measure(graph: &Graph, partition: &Partition) -> Result<Self, Error> {
        let labels = partition.labels();
        let count = partition.count();
        if labels.len() != graph.vertex_count() {
            return Err(Error::LabelCount { labels: labels.len(), nodes: graph.vertex_count() });
        }
        let mut inside = 0.0;
        let mut total = 0.0;
        let mut leaving = vec![0.0; count];
        for (from, to, weight) in graph.edges().filter(|edge| edge.0 != edge.1) {
            total += weight;
            if labels[from] == labels[to] {
                inside += weight;
            } else {
                leaving[labels[from] as usize] += weight;
                leaving[labels[to] as usize] += weight;
            }
        }
        let volumes = partition.totals(graph.degrees().iter().copied());
        let cuts = leaving
            .iter()
            .zip(&volumes)
            .map(|(cut, &volume)| if volume > 0.0 { cut / volume } else { 0.0 });

        let sizes = partition.sizes();
        let mean = labels.len() as f64 / count as f64;
        let variance =
            sizes.iter().map(|&size| (size as f64 - mean).powi(2)).sum::<f64>() / count as f64;

        // Without the edges between clusters, a connected cluster is exactly one component.
        let components = components::find(graph.rows(), |from, to| labels[from] == labels[to]);
        let mut pieces = vec![0; count];
        for piece in components.members().iter() {
            pieces[labels[piece[0] as usize] as usize] += 1;
        }
        Ok(Self {
            kept_weight: if total > 0.0 { inside / total } else { 1.0 },
            normalised_cut: cuts.sum::<f64>() / count as f64,
            size_spread: variance.sqrt() / mean,
            largest_cluster: sizes.into_iter().max().unwrap_or(0),
            connected_share: pieces.iter().filter(|&&pieces| pieces == 1).count() as f64
                / count as f64,
        })
    }
}
