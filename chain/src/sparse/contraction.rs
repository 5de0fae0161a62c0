//! Contracts a matrix to clusters: entry (a, b) of the result is the sum of the entries between the
//! members of cluster a and those of cluster b.
//!
//! For example, the path 0–1–2 with unit weights and the clusters {0, 1} and {2} gives the rows (2,
//! 1) and (1, 0). The edge inside the first cluster counts once in each direction.
//!
//! Clusters are processed in batches, in three steps: copy the members' rows, replace each column
//! by its cluster's label, and add up the weights of each label. Each step is a simple loop, in
//! which the processor can overlap the cache misses.
//!
//! A sum's terms are added member by member, and along each member's row. Chains depend on that
//! order through its rounding, so it must not change.

use std::ops::Range;

use crate::sparse::row_sums::RowSums;
use crate::sparse::rows::{OwnedRows, Rows, append, pad};
use crate::{Members, Partition};

const CLUSTERS_PER_BATCH: usize = 64;

/// One thread's scratch space, which holds the rows of a batch of clusters.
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

    /// As [`Rows::contract`], for only the first `count` clusters. They must have no edge to any
    /// later cluster.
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

    /// The sorted lower triangle of [`Rows::contract`], divided by `divisor`. A quotient that would
    /// underflow is raised to the smallest normal number, so that no edge is lost.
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

    /// Builds a row for each of the first `count` clusters, and applies `finish` to each sum.
    ///
    /// `emit(cluster, labels, weights, length, sums, out)` must append the cluster's row to `out`.
    /// The first `length` labels and weights are the cluster's entries. The slices go on beyond
    /// them, as [`OwnedRows::push_distinct_row`] requires.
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
        // Keep only the end of each cluster's last row. This works in place because no cluster is
        // empty, so no end is overwritten before it is read.
        for (place, cluster) in clusters.clone().enumerate() {
            row_ends[place] = row_ends[offsets[cluster + 1] as usize - 1 - first];
        }
        row_ends.truncate(clusters.len());
        self.ends = row_ends;
    }
}
