//! Gaussian elimination in a Laplacian [`System`], after Grassmann, Taksar and Heyman.
//!
//! A node's value is the weighted mean of its neighbours' values. Substituting that into their
//! equations *eliminates* the node: its neighbours gain edges to each other, and to its boundary
//! values. For example, eliminating b from the path a–b–c with weights u and v leaves an edge a–c
//! of weight u·v/(u + v).
//!
//! Each pivot is computed as the sum of the node's weights, not by updating a diagonal. So no
//! weight is ever subtracted, and even the smallest keep all their digits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::solvers::system::System;
use crate::sparse::rows::OwnedRows;
use crate::{Cancellation, Error};

/// Elimination stops before it has written this many edges in all. Multigrid solves what is left.
const MAX_WORK: usize = 1 << 31;
/// It also stops before the number of stored edges has grown by this much.
const MAX_STORED: usize = 1 << 24;

/// A node's neighbours in ascending order, with their weights.
type Edges = Vec<(u32, f64)>;

/// The record of an elimination, from which back substitution finds the eliminated nodes' values.
pub(super) struct Elimination {
    /// Each eliminated node, in order, with a constant and a coefficient for each neighbour. Its
    /// value is the constant plus the neighbours' values times their coefficients.
    steps: Vec<(usize, f64, Edges)>,
    remaining: Vec<usize>,
}

impl Elimination {
    /// Eliminates `nodes`, or as many as the limits allow, and returns the system that remains.
    /// Nodes with the fewest edges go first, since they create the fewest new ones.
    pub(super) fn new(system: &System, nodes: &[usize]) -> Result<(Self, System), Error> {
        let size = system.boundary.len();
        let edges_of = |node: usize| {
            let others = system.links.view().row(node).filter(|edge| edge.0 != node);
            let mut edges: Edges = others.map(|(other, weight)| (other as u32, weight)).collect();
            edges.sort_unstable_by_key(|edge| edge.0);
            edges
        };
        let mut rows: Vec<Edges> = (0..size).map(edges_of).collect();
        let (mut boundary, mut right_side) = (system.boundary.clone(), system.right_side.clone());
        let mut is_pending = vec![false; size];
        nodes.iter().for_each(|&node| is_pending[node] = true);
        let mut queue: BinaryHeap<_> =
            nodes.iter().map(|&node| Reverse((rows[node].len(), node))).collect();

        let mut steps = Vec::new();
        let mut is_eliminated = vec![false; size];
        let (mut work, mut stored) = (0, 0);
        while let Some(Reverse((count, node))) = queue.pop() {
            // A node is queued again whenever its degree changes, so this entry may be outdated.
            if !is_pending[node] || count != rows[node].len() {
                continue;
            }
            if work + count * count > MAX_WORK || stored + count * count > MAX_STORED {
                break;
            }
            Cancellation::check()?;
            (is_pending[node], is_eliminated[node]) = (false, true);
            let edges = std::mem::take(&mut rows[node]);
            let pivot = boundary[node] + edges.iter().map(|edge| edge.1).sum::<f64>();
            for &(other, weight) in &edges {
                let (other, share) = (other as usize, weight / pivot);
                boundary[other] += share * boundary[node];
                right_side[other] += share * right_side[node];
                let mut row = add_scaled(&rows[other], share, &edges);
                row.retain(|edge| edge.0 as usize != node && edge.0 as usize != other);
                work += row.len();
                stored = (stored + row.len()).saturating_sub(rows[other].len());
                if is_pending[other] && row.len() != rows[other].len() {
                    queue.push(Reverse((row.len(), other)));
                }
                rows[other] = row;
            }
            let shares = edges.into_iter().map(|(other, weight)| (other, weight / pivot));
            steps.push((node, right_side[node] / pivot, shares.collect()));
        }

        let remaining: Vec<usize> = (0..size).filter(|&node| !is_eliminated[node]).collect();
        let mut places = vec![0; size];
        remaining.iter().zip(0..).for_each(|(&node, place)| places[node] = place);
        let mut links = OwnedRows::with_capacity(remaining.len(), 0);
        for &node in &remaining {
            rows[node]
                .iter()
                .for_each(|&(other, weight)| links.push(places[other as usize], weight));
            links.end_row();
        }
        let kept = |values: &[f64]| remaining.iter().map(|&node| values[node]).collect();
        let rest = System { links, boundary: kept(&boundary), right_side: kept(&right_side) };
        Ok((Self { steps, remaining }, rest))
    }

    /// Back substitution: returns every node's value, given the solution of the remaining system.
    pub(super) fn back_substitute(&self, remaining: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.steps.len() + self.remaining.len()];
        for (&node, &value) in self.remaining.iter().zip(remaining) {
            values[node] = value;
        }
        for (node, constant, shares) in self.steps.iter().rev() {
            values[*node] = constant
                + shares.iter().map(|&(other, share)| share * values[other as usize]).sum::<f64>();
        }
        values
    }
}

/// `row + factor · added`.
fn add_scaled(row: &Edges, factor: f64, added: &Edges) -> Edges {
    let mut sum = Vec::with_capacity(row.len() + added.len());
    let mut own = row.iter().copied().peekable();
    for &(node, weight) in added {
        while let Some(earlier) = own.next_if(|edge| edge.0 < node) {
            sum.push(earlier);
        }
        sum.push((
            node,
            own.next_if(|edge| edge.0 == node).map_or(0.0, |edge| edge.1) + factor * weight,
        ));
    }
    sum.extend(own);
    sum
}
