//! The graphs of the recorded chains and spectra.
//!
//! Their weights are exact in binary, so that none depends on the platform's mathematics.

use fgt_chain::Graph;

pub(crate) fn graph(name: &str) -> Graph {
    match name {
        "hubs" => hubs(600, 1),
        // Large enough to be shared among threads, with neighbours far apart in memory.
        "scattered" => hubs(70_000, 7919),
        // Equal weights: the rules for ties decide everything.
        "star" => Graph::from_edges(200, (1..200).map(|leaf| (0, leaf, 1.0))).unwrap(),
        "grid" => grid(24),
        // Two stars, a loop and isolated vertices, so that clusters merge regardless of the graph.
        "parts" => {
            let stars = (2..150).map(|leaf| (usize::from(leaf % 5 == 0), leaf, weight(leaf)));
            Graph::from_edges(200, stars.chain([(3, 3, 2.0)])).unwrap()
        }
        // Each edge is twice as heavy as the one before, so few vertices choose each other.
        "steep" => {
            let edges = (1..50).map(|end| (end - 1, end, (1u64 << end) as f64));
            Graph::from_edges(50, edges).unwrap()
        }
        // Every vertex has more neighbouring clusters than the smooth basis predicts from.
        "complete" => {
            let ends = (0..60).flat_map(|from| (0..from).map(move |to| (from, to)));
            Graph::from_edges(60, ends.map(|(from, to)| (from, to, weight(from * to)))).unwrap()
        }
        _ => panic!("there is no graph {name}"),
    }
}

fn weight(vertex: usize) -> f64 {
    0.5 + (vertex * 37 % 101) as f64 / 32.0
}

/// A tree whose early vertices are hubs, with a chord at every fifth vertex. The k-th vertex has
/// the number k·`stride`, modulo their count.
fn hubs(size: usize, stride: usize) -> Graph {
    let tree = (1..size).map(|vertex| (vertex, vertex / (7 + vertex % 23), weight(vertex)));
    let chords = (5..size).step_by(5).map(|vertex| (vertex, vertex - 1, weight(vertex + 1)));
    let renumber = |(from, to, weight)| (from * stride % size, to * stride % size, weight);
    Graph::from_edges(size, tree.chain(chords).map(renumber)).unwrap()
}

fn grid(side: usize) -> Graph {
    let size = side * side;
    let across = (1..size).filter(|end| !end.is_multiple_of(side)).map(|end| (end - 1, end, 1.0));
    let down = (side..size).map(|end| (end - side, end, 1.0));
    Graph::from_edges(size, across.chain(down)).unwrap()
}
