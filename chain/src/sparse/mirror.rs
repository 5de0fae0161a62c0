//! Builds a whole symmetric matrix from its lower triangle.
//!
//! Row i of the result is row i of the triangle, followed by the *mirrored* entries: those of the
//! triangle's column i that lie below the diagonal.
//!
//! Each task owns a [`Part`], a range of the result's rows. It reads the triangle in order, from
//! its own first row to the end, and keeps the entries that mirror into its range. So rows come out
//! sorted, and no two tasks write to one place. The kept entries are collected in *buckets* of
//! nearby rows before they are written, so that the writes are not scattered over all of memory.

use std::ops::Range;

use fgt_runtime::pages;
use rayon::prelude::*;

use crate::sparse::rows::{OwnedRows, Rows, tasks};

/// Entries are placed this many at a time, in loops short enough for their cache misses to overlap.
const BATCH: usize = 4096;
/// A bucket covers this many rows, so that their pages fit in the processor's TLB.
const ROWS_PER_BUCKET: usize = 1 << 13;

/// A part picks out this many of its entries without a branch, before it sorts them into buckets.
const PICKED: usize = 128;

/// A row within a part, a column and a weight.
type Entry = (u32, u32, f64);

/// The symmetric matrix whose lower triangle is these sorted rows.
pub(crate) fn mirror(lower: Rows<'_>) -> OwnedRows {
    let size = lower.len();
    // The entries in each column. The loop below takes off the diagonal, which is not mirrored.
    let mut counts = vec![0u32; size];
    lower.columns.iter().for_each(|&column| counts[column as usize] += 1);
    let mut offsets = vec![0; size + 1];
    for row in 0..size {
        let own = &lower.columns[lower.span(row)];
        counts[row] -= u32::from(own.last() == Some(&(row as u32)));
        offsets[row + 1] = offsets[row] + own.len() + counts[row] as usize;
    }

    // Mirrored entries are the costly ones, so each task gets equally many of those.
    let mirrored_before = |row: usize| offsets[row] - lower.offsets[row];
    let mut columns = pages::zeros(offsets[size]);
    let mut weights = pages::zeros(offsets[size]);
    // The counts are not needed again, so their memory is reused for the write positions.
    let mut rest =
        Part { rows: 0..size, next: &mut counts, columns: &mut columns, weights: &mut weights };
    let mut parts = Vec::new();
    let shares = tasks(mirrored_before(size), offsets[size]);
    for (index, share) in shares.iter().enumerate() {
        let is_last = index + 1 == shares.len();
        let first = rest.rows.start;
        let end = (first..size)
            .find(|&row| !is_last && mirrored_before(row) >= share.end)
            .unwrap_or(size);
        let (part, later) = rest.split_at(end, offsets[end] - offsets[first]);
        parts.push(part);
        rest = later;
    }
    parts.into_par_iter().for_each(|part| part.fill(lower, &offsets));
    OwnedRows { offsets, columns, weights }
}

/// Some rows of the result.
struct Part<'a> {
    rows: Range<usize>,
    /// Where each row's next mirrored entry goes.
    next: &'a mut [u32],
    columns: &'a mut [u32],
    weights: &'a mut [f64],
}

impl Part<'_> {
    /// The rows before `row`, which have `entries` entries, and the others.
    fn split_at(self, row: usize, entries: usize) -> (Self, Self) {
        let Range { start, end } = self.rows;
        let (next, later_next) = self.next.split_at_mut(row - start);
        let (columns, later_columns) = self.columns.split_at_mut(entries);
        let (weights, later_weights) = self.weights.split_at_mut(entries);
        (
            Self { rows: start..row, next, columns, weights },
            Self {
                rows: row..end,
                next: later_next,
                columns: later_columns,
                weights: later_weights,
            },
        )
    }

    /// Writes the part's rows. `offsets` are those of the whole result.
    fn fill(mut self, lower: Rows<'_>, offsets: &[usize]) {
        let first = self.rows.start;
        let base = offsets[first];
        let mut buckets = vec![Vec::new(); self.rows.len().div_ceil(ROWS_PER_BUCKET)];
        let mut picked = [(0, 0, 0.0); PICKED];
        let mut found = 0;
        for (row, offset) in offsets[..lower.len()].iter().enumerate().skip(first) {
            if row < self.rows.end {
                let own = lower.span(row);
                let start = offset - base;
                self.columns[start..start + own.len()].copy_from_slice(&lower.columns[own.clone()]);
                self.weights[start..start + own.len()].copy_from_slice(&lower.weights[own.clone()]);
                self.next[row - first] = (start + own.len()) as u32;
            }
            // Columns in this part and before the diagonal are kept; earlier ones wrap out of
            // range.
            let targets = row.min(self.rows.end) - first;
            for (column, weight) in lower.row(row) {
                let target = column.wrapping_sub(first);
                picked[found] = (target as u32, row as u32, weight);
                found += usize::from(target < targets);
                if found == picked.len() {
                    self.sort_into(&mut buckets, &picked);
                    found = 0;
                }
            }
        }
        self.sort_into(&mut buckets, &picked[..found]);
        buckets.iter_mut().for_each(|bucket| self.place(bucket));
    }

    /// Adds each entry to its bucket, and writes out any bucket that becomes full.
    fn sort_into(&mut self, buckets: &mut [Vec<Entry>], entries: &[Entry]) {
        for &entry in entries {
            let bucket = &mut buckets[entry.0 as usize / ROWS_PER_BUCKET];
            bucket.push(entry);
            if bucket.len() == BATCH {
                self.place(bucket);
            }
        }
    }

    /// Writes out and empties a bucket. Each entry's row is first replaced by its position in the
    /// part.
    fn place(&mut self, batch: &mut Vec<Entry>) {
        for (target, ..) in batch.iter_mut() {
            let next = &mut self.next[*target as usize];
            *target = *next;
            *next += 1;
        }
        batch.iter().for_each(|&(place, column, _)| self.columns[place as usize] = column);
        batch.drain(..).for_each(|(place, _, weight)| self.weights[place as usize] = weight);
    }
}
