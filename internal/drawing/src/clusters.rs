//! Colours for clusters.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::palette::SERIES;

/// An index into the palette for each vertex, given its cluster in `labels`. Clusters that share an
/// edge get different colours, as far as the palette allows.
///
/// It is a greedy colouring in *smallest-last* order, which needs at most six colours on any map
/// that is planar. Each cluster starts its search at another colour, so that all are used.
pub fn cluster_colours(labels: &[f64], edges: &[[u32; 2]]) -> Vec<usize> {
    let distinct_labels: Vec<usize> =
        labels.iter().map(|&label| label as usize).collect::<BTreeSet<_>>().into_iter().collect();
    let number = |&label: &f64| distinct_labels.partition_point(|&name| name < label as usize);
    let clusters: Vec<usize> = labels.iter().map(number).collect();
    let mut neighbours = vec![Vec::new(); distinct_labels.len()];
    for [one, other] in edges.iter().map(|edge| edge.map(|vertex| clusters[vertex as usize])) {
        if one != other {
            neighbours[one].push(other);
            neighbours[other].push(one);
        }
    }
    for own in &mut neighbours {
        own.sort_unstable();
        own.dedup();
    }
    let mut colours = vec![None; neighbours.len()];
    for cluster in by_fewest_neighbours(&neighbours).into_iter().rev() {
        let is_free = |&colour: &usize| {
            neighbours[cluster].iter().all(|&other| colours[other] != Some(colour))
        };
        let mut candidates = (cluster..cluster + SERIES.len()).map(|colour| colour % SERIES.len());
        colours[cluster] = candidates.find(is_free).or(Some(cluster % SERIES.len()));
    }
    clusters.into_iter().filter_map(|cluster| colours[cluster]).collect()
}

/// The order in which clusters go, if the one with the fewest neighbours left always goes next.
fn by_fewest_neighbours(neighbours: &[Vec<usize>]) -> Vec<usize> {
    let mut left: Vec<Option<usize>> = neighbours.iter().map(|own| Some(own.len())).collect();
    let mut queue: BinaryHeap<_> = neighbours.iter().map(Vec::len).zip(0..).map(Reverse).collect();
    let mut order = Vec::new();
    while let Some(Reverse((_, cluster))) = queue.pop() {
        // A cluster is queued again whenever it loses a neighbour, so it may have gone already.
        if left[cluster].take().is_none() {
            continue;
        }
        order.push(cluster);
        for &other in &neighbours[cluster] {
            if let Some(count) = &mut left[other] {
                *count -= 1;
                queue.push(Reverse((*count, other)));
            }
        }
    }
    order
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_late_cluster_with_many_neighbours_differs_from_them_all() {
        let wheel: Vec<[u32; 2]> =
            (0..20).flat_map(|rim| [[rim, 20], [rim, (rim + 1) % 20]]).collect();
        let colours = super::cluster_colours(&Vec::from_iter((0..21).map(f64::from)), &wheel);
        assert!(wheel.iter().all(|&[one, other]| colours[one as usize] != colours[other as usize]));
    }
}
