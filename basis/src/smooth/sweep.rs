//! The smooth transform through all levels, on strips of channels.
//!
//! A *strip* is eight adjacent channels, or fewer at a row's end. A node's values in a strip fill
//! one cache line, and the lanes of the vector instructions. Strips are independent, so threads
//! share them out. Each thread copies a few strips into buffers of its own and transforms them
//! there, and the results are then copied to the output row by row.

use std::ops::Range;

use fgt_runtime::prefetch;
use fgt_runtime::threads::{by_blocks, up_to, useful_count};
use rayon::prelude::*;

use super::{Level, Smooth};
use crate::Real;
use crate::basis::{Generic, Task};
use crate::kernel::Isa;

const STRIP: usize = 8;
/// A worker copies up to this many strips at once, since memory delivers adjacent lines far faster
/// than a single line from every row.
const STRIPS_PER_COPY: usize = 4;
/// A value takes about as long to transform as this many do to copy.
pub(crate) const WORK_PER_VALUE: usize = 4;
/// Rows are copied this many at a time, strip after strip, while the next as many are prefetched.
const AHEAD: usize = 16;

/// Some channels that go in strips of one width, and how workers share them.
struct Share {
    channels: Range<usize>,
    lanes: usize,
    workers: usize,
    /// The strips that a worker copies at once.
    strips: usize,
}

impl Share {
    /// The channels that go in full-width strips, and the few that go in a narrower one, on a level
    /// of `size` nodes. `allowed` says how many of the useful threads there are.
    fn all(
        size: usize,
        channels: usize,
        allowed: fn(usize) -> usize,
    ) -> impl Iterator<Item = Self> {
        let spare = channels % STRIP;
        let wide = if spare <= STRIP / 2 { channels - spare } else { channels };
        let parts = [(0..wide, STRIP), (wide..channels, spare.next_power_of_two())];
        parts.into_iter().filter(|part| !part.0.is_empty()).map(move |(channels, lanes)| {
            let strips = channels.len().div_ceil(lanes);
            let work = size.saturating_mul(channels.len()).saturating_mul(WORK_PER_VALUE);
            let workers = allowed(strips.min(useful_count(work)));
            let rounds = strips.div_ceil(workers * STRIPS_PER_COPY);
            Self { channels, lanes, workers, strips: strips.div_ceil(workers * rounds) }
        })
    }

    /// The rows in one worker's space. It has a buffer for each strip, one more for the first
    /// result, and one for the coarse values.
    fn rows(&self, sizes: &[usize]) -> usize {
        (self.strips + 1) * sizes[0] + sizes.get(1).unwrap_or(&1)
    }
}

/// Enough for any level and any number of threads.
pub(super) fn scratch_len(sizes: &[usize], channels: usize) -> usize {
    let of = |share: Share| {
        let strips = share.channels.len().div_ceil(share.lanes);
        // Rounding up adds less than a strip to each worker's share.
        let buffers = (strips + share.workers - 1).min(share.workers * STRIPS_PER_COPY);
        let others = Share { strips: 0, ..share };
        (buffers * sizes[0] + others.workers * others.rows(sizes)).saturating_mul(others.lanes)
    };
    // The extra values leave room to align the buffers with a cache line.
    Share::all(sizes[0], channels, |useful| useful).map(of).max().unwrap_or(0) + STRIP
}

impl Generic for Smooth {
    fn run<T: Real>(&self, task: Task, input: &[T], output: &mut [T], scratch: &mut [f64]) {
        let start = scratch.as_ptr().align_offset(size_of::<[f64; STRIP]>()).min(STRIP);
        for share in Share::all(self.levels[task.level].places.len(), task.channels, up_to) {
            let run = match share.lanes {
                1 => Self::run_strips::<1, T>,
                2 => Self::run_strips::<2, T>,
                4 => Self::run_strips::<4, T>,
                _ => Self::run_strips::<STRIP, T>,
            };
            run(self, task, share, input, output, &mut scratch[start..]);
        }
    }
}

impl Smooth {
    fn run_strips<const LANES: usize, T: Real>(
        &self,
        task: Task,
        share: Share,
        input: &[T],
        output: &mut [T],
        scratch: &mut [f64],
    ) {
        let Task { adjoint, level, channels } = task;
        let levels = &self.levels[..=level];
        let places = &levels[level].places[..];
        let size = places.len();
        let rows = share.rows(&self.sizes[self.sizes.len() - 1 - level..]);
        let places_from = |first: usize| places[first..].iter().map(|&place| place as usize);
        let width = share.strips * LANES;
        for first in share.channels.clone().step_by(share.workers * width) {
            let end = share.channels.end.min(first + share.workers * width);
            let channels_of =
                |worker: usize| first + worker * width..end.min(first + (worker + 1) * width);
            let spaces = &mut scratch.as_chunks_mut().0[..(end - first).div_ceil(width) * rows];
            let work = |(worker, space): (usize, &mut [[f64; LANES]])| {
                let own = channels_of(worker);
                let (buffers, spare) = space.split_at_mut((own.len().div_ceil(LANES) + 1) * size);
                let (mut result, strips) = buffers.split_at_mut(size);
                match adjoint {
                    true => read_strips(input, channels, own, |first| first..size, strips, size),
                    false => read_strips(input, channels, own, places_from, strips, size),
                }
                // Each strip's result goes where the strip before it was.
                for strip in strips.chunks_exact_mut(size) {
                    match adjoint {
                        true => descend(self.isa, levels, strip, result, spare),
                        false => ascend(self.isa, levels, strip, result, spare),
                    }
                    result = strip;
                }
            };
            match share.workers {
                1 => work((0, spaces)),
                _ => spaces.par_chunks_mut(rows).enumerate().for_each(work),
            }
            let spaces = &*spaces;
            by_blocks(output, channels, 1, |nodes, block| {
                for (worker, results) in spaces.chunks(rows).enumerate() {
                    let (own, start) = (channels_of(worker), nodes.start);
                    match adjoint {
                        true => write_strips(
                            results,
                            size,
                            |first| places_from(start + first),
                            block,
                            channels,
                            own,
                        ),
                        false => write_strips(
                            results,
                            size,
                            |first| start + first..size,
                            block,
                            channels,
                            own,
                        ),
                    }
                }
            });
        }
    }
}

/// Copies the channels `own` of each row of `input` into `strips`, which are `size` rows apart.
/// `places_from` gives the places there of the rows from some number on.
fn read_strips<const LANES: usize, T: Real, I: Iterator<Item = usize>>(
    input: &[T],
    channels: usize,
    own: Range<usize>,
    places_from: impl Fn(usize) -> I,
    strips: &mut [[f64; LANES]],
    size: usize,
) {
    let block_rows = if own.len() <= LANES { size } else { AHEAD };
    for (start, block) in (0..).step_by(block_rows).zip(input.chunks(block_rows * channels)) {
        for (first, strip) in own.clone().step_by(LANES).zip(strips.chunks_mut(size)) {
            let part = first..own.end.min(first + LANES);
            let mut coming = places_from(start).skip(AHEAD);
            for (row, place) in block.chunks_exact(channels).zip(places_from(start)) {
                if LANES > 1 {
                    prefetch::element(row, AHEAD * channels + part.end - 1);
                    prefetch::element(strip, coming.next().unwrap_or(place));
                }
                strip[place] = widened(&row[part.clone()]);
            }
        }
    }
}

/// The reverse of [`read_strips`].
fn write_strips<const LANES: usize, T: Real, I: Iterator<Item = usize>>(
    strips: &[[f64; LANES]],
    size: usize,
    places_from: impl Fn(usize) -> I,
    output: &mut [T],
    channels: usize,
    own: Range<usize>,
) {
    let block_rows = if own.len() <= LANES { size } else { AHEAD };
    for (start, block) in (0..).step_by(block_rows).zip(output.chunks_mut(block_rows * channels)) {
        for (first, strip) in own.clone().step_by(LANES).zip(strips.chunks(size)) {
            let part = first..own.end.min(first + LANES);
            let mut coming = places_from(start).skip(AHEAD);
            for (row, place) in block.chunks_exact_mut(channels).zip(places_from(start)) {
                if LANES > 1 {
                    prefetch::element(row, AHEAD * channels + part.end - 1);
                    prefetch::element(strip, coming.next().unwrap_or(place));
                }
                narrow(&strip[place], &mut row[part.clone()]);
            }
        }
    }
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

/// Runs `work` with the instructions that a strip of `LANES` can use. Every processor has those for
/// two lanes, so their code is compiled only once.
#[inline(never)]
fn in_lanes<const LANES: usize>(isa: Isa, work: impl FnOnce()) {
    match LANES {
        ..=2 => work(),
        4 => isa.run_narrow(work),
        _ => isa.run(work),
    }
}
