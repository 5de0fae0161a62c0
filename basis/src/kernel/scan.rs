//! One channel, a vector of nodes at a time: a segmented scan, written once for any vector width.

use super::run::{TABLE, WINDOW, Weights};
use super::{Run, Sink, Source, portable};
use crate::Real;

/// The operations that the scan needs on vectors of W values. Bit i of a mask is lane i; bits from
/// W up are ignored, except by `compress` and `expand`, where they must be 0.
pub(super) trait Lanes<const W: usize>: Copy {
    type Vector: Copy + bytemuck::Pod;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a + b` in the lanes of `mask`, and `a` in the others.
    fn add_where(self, mask: u32, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Lanes `offset..offset + W` of `low` followed by `high`, for an offset between 0 and W.
    fn window(self, low: Self::Vector, high: Self::Vector, offset: usize) -> Self::Vector;
    fn broadcast_first(self, vector: Self::Vector) -> Self::Vector;
    fn broadcast_last(self, vector: Self::Vector) -> Self::Vector;
    /// Writes the lanes of `mask` to `output`, which has one place for each.
    fn compress<T: Real>(self, mask: u32, vector: Self::Vector, output: &mut [T]);
    /// Spreads `input` over the lanes of `mask`, with zeros between.
    fn expand<T: Real>(self, mask: u32, input: &[T]) -> Self::Vector;
    /// Looks up the tails after the first of `tails`.
    fn look_up(self, table: &[f64; TABLE], tails: &[u8; WINDOW]) -> Self::Vector;
    /// A bit for each zero byte.
    fn zeros(self, tails: &[u8; WINDOW]) -> u32;
}

/// What the scan knows of W nodes before it sees their values.
struct Group<V> {
    /// The lanes that begin a family.
    firsts: u32,
    /// The lanes that have a later sibling, and so a detail.
    linked: u32,
    own: V,
    rest: V,
}

#[inline(always)]
fn load<const W: usize, V: bytemuck::Pod>(values: &[f64], node: usize) -> V {
    bytemuck::cast::<[f64; W], V>(*values[node..].first_chunk().expect("the run has these nodes"))
}

#[inline(always)]
fn group<const W: usize, L: Lanes<W>>(lanes: L, run: &Run<'_>, node: usize) -> Group<L::Vector> {
    let tails = run.tails[node..].first_chunk().expect("the tails are padded");
    let (own, rest) = match run.weights {
        Weights::ByTail([own, rest]) => (lanes.look_up(own, tails), lanes.look_up(rest, tails)),
        Weights::PerNode(own, rest) => (load::<W, _>(own, node), load::<W, _>(rest, node)),
    };
    let (lasts, all) = (lanes.zeros(tails), (1 << W) - 1);
    Group { firsts: lasts & all, linked: !lasts >> 1 & all, own, rest }
}

#[inline(always)]
pub(super) fn analyse<const W: usize, L: Lanes<W>, T: Real>(
    lanes: L,
    run: Run<'_>,
    input: impl Source,
    mut details: &mut [T],
    mut totals: &mut [f64],
) {
    let zero: L::Vector = bytemuck::Zeroable::zeroed();
    let (mut node, mut carry) = (run.len(), zero);
    while node >= W {
        node -= W;
        let group = group(lanes, &run, node);
        let mut values = bytemuck::cast(input.load::<W>(node));
        if let Some(scales) = run.scales {
            values = lanes.mul(values, load::<W, _>(scales, node));
        }
        // `reach` marks the lanes whose family goes on for `step` more, or past the vector's end.
        let (mut sums, mut reach) = (values, group.linked | !0 << W);
        for step in [1, 2, 4] {
            if step < W {
                sums = lanes.add_where(reach, sums, lanes.window(sums, zero, step));
                reach &= reach >> step;
            }
        }
        sums = lanes.add_where(reach, sums, carry);
        let later = lanes.window(sums, carry, 1);
        carry = lanes.broadcast_first(sums);

        let differences = lanes.sub(lanes.mul(group.own, values), lanes.mul(group.rest, later));
        lanes.compress(group.linked, differences, take_last(&mut details, group.linked));
        lanes.compress(group.firsts, sums, take_last(&mut totals, group.firsts));
    }
    portable::analyse(run, input, node, details, totals, bytemuck::cast::<_, [f64; W]>(carry)[0]);
}

#[inline(always)]
pub(super) fn synthesise<const W: usize, L: Lanes<W>, T: Real>(
    lanes: L,
    run: Run<'_>,
    mut details: &[T],
    mut parents: &[f64],
    mut output: impl Sink,
) {
    let zero: L::Vector = bytemuck::Zeroable::zeroed();
    let (mut node, mut carry, mut shares_before) = (0, zero, zero);
    while node + W <= run.len() {
        let group = group(lanes, &run, node);
        let coefficients = lanes.expand(group.linked, take_first(&mut details, group.linked));
        let shares = lanes.mul(group.rest, coefficients);
        let starts = lanes.expand(group.firsts, take_first(&mut parents, group.firsts));
        // `reach` marks the lanes whose family began `step` or more before, or before the vector.
        let (mut levels, mut reach) =
            (lanes.sub(starts, lanes.window(shares_before, shares, W - 1)), !group.firsts);
        for step in [1, 2, 4] {
            if step < W {
                levels = lanes.add_where(reach, levels, lanes.window(zero, levels, W - step));
                reach &= !(!reach << step);
            }
        }
        levels = lanes.add_where(reach, levels, carry);
        (carry, shares_before) = (lanes.broadcast_last(levels), shares);

        let mut values = lanes.add(levels, lanes.mul(group.own, coefficients));
        if let Some(scales) = run.scales {
            values = lanes.mul(values, load::<W, _>(scales, node));
        }
        output.store::<W>(node, bytemuck::cast(values));
        node += W;
    }
    let level = bytemuck::cast::<_, [f64; W]>(lanes.sub(carry, shares_before))[W - 1];
    portable::synthesise(run, node, details, parents, output, level);
}

#[inline(always)]
fn take_last<'a, T>(slice: &mut &'a mut [T], mask: u32) -> &'a mut [T] {
    let start = slice.len().wrapping_sub(mask.count_ones() as usize);
    slice.split_off_mut(start..).expect("the run has a place for each lane")
}

#[inline(always)]
fn take_first<'a, T>(slice: &mut &'a [T], mask: u32) -> &'a [T] {
    slice.split_off(..mask.count_ones() as usize).expect("the run has a value for each lane")
}
