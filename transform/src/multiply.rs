//! Products of a spectrum with a filter, which skip the filter's runs of 0 and 1.

use std::ops::Range;

use fgt_basis::Real;
use fgt_filters::{Filter, Stretch};
use rayon::prelude::*;

/// Values worked on together, so that sums over several filters stay in cache.
const BLOCK: usize = 1 << 12;
/// Fewer values are done sooner than another thread wakes up.
const VALUES_PER_TASK: usize = 1 << 17;

/// Calls `work` with each block of whole rows of `values`, on several threads if that pays.
/// `cost` is the work per value, where a copy counts 1.
pub(crate) fn by_blocks<T: Send>(
    values: &mut [T],
    channels: usize,
    cost: usize,
    work: impl Fn(Range<usize>, &mut [T]) + Sync,
) {
    let rows = BLOCK.div_ceil(channels);
    let block = |(index, block): (usize, &mut [T])| {
        work(index * rows..index * rows + block.len() / channels, block)
    };
    let values_per_task = VALUES_PER_TASK / cost;
    if values.len() >= 2 * values_per_task && rayon::current_num_threads() > 1 {
        values
            .par_chunks_mut(rows * channels)
            .enumerate()
            .with_min_len(values_per_task.div_ceil(BLOCK))
            .for_each(block);
    } else {
        values.chunks_mut(rows * channels).enumerate().for_each(block);
    }
}

/// `output = filter · spectrum`, over the filter's length.
pub(crate) fn multiply<T: Real>(
    filter: &Filter,
    spectrum: &[T],
    channels: usize,
    output: &mut [T],
) {
    by_blocks(output, channels, 1, |rows, block| {
        set_product(filter, rows.clone(), channels, &spectrum[rows.start * channels..], block);
    });
}

/// `output = filter · input`, where both start at the first of `rows`.
pub(crate) fn set_product<T: Real>(
    filter: &Filter,
    rows: Range<usize>,
    channels: usize,
    input: &[T],
    output: &mut [T],
) {
    for (stretch, values) in stretches(filter, rows, channels) {
        let (input, output) = (&input[values.clone()], &mut output[values]);
        match stretch {
            Stretch::Zeros => output.fill(T::default()),
            Stretch::Ones => output.copy_from_slice(input),
            Stretch::Values(gains) => {
                zip_rows(gains, input, output, channels, |gain, value, _| gain * value)
            }
        }
    }
}

/// `sums += filter · input`, where both start at the first of `rows`.
pub(crate) fn add_product<T: Real>(
    filter: &Filter,
    rows: Range<usize>,
    channels: usize,
    input: &[T],
    sums: &mut [T],
) {
    for (stretch, values) in stretches(filter, rows, channels) {
        let (input, sums) = (&input[values.clone()], &mut sums[values]);
        match stretch {
            Stretch::Zeros => {}
            Stretch::Ones => sums
                .iter_mut()
                .zip(input)
                .for_each(|(sum, &value)| *sum = T::from_f64((*sum).into() + value.into())),
            Stretch::Values(gains) => {
                zip_rows(gains, input, sums, channels, |gain, value, sum| sum + gain * value)
            }
        }
    }
}

/// The filter's stretches within `rows`, each with its values' places from the first row on.
#[inline]
fn stretches(
    filter: &Filter,
    rows: Range<usize>,
    channels: usize,
) -> impl Iterator<Item = (Stretch<'_>, Range<usize>)> {
    let first = rows.start;
    filter.stretches(rows).map(move |(rows, stretch)| {
        (stretch, (rows.start - first) * channels..(rows.end - first) * channels)
    })
}

/// Sets each output to `combine(its row's gain, input, output)`.
#[inline]
fn zip_rows<T: Real>(
    gains: &[f64],
    input: &[T],
    output: &mut [T],
    channels: usize,
    combine: impl Fn(f64, f64, f64) -> f64,
) {
    let set = |gain, (output, &input): (&mut T, &T)| {
        *output = T::from_f64(combine(gain, input.into(), (*output).into()))
    };
    if channels == 1 {
        output.iter_mut().zip(input).zip(gains).for_each(|(pair, &gain)| set(gain, pair));
    } else {
        for ((output, input), &gain) in
            output.chunks_exact_mut(channels).zip(input.chunks_exact(channels)).zip(gains)
        {
            output.iter_mut().zip(input).for_each(|pair| set(gain, pair));
        }
    }
}
