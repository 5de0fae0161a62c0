//! Assigns each node to its nearest centre, by one Dijkstra search from all centres at once.

use std::cmp::Reverse;

use super::search::{Metric, Queue};
use crate::sparse::row_sums::RowSums;

/// Each node's nearest centre, and the distance to it.
pub(super) struct Nearest {
    pub(super) labels: Vec<u32>,
    pub(super) distances: Vec<f64>,
}

impl Nearest {
    /// The label of a node that no centre reaches.
    pub(super) const NONE: u32 = u32::MAX;

    pub(super) fn assign(metric: &Metric<'_>, centres: &[usize]) -> Self {
        let nodes = metric.graph.vertex_count();
        let mut nearest =
            Self { labels: vec![Self::NONE; nodes], distances: vec![f64::INFINITY; nodes] };
        nearest.reassign(metric, centres, &(0..centres.len()).collect::<Vec<_>>(), &[]);
        nearest
    }

    /// Updates the assignment after the centres of the clusters `moved` have changed. `unassigned`
    /// lists the members that those clusters had. The search covers only them, and the nodes that a
    /// moved centre takes from other clusters.
    pub(super) fn reassign(
        &mut self,
        metric: &Metric<'_>,
        centres: &[usize],
        moved: &[usize],
        unassigned: &[usize],
    ) {
        let rows = metric.lengths.view();
        let Self { labels, distances } = self;
        for &member in unassigned {
            labels[member] = Self::NONE;
            distances[member] = f64::INFINITY;
        }
        let mut tied = vec![false; rows.len()];
        let mut votes = RowSums::new(centres.len());
        // The other clusters can grow into the unassigned nodes from their border.
        let mut border: Vec<usize> = unassigned
            .iter()
            .flat_map(|&member| rows.row(member).map(|edge| edge.0))
            .filter(|&other| labels[other] != Self::NONE)
            .collect();
        border.sort_unstable();
        border.dedup();
        let mut queue: Queue =
            border.iter().map(|&node| Reverse((distances[node].to_bits(), node as u32))).collect();
        for &label in moved {
            labels[centres[label]] = label as u32;
            distances[centres[label]] = 0.0;
        }
        let mut sources = moved.iter().map(|&label| Reverse((0, centres[label] as u32)));
        while let Some(Reverse((bits, node))) = sources.next().or_else(|| queue.pop()) {
            let node = node as usize;
            let distance = f64::from_bits(bits);
            if distance > distances[node] {
                continue;
            }
            if tied[node] {
                // Several centres are equally near, which is common with unit weights. Choose the
                // one whose cluster holds the most neighbours of this node.
                votes.add(
                    rows.row(node)
                        .map(|edge| (labels[edge.0], 1.0))
                        .filter(|vote| vote.0 != Self::NONE),
                );
                let nearest = rows.row(node).filter(|&(other, length)| {
                    distances[other] < distance && distances[other] + length == distance
                });
                let winner = nearest
                    .map(|edge| labels[edge.0])
                    .max_by(|&a, &b| votes.sum(a).total_cmp(&votes.sum(b)));
                labels[node] = votes.drain(|_| winner.unwrap_or(labels[node]));
            }
            for (other, length) in rows.row(node) {
                tied[other] |=
                    distance + length == distances[other] && labels[other] != labels[node];
                if distance + length < distances[other] {
                    labels[other] = labels[node];
                    distances[other] = distance + length;
                    queue.push(Reverse((distances[other].to_bits(), other as u32)));
                }
            }
        }
    }
}
