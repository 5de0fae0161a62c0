//! Colours for clusters.

use std::collections::BTreeSet;

use crate::palette::SERIES;

/// An index into the palette for each vertex, given its cluster in `labels`. Clusters that share an
/// edge get different colours, as far as the palette allows.
///
/// It is a greedy colouring. Each cluster starts its search at another colour, so that all are
/// used.
pub fn cluster_colours(labels: &[f64], edges: &[[u32; 2]]) -> Vec<usize> {
    let distinct_labels: Vec<usize> =
        labels.iter().map(|&label| label as usize).collect::<BTreeSet<_>>().into_iter().collect();
    let clusters: Vec<usize> = labels
        .iter()
        .map(|&label| distinct_labels.partition_point(|&name| name < label as usize))
        .collect();
    let mut earlier_neighbours = vec![Vec::new(); distinct_labels.len()];
    for [one, other] in edges.iter().map(|edge| edge.map(|vertex| clusters[vertex as usize])) {
        if one != other {
            earlier_neighbours[one.max(other)].push(one.min(other));
        }
    }
    let mut colours: Vec<usize> = Vec::new();
    for (cluster, neighbours) in earlier_neighbours.iter().enumerate() {
        let mut is_taken = [false; SERIES.len()];
        neighbours.iter().for_each(|&neighbour| is_taken[colours[neighbour]] = true);
        let mut candidates = (cluster..cluster + SERIES.len()).map(|colour| colour % SERIES.len());
        let free = candidates.find(|&colour| !is_taken[colour]);
        colours.push(free.unwrap_or(cluster % SERIES.len()));
    }
    clusters.into_iter().map(|cluster| colours[cluster]).collect()
}
