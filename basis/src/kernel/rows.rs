//! The kernel for families of any size.
//!
//! All channels have the same merges, so vector lanes run along a row, and a few registers hold the
//! running sums of that many channels while a family is walked.
//!
//! A plain running sum over 100,000 nodes would lose four digits, so long families use compensated
//! summation. Terms are added to a small partial sum, and once in each [`BLOCK`] that is moved into
//! the main sum without losing the rounding error.

use super::{Families, Read, Weights, Write, prefetch};
use crate::Real;
use crate::cost::{add, mul, scale, sub};

/// A family of more nodes than this is *long*. Its sums are compensated once in this many terms.
const BLOCK: usize = 32;

/// The additions that compensated summation costs in a family of `size`: one at each node to add
/// the sum's two parts, and six for each two-sum.
pub(crate) fn compensation_additions(size: usize) -> usize {
    if size <= BLOCK { 0 } else { size + 6 * (size - 1).div_ceil(BLOCK) }
}

/// One family, and the first of the channels that are being worked on.
#[derive(Clone, Copy)]
struct Place {
    first_node: usize,
    size: usize,
    channels: usize,
    channel: usize,
}

/// Calls `$body::<C, LONG>($place, …)` on runs of C channels that together cover the row.
macro_rules! along_the_row {
    ($body:ident($place:ident $(, $argument:expr)*)) => {
        if $place.size <= BLOCK {
            along_the_row!(@ $body, false, $place, ($($argument),*), 16, 4, 2, 1);
        } else {
            along_the_row!(@ $body, true, $place, ($($argument),*), 8, 1);
        }
    };
    (@ $body:ident, $long:literal, $place:ident, ($($argument:expr),*), $width:literal $(, $narrower:literal)*) => {
        while $place.channels - $place.channel >= $width {
            $body::<$width, $long>($place, $($argument),*);
            $place.channel += $width;
        }
        along_the_row!(@ $body, $long, $place, ($($argument),*) $(, $narrower)*);
    };
    (@ $body:ident, $long:literal, $place:ident, ($($argument:expr),*)) => {};
}

#[inline(always)]
pub(super) fn merge(
    channels: usize,
    families: Families<'_>,
    weights: impl Weights,
    nodes: impl Read,
    details: &mut [f64],
    totals: &mut [f64],
) {
    let size = families.size;
    let parent_scale = weights.parent_scale(size);
    let outputs = totals.chunks_exact_mut(channels).zip(families.first_details);
    for (family, (total, &first)) in outputs.enumerate() {
        let mut place = Place { first_node: family * size, size, channels, channel: 0 };
        let details = &mut details[usize::from(first) * channels..][..(size - 1) * channels];
        along_the_row!(merge_family(place, &weights, &nodes, details, total, parent_scale));
    }
}

#[inline(always)]
pub(super) fn split(
    channels: usize,
    families: Families<'_>,
    weights: impl Weights,
    details: &[f64],
    means: &[f64],
    mut nodes: impl Write,
) {
    let size = families.size;
    let parent_scale = weights.parent_scale(size);
    let inputs = means.chunks_exact(channels).zip(families.first_details);
    for (family, (mean, &first)) in inputs.enumerate() {
        let mut place = Place { first_node: family * size, size, channels, channel: 0 };
        let details = &details[usize::from(first) * channels..][..(size - 1) * channels];
        along_the_row!(split_family(place, &weights, details, mean, parent_scale, &mut nodes));
    }
}

#[inline(always)]
fn merge_family<const C: usize, const LONG: bool>(
    Place { first_node, size, channels, channel }: Place,
    weights: &impl Weights,
    nodes: &impl Read,
    details: &mut [f64],
    total: &mut [f64],
    parent_scale: f64,
) {
    let last = first_node + size - 1;
    let factor = node_scale(weights, last, 0);
    let mut later = Sums::<C, LONG>::new(scaled(nodes.channels::<C>(last, channel), factor));
    for later_siblings in 1..size {
        let node = last - later_siblings;
        let weight = weights.of_node(node, later_siblings);
        let row = nodes.channels::<C>(node, channel);
        let sums: [f64; C] = scaled(row, node_scale(weights, node, later_siblings));
        let mut detail = [0.0; C];
        for lane in 0..C {
            detail[lane] = sub(mul(weight.own, sums[lane]), mul(weight.rest, later.get(lane)));
            later.recent[lane] = add(later.recent[lane], sums[lane]);
        }
        let stored = &mut details[(node - first_node) * channels + channel..][..C];
        prefetch::run(prefetch::later(stored, 0), C);
        stored.copy_from_slice(&detail);
        later.compensate_after(later_siblings);
    }
    for (lane, total) in total[channel..][..C].iter_mut().enumerate() {
        *total = scale(later.get(lane), parent_scale);
    }
}

#[inline(always)]
fn split_family<const C: usize, const LONG: bool>(
    Place { first_node, size, channels, channel }: Place,
    weights: &impl Weights,
    details: &[f64],
    mean: &[f64],
    parent_scale: f64,
    nodes: &mut impl Write,
) {
    let last = first_node + size - 1;
    let mut later = Sums::<C, LONG>::new(scaled(&mean[channel..], parent_scale));
    for node in first_node..last {
        let weight = weights.of_node(node, last - node);
        let factor = node_scale(weights, node, last - node);
        let stored = &details[(node - first_node) * channels + channel..][..C];
        prefetch::run(prefetch::later(stored, 0), C);
        let detail: [f64; C] = scaled(stored, 1.0);
        for (lane, value) in nodes.channels_mut::<C>(node, channel).iter_mut().enumerate() {
            let node_mean = add(later.get(lane), mul(weight.own, detail[lane]));
            *value = Real::from_f64(scale(node_mean, factor));
            later.recent[lane] = sub(later.recent[lane], mul(weight.rest, detail[lane]));
        }
        later.compensate_after(node + 1 - first_node);
    }
    let factor = node_scale(weights, last, 0);
    for (lane, value) in nodes.channels_mut::<C>(last, channel).iter_mut().enumerate() {
        *value = Real::from_f64(scale(later.get(lane), factor));
    }
}

#[inline(always)]
fn node_scale(weights: &impl Weights, node: usize, later_siblings: usize) -> f64 {
    if weights.scales_nodes() { weights.of_node(node, later_siblings).sqrt_mass } else { 1.0 }
}

#[inline(always)]
fn scaled<const C: usize>(row: &[impl Real], factor: f64) -> [f64; C] {
    let mut values = [0.0; C];
    for (value, &entry) in values.iter_mut().zip(&row[..C]) {
        *value = scale(entry.into(), factor);
    }
    values
}

/// C running sums. If `LONG`, each is held as `earlier + recent`, so that its rounding error does
/// not grow with the number of terms. Otherwise only `recent` is used.
struct Sums<const C: usize, const LONG: bool> {
    earlier: [f64; C],
    recent: [f64; C],
}

impl<const C: usize, const LONG: bool> Sums<C, LONG> {
    #[inline(always)]
    fn new(start: [f64; C]) -> Self {
        Self { earlier: [0.0; C], recent: start }
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> f64 {
        if LONG { add(self.earlier[lane], self.recent[lane]) } else { self.recent[lane] }
    }

    /// Once in each block of `terms`, moves `recent` into `earlier` by Knuth's two-sum. The
    /// rounding error of that addition is left in `recent`.
    #[inline(always)]
    fn compensate_after(&mut self, terms: usize) {
        if LONG && terms % BLOCK == 1 {
            for (earlier, recent) in self.earlier.iter_mut().zip(&mut self.recent) {
                let sum = add(*earlier, *recent);
                let taken = sub(sum, *earlier);
                *recent = add(sub(*earlier, sub(sum, taken)), sub(*recent, taken));
                *earlier = sum;
            }
        }
    }
}
