//! A sparse accumulator: it sums one sparse row in a dense array.
//!
//! The columns in use are listed, so clearing the array takes time in proportion to the row alone.

use fgt_runtime::prefetch;

/// Adds up positive weights by column, without a branch on whether the column is new.
pub(crate) struct RowSums {
    /// The sum for each column, which is zero if the column is not in use.
    sums: Vec<f64>,
    /// The first `len` entries name the columns in use. [`RowSums::add`] always writes to the next
    /// entry, even for a repeated column, so there is one entry more than there are columns.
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

    #[inline(always)]
    pub(crate) fn prefetch(&self, column: u32) {
        prefetch::element(&self.sums, column as usize);
    }

    pub(crate) fn sum(&self, column: u32) -> f64 {
        self.sums[column as usize]
    }

    /// As [`RowSums::drain`], into the start of two lists. Returns their length.
    #[inline(always)]
    pub(crate) fn drain_into(&mut self, columns: &mut [u32], sums: &mut [f64]) -> usize {
        let length = std::mem::take(&mut self.len);
        for ((entry, column), sum) in self.entries[..length].iter().zip(columns).zip(sums) {
            *column = entry.0;
            *sum = std::mem::take(&mut self.sums[entry.0 as usize]);
        }
        length
    }

    /// Passes the columns and their sums to `take`, in order of first appearance, and clears them.
    #[inline]
    pub(crate) fn drain<T>(&mut self, take: impl FnOnce(&mut [(u32, f64)]) -> T) -> T {
        let entries = &mut self.entries[..std::mem::take(&mut self.len)];
        for (column, sum) in entries.iter_mut() {
            *sum = std::mem::take(&mut self.sums[*column as usize]);
        }
        take(entries)
    }
}
