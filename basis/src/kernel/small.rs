//! One channel, in families of exactly K nodes.
//!
//! The loop over a family is unrolled, so its sums stay in registers, and with equal masses its
//! weights are constants. Nothing branches on the data and no family waits for another, so the
//! processor overlaps many of them, and their cache misses too.

use super::{Read, View, Weights, Write, prefetch};
use crate::cost::{add, mul, scale, sub};

#[inline(never)]
pub(super) fn merge<const K: usize, const PREFETCH: bool>(
    first_details: &[u16],
    weights: impl Weights,
    nodes: impl Read,
    details: &mut [f64],
    totals: &mut [f64],
) {
    let parent_scale = weights.parent_scale(K);
    let count = first_details.len();
    // Checked here once, so that the compiler drops the checks within the loop.
    assert!(
        count <= totals.len() && nodes.has_families::<K>(count) && weights.has_families::<K>(count)
    );
    for family in 0..count {
        let first = usize::from(first_details[family]);
        if PREFETCH {
            prefetch_ahead::<K>(family, first_details, &weights, &nodes, details);
        }
        let mut sums = nodes.family::<K>(family);
        let factors = weights.of_family::<K>(family);
        if weights.scales_nodes() {
            (0..K).for_each(|node| sums[node] = scale(sums[node], factors[node].sqrt_mass));
        }
        let details = &mut details[first..first + K - 1];
        let mut later = sums[K - 1];
        for node in (0..K - 1).rev() {
            details[node] = sub(mul(factors[node].own, sums[node]), mul(factors[node].rest, later));
            later = add(later, sums[node]);
        }
        totals[family] = scale(later, parent_scale);
    }
}

#[inline(never)]
pub(super) fn split<const K: usize, const PREFETCH: bool>(
    first_details: &[u16],
    weights: impl Weights,
    details: &[f64],
    means: &[f64],
    mut nodes: impl Write,
) {
    let parent_scale = weights.parent_scale(K);
    let count = first_details.len();
    assert!(
        count <= means.len() && nodes.has_families::<K>(count) && weights.has_families::<K>(count)
    );
    for family in 0..count {
        let first = usize::from(first_details[family]);
        if PREFETCH {
            prefetch_ahead::<K>(family, first_details, &weights, &nodes, details);
        }
        let factors = weights.of_family::<K>(family);
        let details = &details[first..first + K - 1];
        let mut later = scale(means[family], parent_scale);
        let mut values = [0.0; K];
        for node in 0..K - 1 {
            values[node] = add(later, mul(factors[node].own, details[node]));
            later = sub(later, mul(factors[node].rest, details[node]));
        }
        values[K - 1] = later;
        if weights.scales_nodes() {
            (0..K).for_each(|node| values[node] = scale(values[node], factors[node].sqrt_mass));
        }
        nodes.set_family(family, values);
    }
}

#[inline(always)]
fn prefetch_ahead<const K: usize>(
    family: usize,
    first_details: &[u16],
    weights: &impl View,
    nodes: &impl View,
    details: &[f64],
) {
    nodes.prefetch_family::<K>(family);
    weights.prefetch_family::<K>(family);
    prefetch::further(first_details, family);
    prefetch::further(details, first_details[family].into());
}
