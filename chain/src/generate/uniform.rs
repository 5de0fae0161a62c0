//! The paper's random graph: a complete graph with weights uniform on (0, 1).
//!
//! At 30,000 vertices it has 450 million edges, too many for METIS's 32-bit sums. So the weights
//! are drawn as a stream, and only each vertex's heaviest edges are stored.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::Rng;
use rand_distr::Open01;

use crate::sparse::rows::OwnedRows;
use crate::{Error, Graph, derive_seed, seed};

/// Drawing the weights of this many vertices takes about two minutes.
pub(super) const MAX_VERTICES: usize = 400_000;

/// The weights from `vertex` to every earlier vertex.
fn weights(vertex: usize, seed: u64) -> impl Iterator<Item = f64> {
    seed::generator(derive_seed(seed, vertex as u64)).sample_iter(Open01).take(vertex)
}

pub(super) fn generate(vertices: usize, keep: usize, seed: u64) -> Result<Graph, Error> {
    if keep >= vertices - 1 {
        let lower = OwnedRows::build(vertices, vertices * (vertices - 1) / 2, |rows, out| {
            for vertex in rows {
                weights(vertex, seed)
                    .enumerate()
                    .for_each(|(other, weight)| out.push(other as u32, weight));
                out.end_row();
            }
        });
        return Graph::from_lower(lower.view());
    }
    let mut heaviest = vec![BinaryHeap::with_capacity(keep + 1); vertices];
    // The weight that a new edge must exceed at each vertex. These are stored apart from the heaps,
    // so that the inner loop stays in cache.
    let mut thresholds = vec![0.0; vertices];
    for vertex in 0..vertices {
        for (other, weight) in weights(vertex, seed).enumerate() {
            for (end, far_end) in [(vertex, other), (other, vertex)] {
                if weight > thresholds[end] {
                    thresholds[end] = offer(&mut heaviest[end], keep, weight, far_end);
                }
            }
        }
    }
    let kept = heaviest.into_iter().enumerate().flat_map(|(end, heap)| {
        heap.into_iter()
            .map(move |Reverse((bits, far_end))| (end.max(far_end), end.min(far_end), bits))
    });
    let mut edges: Vec<_> = kept.collect();
    edges.sort_unstable();
    edges.dedup();
    Graph::from_edges(
        vertices,
        edges.into_iter().map(|(from, to, bits)| (from, to, f64::from_bits(bits))),
    )
}

/// Adds an edge, drops the lightest if there are too many, and returns the new weight to beat.
#[cold]
fn offer(
    heap: &mut BinaryHeap<Reverse<(u64, usize)>>,
    keep: usize,
    weight: f64,
    far_end: usize,
) -> f64 {
    heap.push(Reverse((weight.to_bits(), far_end)));
    if heap.len() > keep {
        heap.pop();
    }
    heap.peek().filter(|_| heap.len() == keep).map_or(0.0, |lightest| f64::from_bits(lightest.0.0))
}
