//! Families of exactly K nodes, in runs of C channels.
//!
//! The loop over a family is unrolled, so its sums stay in registers, and with equal masses its
//! weights are constants. Nothing branches on the data and no family waits for another, so the
//! processor overlaps many of them, and their cache misses too.

use std::array::from_fn;

use super::{Families, Read, View, Weights, Write, prefetch};
use crate::Real;
use crate::cost::{add, mul, scale, sub};

/// Rows of at least this many channels are walked in runs of this many, which fill one register of
/// AVX2. A shorter row is a single run.
pub(super) const RUN: usize = 4;

/// The length of a row, which is a constant if it is a single run.
#[inline(always)]
fn row_len<const C: usize>(families: &Families<'_>) -> usize {
    assert!(C <= families.channels);
    if C < RUN { C } else { families.channels }
}

/// Calls `work` with the first channel of each run. The last run ends with the row, and so may
/// overlap the one before. That does no harm, since a kernel never reads what it writes.
#[inline(always)]
fn for_each_run<const C: usize>(channels: usize, mut work: impl FnMut(usize)) {
    let mut first = 0;
    while first < channels - C {
        work(first);
        first += C;
    }
    work(channels - C);
}

#[inline(always)]
pub(super) fn merge<const K: usize, const C: usize>(
    families: Families<'_>,
    weights: impl Weights,
    nodes: impl Read,
    details: &mut [f64],
    totals: &mut [f64],
) {
    let (count, channels) = (families.count(), row_len::<C>(&families));
    let parent_scale = weights.parent_scale(K);
    // Checked here once, so that the compiler drops the checks within the loop.
    assert!(nodes.has_families::<K>(count) && weights.has_families::<K>(count));
    for (family, total) in (0..count).zip(totals.chunks_exact_mut(channels)) {
        let start = usize::from(families.first_details[family]) * channels;
        if families.prefetches {
            prefetch_ahead::<K>(family, &families, channels, &weights, &nodes, details);
        }
        let rows = nodes.rows::<K>(family, channels);
        let factors = weights.of_family::<K>(family);
        let details = &mut details[start..start + (K - 1) * channels];
        for_each_run::<C>(
            channels,
            #[inline(always)]
            |first| {
                let mut sums = [[0.0; C]; K];
                for node in 0..K {
                    let run = &rows[node][first..][..C];
                    let factor = if weights.scales_nodes() { factors[node].sqrt_mass } else { 1.0 };
                    sums[node] = from_fn(|lane| scale(run[lane].into(), factor));
                }
                let mut later = sums[K - 1];
                for node in (0..K - 1).rev() {
                    let (weight, sum) = (factors[node], sums[node]);
                    let detail: [f64; C] = from_fn(|lane| {
                        sub(mul(weight.own, sum[lane]), mul(weight.rest, later[lane]))
                    });
                    details[node * channels..][..channels][first..][..C].copy_from_slice(&detail);
                    later = from_fn(|lane| add(later[lane], sum[lane]));
                }
                total[first..][..C].copy_from_slice(&later.map(|sum| scale(sum, parent_scale)));
            },
        );
    }
}

#[inline(always)]
pub(super) fn split<const K: usize, const C: usize>(
    families: Families<'_>,
    weights: impl Weights,
    details: &[f64],
    means: &[f64],
    mut nodes: impl Write,
) {
    let (count, channels) = (families.count(), row_len::<C>(&families));
    let parent_scale = weights.parent_scale(K);
    assert!(nodes.has_families::<K>(count) && weights.has_families::<K>(count));
    for (family, mean) in (0..count).zip(means.chunks_exact(channels)) {
        let start = usize::from(families.first_details[family]) * channels;
        if families.prefetches {
            prefetch_ahead::<K>(family, &families, channels, &weights, &nodes, details);
        }
        let factors = weights.of_family::<K>(family);
        let details = &details[start..start + (K - 1) * channels];
        let scales_nodes = weights.scales_nodes();
        let rows = nodes.rows_mut::<K>(family, channels);
        for_each_run::<C>(
            channels,
            #[inline(always)]
            |first| {
                let mean = &mean[first..][..C];
                let mut later: [f64; C] = from_fn(|lane| scale(mean[lane], parent_scale));
                let mut values = [[0.0; C]; K];
                for node in 0..K - 1 {
                    let weight = factors[node];
                    let detail = &details[node * channels..][..channels][first..][..C];
                    values[node] = from_fn(|lane| add(later[lane], mul(weight.own, detail[lane])));
                    later = from_fn(|lane| sub(later[lane], mul(weight.rest, detail[lane])));
                }
                values[K - 1] = later;
                for node in 0..K {
                    let factor = if scales_nodes { factors[node].sqrt_mass } else { 1.0 };
                    let run = &rows[node][first..][..C];
                    for lane in 0..C {
                        run[lane].set(Real::from_f64(scale(values[node][lane], factor)));
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn prefetch_ahead<const K: usize>(
    family: usize,
    families: &Families<'_>,
    channels: usize,
    weights: &impl View,
    nodes: &impl View,
    details: &[f64],
) {
    nodes.prefetch_family::<K>(family, channels);
    weights.prefetch_family::<K>(family, channels);
    prefetch::further(families.first_details, family);
    let start = usize::from(families.first_details[family]) * channels;
    prefetch::run(prefetch::later(details, start), (K - 1) * channels);
}
