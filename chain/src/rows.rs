//! Compressed sparse rows without a graph's guarantees: the working form of every builder.

use std::ops::Range;

use rayon::prelude::*;

use crate::Partition;

/// Entries below which a second thread costs more than it saves.
const ENTRIES_PER_TASK: usize = 1 << 17;
/// The same, counted in rows.
pub(crate) const ROWS_PER_TASK: usize = 1 << 14;
/// Each task of a mirror reads all the entries, so many tasks do not pay.
const MAX_TASKS: usize = 8;

/// Rows in a scattered order are fetched this many at a time.
pub(crate) const BATCH: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub(crate) offsets: &'a [usize],
    pub(crate) columns: &'a [u32],
    pub(crate) weights: &'a [f64],
}

pub(crate) struct OwnedRows {
    pub(crate) offsets: Vec<usize>,
    pub(crate) columns: Vec<u32>,
    pub(crate) weights: Vec<f64>,
}

/// Cuts `0..rows` into a range for each thread that `entries` can keep busy.
pub(crate) fn tasks(rows: usize, entries: usize) -> Vec<Range<usize>> {
    let count = (entries / ENTRIES_PER_TASK).clamp(1, rayon::current_num_threads().min(MAX_TASKS));
    (0..count).map(|task| rows * task / count..rows * (task + 1) / count).collect()
}

impl OwnedRows {
    pub(crate) fn with_capacity(rows: usize, entries: usize) -> Self {
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        Self { offsets, columns: Vec::with_capacity(entries), weights: Vec::with_capacity(entries) }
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

    /// Builds `rows` rows in parallel. `fill` appends a range of them; `entries` is an estimate.
    pub(crate) fn build(
        rows: usize,
        entries: usize,
        fill: impl Fn(Range<usize>, &mut Self) + Sync,
    ) -> Self {
        let part = |range: Range<usize>| {
            // The first part takes the others in, so it reserves for all.
            let share = if range.start == 0 { entries } else { entries / rows * range.len() };
            let mut part = Self::with_capacity(range.len(), share);
            fill(range, &mut part);
            part
        };
        let parts: Vec<Self> = tasks(rows, entries).into_par_iter().map(part).collect();
        parts.into_iter().reduce(Self::append).expect("there is at least one task")
    }

    fn append(mut self, other: Self) -> Self {
        let base = self.columns.len();
        self.offsets.extend(other.offsets[1..].iter().map(|offset| base + offset));
        self.columns.extend(other.columns);
        self.weights.extend(other.weights);
        self
    }
}

impl<'a> Rows<'a> {
    pub(crate) fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    pub(crate) fn row(
        &self,
        row: usize,
    ) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + use<'a> {
        let range = self.offsets[row]..self.offsets[row + 1];
        let entries = self.columns[range.clone()].iter().zip(&self.weights[range]);
        entries.map(|(&column, &weight)| (column as usize, weight))
    }

    /// Sums the entries between each pair of clusters. Rows come out unsorted.
    pub(crate) fn contract(&self, partition: &Partition) -> OwnedRows {
        self.contract_with(partition, |_, entries, out| {
            entries.iter().for_each(|&(column, weight)| out.push(column, weight));
        })
    }

    /// The sorted lower triangle of [`Rows::contract`], divided by `divisor`.
    pub(crate) fn contract_lower(&self, partition: &Partition, divisor: f64) -> OwnedRows {
        self.contract_with(partition, |row, entries, out| {
            let mut kept = 0;
            for index in 0..entries.len() {
                entries[kept] = entries[index];
                kept += usize::from(entries[kept].0 as usize <= row);
            }
            entries[..kept].sort_unstable_by_key(|entry| entry.0);
            for &(column, weight) in &entries[..kept] {
                // An edge must not underflow out of existence.
                out.push(column, (weight / divisor).max(f64::MIN_POSITIVE));
            }
        })
    }

    fn contract_with(
        &self,
        partition: &Partition,
        emit: impl Fn(usize, &mut [(u32, f64)], &mut OwnedRows) + Sync,
    ) -> OwnedRows {
        let (members, labels, count) = (partition.members(), partition.labels(), partition.count());
        let entries = self.columns.len().min(count.saturating_mul(count));
        OwnedRows::build(count, entries, |clusters, out| {
            let mut row = RowSums::new(count);
            for cluster in clusters {
                for &node in members.of(cluster) {
                    row.add(self.row(node as usize).map(|(other, weight)| (labels[other], weight)));
                }
                row.drain(|entries| emit(cluster, entries, out));
                out.end_row();
            }
        })
    }
}

/// Adds up positive weights by column, without a branch on whether the column is new.
pub(crate) struct RowSums {
    sums: Vec<f64>,
    entries: Vec<(u32, f64)>,
    len: usize,
}

impl RowSums {
    pub(crate) fn new(columns: usize) -> Self {
        Self { sums: vec![0.0; columns], entries: vec![(0, 0.0); columns + 1], len: 0 }
    }

    #[inline]
    pub(crate) fn add(&mut self, entries: impl Iterator<Item = (u32, f64)>) {
        let mut len = self.len;
        for (column, weight) in entries {
            let sum = &mut self.sums[column as usize];
            self.entries[len].0 = column;
            len += usize::from(sum.to_bits() == 0);
            *sum += weight;
        }
        self.len = len;
    }

    pub(crate) fn sum(&self, column: u32) -> f64 {
        self.sums[column as usize]
    }

    /// Hands over the sums, in order of first appearance, and starts afresh.
    #[inline]
    pub(crate) fn drain<T>(&mut self, take: impl FnOnce(&mut [(u32, f64)]) -> T) -> T {
        let entries = &mut self.entries[..std::mem::take(&mut self.len)];
        for (column, sum) in entries.iter_mut() {
            *sum = std::mem::take(&mut self.sums[*column as usize]);
        }
        take(entries)
    }
}
