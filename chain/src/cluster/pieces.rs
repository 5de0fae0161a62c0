//! Clusters a graph in independent *pieces*, such as its components, in parallel.
//!
//! Each piece gets a share of the clusters in proportion to its number of nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::exact_count::with_checked_count;
use crate::sparse::rows::OwnedRows;
use crate::{Error, Graph, Partition, derive_seed};

/// Some of a graph's nodes.
pub(super) struct Piece<'a> {
    pub(super) whole: &'a Graph,
    /// The piece's nodes in ascending order, or `None` if it is the whole graph.
    pub(super) nodes: Option<&'a [u32]>,
    /// The piece of each node of the whole graph; empty if `nodes` is `None`.
    piece_of: &'a [u32],
    /// Likewise, each node's position in its piece.
    positions: &'a [u32],
}

/// A clusterer's work on one piece: `(piece, count, seed)`. The result has a label for each of its
/// nodes.
pub(super) type ClusterPiece<'a> =
    &'a (dyn Fn(&Piece<'_>, usize, u64) -> Result<Partition, Error> + Sync);

/// Clusters each component separately. `cluster` sees only connected pieces, with a count strictly
/// between 1 and their size.
///
/// Components smaller than a mean cluster are collected into *bundles*, each of which is one
/// cluster.
pub(super) fn by_component(
    graph: &Graph,
    count: usize,
    seed: u64,
    cluster: ClusterPiece<'_>,
) -> Result<Partition, Error> {
    with_checked_count(graph.vertex_count(), count, || {
        let components = graph.components();
        if components.count() == 1 {
            let all = Piece { whole: graph, nodes: None, piece_of: &[], positions: &[] };
            return cluster(&all, count, seed);
        }
        let sizes = components.sizes();
        let (large, mut small): (Vec<usize>, Vec<usize>) = (0..sizes.len())
            .partition(|&component| sizes[component] * count >= graph.vertex_count());
        let mut claims: Vec<usize> = large.iter().map(|&component| sizes[component]).collect();
        if !small.is_empty() {
            claims.push(small.iter().map(|&component| sizes[component]).sum());
        }
        let mut counts = share(&claims, count);
        let bundles = if small.is_empty() { 0 } else { counts.pop().unwrap_or(0) };

        let mut pieces = vec![0; sizes.len()];
        for (piece, &component) in large.iter().enumerate() {
            pieces[component] = piece as u32;
        }
        // Each bundle becomes one cluster. The largest component left goes to the lightest bundle.
        small.sort_by_key(|&component| Reverse(sizes[component]));
        let mut lightest: BinaryHeap<_> =
            (0..bundles).map(|bundle| Reverse((0, large.len() + bundle))).collect();
        for component in small {
            let mut bundle = lightest.peek_mut().expect("the small components have a share");
            let Reverse((size, piece)) = &mut *bundle;
            *size += sizes[component];
            pieces[component] = *piece as u32;
        }
        counts.resize(large.len() + bundles, 1);
        let pieces = components.then(&Partition::trusted(pieces, counts.len()));
        with_counts(graph, &pieces, &counts, seed, cluster)
    })
}

/// Calls `cluster` on each of `pieces`, which number at most `count`.
pub(super) fn by_piece(
    graph: &Graph,
    pieces: &Partition,
    count: usize,
    seed: u64,
    cluster: ClusterPiece<'_>,
) -> Result<Partition, Error> {
    with_counts(graph, pieces, &share(&pieces.sizes(), count), seed, cluster)
}

/// Cuts piece i into `counts[i]` clusters, and numbers the clusters piece after piece.
fn with_counts(
    graph: &Graph,
    pieces: &Partition,
    counts: &[usize],
    seed: u64,
    cluster: ClusterPiece<'_>,
) -> Result<Partition, Error> {
    let members = pieces.members();
    let mut positions = vec![0; graph.vertex_count()];
    for nodes in members.iter() {
        for (position, &node) in nodes.iter().enumerate() {
            positions[node as usize] = position as u32;
        }
    }
    let cluster_piece = |piece: usize| {
        if counts[piece] == 1 {
            return Ok(None);
        }
        let nodes = members.of(piece);
        let own = Piece {
            whole: graph,
            nodes: Some(nodes),
            piece_of: pieces.labels(),
            positions: &positions,
        };
        with_checked_count(nodes.len(), counts[piece], || {
            cluster(&own, counts[piece], derive_seed(seed, piece as u64))
        })
        .map(Some)
    };
    let results: Vec<Option<Partition>> =
        (0..counts.len()).into_par_iter().map(cluster_piece).collect::<Result<_, Error>>()?;

    // The positions are not needed again, so their memory is reused for the labels.
    let mut labels = positions;
    let mut first = 0;
    for ((nodes, result), count) in members.iter().zip(results).zip(counts) {
        for (position, &node) in nodes.iter().enumerate() {
            labels[node as usize] =
                first as u32 + result.as_ref().map_or(0, |local| local.labels()[position]);
        }
        first += count;
    }
    Ok(Partition::trusted(labels, first))
}

impl Piece<'_> {
    /// The piece as a graph of its own.
    pub(super) fn induced(&self) -> Graph {
        let Self { whole: graph, nodes: Some(nodes), piece_of, positions } = *self else {
            return self.whole.clone();
        };
        let rows = graph.rows();
        let piece = piece_of[nodes[0] as usize];
        let entries = nodes.iter().map(|&node| rows.row(node as usize).len()).sum();
        let kept = OwnedRows::build(nodes.len(), entries, |range, out| {
            for &node in &nodes[range] {
                let inside = rows.row(node as usize).filter(|&(other, _)| piece_of[other] == piece);
                for (other, weight) in inside {
                    out.push(positions[other], weight);
                }
                out.end_row();
            }
        });
        let masses = graph
            .coarse_masses()
            .map(|masses| nodes.iter().map(|&node| masses[node as usize]).collect());
        Graph::from_symmetric(kept, masses)
    }
}

/// Divides `count` in proportion to `claims` by the largest remainder method, giving each at least
/// 1.
fn share(claims: &[usize], count: usize) -> Vec<usize> {
    let total: usize = claims.iter().sum();
    let mut shares: Vec<usize> =
        claims.iter().map(|&claim| (claim * count / total).max(1)).collect();
    let mut most_owed: Vec<usize> = (0..claims.len()).collect();
    most_owed.sort_by_key(|&index| (shares[index] * total) as i64 - (claims[index] * count) as i64);
    let mut given: usize = shares.iter().sum();
    for &index in most_owed.iter().take(count.saturating_sub(given)) {
        shares[index] += 1;
    }
    // Raising shares to 1 may have given out too many. Take those back from the least owed.
    while given > count {
        most_owed.retain(|&index| shares[index] > 1);
        for &index in most_owed.iter().rev().take(given - count) {
            shares[index] -= 1;
            given -= 1;
        }
    }
    shares
}
