//! Computes distances within a small cluster without searching through a *hub*, a node of very high
//! degree.
//!
//! A search that reaches a hub follows all its edges, and every cluster near the hub would repeat
//! that work. But a shortest path from a to b either avoids all hubs, or has the length d(a, hub) +
//! d(hub, b) for one of them. One search from each hub gives those distances for all clusters at
//! once.

use std::cmp::Reverse;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::nearest::Nearest;
use super::search::{Metric, Search};

const MIN_DEGREE: usize = 256;
/// Each hub costs one search of the whole graph, and one stored distance for every node.
const MAX_HUBS: usize = 32;

pub(super) struct Hubs<'a> {
    metric: &'a Metric<'a>,
    nodes: Vec<usize>,
    is_hub: Vec<bool>,
    /// For each node, a row of its distances from the hubs.
    distances: OnceLock<Vec<f64>>,
}

impl<'a> Hubs<'a> {
    /// The nodes of highest degree, among those far above the mean.
    pub(super) fn of(metric: &'a Metric<'a>) -> Self {
        let size = metric.graph.vertex_count();
        let degree = |node: usize| metric.graph.neighbours(node).len();
        let least = MIN_DEGREE.max(8 * metric.graph.rows().columns.len() / size);
        let mut nodes: Vec<usize> = (0..size).filter(|&node| degree(node) >= least).collect();
        nodes.sort_by_key(|&node| Reverse(degree(node)));
        nodes.truncate(MAX_HUBS);
        Self::at(metric, nodes)
    }

    /// Takes `nodes` as the hubs.
    pub(super) fn at(metric: &'a Metric<'a>, nodes: Vec<usize>) -> Self {
        let mut is_hub = vec![false; metric.graph.vertex_count()];
        nodes.iter().for_each(|&node| is_hub[node] = true);
        Self { metric, nodes, is_hub, distances: OnceLock::new() }
    }

    pub(super) fn contains(&self, node: usize) -> bool {
        self.is_hub[node]
    }

    /// From each hub to `node`. The first call searches from all the hubs.
    fn distances_to(&self, node: usize) -> &[f64] {
        let count = self.nodes.len();
        let all = self.distances.get_or_init(|| {
            let mut all = vec![0.0; self.is_hub.len() * count];
            for (column, &hub) in self.nodes.iter().enumerate() {
                let distances = Nearest::assign(self.metric, &[hub]).distances;
                all.chunks_exact_mut(count)
                    .zip(distances)
                    .for_each(|(row, distance)| row[column] = distance);
            }
            all
        });
        &all[node * count..][..count]
    }

    /// The sum of the distances from `source` to `members`, or `None` if it is at least `cutoff`.
    /// No member may be farther away than `radius`.
    pub(super) fn total(
        &self,
        search: &mut Search<'_>,
        source: usize,
        members: &[u32],
        radius: f64,
        cutoff: f64,
    ) -> Option<f64> {
        let through_hub = |&member: &u32| {
            let legs = self.distances_to(source).iter().zip(self.distances_to(member as usize));
            legs.map(|(there, back)| there + back).fold(f64::INFINITY, f64::min)
        };
        let mut distances: Vec<f64> = members.iter().map(through_hub).collect();
        let farthest = |distances: &[f64]| distances.iter().copied().fold(0.0, f64::max);
        let radius = radius.min(farthest(&distances));
        let visit = |node: usize, reached: f64| {
            if let Ok(index) = members.binary_search(&(node as u32)) {
                distances[index] = distances[index].min(reached);
            }
            let at_least: f64 = distances.iter().map(|distance| distance.min(reached)).sum();
            if at_least >= cutoff || reached >= farthest(&distances) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        if !self.contains(source) {
            search.run(source, radius, |node, _| !self.contains(node), visit);
        }
        Some(distances.iter().sum()).filter(|&total| total < cutoff)
    }
}
