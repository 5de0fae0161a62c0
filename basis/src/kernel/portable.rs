//! One channel, a node at a time. Families hold two or three nodes, so a loop over each would be
//! mispredicted at every end; these loops have no branch that depends on the data.
//!
//! Every node but the run's last has one output or input: a detail if it has a later sibling, and
//! otherwise the next family's total. The vector kernels leave their odd nodes to these loops.

use std::ops::Range;

use super::{Run, Sink, Source};
use crate::Real;

#[inline(always)]
fn keep_if(condition: bool, value: f64) -> f64 {
    f64::from_bits(value.to_bits() & u64::from(condition).wrapping_neg())
}

#[inline(always)]
pub(super) fn analyse<T: Real>(
    run: Run<'_>,
    input: impl Source,
    mut details: &mut [T],
    totals: &mut [f64],
) {
    let (first, mut totals) = totals.split_first_mut().expect("a run has a family");
    *first = analyse_from::<128, T>(run, 0, input, &mut details, &mut totals);
}

/// Analyses the nodes from `start` on, from the last, and takes what it fills off the ends of
/// `details` and `totals`. Returns the sum of `start` and its later siblings. Values are loaded
/// `BLOCK` at a time, in a loop short enough for their cache misses to overlap.
#[inline(always)]
pub(super) fn analyse_from<const BLOCK: usize, T: Real>(
    run: Run<'_>,
    start: usize,
    input: impl Source,
    details: &mut &mut [T],
    totals: &mut &mut [f64],
) -> f64 {
    let value_of = |node| run.scaled(node, input.load::<1>(node)[0]);
    let (mut later, mut detail, mut total) = (value_of(run.len() - 1), details.len(), totals.len());
    let mut loaded = [0.0; BLOCK];
    for first in (start..run.len() - 1).step_by(BLOCK).rev() {
        let nodes = first..(first + BLOCK).min(run.len() - 1);
        loaded.iter_mut().zip(nodes.clone()).for_each(|(value, node)| *value = value_of(node));
        for (node, &value) in nodes.zip(&loaded).rev() {
            let (linked, (own, rest)) = (run.tails[node] != 0, run.weights_of(node));
            // Both places are written; the one that is not this node's is written again by its owner.
            if let Some(place) = details.get_mut(detail.wrapping_sub(1)) {
                *place = T::from_f64(own * value - rest * later);
            }
            if let Some(place) = totals.get_mut(total.wrapping_sub(1)) {
                *place = later;
            }
            later = value + keep_if(linked, later);
            detail -= usize::from(linked);
            total -= usize::from(!linked);
        }
    }
    (*details, *totals) =
        (&mut std::mem::take(details)[..detail], &mut std::mem::take(totals)[..total]);
    later
}

#[inline(always)]
pub(super) fn synthesise<T: Real>(run: Run<'_>, details: &[T], parents: &[f64], output: impl Sink) {
    synthesise_from(run, 0..run.len(), details, &parents[1..], output, parents[0]);
}

/// Synthesises `nodes`, which end the run. `level` is the first one's parent's value, less its
/// earlier siblings' shares.
#[inline(always)]
pub(super) fn synthesise_from<T: Real>(
    run: Run<'_>,
    nodes: Range<usize>,
    details: &[T],
    parents: &[f64],
    mut output: impl Sink,
    mut level: f64,
) {
    let (mut detail, mut parent) = (0, 0);
    for node in nodes {
        let (linked, (own, rest)) = (run.tails[node] != 0, run.weights_of(node));
        let next_parent = keep_if(!linked, parents.get(parent).copied().unwrap_or(0.0));
        let coefficient = keep_if(linked, details.get(detail).map_or(0.0, |&detail| detail.into()));
        output.store(node, [run.scaled(node, level + own * coefficient)]);
        level = keep_if(linked, level) + (next_parent - rest * coefficient);
        detail += usize::from(linked);
        parent += usize::from(!linked);
    }
}
