//! One channel, a node at a time. Families hold two or three nodes, so a loop over each would be
//! mispredicted at every end; these loops have no branch that depends on the data.
//!
//! They also finish the last few nodes of the vector kernels, hence the running sum as an argument.

use super::{Run, Sink, Source};
use crate::Real;

#[inline(always)]
fn keep_if(condition: bool, value: f64) -> f64 {
    f64::from_bits(value.to_bits() & u64::from(condition).wrapping_neg())
}

/// Analyses the first `nodes` nodes, from the last; `later` is the sum of the siblings after them.
#[inline(always)]
pub(super) fn analyse<T: Real>(
    run: Run<'_>,
    input: impl Source,
    nodes: usize,
    details: &mut [T],
    totals: &mut [f64],
    mut later: f64,
) {
    let (mut detail, mut family) = (details.len(), totals.len());
    for node in (0..nodes).rev() {
        let (first, last) = (run.tails[node] == 0, run.tails[node + 1] == 0);
        let (own, rest) = run.weights_of(node);
        let value = run.scaled(node, input.load::<1>(node)[0]);
        later = keep_if(!last, later);
        // A slot is written too early by a family's last node, and then again by its owner.
        if let Some(slot) = details.get_mut(detail.wrapping_sub(1)) {
            *slot = T::from_f64(own * value - rest * later);
        }
        later += value;
        totals[family - 1] = later;
        detail -= usize::from(!last);
        family -= usize::from(first);
    }
}

/// Synthesises from node `start` on; `level` is the parent's value less the earlier siblings' share.
#[inline(always)]
pub(super) fn synthesise<T: Real>(
    run: Run<'_>,
    start: usize,
    details: &[T],
    parents: &[f64],
    mut output: impl Sink,
    mut level: f64,
) {
    let (mut detail, mut family) = (0, 0);
    for node in start..run.len() {
        let (first, last) = (run.tails[node] == 0, run.tails[node + 1] == 0);
        let (own, rest) = run.weights_of(node);
        let parent = keep_if(first, parents.get(family).copied().unwrap_or(0.0));
        let coefficient = keep_if(!last, details.get(detail).map_or(0.0, |&detail| detail.into()));
        level = keep_if(!first, level);
        output.store(node, [run.scaled(node, level + (parent + own * coefficient))]);
        level += parent - rest * coefficient;
        detail += usize::from(!last);
        family += usize::from(first);
    }
}
