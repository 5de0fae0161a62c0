//! One channel, a vector of nodes at a time: a segmented scan, written once for any vector width.
//!
//! It follows the recurrences of [`portable`]. Its speed is set by its number of instructions, so
//! all that depends on the families' shape alone is looked up.

use super::access::prefetch;
use super::run::{TABLE, Weights};
use super::{Run, Sink, Source, portable};
use crate::Real;

/// The streams of weights and details are fetched this many values ahead. A tile's piece of each
/// is too short for the processor to catch on by itself.
const AHEAD: isize = 256;
/// Values behind a permutation are fetched this many nodes ahead.
const GATHER_AHEAD: isize = 128;

/// The operations that the scan needs on vectors of W values. Bit i of a mask is lane i.
pub(super) trait Lanes<const W: usize>: Copy {
    type Vector: Copy + bytemuck::Pod;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum + a·b`.
    fn add_product(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum − a·b`.
    fn sub_product(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a + b` in the lanes of `mask`, and `a` in the others.
    fn add_where(self, mask: u8, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Lanes `offset..offset + W` of `low` followed by `high`, where the offset or W less it is 1, 2 or 4.
    fn window(self, low: Self::Vector, high: Self::Vector, offset: usize) -> Self::Vector;
    fn broadcast_first(self, vector: Self::Vector) -> Self::Vector;
    fn broadcast_last(self, vector: Self::Vector) -> Self::Vector;
    /// Writes the chosen lanes to the end of `output`, and takes those places off it.
    fn compress<T: Real>(self, chosen: &Choice, vector: Self::Vector, output: &mut &mut [T]);
    /// Takes values off the start of `input` and spreads them over the chosen lanes, with zeros between.
    fn expand<T: Real>(self, chosen: &Choice, input: &mut &[T]) -> Self::Vector;
    fn look_up(self, table: &[f64; TABLE], tails: &[u8; W]) -> Self::Vector;
    /// The mask of the tails that are not zero.
    fn linked(self, tails: &[u8; W]) -> u8;
}

/// Some lanes of a vector. Invariant: `packed` is the mask of the first `count` lanes.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    mask: u8,
    packed: u8,
    count: u8,
}

impl Choice {
    const fn new(mask: u8) -> Self {
        Self {
            mask,
            packed: ((1u16 << mask.count_ones()) - 1) as u8,
            count: mask.count_ones() as u8,
        }
    }

    #[inline(always)]
    pub(super) fn mask(&self) -> u8 {
        self.mask
    }

    /// Takes a place for each lane off the end of `output`, and gives them with their mask.
    #[inline(always)]
    pub(super) fn take_last<'a, T>(&self, output: &mut &'a mut [T]) -> (&'a mut [T], u8) {
        let start = output.len().wrapping_sub(self.count.into());
        (output.split_off_mut(start..).expect("the run has a place for each lane"), self.packed)
    }

    /// Takes a value for each lane off the start of `input`, and gives them with their mask.
    #[inline(always)]
    pub(super) fn take_first<'a, T>(&self, input: &mut &'a [T]) -> (&'a [T], u8) {
        (
            input.split_off(..self.count.into()).expect("the run has a value for each lane"),
            self.packed,
        )
    }
}

/// What follows from knowing which of W nodes have a later sibling.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Shape {
    linked: Choice,
    last: Choice,
    /// The lanes that stay linked for 1, 2, 4 and 8 lanes upwards, or to the vector's end.
    upwards: [u8; 4],
    /// The same, downwards.
    downwards: [u8; 4],
}

const fn shapes(width: u32) -> [Shape; 256] {
    let all = ((1u32 << width) - 1) as u8;
    let mut shapes = [Shape {
        linked: Choice::new(0),
        last: Choice::new(0),
        upwards: [0; 4],
        downwards: [0; 4],
    }; 256];
    let mut index = 0;
    while index < 256 * 4 {
        let (shape, doublings, linked) =
            (&mut shapes[index / 4], index % 4, (index / 4) as u8 & all);
        (shape.linked, shape.last) = (Choice::new(linked), Choice::new(!linked & all));
        let (mut up, mut down, mut step) = (shape.last.mask, shape.last.mask, 1);
        while step < 1 << doublings {
            (up, down, step) = (up | up >> step, down | down << step, 2 * step);
        }
        (shape.upwards[doublings], shape.downwards[doublings]) = (!up & all, !down & all);
        index += 1;
    }
    shapes
}

#[inline(always)]
fn shape<const W: usize>(lanes: impl Lanes<W>, tails: &[u8; W]) -> &'static Shape {
    let shapes: &[Shape; 256] = const { &shapes(W as u32) };
    &shapes[usize::from(lanes.linked(tails))]
}

#[inline(always)]
fn groups<const W: usize, T>(values: &[T], count: usize) -> &[[T; W]] {
    &values.as_chunks().0[..count]
}

#[inline(always)]
fn scaled<const W: usize, L: Lanes<W>>(
    lanes: L,
    run: &Run<'_>,
    group: usize,
    ahead: isize,
    values: L::Vector,
) -> L::Vector {
    let Some(scales) = run.scales else { return values };
    let scales = &scales.as_chunks::<W>().0[group];
    prefetch(scales.as_ptr().wrapping_offset(ahead));
    lanes.mul(values, bytemuck::cast(*scales))
}

/// Binds `$weights` to a function from a group to its weights, and compiles `$body` for each form.
macro_rules! with_weights {
    ($lanes:ident, $run:ident, $tails:ident, $ahead:expr, |$weights:ident| $body:expr) => {
        match $run.weights {
            Weights::ByTail(&[own, rest]) => {
                let $weights = |group: usize| {
                    ($lanes.look_up(&own, &$tails[group]), $lanes.look_up(&rest, &$tails[group]))
                };
                $body
            }
            Weights::PerNode(own, rest) => {
                let (own, rest) =
                    (groups::<W, _>(own, $tails.len()), groups::<W, _>(rest, $tails.len()));
                let $weights = |group: usize| {
                    prefetch(own[group].as_ptr().wrapping_offset($ahead));
                    prefetch(rest[group].as_ptr().wrapping_offset($ahead));
                    (bytemuck::cast(own[group]), bytemuck::cast(rest[group]))
                };
                $body
            }
        }
    };
}

#[inline(always)]
pub(super) fn analyse<const W: usize, L: Lanes<W>, T: Real>(
    lanes: L,
    run: Run<'_>,
    input: impl Source,
    mut details: &mut [T],
    totals: &mut [f64],
) {
    let (first, mut totals) = totals.split_first_mut().expect("a run has a family");
    let (tails, zero) =
        (groups::<W, _>(run.tails, (run.len() - 1) / W), bytemuck::Zeroable::zeroed());
    let mut carry: L::Vector = bytemuck::cast(
        [portable::analyse_from::<W, T>(run, W * tails.len(), input, &mut details, &mut totals); W],
    );
    let input = input.part(0..W * tails.len());
    with_weights!(lanes, run, tails, -AHEAD, |weights| for group in (0..tails.len()).rev() {
        let (shape, (own, rest)) = (shape(lanes, &tails[group]), weights(group));
        prefetch(details.as_ptr_range().end.wrapping_offset(-AHEAD));
        prefetch(tails[group].as_ptr().wrapping_offset(-AHEAD));
        input.prefetch_group::<W>(group, -GATHER_AHEAD);
        let values = scaled(lanes, &run, group, -AHEAD, bytemuck::cast(input.load::<W>(group)));
        let mut sums = values;
        for doublings in 0..W.ilog2() as usize {
            sums = lanes.add_where(
                shape.upwards[doublings],
                sums,
                lanes.window(sums, zero, 1 << doublings),
            );
        }
        sums = lanes.add_where(shape.upwards[3], sums, carry);
        let later = lanes.window(sums, carry, 1);
        carry = lanes.broadcast_first(sums);
        lanes.compress(
            &shape.linked,
            lanes.sub_product(lanes.mul(own, values), rest, later),
            &mut details,
        );
        lanes.compress(&shape.last, later, &mut totals);
    });
    *first = bytemuck::cast::<_, [f64; W]>(carry)[0];
}

#[inline(always)]
pub(super) fn synthesise<const W: usize, L: Lanes<W>, T: Real>(
    lanes: L,
    run: Run<'_>,
    mut details: &[T],
    parents: &[f64],
    mut output: impl Sink,
) {
    let (tails, zero) =
        (groups::<W, _>(run.tails, (run.len() - 1) / W), bytemuck::Zeroable::zeroed());
    let (mut carry, mut parents): (L::Vector, _) = (bytemuck::cast([parents[0]; W]), &parents[1..]);
    with_weights!(
        lanes,
        run,
        tails,
        AHEAD,
        |weights| for (group, tails) in tails.iter().enumerate() {
            let (shape, (own, rest)) = (shape(lanes, tails), weights(group));
            prefetch(details.as_ptr().wrapping_offset(AHEAD));
            prefetch(tails.as_ptr().wrapping_offset(AHEAD));
            output.prefetch_group::<W>(group, GATHER_AHEAD);
            let coefficients = lanes.expand(&shape.linked, &mut details);
            // Each lane ends up with the level of the node after it.
            let mut levels =
                lanes.sub_product(lanes.expand(&shape.last, &mut parents), rest, coefficients);
            for doublings in 0..W.ilog2() as usize {
                levels = lanes.add_where(
                    shape.downwards[doublings],
                    levels,
                    lanes.window(zero, levels, W - (1 << doublings)),
                );
            }
            levels = lanes.add_where(shape.downwards[3], levels, carry);
            let values = lanes.add_product(lanes.window(carry, levels, W - 1), own, coefficients);
            carry = lanes.broadcast_last(levels);
            output.store::<W>(group, bytemuck::cast(scaled(lanes, &run, group, AHEAD, values)));
        }
    );
    portable::synthesise_from(
        run,
        W * tails.len()..run.len(),
        details,
        parents,
        output,
        bytemuck::cast::<_, [f64; W]>(carry)[0],
    );
}
