//! Dijkstra searches whose cost depends on the nodes that they visit, not on the size of the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use crate::Graph;
use crate::sparse::rows::{OwnedRows, Rows};

/// Lengths are clamped to this range, so that sums of their squares stay finite and positive.
const LENGTH_RANGE: (f64, f64) = (1e-100, 1e100);

/// A graph's edges with their lengths, each node's shortest first.
pub(super) struct Metric<'a> {
    pub(super) graph: &'a Graph,
    pub(super) lengths: OwnedRows,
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

/// A queue of nodes, nearest first. Distances are held as bits, which sort as non-negative floats
/// do.
pub(super) type Queue = BinaryHeap<Reverse<(u64, u32)>>;

/// The reusable state of a search. After each run, only the `touched` distances are reset.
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

    /// Promises that every search will stop within `max_visits` nodes. A hub then need not queue
    /// more of its neighbours than that.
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
        sources.into_iter().for_each(|(source, distance)| self.enqueue(source, distance));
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
                    self.enqueue(other, onward);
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

    /// Whether every edge of `node` after `index` would leave the queue later than edge `index`
    /// does.
    ///
    /// Later edges of equal length lead to larger node numbers, so they do. But a longer edge may
    /// round to the same distance, and lead to a smaller number.
    fn later_edges_lose(&self, node: usize, index: usize, distance: f64) -> bool {
        let lengths = &self.rows.weights[self.rows.span(node)][index..];
        let tied = lengths.partition_point(|length| distance + length == distance + lengths[0]);
        lengths[tied - 1] == lengths[0]
    }

    fn enqueue(&mut self, node: usize, distance: f64) {
        self.distances[node] = distance;
        self.touched.push(node as u32);
        self.queue.push(Reverse((distance.to_bits(), node as u32)));
    }
}
