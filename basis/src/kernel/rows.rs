//! Several channels, or very large families: a family at a time, vectorised across each row.

use std::ops::RangeInclusive;

use super::{Run, Sink, Source};
use crate::Real;

/// A plain running sum over 100,000 nodes loses four digits, so it is settled after this many.
const BLOCK: usize = 32;
/// Rows are fetched this many nodes ahead of their use.
const AHEAD: usize = 8;

/// C running sums, each in two parts so that rounding does not grow with the number of terms.
struct Sums<const C: usize> {
    settled: [f64; C],
    recent: [f64; C],
}

impl<const C: usize> Sums<C> {
    #[inline(always)]
    fn get(&self, channel: usize) -> f64 {
        self.settled[channel] + self.recent[channel]
    }

    /// Knuth's two-sum: what `settled` cannot hold stays in `recent`.
    #[inline(always)]
    fn settle(&mut self) {
        for (settled, recent) in self.settled.iter_mut().zip(&mut self.recent) {
            let sum = *settled + *recent;
            let taken = sum - *settled;
            (*settled, *recent) = (sum, (*settled - (sum - taken)) + (*recent - taken));
        }
    }
}

/// Calls `$body::<C>(first_channel, …)` on groups of channels that together cover the row.
macro_rules! by_channels {
    ($channels:expr, $body:ident($($argument:expr),*)) => {{
        let mut channel = 0;
        by_channels!(@ $channels, channel, $body, ($($argument),*), 16, 4, 2, 1);
    }};
    (@ $channels:expr, $channel:ident, $body:ident, ($($argument:expr),*), $width:literal $(, $narrower:literal)*) => {
        for _ in 0..($channels - $channel) / $width {
            $body::<$width, _>($channel, $($argument),*);
            $channel += $width;
        }
        by_channels!(@ $channels, $channel, $body, ($($argument),*) $(, $narrower)*);
    };
    (@ $channels:expr, $channel:ident, $body:ident, ($($argument:expr),*)) => {};
}

#[inline(always)]
pub(super) fn analyse<T: Real>(
    run: Run<'_>,
    input: impl Source,
    mut details: &mut [T],
    totals: &mut [f64],
) {
    let mut first = 0;
    for total in totals.chunks_exact_mut(run.channels) {
        let last = run.last_sibling(first);
        for node in first..=last.min(first + AHEAD) {
            input.prefetch_row(node + AHEAD);
        }
        let details = details
            .split_off_mut(..(last - first) * run.channels)
            .expect("the run has these details");
        by_channels!(run.channels, analyse_family(&run, &input, first..=last, details, total));
        first = last + 1;
    }
}

#[inline(always)]
fn analyse_family<const C: usize, T: Real>(
    channel: usize,
    run: &Run<'_>,
    input: &impl Source,
    family: RangeInclusive<usize>,
    details: &mut [T],
    total: &mut [f64],
) {
    let (first, last) = family.into_inner();
    let mut later = Sums::<C> {
        settled: [0.0; C],
        recent: read(&input.row(last)[channel..], run.scaled(last, 1.0)),
    };
    for node in (first..last).rev() {
        let (own, rest) = run.weights_of(node);
        let values: [f64; C] = read(&input.row(node)[channel..], run.scaled(node, 1.0));
        let detail = &mut details[(node - first) * run.channels + channel..][..C];
        for lane in 0..C {
            detail[lane] = T::from_f64(own * values[lane] - rest * later.get(lane));
            later.recent[lane] += values[lane];
        }
        if (last - node) % BLOCK == 0 {
            later.settle();
        }
    }
    for (lane, total) in total[channel..][..C].iter_mut().enumerate() {
        *total = later.get(lane);
    }
}

#[inline(always)]
pub(super) fn synthesise<T: Real>(
    run: Run<'_>,
    mut details: &[T],
    parents: &[f64],
    mut output: impl Sink,
) {
    let mut first = 0;
    for parent in parents.chunks_exact(run.channels) {
        let last = run.last_sibling(first);
        for node in first..=last.min(first + AHEAD) {
            output.prefetch_row(node + AHEAD);
        }
        let details =
            details.split_off(..(last - first) * run.channels).expect("the run has these details");
        by_channels!(
            run.channels,
            synthesise_family(&run, details, parent, first..=last, &mut output)
        );
        first = last + 1;
    }
}

#[inline(always)]
fn synthesise_family<const C: usize, T: Real>(
    channel: usize,
    run: &Run<'_>,
    details: &[T],
    parent: &[f64],
    family: RangeInclusive<usize>,
    output: &mut impl Sink,
) {
    let (first, last) = family.into_inner();
    let mut level = Sums::<C> { settled: read(&parent[channel..], 1.0), recent: [0.0; C] };
    for node in first..last {
        let ((own, rest), scale) = (run.weights_of(node), run.scaled(node, 1.0));
        let detail: [f64; C] = read(&details[(node - first) * run.channels + channel..], 1.0);
        for (lane, value) in output.row(node)[channel..][..C].iter_mut().enumerate() {
            *value = Real::from_f64(scale * (level.get(lane) + own * detail[lane]));
            level.recent[lane] -= rest * detail[lane];
        }
        if (node - first) % BLOCK == BLOCK - 1 {
            level.settle();
        }
    }
    let scale = run.scaled(last, 1.0);
    for (lane, value) in output.row(last)[channel..][..C].iter_mut().enumerate() {
        *value = Real::from_f64(scale * level.get(lane));
    }
}

#[inline(always)]
fn read<const C: usize, T: Real>(row: &[T], scale: f64) -> [f64; C] {
    let mut values = [0.0; C];
    for (value, &entry) in values.iter_mut().zip(&row[..C]) {
        *value = scale * entry.into();
    }
    values
}
