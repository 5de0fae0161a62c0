//! From a lower triangle to the whole symmetric matrix.

use std::ops::Range;

use rayon::prelude::*;

use crate::rows::{OwnedRows, Rows, tasks};

/// Entries are placed this many at a time, in loops short enough for their cache misses to overlap.
const BATCH: usize = 4096;
/// A batch goes to this many consecutive rows, whose pages the processor can all keep track of.
const ROWS_PER_BUCKET: usize = 1 << 13;

/// A row within a part, a column and a weight.
type Entry = (u32, u32, f64);

/// The symmetric matrix whose lower triangle is these sorted rows.
pub(crate) fn mirror(lower: Rows<'_>) -> OwnedRows {
    let size = lower.len();
    // Entries in each column, the diagonal included.
    let mut counts = vec![0u32; size];
    lower.columns.iter().for_each(|&column| counts[column as usize] += 1);
    let mut offsets = vec![0; size + 1];
    for row in 0..size {
        let own = &lower.columns[lower.offsets[row]..lower.offsets[row + 1]];
        counts[row] -= u32::from(own.last() == Some(&(row as u32)));
        offsets[row + 1] = offsets[row] + own.len() + counts[row] as usize;
    }

    // Mirrored entries are the costly ones, so each task gets equally many of those.
    let mirrored_before = |row: usize| offsets[row] - lower.offsets[row];
    let (mut columns, mut weights) = (vec![0; offsets[size]], vec![0.0; offsets[size]]);
    let (mut rest, mut first, mut parts) =
        ((&mut counts[..], &mut columns[..], &mut weights[..]), 0, Vec::new());
    let shares = tasks(mirrored_before(size), offsets[size]);
    for (index, share) in shares.iter().enumerate() {
        let end = (first..size)
            .find(|&row| index + 1 < shares.len() && mirrored_before(row) >= share.end)
            .unwrap_or(size);
        let entries = offsets[end] - offsets[first];
        let (next, columns, weights) = (
            rest.0.split_at_mut(end - first),
            rest.1.split_at_mut(entries),
            rest.2.split_at_mut(entries),
        );
        parts.push(Part { rows: first..end, next: next.0, columns: columns.0, weights: weights.0 });
        (rest, first) = ((next.1, columns.1, weights.1), end);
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
    fn fill(mut self, lower: Rows<'_>, offsets: &[usize]) {
        let (base, first) = (offsets[self.rows.start], self.rows.start);
        let mut buckets = vec![Vec::new(); self.rows.len().div_ceil(ROWS_PER_BUCKET)];
        let (mut mine, mut found) = ([(0, 0, 0.0); 128], 0);
        for (row, offset) in offsets[..lower.len()].iter().enumerate().skip(first) {
            if row < self.rows.end {
                let (own, start) = (lower.offsets[row]..lower.offsets[row + 1], offset - base);
                self.columns[start..start + own.len()].copy_from_slice(&lower.columns[own.clone()]);
                self.weights[start..start + own.len()].copy_from_slice(&lower.weights[own.clone()]);
                self.next[row - first] = (start + own.len()) as u32;
            }
            let targets = row.min(self.rows.end) - first;
            for (column, weight) in lower.row(row) {
                let target = column.wrapping_sub(first);
                mine[found] = (target as u32, row as u32, weight);
                found += usize::from(target < targets);
                if found == mine.len() {
                    self.sort_into(&mut buckets, &mine);
                    found = 0;
                }
            }
        }
        self.sort_into(&mut buckets, &mine[..found]);
        buckets.iter_mut().for_each(|bucket| self.place(bucket));
    }

    fn sort_into(&mut self, buckets: &mut [Vec<Entry>], entries: &[Entry]) {
        for &entry in entries {
            let bucket = &mut buckets[entry.0 as usize / ROWS_PER_BUCKET];
            bucket.push(entry);
            if bucket.len() == BATCH {
                self.place(bucket);
            }
        }
    }

    fn place(&mut self, batch: &mut Vec<Entry>) {
        for (target, ..) in batch.iter_mut() {
            let next = &mut self.next[*target as usize];
            (*target, *next) = (*next, *next + 1);
        }
        batch.iter().for_each(|&(place, column, _)| self.columns[place as usize] = column);
        batch.drain(..).for_each(|(place, _, weight)| self.weights[place as usize] = weight);
    }
}
