//! What every clusterer needs in order to return exactly the count that it was asked for.

use std::collections::BinaryHeap;

use crate::{Cancellation, Error, Graph, Members, Partition};

/// Checks that `count` is from 1 to `nodes`. Those two extremes have only one answer, which is
/// returned directly. For any other count, `cluster` is called.
pub(super) fn with_checked_count(
    nodes: usize,
    count: usize,
    cluster: impl FnOnce() -> Result<Partition, Error>,
) -> Result<Partition, Error> {
    match count {
        _ if count == 0 || count > nodes => Err(Error::ClusterCount { clusters: count, nodes }),
        1 => Ok(Partition::trusted(vec![0; nodes], 1)),
        _ if count == nodes => Ok(Partition::singletons(nodes)),
        _ => {
            Cancellation::check()?;
            let clusters = cluster()?;
            // A clusterer that was cancelled may have returned an unfinished result.
            Cancellation::check()?;
            Ok(clusters)
        }
    }
}

/// Fills each empty cluster with one node of the largest cluster: the node with the least weight to
/// the rest of its cluster.
pub(super) fn fill_empty(graph: &Graph, mut labels: Vec<u32>, count: usize) -> Partition {
    let members = Members::group(&labels, count);
    let empty: Vec<usize> = (0..count).filter(|&cluster| members.of(cluster).is_empty()).collect();
    if !empty.is_empty() {
        let inner_weight = |node: usize| -> f64 {
            let inside = graph
                .neighbours(node)
                .filter(|&(other, _)| other != node && labels[other] == labels[node]);
            inside.map(|edge| edge.1).sum()
        };
        let inner_weights: Vec<f64> = (0..labels.len()).map(inner_weight).collect();
        let loosest_last = |nodes: &[u32]| {
            let mut nodes = nodes.to_vec();
            nodes.sort_by(|&a, &b| inner_weights[b as usize].total_cmp(&inner_weights[a as usize]));
            (nodes.len(), nodes)
        };
        let mut largest: BinaryHeap<_> =
            members.iter().filter(|nodes| nodes.len() > 1).map(loosest_last).collect();
        for cluster in empty {
            let mut donor = largest.peek_mut().expect("there are no more clusters than nodes");
            let (size, nodes) = &mut *donor;
            *size -= 1;
            labels[nodes[*size] as usize] = cluster as u32;
        }
    }
    Partition::trusted(labels, count)
}
