//! One level of the Haar transform, on the families of one tile. [`crate::haar`] defines the terms,
//! and has an example.
//!
//! A family's nodes are *merged* from the last to the first. With h a node's sum and t the sum of
//! its later siblings, a merge gives the detail `own·h − rest·t`, and h + t goes on to the next
//! merge; after the first node, that is the family's total. `own` and `rest` are the node's
//! [`Weight`]. *Splitting* is the transpose: from the family's mean m and a detail d, the node gets
//! the mean `m + own·d`, and its later siblings the mean `m − rest·d`.
//!
//! Most families hold two or three nodes, so the end of a loop over each would often be
//! mispredicted. The plan therefore sorts the families by size, a few hundred at a time. Each
//! small size gets an unrolled loop ([`small`]), and larger families go through a general one
//! ([`rows`]). In both, the vector lanes run along a row's channels.
//!
//! No kernel fuses a product with a sum or reorders a sum, so all instruction sets give the same
//! bits.

mod access;
mod bounded;
pub(crate) mod copy;
mod isa;
mod masses;
mod permuted;
mod prefetch;
mod rows;
mod small;
mod step;
mod views;

use self::access::{Read, View, Write};
pub(crate) use self::bounded::{Bounded, BoundedSlice};
pub(crate) use self::isa::Isa;
pub use self::isa::{Kernel, vectorised};
use self::masses::Weights;
pub(crate) use self::masses::{Masses, Weight};
pub(crate) use self::permuted::{Gather, Permutation, Scatter};
pub(crate) use self::rows::compensation_additions;
use self::step::Families;
pub(crate) use self::step::{Group, Step};
pub(crate) use self::views::{Output, Sink, Slots, Source};
use crate::values::take_front;

/// Unwraps the enums of the weights and of the `$nodes`, and calls `$work` with their concrete
/// types, so that it is compiled for each combination.
macro_rules! with_types {
    ($work:ident($step:ident, $kind:ident($nodes:ident), $($argument:ident),*)) => {
        match ($step.masses, $nodes) {
            (Masses::Equal(weights), $kind::F32(nodes)) => $work($step, weights, nodes, $($argument),*),
            (Masses::Equal(weights), $kind::F64(nodes)) => $work($step, weights, nodes, $($argument),*),
            (Masses::Equal(weights), $kind::Tile(nodes)) => $work($step, weights, nodes, $($argument),*),
            (Masses::OfSums(weights), $kind::F64(nodes)) => $work($step, weights, nodes, $($argument),*),
            (Masses::OfSums(weights), $kind::Tile(nodes)) => $work($step, weights, nodes, $($argument),*),
            (Masses::OfCoordinates(weights), $kind::F32(nodes)) => $work($step, weights, nodes, $($argument),*),
            (Masses::OfCoordinates(weights), $kind::F64(nodes)) => $work($step, weights, nodes, $($argument),*),
            _ => unreachable!("sums are in double precision, and a tile holds no coordinates"),
        }
    };
}

/// Calls the function `$name` of the kernel that suits `$families`.
macro_rules! with_kernel {
    ($step:ident, $name:ident($families:ident, $($argument:ident),*)) => {
        match $families.size {
            1 => with_kernel!(@ 1, $step, $name($families, $($argument),*)),
            2 => with_kernel!(@ 2, $step, $name($families, $($argument),*)),
            3 => with_kernel!(@ 3, $step, $name($families, $($argument),*)),
            4 => with_kernel!(@ 4, $step, $name($families, $($argument),*)),
            _ if $step.channels == 1 => rows::$name(1, $families, $($argument),*),
            _ => $step.isa.run_narrow(
                #[inline(always)]
                move || rows::$name($families.channels, $families, $($argument),*),
            ),
        }
    };
    (@ $size:literal, $step:ident, $name:ident($($argument:ident),*)) => {
        match $step.channels {
            1 => apart(move || small::$name::<$size, 1>($($argument),*)),
            2 => apart(move || small::$name::<$size, 2>($($argument),*)),
            3 => apart(move || small::$name::<$size, 3>($($argument),*)),
            _ => $step.isa.run_narrow(
                #[inline(always)]
                move || small::$name::<$size, { small::RUN }>($($argument),*),
            ),
        }
    };
}

/// Keeps a loop in a function of its own, where it has all the registers.
#[inline(never)]
fn apart(work: impl FnOnce()) {
    work();
}

/// Merges every family of `step`: a total for each, and a detail for each node but a family's last.
#[inline(always)]
pub(crate) fn merge(step: &Step<'_>, nodes: Source<'_>, details: &mut [f64], totals: &mut [f64]) {
    with_types!(merge_groups(step, Source(nodes), details, totals));
}

/// The transpose of [`merge`].
#[inline(always)]
pub(crate) fn split(step: &Step<'_>, details: &[f64], means: &[f64], nodes: Sink<'_>) {
    with_types!(split_groups(step, Sink(nodes), details, means));
}

#[inline(never)]
fn merge_groups(
    step: &Step<'_>,
    mut weights: impl Weights,
    mut nodes: impl Read,
    details: &mut [f64],
    mut totals: &mut [f64],
) {
    for families in step.by_size() {
        let weights = weights.take_front(families.node_count());
        let nodes = nodes.take_front(families.node_count());
        let details = &mut *details;
        let totals = take_front(&mut totals, families.count() * step.channels);
        with_kernel!(step, merge(families, weights, nodes, details, totals));
    }
}

#[inline(never)]
fn split_groups(
    step: &Step<'_>,
    mut weights: impl Weights,
    mut nodes: impl Write,
    details: &[f64],
    mut means: &[f64],
) {
    for families in step.by_size() {
        let weights = weights.take_front(families.node_count());
        let nodes = nodes.take_front(families.node_count());
        let means =
            means.split_off(..families.count() * step.channels).expect("each family has a mean");
        with_kernel!(step, split(families, weights, details, means, nodes));
    }
}
