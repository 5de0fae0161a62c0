//! Hides some given values, so that a method's error can be measured on them.
//!
//! They are hidden in runs as long as the signal's own gaps, because a method that fills a missing
//! minute well may be useless for a missing day.

use std::ops::Range;

use fgt_chain::derive_seed;

/// The share of the given values to hide. More would make the task much harder than the real one.
const SHARE: f64 = 0.1;

/// The runs of NaN in one vertex's `row`.
pub(super) fn gaps(row: &[f64]) -> impl Iterator<Item = Range<usize>> {
    let runs = row.chunk_by(|a, b| a.is_nan() == b.is_nan());
    let places = runs.scan(0, |end, run| {
        let start = *end;
        *end += run.len();
        Some(start..*end)
    });
    places.filter(|run| row[run.start].is_nan())
}

/// Hides runs of values at random, each of one of these `lengths`. Returns `given` with the new
/// gaps, and the indices of the hidden values. At least one value is always left.
pub(super) fn draw(
    given: &[f64],
    steps: usize,
    lengths: &[usize],
    seed: u64,
) -> (Vec<f64>, Vec<usize>) {
    let known: Vec<usize> = (0..given.len()).filter(|&index| !given[index].is_nan()).collect();
    let wanted = (SHARE * known.len() as f64).ceil() as usize;
    let below =
        |draw: usize, bound: usize| (derive_seed(seed, draw as u64) % bound as u64) as usize;
    let mut rest = given.to_vec();
    let mut held_out = Vec::new();
    for draw in (0..20 * wanted).step_by(2) {
        let middle = known[below(draw, known.len())];
        let length = lengths[below(draw + 1, lengths.len())];
        // Centred on that value, as far as its row allows.
        let row_start = middle - middle % steps;
        let first_step = (middle % steps).saturating_sub(length / 2).min(steps - length);
        let start = row_start + first_step;
        let hidden: Vec<usize> =
            (start..start + length).filter(|&index| !rest[index].is_nan()).collect();
        if held_out.len() + hidden.len() < known.len() {
            hidden.iter().for_each(|&index| rest[index] = f64::NAN);
            held_out.extend(hidden);
        }
        if held_out.len() >= wanted {
            break;
        }
    }
    (rest, held_out)
}

/// A row with a value for each step, which is NaN if no vertex has a value at that step.
pub(super) fn outages(given: &[f64], steps: usize) -> Vec<f64> {
    let mut any = vec![f64::NAN; steps];
    for row in given.chunks_exact(steps) {
        for (any, value) in any.iter_mut().zip(row) {
            // `max` ignores NaN unless both values are NaN.
            *any = any.max(*value);
        }
    }
    any
}

/// `given` with further gaps like its own: runs at single vertices, vertices without any value, and
/// steps without any value.
pub(super) fn draw_in_time(given: &[f64], steps: usize, seed: u64) -> Vec<f64> {
    let mut lengths: Vec<usize> =
        given.chunks_exact(steps).flat_map(gaps).map(|gap| gap.len()).collect();
    // An empty vertex is one gap among many short ones, and would seldom be drawn. So its length is
    // listed more often.
    if lengths.contains(&steps) {
        lengths.extend(std::iter::repeat_n(steps, lengths.len().div_ceil(steps)));
    }
    let (mut rest, _) = draw(given, steps, &lengths, seed);
    let outages = outages(&rest, steps);
    let lengths: Vec<usize> = gaps(&outages).map(|gap| gap.len()).collect();
    if !lengths.is_empty() {
        let (_, hidden) = draw(&outages, steps, &lengths, derive_seed(seed, u64::MAX));
        for row in rest.chunks_exact_mut(steps) {
            for &step in &hidden {
                row[step] = f64::NAN;
            }
        }
    }
    rest
}
