//! The `spectral` clusterer. [`embedding`] turns nodes into points, and [`kmeans`] clusters those.

mod embedding;
mod kmeans;

use faer::Mat;

use super::exact_count::fill_empty;
use super::pieces::{by_component, by_piece};
use crate::{Clusterer, Error, Graph, Partition, seed};

/// Up to this many clusters, a graph of any size is embedded whole.
const FEW_CLUSTERS: usize = 32;
/// The eigenvectors along which a bisection is tried, the constant one included.
const BISECTION_VECTORS: usize = 4;

/// Shi–Malik spectral clustering: k-means on the first eigenvectors of the normalised Laplacian,
/// with each node's row scaled to length 1.
///
/// That is cubic when the count grows with the graph, so for more than 32 clusters a graph of over
/// 256 nodes is first bisected, recursively, at the least normalised cut along a few eigenvectors.
/// Time is then about E·log N for E edges.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Spectral {}

impl Clusterer for Spectral {
    fn cluster(&self, graph: &Graph, count: usize, seed: u64) -> Result<Partition, Error> {
        by_component(graph, count, seed, &|component, count, seed| {
            let graph = &component.induced();
            let mut random = seed::generator(seed);
            if count <= FEW_CLUSTERS || graph.vertex_count() <= embedding::DENSE_NODES {
                let points = on_sphere(embedding::smoothest(graph, count, &mut random)?);
                let starts = if count <= FEW_CLUSTERS { 4 } else { 1 };
                let labels = kmeans::cluster(&points, count, starts, &mut random)?;
                return Ok(fill_empty(graph, labels, count));
            }
            let vectors = embedding::smoothest(graph, BISECTION_VECTORS, &mut random)?;
            let halves = bisect(graph, &vectors);
            drop(vectors);
            by_piece(graph, &halves, count, seed, &|half, count, seed| {
                self.cluster(&half.induced(), count, seed)
            })
        })
    }
}

/// Scales each row to length 1 (Yu and Shi, 2003). Otherwise nodes of high degree crowd at the
/// origin, and level by level grow into one giant cluster.
fn on_sphere(mut points: Mat<f64>) -> Mat<f64> {
    for row in points.row_iter_mut() {
        let length = row.norm_l2().max(f64::MIN_POSITIVE);
        row.iter_mut().for_each(|entry| *entry /= length);
    }
    points
}

/// Cuts the graph in two by a *sweep cut*: the nodes are sorted along each non-constant vector, and
/// the split with the least normalised cut is taken. Each side keeps about a quarter of the nodes
/// or more, which bounds the depth of the recursion.
fn bisect(graph: &Graph, vectors: &Mat<f64>) -> Partition {
    let nodes = graph.vertex_count();
    let degrees = graph.degrees();
    let sweep = |column: usize| {
        let mut order: Vec<usize> = (0..nodes).collect();
        order.sort_by(|&a, &b| vectors[(a, column)].total_cmp(&vectors[(b, column)]));
        let mut passed = vec![false; nodes];
        let mut cut = 0.0;
        let mut volume = 0.0;
        let mut best_score = f64::INFINITY;
        let mut best_size = nodes / 2;
        for (index, &node) in order.iter().enumerate().take(nodes - nodes / 4) {
            for (other, weight) in graph.neighbours(node).filter(|edge| edge.0 != node) {
                cut += if passed[other] { -weight } else { weight };
            }
            passed[node] = true;
            volume += degrees[node];
            let score = cut / volume + cut / (graph.volume() - volume);
            if index >= nodes / 4 && score < best_score {
                best_score = score;
                best_size = index + 1;
            }
        }
        order.truncate(best_size);
        (best_score, order)
    };
    let (_, side) = (1..vectors.ncols())
        .map(sweep)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .expect("there is a vector");
    let mut labels = vec![0; nodes];
    side.into_iter().for_each(|node| labels[node] = 1);
    Partition::trusted(labels, 2)
}
