//! The smooth transform through all levels, on strips of channels.
//!
//! A *strip* is eight adjacent channels. A node's values in a strip fill one cache line, and the
//! lanes of the vector instructions. Strips are independent, so threads share them out. Each thread
//! copies its strip into buffers of its own and transforms it there, and the results are then
//! copied to the output row by row.

use std::ops::Range;

use fgt_runtime::prefetch;
use fgt_runtime::threads::{by_blocks, up_to, useful_count};
use rayon::prelude::*;

use super::{Level, Smooth};
use crate::Real;
use crate::basis::{Generic, Task};
use crate::kernel::Isa;

const STRIP: usize = 8;
/// Up to this many leftover channels are quicker one by one than in a strip that is mostly empty.
const MAX_SINGLE: usize = 2;
/// A value takes about as long to transform as this many do to copy.
pub(crate) const WORK_PER_VALUE: usize = 4;
/// Strips are prefetched this many rows ahead of a copy.
const AHEAD: usize = 12;

/// The channels that go in strips, and those that go one by one.
fn divide(channels: usize) -> [Range<usize>; 2] {
    let spare = channels % STRIP;
    let wide = if spare <= MAX_SINGLE { channels - spare } else { channels };
    [0..wide, wide..channels]
}

/// The most strips that are worked on at once, on a level of `size` nodes.
fn most_workers(size: usize, channels: usize, lanes: usize) -> usize {
    channels
        .div_ceil(lanes)
        .min(useful_count(size.saturating_mul(channels).saturating_mul(WORK_PER_VALUE)))
}

/// The rows in one strip's buffers, which hold the values, the spectrum and the coarse values.
fn buffer_rows(sizes: &[usize]) -> usize {
    2 * sizes[0] + sizes.get(1).unwrap_or(&1)
}

pub(super) fn scratch_len(sizes: &[usize], channels: usize) -> usize {
    let of = |channels: Range<usize>, lanes: usize| {
        most_workers(sizes[0], channels.len(), lanes) * lanes * buffer_rows(sizes)
    };
    let [wide, single] = divide(channels);
    // The extra values leave room to align the buffers with a cache line.
    of(wide, STRIP).max(of(single, 1)) + STRIP
}

impl Generic for Smooth {
    fn run<T: Real>(&self, task: Task, input: &[T], output: &mut [T], scratch: &mut [f64]) {
        let start = scratch.as_ptr().align_offset(size_of::<[f64; STRIP]>()).min(STRIP);
        let [wide, single] = divide(task.channels);
        self.run_strips::<STRIP, T>(task, wide, input, output, &mut scratch[start..]);
        self.run_strips::<1, T>(task, single, input, output, &mut scratch[start..]);
    }
}

impl Smooth {
    /// Transforms the channels `own` in strips of `LANES`, as many strips at a time as there are
    /// workers.
    fn run_strips<const LANES: usize, T: Real>(
        &self,
        task: Task,
        own: Range<usize>,
        input: &[T],
        output: &mut [T],
        scratch: &mut [f64],
    ) {
        let Task { adjoint, level, channels } = task;
        let levels = &self.levels[..=level];
        let places = &levels[level].places;
        let rows = buffer_rows(&self.sizes[self.sizes.len() - 1 - level..]);
        if own.is_empty() {
            return;
        }
        let workers = up_to(most_workers(places.len(), own.len(), LANES));
        let buffers = &mut scratch.as_chunks_mut::<LANES>().0[..workers * rows];
        for first in own.clone().step_by(workers * LANES) {
            let batch = first..own.end.min(first + workers * LANES);
            let strip_of = |worker: usize| {
                batch.start + worker * LANES..batch.end.min(batch.start + (worker + 1) * LANES)
            };
            let buffers = &mut buffers[..batch.len().div_ceil(LANES) * rows];
            let work = |(worker, buffer): (usize, &mut [[f64; LANES]])| {
                let (values, rest) = buffer.split_at_mut(places.len());
                let (spectrum, spare) = rest.split_at_mut(places.len());
                let strip = strip_of(worker);
                if adjoint {
                    read_strip(input, channels, strip, 0..places.len(), spectrum);
                    descend(self.isa, levels, spectrum, values, spare);
                } else {
                    read_strip(
                        input,
                        channels,
                        strip,
                        places.iter().map(|&place| place as usize),
                        values,
                    );
                    ascend(self.isa, levels, values, spectrum, spare);
                }
            };
            match workers {
                1 => work((0, buffers)),
                _ => buffers.par_chunks_mut(rows).enumerate().for_each(work),
            }
            let buffers = &*buffers;
            by_blocks(output, channels, 1, |nodes, block| {
                for (worker, buffer) in buffers.chunks(rows).enumerate() {
                    let (values, spectrum) = buffer.split_at(places.len());
                    let strip = strip_of(worker);
                    if adjoint {
                        let places = places[nodes.clone()].iter().map(|&place| place as usize);
                        write_strip(values, places, block, channels, strip);
                    } else {
                        write_strip(spectrum, nodes.clone(), block, channels, strip);
                    }
                }
            });
        }
    }
}

/// Copies the channels `strip` of each row of `input` to its place in `buffer`.
fn read_strip<const LANES: usize, T: Real>(
    input: &[T],
    channels: usize,
    strip: Range<usize>,
    places: impl Iterator<Item = usize> + Clone,
    buffer: &mut [[f64; LANES]],
) {
    let mut coming = places.clone().skip(AHEAD);
    for (row, place) in input.chunks_exact(channels).zip(places) {
        if LANES > 1 {
            prefetch_strip(row, channels, &strip);
            prefetch::element(buffer, coming.next().unwrap_or(place));
        }
        buffer[place] = widened(&row[strip.clone()]);
    }
}

/// Copies the row at each of `places` in `buffer` to the channels `strip` of the next row of
/// `output`.
fn write_strip<const LANES: usize, T: Real>(
    buffer: &[[f64; LANES]],
    places: impl Iterator<Item = usize> + Clone,
    output: &mut [T],
    channels: usize,
    strip: Range<usize>,
) {
    let mut coming = places.clone().skip(AHEAD);
    for (row, place) in output.chunks_exact_mut(channels).zip(places) {
        if LANES > 1 {
            prefetch_strip(row, channels, &strip);
            prefetch::element(buffer, coming.next().unwrap_or(place));
        }
        narrow(&buffer[place], &mut row[strip.clone()]);
    }
}

/// Prefetches both ends of `strip`, some rows after `row`.
#[inline(always)]
fn prefetch_strip<T>(row: &[T], channels: usize, strip: &Range<usize>) {
    prefetch::element(row, AHEAD * channels + strip.start);
    prefetch::element(row, AHEAD * channels + strip.end - 1);
}

/// `row` in double precision, with zeros in the lanes that it does not fill.
#[inline(always)]
fn widened<const LANES: usize, T: Real>(row: &[T]) -> [f64; LANES] {
    match row.first_chunk::<LANES>() {
        Some(whole) => whole.map(Into::into),
        None => std::array::from_fn(|lane| row.get(lane).map_or(0.0, |&value| value.into())),
    }
}

#[inline(always)]
fn narrow<const LANES: usize, T: Real>(values: &[f64; LANES], row: &mut [T]) {
    match row.first_chunk_mut::<LANES>() {
        Some(whole) => *whole = values.map(T::from_f64),
        None => row.iter_mut().zip(values).for_each(|(slot, &value)| *slot = T::from_f64(value)),
    }
}

/// Transforms the `values` of the finest of `levels` into their `spectrum`. Both `values` and
/// `spare` are overwritten.
#[inline(never)]
fn ascend<'a, const LANES: usize>(
    isa: Isa,
    levels: &[Level],
    mut values: &'a mut [[f64; LANES]],
    spectrum: &mut [[f64; LANES]],
    mut spare: &'a mut [[f64; LANES]],
) {
    for level in levels.iter().rev() {
        let (size, coarse_size) = (level.places.len(), level.families.count());
        let (coarse, details) = (&mut spare[..coarse_size], &mut spectrum[coarse_size..size]);
        in_lanes::<LANES>(
            isa,
            #[inline(always)]
            || level.families.merge(&values[..size], coarse, details),
        );
        in_lanes::<LANES>(
            isa,
            #[inline(always)]
            || level.rotations.apply::<false, LANES>(coarse, details),
        );
        std::mem::swap(&mut values, &mut spare);
    }
    spectrum[0] = values[0];
}

/// The inverse of [`ascend`].
#[inline(never)]
fn descend<'a, const LANES: usize>(
    isa: Isa,
    levels: &[Level],
    spectrum: &mut [[f64; LANES]],
    mut values: &'a mut [[f64; LANES]],
    mut spare: &'a mut [[f64; LANES]],
) {
    // The two buffers take turns, and the last level must end in `values`.
    if levels.len().is_multiple_of(2) {
        std::mem::swap(&mut values, &mut spare);
    }
    spare[0] = spectrum[0];
    for level in levels {
        let (size, coarse_size) = (level.places.len(), level.families.count());
        let (coarse, details) = (&mut spare[..coarse_size], &mut spectrum[coarse_size..size]);
        in_lanes::<LANES>(
            isa,
            #[inline(always)]
            || level.rotations.apply::<true, LANES>(coarse, details),
        );
        in_lanes::<LANES>(
            isa,
            #[inline(always)]
            || level.families.split(coarse, details, &mut values[..size]),
        );
        std::mem::swap(&mut values, &mut spare);
    }
}

/// Runs `work` with the instruction set `isa`. One channel gains nothing from vector instructions,
/// so its code is compiled only once.
#[inline(never)]
fn in_lanes<const LANES: usize>(isa: Isa, work: impl FnOnce()) {
    if LANES == 1 { work() } else { isa.run(work) }
}
