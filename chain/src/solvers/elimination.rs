//! Gaussian elimination in a Laplacian system, after Grassmann, Taksar and Heyman.
//!
//! Taking a node out ties its neighbours to each other, and to its fixed values. Each pivot is computed
//! as the sum of its ties, so no weight is ever subtracted, and the smallest keep all their digits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::solvers::grounded::System;
use crate::sparse::rows::OwnedRows;
use crate::{Cancellation, Error};

/// Elimination stops after writing this many ties, or storing this many; the iteration gets the rest.
const MOST_WORK: usize = 1 << 31;
const MOST_STORED: usize = 1 << 24;

/// A node's neighbours in ascending order, with their weights.
type Ties = Vec<(u32, f64)>;

/// The way back from the values of the remaining nodes to those of all.
pub(super) struct Elimination {
    /// Each node that was taken out, its fixed part, and its neighbours' shares in its value.
    steps: Vec<(usize, f64, Ties)>,
    remaining: Vec<usize>,
}

impl Elimination {
    /// Takes `nodes` out of `system`, those with the fewest ties first, and returns what is left of it.
    pub(super) fn new(system: &System, nodes: &[usize]) -> Result<(Self, System), Error> {
        let size = system.boundary.len();
        let ties_of = |node: usize| {
            let others = system.links.view().row(node).filter(|tie| tie.0 != node);
            let mut ties: Ties = others.map(|(other, weight)| (other as u32, weight)).collect();
            ties.sort_unstable_by_key(|tie| tie.0);
            ties
        };
        let mut rows: Vec<Ties> = (0..size).map(ties_of).collect();
        let (mut boundary, mut right_side) = (system.boundary.clone(), system.right_side.clone());
        let mut is_pending = vec![false; size];
        nodes.iter().for_each(|&node| is_pending[node] = true);
        let mut queue: BinaryHeap<_> =
            nodes.iter().map(|&node| Reverse((rows[node].len(), node))).collect();

        let mut steps = Vec::new();
        let mut is_out = vec![false; size];
        let (mut work, mut stored) = (0, 0);
        while let Some(Reverse((count, node))) = queue.pop() {
            if !is_pending[node] || count != rows[node].len() {
                continue;
            }
            if work + count * count > MOST_WORK || stored + count * count > MOST_STORED {
                break;
            }
            Cancellation::check()?;
            (is_pending[node], is_out[node]) = (false, true);
            let ties = std::mem::take(&mut rows[node]);
            let pivot = boundary[node] + ties.iter().map(|tie| tie.1).sum::<f64>();
            for &(other, weight) in &ties {
                let (other, share) = (other as usize, weight / pivot);
                boundary[other] += share * boundary[node];
                right_side[other] += share * right_side[node];
                let mut row = plus(&rows[other], share, &ties);
                row.retain(|tie| tie.0 as usize != node && tie.0 as usize != other);
                work += row.len();
                stored = (stored + row.len()).saturating_sub(rows[other].len());
                if is_pending[other] && row.len() != rows[other].len() {
                    queue.push(Reverse((row.len(), other)));
                }
                rows[other] = row;
            }
            let shares = ties.into_iter().map(|(other, weight)| (other, weight / pivot));
            steps.push((node, right_side[node] / pivot, shares.collect()));
        }

        let remaining: Vec<usize> = (0..size).filter(|&node| !is_out[node]).collect();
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

    /// Every node's value, from those of the `remaining` system.
    pub(super) fn complete(&self, remaining: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.steps.len() + self.remaining.len()];
        for (&node, &value) in self.remaining.iter().zip(remaining) {
            values[node] = value;
        }
        for (node, fixed, shares) in self.steps.iter().rev() {
            values[*node] = fixed
                + shares.iter().map(|&(other, share)| share * values[other as usize]).sum::<f64>();
        }
        values
    }
}

/// `row + factor · added`.
fn plus(row: &Ties, factor: f64, added: &Ties) -> Ties {
    let mut sum = Vec::with_capacity(row.len() + added.len());
    let mut own = row.iter().copied().peekable();
    for &(node, weight) in added {
        while let Some(earlier) = own.next_if(|tie| tie.0 < node) {
            sum.push(earlier);
        }
        sum.push((
            node,
            own.next_if(|tie| tie.0 == node).map_or(0.0, |tie| tie.1) + factor * weight,
        ));
    }
    sum.extend(own);
    sum
}
