//! Approximate Gaussian elimination in a Laplacian [`System`], after Kyng and Sachdeva.
//!
//! A node's value is the weighted mean of its neighbours' values. Substituting that into their
//! equations *eliminates* the node: its neighbours gain edges to each other, and to its boundary
//! values. For example, eliminating b from the path a–b–c with weights u and v leaves an edge a–c
//! of weight u·v/(u + v).
//!
//! An edge between every two neighbours would soon make the graph dense. So they are joined by a
//! random tree instead, whose expected weights are the exact ones. The number of edges never grows,
//! and the result is an approximate inverse of the matrix. On paths and trees it is exact.
//!
//! Each pivot is computed as the sum of the node's weights, not by updating a diagonal. So no
//! weight is ever subtracted, and even the smallest keep all their digits.

use rand::Rng;

use crate::seed::generator;
use crate::solvers::system::System;
use crate::sparse::rows::OwnedRows;
use crate::{Cancellation, Error};

/// The record of an elimination: a triangular factor of the approximate matrix.
pub(super) struct Elimination {
    /// The nodes in the order of their elimination.
    order: Vec<usize>,
    /// In the same order, the edges that each node had when it was eliminated.
    edges: OwnedRows,
    /// Each node's pivot: the weight of those edges, and of its edges to boundary values.
    pub(super) pivots: Vec<f64>,
}

impl Elimination {
    /// Eliminates all nodes, in rounds. A round takes nodes with few edges, since they cost least,
    /// and no two neighbours, since the errors of sampling would build up from one to the next.
    pub(super) fn new(system: &System) -> Result<Self, Error> {
        let (links, size) = (system.links.view(), system.boundary.len());
        // A row may list a neighbour several times, and keeps its edges to eliminated nodes.
        let mut rows: Vec<Vec<_>> = (0..size).map(|node| links.row(node).collect()).collect();
        let mut degrees: Vec<usize> = rows.iter().map(Vec::len).collect();
        let mut boundary = system.boundary.clone();
        let mut is_eliminated = vec![false; size];
        let mut pending: Vec<usize> = (0..size).collect();
        let mut random = generator(0);
        let edges = OwnedRows::with_capacity(size, 0);
        let mut factor = Self { order: Vec::new(), edges, pivots: vec![0.0; size] };
        let (mut round, mut last_changed) = (0, vec![0; size]);
        while !pending.is_empty() {
            Cancellation::check()?;
            round += 1;
            // Rounded down, the mean would admit only the two ends of a long path.
            let total: usize = pending.iter().map(|&node| degrees[node]).sum();
            let mean = total.div_ceil(pending.len());
            for &node in &pending {
                if degrees[node] > mean || last_changed[node] == round {
                    continue;
                }
                is_eliminated[node] = true;
                let mut edges = std::mem::take(&mut rows[node]);
                edges.retain(|edge| !is_eliminated[edge.0]);
                edges.iter().for_each(|edge| degrees[edge.0] -= 1);
                merge_and_sort_by_weight(&mut edges);
                let pivot = boundary[node] + edges.iter().map(|edge| edge.1).sum::<f64>();

                // Each neighbour is joined to one heavier neighbour, drawn in proportion to weight.
                // `totals` holds the running sums of the weights.
                let mut totals = vec![0.0];
                for (index, &(other, weight)) in edges.iter().enumerate() {
                    let heavier = totals[index];
                    let joined = weight * (heavier / pivot);
                    if joined > 0.0 {
                        let draw = heavier * random.gen_range(0.0..1.0);
                        let partner = edges[totals[1..].partition_point(|&sum| sum < draw)].0;
                        for (from, to) in [(other, partner), (partner, other)] {
                            rows[from].push((to, joined));
                            degrees[from] += 1;
                        }
                    }
                    totals.push(heavier + weight);
                    boundary[other] += weight * (boundary[node] / pivot);
                    last_changed[other] = round;
                    factor.edges.push(other as u32, weight);
                }
                factor.edges.end_row();
                factor.order.push(node);
                factor.pivots[node] = pivot;
            }
            pending.retain(|&node| !is_eliminated[node]);
        }
        Ok(factor)
    }

    /// Forward substitution, which turns a right side into each node's *offset*: how far the node
    /// lies from the weighted mean of the neighbours that it had when it was eliminated.
    pub(super) fn forward(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (step, &node) in self.order.iter().enumerate() {
            let offset = values[node] / self.pivots[node];
            values[node] = offset;
            for (other, weight) in self.edges.view().row(step) {
                values[other] += weight * offset;
            }
        }
        values
    }

    /// Back substitution, which turns offsets into an approximate solution.
    pub(super) fn backward(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (step, &node) in self.order.iter().enumerate().rev() {
            let edges = self.edges.view().row(step);
            let sum: f64 = edges.map(|(other, weight)| weight * values[other]).sum();
            values[node] += sum / self.pivots[node];
        }
        values
    }
}

/// Adds up the edges to each neighbour, and puts the heaviest first.
fn merge_and_sort_by_weight(edges: &mut Vec<(usize, f64)>) {
    edges.sort_by_key(|edge| edge.0);
    edges.dedup_by(|later, first| {
        if later.0 == first.0 {
            first.1 += later.1;
        }
        later.0 == first.0
    });
    edges.sort_by(|a, b| b.1.total_cmp(&a.1));
}
