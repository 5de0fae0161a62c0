//! Sums the entries between each pair of clusters.
//!
//! A sum's terms are added member by member, and along each member's row. Chains depend on that order
//! through its rounding, so it must not change.
//!
//! Clusters are taken a batch at a time: their members' rows are copied, the columns are replaced by
//! their labels, and then the sums are made. In loops as plain as these, cache misses overlap.

use std::ops::Range;

use crate::sparse::row_sums::RowSums;
use crate::sparse::rows::{OwnedRows, Rows, append, pad};
use crate::{Members, Partition};

const CLUSTERS_PER_BATCH: usize = 64;

/// One thread's space.
struct Batch {
    columns: Vec<u32>,
    weights: Vec<f64>,
    /// Where each cluster's entries end.
    ends: Vec<usize>,
    sums: RowSums,
}

impl Rows<'_> {
    /// The matrix of the sums between clusters. Its rows come out unsorted.
    pub(crate) fn contract(&self, partition: &Partition) -> OwnedRows {
        self.contract_first(partition, partition.count())
    }

    /// Only the first `count` clusters, which must have no edge to any other.
    pub(crate) fn contract_first(&self, partition: &Partition, count: usize) -> OwnedRows {
        self.contract_with(
            partition,
            count,
            |_, columns, weights, length, sums, out| {
                sums.add(columns[..length].iter().copied().zip(weights.iter().copied()));
                sums.drain(|entries| {
                    out.columns.extend(entries.iter().map(|entry| entry.0));
                    out.weights.extend(entries.iter().map(|entry| entry.1));
                });
                out.end_row();
            },
            |weight| weight,
        )
    }

    /// The sorted lower triangle of [`Rows::contract`], divided by `divisor`. No edge underflows
    /// out of existence.
    pub(crate) fn contract_lower(&self, partition: &Partition, divisor: f64) -> OwnedRows {
        self.contract_with(
            partition,
            partition.count(),
            |cluster, columns, weights, length, sums, out| {
                let mut kept = 0;
                for index in 0..length {
                    let column = columns[index];
                    columns[kept] = column;
                    weights[kept] = weights[index];
                    kept += usize::from(column as usize <= cluster);
                }
                sums.add(columns[..kept].iter().copied().zip(weights.iter().copied()));
                let distinct = sums.drain_into(columns, weights);
                out.push_distinct_row(columns, weights, distinct);
            },
            |weight| (weight / divisor).max(f64::MIN_POSITIVE),
        )
    }

    /// `emit` gets each cluster's number, the labels and the weights from its entries on, and how many
    /// of them are its own. Each sum then goes through `finish`.
    fn contract_with(
        &self,
        partition: &Partition,
        count: usize,
        emit: impl Fn(usize, &mut [u32], &mut [f64], usize, &mut RowSums, &mut OwnedRows) + Sync,
        finish: impl Fn(f64) -> f64 + Sync,
    ) -> OwnedRows {
        let members = partition.members();
        let labels = partition.labels();
        let entries = self.columns.len().min(count.saturating_mul(count));
        let scratch = || Batch {
            columns: Vec::new(),
            weights: Vec::new(),
            ends: Vec::new(),
            sums: RowSums::new(count),
        };
        OwnedRows::build_with(count, entries, scratch, |batch, clusters, out| {
            for first in clusters.clone().step_by(CLUSTERS_PER_BATCH) {
                let end = clusters.end.min(first + CLUSTERS_PER_BATCH);
                batch.copy_rows(self, &members, first..end);
                let Batch { columns, weights, ends, sums } = batch;
                columns.iter_mut().for_each(|column| *column = labels[*column as usize]);
                columns.iter().for_each(|&label| sums.prefetch(label));
                pad(columns, weights);
                let written = out.weights.len();
                let mut start = 0;
                for (cluster, &end) in (first..).zip(&*ends) {
                    let length = end - start;
                    emit(cluster, &mut columns[start..], &mut weights[start..], length, sums, out);
                    start = end;
                }
                out.weights[written..].iter_mut().for_each(|weight| *weight = finish(*weight));
            }
        })
    }
}

impl Batch {
    /// Fills the batch with the rows of the members of `clusters`, cluster after cluster.
    fn copy_rows(&mut self, rows: &Rows<'_>, members: &Members, clusters: Range<usize>) {
        self.columns.clear();
        self.weights.clear();
        self.ends.clear();
        let (nodes, offsets) = members.as_parts();
        let first = offsets[clusters.start] as usize;
        let mut row_ends = std::mem::take(&mut self.ends);
        for index in first..offsets[clusters.end] as usize {
            rows.prefetch_ahead(nodes, index);
            let node = nodes[index] as usize;
            append(&mut self.columns, rows.columns, rows.span(node));
            append(&mut self.weights, rows.weights, rows.span(node));
            row_ends.push(self.columns.len());
        }
        // A cluster ends with its last member. None is empty, so no end is overwritten unread.
        for (place, cluster) in clusters.clone().enumerate() {
            row_ends[place] = row_ends[offsets[cluster + 1] as usize - 1 - first];
        }
        row_ends.truncate(clusters.len());
        self.ends = row_ends;
    }
}
