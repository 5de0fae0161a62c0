//! Colours for clusters.

use std::collections::BTreeSet;

use crate::colour::SERIES;

/// A look for each vertex, such that clusters that touch differ where the palette allows.
///
/// It is a greedy colouring. Each cluster starts its search at another look, so that all are used.
pub(super) fn looks(labels: &[f64], edges: &[[u32; 2]]) -> Vec<usize> {
    let names: Vec<usize> =
        labels.iter().map(|&label| label as usize).collect::<BTreeSet<_>>().into_iter().collect();
    let clusters: Vec<usize> =
        labels.iter().map(|&label| names.partition_point(|&name| name < label as usize)).collect();
    let mut earlier_neighbours = vec![Vec::new(); names.len()];
    for [one, other] in edges.iter().map(|edge| edge.map(|vertex| clusters[vertex as usize])) {
        if one != other {
            earlier_neighbours[one.max(other)].push(one.min(other));
        }
    }
    let mut looks: Vec<usize> = Vec::new();
    for (cluster, neighbours) in earlier_neighbours.iter().enumerate() {
        let mut is_taken = [false; SERIES.len()];
        neighbours.iter().for_each(|&neighbour| is_taken[looks[neighbour]] = true);
        let mut candidates = (cluster..cluster + SERIES.len()).map(|look| look % SERIES.len());
        looks.push(candidates.find(|&look| !is_taken[look]).unwrap_or(cluster % SERIES.len()));
    }
    clusters.into_iter().map(|cluster| looks[cluster]).collect()
}
