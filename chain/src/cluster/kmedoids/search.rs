//! Dijkstra searches that cost what they visit, not the size of the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use crate::Graph;
use crate::sparse::row_sums::RowSums;
use crate::sparse::rows::{OwnedRows, Rows};

/// Lengths are clamped to this range, so that sums of their squares stay finite and positive.
const LENGTH_RANGE: (f64, f64) = (1e-100, 1e100);

/// A graph's edges with their lengths, each node's shortest first.
pub(super) struct Metric<'a> {
    pub(super) graph: &'a Graph,
    lengths: OwnedRows,
}

impl<'a> Metric<'a> {
    pub(super) fn new(graph: &'a Graph, weight_as_length: bool) -> Self {
        let rows = graph.rows();
        let heaviest = rows.weights.iter().copied().fold(0.0, f64::max);
        let length =
            |weight: f64| if weight_as_length { weight / heaviest } else { heaviest / weight };
        let lengths = OwnedRows::build(rows.len(), rows.columns.len(), |nodes, out| {
            for node in nodes {
                let mut edges: Vec<_> =
                    rows.row(node).map(|(other, weight)| (other, length(weight))).collect();
                edges.sort_by(|a, b| a.1.total_cmp(&b.1));
                for (other, length) in edges {
                    out.push(other as u32, length.clamp(LENGTH_RANGE.0, LENGTH_RANGE.1));
                }
                out.end_row();
            }
        });
        Self { graph, lengths }
    }
}

/// Nodes by distance; the bits of a non-negative float order as it does.
type Queue = BinaryHeap<Reverse<(u64, u32)>>;

pub(super) struct Search<'a> {
    rows: Rows<'a>,
    distances: Vec<f64>,
    touched: Vec<u32>,
    queue: Queue,
    max_visits: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(metric: &'a Metric<'_>) -> Self {
        let rows = metric.lengths.view();
        Self {
            rows,
            distances: vec![f64::INFINITY; rows.len()],
            touched: Vec::new(),
            queue: Queue::new(),
            max_visits: usize::MAX,
        }
    }

    /// For searches that are all broken off within `max_visits`, so that a hub need not queue more
    /// of its neighbours than that.
    pub(super) fn ending_within(self, max_visits: usize) -> Self {
        Self { max_visits, ..self }
    }

    /// Visits nodes in order of distance from `source`, until `visit` breaks. It goes no farther
    /// than `radius`, and enters a node only at a distance that `admits` accepts.
    pub(super) fn run(
        &mut self,
        source: usize,
        radius: f64,
        admits: impl Fn(usize, f64) -> bool,
        visit: impl FnMut(usize, f64) -> ControlFlow<()>,
    ) {
        self.run_from([(source, 0.0)], radius, admits, visit);
    }

    /// The same from several `sources`, each starting at a distance of its own.
    pub(super) fn run_from(
        &mut self,
        sources: impl IntoIterator<Item = (usize, f64)>,
        radius: f64,
        admits: impl Fn(usize, f64) -> bool,
        mut visit: impl FnMut(usize, f64) -> ControlFlow<()>,
    ) {
        sources.into_iter().for_each(|(source, distance)| self.reach(source, distance));
        while let Some(Reverse((bits, node))) = self.queue.pop() {
            let node = node as usize;
            let distance = f64::from_bits(bits);
            if distance > self.distances[node] {
                continue;
            }
            if visit(node, distance).is_break() {
                break;
            }
            let mut queued = 0;
            for (index, (other, length)) in self.rows.row(node).enumerate() {
                let onward = distance + length;
                if onward > radius {
                    break;
                }
                if onward < self.distances[other] && admits(other, onward) {
                    self.reach(other, onward);
                    queued += 1;
                    if queued >= self.max_visits && self.later_edges_lose(node, index, distance) {
                        break;
                    }
                }
            }
        }
        self.queue.clear();
        for node in self.touched.drain(..) {
            self.distances[node as usize] = f64::INFINITY;
        }
    }

    /// Whether the edges of `node` after `index` would all leave the queue after it. Those of equal length
    /// lead to larger numbers; but a longer one may round to the same distance.
    fn later_edges_lose(&self, node: usize, index: usize, distance: f64) -> bool {
        let lengths = &self.rows.weights[self.rows.span(node)][index..];
        let tied = lengths.partition_point(|length| distance + length == distance + lengths[0]);
        lengths[tied - 1] == lengths[0]
    }

    fn reach(&mut self, node: usize, distance: f64) {
        self.distances[node] = distance;
        self.touched.push(node as u32);
        self.queue.push(Reverse((distance.to_bits(), node as u32)));
    }
}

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

    /// Follows a move of the centres of the clusters `moved`, whose members were `orphans`. Only the
    /// orphans, and the nodes that a moved centre wins, are searched.
    pub(super) fn reassign(
        &mut self,
        metric: &Metric<'_>,
        centres: &[usize],
        moved: &[usize],
        orphans: &[usize],
    ) {
        let rows = metric.lengths.view();
        let Self { labels, distances } = self;
        for &orphan in orphans {
            labels[orphan] = Self::NONE;
            distances[orphan] = f64::INFINITY;
        }
        let mut tied = vec![false; rows.len()];
        let mut votes = RowSums::new(centres.len());
        let mut border: Vec<usize> = orphans
            .iter()
            .flat_map(|&orphan| rows.row(orphan).map(|edge| edge.0))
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
                // Common with unit weights: of the nearest centres, follow the most neighbours.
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
