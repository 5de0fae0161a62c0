//! Matrices in compressed sparse rows (CSR), in which graphs and solvers are built.
//!
//! Row i holds the entries `offsets[i]..offsets[i + 1]` of `columns` and `weights`. Unlike a
//! graph's, these rows need not be sorted or symmetric.
//!
//! Most rows are short and their lengths vary, so a loop over one row ends in a mispredicted
//! branch. Several functions here therefore process a fixed number of entries, and then discard the
//! excess.

use std::ops::Range;

use fgt_runtime::{pages, prefetch, threads};
use rayon::prelude::*;

/// Entries below which a second thread costs more than it saves.
const ENTRIES_PER_TASK: usize = 1 << 17;
/// The entries that a thread builds at a time. Fewer would be done before a sleeping thread woke.
const ENTRIES_PER_CHUNK: usize = 1 << 19;
/// The fewest rows that are worth a task of their own.
pub(crate) const ROWS_PER_TASK: usize = 1 << 14;
/// Each task of [`mirror`](super::mirror::mirror) reads up to all entries, so more tasks gain
/// nothing.
const MAX_TASKS: usize = 8;

/// The spare entries after the last row, which let a short row be sorted at a fixed width.
const SLACK: usize = 32;
/// [`append`] copies a row of up to this length as one chunk of fixed size.
const SHORT_ROW: usize = 16;
/// Rows in a scattered order are fetched this many at a time.
pub(crate) const ROWS_PER_BATCH: usize = 64;

/// A borrowed matrix.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub(crate) offsets: &'a [usize],
    pub(crate) columns: &'a [u32],
    pub(crate) weights: &'a [f64],
}

/// A matrix that owns its arrays, and grows a row at a time.
#[derive(Debug, PartialEq)]
pub(crate) struct OwnedRows {
    pub(crate) offsets: Vec<usize>,
    pub(crate) columns: Vec<u32>,
    pub(crate) weights: Vec<f64>,
}

/// The threads that `entries` can keep busy.
fn task_count(entries: usize) -> usize {
    (entries / ENTRIES_PER_TASK).clamp(1, threads::available().min(MAX_TASKS))
}

/// Runs `work`, which forks often, on one of the pool's threads. From outside, each fork would
/// have to wake them.
fn in_pool<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    if threads > 1 { rayon::scope(|_| work()) } else { work() }
}

/// Cuts `0..rows` into a range for each thread that `entries` can keep busy.
pub(crate) fn tasks(rows: usize, entries: usize) -> Vec<Range<usize>> {
    let count = task_count(entries);
    (0..count).map(|task| rows * task / count..rows * (task + 1) / count).collect()
}

impl OwnedRows {
    pub(crate) fn with_capacity(rows: usize, entries: usize) -> Self {
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        Self {
            offsets,
            columns: pages::with_capacity(entries + SLACK),
            weights: pages::with_capacity(entries + SLACK),
        }
    }

    pub(crate) fn view(&self) -> Rows<'_> {
        Rows { offsets: &self.offsets, columns: &self.columns, weights: &self.weights }
    }

    #[inline]
    pub(crate) fn push(&mut self, column: u32, weight: f64) {
        self.columns.push(column);
        self.weights.push(weight);
    }

    #[inline]
    pub(crate) fn end_row(&mut self) {
        self.offsets.push(self.columns.len());
    }

    /// Appends a row from entries in any order, adding up those of one column.
    #[inline]
    pub(crate) fn push_sorted_row(&mut self, entries: &mut [(u32, f64)]) {
        entries.sort_by_key(|entry| entry.0);
        for repeats in entries.chunk_by(|a, b| a.0 == b.0) {
            self.push(repeats[0].0, repeats.iter().map(|entry| entry.1).sum());
        }
        self.end_row();
    }

    /// Sorts the first `length` entries, whose columns must all differ, and appends them as a row.
    /// The slices must hold [`SLACK`] more entries after those.
    #[inline]
    pub(crate) fn push_distinct_row(&mut self, columns: &[u32], weights: &[f64], length: usize) {
        match length {
            ..=8 => self.push_ranked::<8>(columns, weights, length),
            9..=16 => self.push_ranked::<16>(columns, weights, length),
            17..=SLACK => self.push_ranked::<SLACK>(columns, weights, length),
            _ => {
                let mut entries: Vec<_> =
                    columns[..length].iter().copied().zip(weights.iter().copied()).collect();
                entries.sort_unstable_by_key(|entry| entry.0);
                entries.into_iter().for_each(|(column, weight)| self.push(column, weight));
            }
        }
        self.end_row();
    }

    /// Appends `length` entries by a rank sort: an entry's place is the number of smaller columns.
    ///
    /// Counting them takes vector comparisons, where an ordinary sort would mispredict a branch for
    /// every entry. All `WIDTH` entries are written, and those past the row are then cut off.
    #[inline(always)]
    fn push_ranked<const WIDTH: usize>(&mut self, columns: &[u32], weights: &[f64], length: usize) {
        let columns = &columns[..WIDTH];
        let weights = &weights[..WIDTH];
        // Lanes past the row get the largest key, and so the place just after it.
        let keys: [i32; WIDTH] = std::array::from_fn(|lane| {
            columns[lane] as i32 | (i32::MAX * i32::from(lane as i32 >= length as i32))
        });
        let mut ranks = [0_u32; WIDTH];
        for key in keys {
            (0..WIDTH).for_each(|lane| ranks[lane] += u32::from(key < keys[lane]));
        }
        let start = self.columns.len();
        self.columns.extend_from_slice(&[0; WIDTH]);
        self.weights.extend_from_slice(&[0.0; WIDTH]);
        let new_columns = &mut self.columns[start..][..WIDTH];
        let new_weights = &mut self.weights[start..][..WIDTH];
        for lane in 0..WIDTH {
            new_columns[ranks[lane] as usize % WIDTH] = columns[lane];
            new_weights[ranks[lane] as usize % WIDTH] = weights[lane];
        }
        self.columns.truncate(start + length);
        self.weights.truncate(start + length);
    }

    /// Builds `rows` rows in parallel. `fill` appends a range of them; `entries` is an estimate.
    pub(crate) fn build(
        rows: usize,
        entries: usize,
        fill: impl Fn(Range<usize>, &mut Self) + Sync,
    ) -> Self {
        Self::build_with(rows, entries, || (), |(), range, out| fill(range, out))
    }

    /// As [`OwnedRows::build`], with `scratch` space for each thread.
    ///
    /// The work goes in *waves*. In each, every thread fills a short chunk of rows, and the chunks
    /// are appended to the result while they are still in cache. The chunks' memory is reused, so
    /// only the result needs fresh pages.
    pub(crate) fn build_with<S: Send>(
        rows: usize,
        entries: usize,
        scratch: impl Fn() -> S,
        fill: impl Fn(&mut S, Range<usize>, &mut Self) + Sync,
    ) -> Self {
        let mut all = Self::with_capacity(rows, entries);
        let workers = task_count(entries);
        if workers == 1 {
            fill(&mut scratch(), 0..rows, &mut all);
            return all;
        }
        let mut chunks: Vec<_> =
            (0..workers).map(|_| (scratch(), Self::with_capacity(0, 0))).collect();
        let waves = entries.div_ceil(ENTRIES_PER_CHUNK * workers);
        let step = rows.div_ceil(waves * workers);
        let wave = |first: usize| {
            chunks.par_iter_mut().enumerate().for_each(|(worker, (scratch, chunk))| {
                let start = rows.min(first + worker * step);
                chunk.offsets.truncate(1);
                chunk.columns.clear();
                chunk.weights.clear();
                fill(scratch, start..rows.min(start + step), chunk);
            });
            let Self { offsets, columns, weights } = &mut all;
            let chunks: Vec<&Self> = chunks.iter().map(|chunk| &chunk.1).collect();
            let append_columns = || {
                for chunk in &chunks {
                    offsets.extend(chunk.offsets[1..].iter().map(|offset| columns.len() + offset));
                    columns.extend_from_slice(&chunk.columns);
                }
            };
            let append_weights =
                || chunks.iter().for_each(|chunk| weights.extend_from_slice(&chunk.weights));
            rayon::join(append_columns, append_weights);
        };
        in_pool(workers, || (0..rows).step_by(step * workers).for_each(wave));
        all
    }
}

impl<'a> Rows<'a> {
    pub(crate) fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Where the entries of `row` lie.
    #[inline(always)]
    pub(crate) fn span(&self, row: usize) -> Range<usize> {
        self.offsets[row]..self.offsets[row + 1]
    }

    #[inline]
    pub(crate) fn row(
        &self,
        row: usize,
    ) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + use<'a> {
        let range = self.span(row);
        let entries = self.columns[range.clone()].iter().zip(&self.weights[range]);
        entries.map(|(&column, &weight)| (column as usize, weight))
    }

    /// The other end of the heaviest edge of `node` that is not a loop; the last of equal ones.
    #[inline]
    pub(crate) fn heaviest_neighbour(&self, node: usize) -> Option<usize> {
        let others = self.row(node).filter(|edge| edge.0 != node);
        others.max_by(|a, b| a.1.total_cmp(&b.1)).map(|edge| edge.0)
    }

    /// Whether each row is strictly ascending, with no column beyond the number of rows.
    pub(crate) fn is_sorted_square(&self) -> bool {
        let is_sorted = |row: usize| {
            self.row(row).map(|entry| entry.0).chain([self.len()]).is_sorted_by(|a, b| a < b)
        };
        self.offsets[self.len()] == self.columns.len() && (0..self.len()).all(is_sorted)
    }

    /// Prefetches for a loop over the rows `order` that has reached `index`: the entries of a later
    /// row, and the offset of a still later one.
    #[inline(always)]
    pub(crate) fn prefetch_ahead(&self, order: &[u32], index: usize) {
        const AHEAD: usize = 12;
        if let Some(&row) = order.get(index + 2 * AHEAD) {
            prefetch::element(self.offsets, row as usize);
            let start = self.offsets[order[index + AHEAD] as usize];
            [0, 12].into_iter().for_each(|later| prefetch::element(self.columns, start + later));
            [0, 8].into_iter().for_each(|later| prefetch::element(self.weights, start + later));
        }
    }
}

/// Copies `all[row]` to the end of `batch`.
#[inline(always)]
pub(crate) fn append<T: Copy>(batch: &mut Vec<T>, all: &[T], row: Range<usize>) {
    match all[row.start..].first_chunk::<SHORT_ROW>() {
        Some(chunk) if row.len() <= SHORT_ROW => {
            let end = batch.len() + row.len();
            batch.extend_from_slice(chunk);
            batch.truncate(end);
        }
        _ => batch.extend_from_slice(&all[row]),
    }
}

/// Adds the spare entries that [`OwnedRows::push_distinct_row`] reads past a batch's last row.
pub(crate) fn pad(columns: &mut Vec<u32>, weights: &mut Vec<f64>) {
    columns.extend_from_slice(&[0; SLACK]);
    weights.extend_from_slice(&[0.0; SLACK]);
}
