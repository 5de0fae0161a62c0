//! Merges a file's entries into an undirected graph. All formats' directions and repeats merge
//! here.
//!
//! An *entry* is one `(from, to, weight)` as the file lists it. The steps are:
//!
//! 1. A counting sort puts each entry in row `max(from, to)` of the lower triangle, so that both
//!    directions of an edge meet. A spare bit of the column records the direction.
//! 2. Each row is sorted by column, and the entries of each pair of vertices are merged (see
//!    [`Changes::combine`]). Ranges of rows do steps 1 and 2 in parallel.
//! 3. The ranges, which have shrunk, are moved together.
//! 4. If the values are distances, they are converted to weights.
//!
//! For example, the weighted entries (0, 1, 2.0), (0, 1, 1.0) and (1, 0, 2.5) all go to row 1. The
//! two from 0 to 1 add up to 3.0. That is the larger direction, so it is the edge's weight.

use std::ops::Range;

use fgt_runtime::threads;
use fgt_transform::Graph;
use rayon::prelude::*;

use super::changes::{Changes, Repeats};
use super::weights::is_own_distance;
use crate::error::Result;
use crate::{Reader, Weights};

/// Marks an entry from above the diagonal, in the spare bit of its column.
const UPPER: u32 = 1 << 31;
/// The number of entries that the counting sort handles in one batch.
const PLACED_AT_ONCE: usize = 256;
const ENTRIES_PER_TASK: usize = 1 << 18;
/// Each task reads all the entries, so many tasks do not pay.
const MAX_TASKS: usize = 8;

/// A file's entries, in its order. Their ends are in range, and their weights have passed
/// [`Weights::validate`].
pub(crate) struct Entries {
    pub(crate) vertices: usize,
    pub(crate) batches: Vec<Vec<Entry>>,
    pub(crate) weighted: bool,
    pub(crate) listing: Listing,
}

/// A range of the lower triangle's rows, with their share of its buffers.
struct Part<'a> {
    rows: Range<usize>,
    /// Each row's number of entries: before merging, then after.
    counts: &'a mut [usize],
    columns: &'a mut [u32],
    weights: &'a mut [f64],
}

impl Entries {
    /// The entries of a file that is expected to list each edge once.
    pub(crate) fn once(vertices: usize, entries: Vec<Entry>, weighted: bool) -> Self {
        Self { vertices, batches: vec![entries], weighted, listing: Listing::Once }
    }

    /// Merges the entries, and leaves a notice of each kind of change that this made.
    pub(crate) fn into_graph(mut self, reader: &mut Reader) -> Result<Graph> {
        let repeats = self.repeats(reader);
        if repeats == Repeats::Shortest {
            self.batches.iter_mut().for_each(|batch| batch.retain(|entry| !is_own_distance(entry)));
        }
        let total: usize = self.batches.iter().map(Vec::len).sum();
        let edges = if self.listing == Listing::BothWays { total / 2 } else { total };
        Graph::ensure_fits(self.vertices, edges)?;
        let mut offsets = vec![0; self.vertices + 1];
        for entry in self.batches.iter().flatten() {
            offsets[entry.from.max(entry.to) as usize + 1] += 1;
        }
        let mut columns = vec![0; total];
        let mut weights = vec![0.0; total];

        let parts = split(&mut offsets[1..], &mut columns, &mut weights);
        let merge = |part: Part<'_>| (part.columns.len(), self.merge(part, repeats));
        let results: Vec<_> = parts.into_par_iter().map(merge).collect();
        drop(self.batches);

        let mut start = 0;
        let mut end = 0;
        let mut changes = Changes::default();
        for (size, (kept, found)) in results {
            if start != end {
                columns.copy_within(start..start + kept, end);
                weights.copy_within(start..start + kept, end);
            }
            start += size;
            end += kept;
            changes = changes.plus(found);
        }
        columns.truncate(end);
        weights.truncate(end);
        columns.shrink_to_fit();
        weights.shrink_to_fit();
        (0..self.vertices).for_each(|row| offsets[row + 1] += offsets[row]);
        changes.report(repeats, self.listing, reader);
        if repeats == Repeats::Shortest {
            let mut is_loop = Vec::with_capacity(end);
            for (ends, row) in offsets.windows(2).zip(0..) {
                is_loop.extend(columns[ends[0]..ends[1]].iter().map(|&column| column == row));
            }
            reader.weights.distances_to_weights(&mut weights, &is_loop);
        }
        Ok(Graph::from_lower_triangle(&offsets, &columns, &weights)?)
    }

    fn repeats(&self, reader: &mut Reader) -> Repeats {
        if !self.weighted && reader.weights.are_distances() {
            reader.notice("the file gives no distances, so every weight is 1");
        }
        match reader.weights {
            weights if !self.weighted || weights == Weights::Unit => Repeats::One,
            weights if weights.are_distances() => Repeats::Shortest,
            _ => Repeats::Sum,
        }
    }

    /// Sorts the part's entries into its rows and merges them; returns how many are left.
    fn merge(&self, part: Part<'_>, repeats: Repeats) -> (usize, Changes) {
        let Part { rows, counts, columns, weights } = part;
        let mut start = 0;
        counts.iter_mut().for_each(|count| start += std::mem::replace(count, start));
        let mut picked = [Entry { from: 0, to: 0, weight: 0.0 }; PLACED_AT_ONCE];
        for entries in self.batches.iter().flat_map(|batch| batch.chunks(PLACED_AT_ONCE)) {
            // Three short loops without branches let the cache misses overlap: pick this part's
            // entries, claim their places, and store them.
            let mut found = 0;
            for &Entry { from, to, weight } in entries {
                let row = (from.max(to) as usize).wrapping_sub(rows.start);
                let column = from.min(to) | (UPPER * u32::from(from < to));
                picked[found] = Entry { from: row as u32, to: column, weight };
                found += usize::from(row < counts.len());
            }
            let mut places = [0; PLACED_AT_ONCE];
            for (place, entry) in places.iter_mut().zip(&picked[..found]) {
                *place = counts[entry.from as usize];
                counts[entry.from as usize] += 1;
            }
            for (&place, entry) in places.iter().zip(&picked[..found]) {
                columns[place] = entry.to;
                weights[place] = entry.weight;
            }
        }

        // Each of `counts` is where its row ends, until that row is merged.
        let mut changes = Changes::default();
        let mut sorted = Vec::new();
        let mut start = 0;
        let mut kept = 0;
        for (row, count) in rows.zip(counts) {
            let own = start..*count;
            let row_start = kept;
            let is_plain = columns[own.clone()].is_sorted_by(|a, b| a < b)
                && columns[own.clone()].last().is_none_or(|&last| last < row as u32);
            if is_plain && start == kept && !weights[own.clone()].contains(&0.0) {
                // Most writers leave a symmetric matrix like this, with nothing to merge or move.
                changes.one_way += own.len();
                kept = own.end;
                start = std::mem::replace(count, own.len());
                continue;
            }
            // With `UPPER` rotated into the lowest bit, a pair's two directions sort side by side.
            sorted.clear();
            let entries = own.clone().map(|index| (columns[index].rotate_left(1), weights[index]));
            sorted.extend(entries.filter(|entry| entry.1 != 0.0));
            // A loop of weight zero only declares its vertex.
            let is_dropped =
                |&index: &usize| weights[index] == 0.0 && columns[index] as usize != row;
            changes.zeros +=
                if sorted.len() < own.len() { own.filter(is_dropped).count() } else { 0 };
            sorted.sort_by_key(|entry| entry.0);
            for same_pair in sorted.chunk_by(|a, b| a.0 >> 1 == b.0 >> 1) {
                columns[kept] = same_pair[0].0 >> 1;
                weights[kept] = changes.combine(same_pair, repeats, columns[kept] as usize == row);
                kept += 1;
            }
            start = std::mem::replace(count, kept - row_start);
        }
        (kept, changes)
    }
}

/// Cuts the rows into parts with about equally many entries.
fn split<'a>(
    mut counts: &'a mut [usize],
    mut columns: &'a mut [u32],
    mut weights: &'a mut [f64],
) -> Vec<Part<'a>> {
    let tasks = (columns.len() / ENTRIES_PER_TASK).clamp(1, threads::available().min(MAX_TASKS));
    let mut first = 0;
    let part = |tasks_left: usize| {
        let mut rows = 0;
        let mut entries = 0;
        while rows < counts.len() && (tasks_left == 1 || entries < columns.len() / tasks_left) {
            entries += counts[rows];
            rows += 1;
        }
        first += rows;
        Some(Part {
            rows: first - rows..first,
            counts: counts.split_off_mut(..rows)?,
            columns: columns.split_off_mut(..entries)?,
            weights: weights.split_off_mut(..entries)?,
        })
    };
    (1..=tasks).rev().map(part).collect::<Option<_>>().expect("the counts add up to the entries")
}

/// An edge as a file lists it, before directions and repeats are merged.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) weight: f64,
}

/// How a file is expected to list an undirected edge.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Listing {
    Once,
    BothWays,
}
