//! Sums the entries between each pair of clusters.
//!
//! A sum's terms are added member by member, and along each member's row. Chains depend on that order
//! through its rounding, so it must not change.
//!
//! Clusters are taken a batch at a time: their members' rows are copied, the columns are replaced by
//! their labels, and then the sums are made. In loops as plain as these, cache misses overlap.

use std::ops::Range;

use crate::rows::{OwnedRows, RowSums, Rows, SLACK};
use crate::{Members, Partition};

const CLUSTERS_PER_BATCH: usize = 64;
/// A row up to this long is copied whole with what follows it, which takes no branch.
const SHORT_ROW: usize = 16;

/// One thread's space.
struct Batch {
    columns: Vec<u32>,
    weights: Vec<f64>,
    /// Where each cluster's entries end.
    ends: Vec<usize>,
    sums: RowSums,
}

impl Rows<'_> {
    /// Rows come out unsorted.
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

    /// The sorted lower triangle of [`Rows::contract`], divided by `divisor`. No edge underflows out of existence.
    pub(crate) fn contract_lower(&self, partition: &Partition, divisor: f64) -> OwnedRows {
        self.contract_with(
            partition,
            partition.count(),
            |cluster, columns, weights, length, sums, out| {
                let mut kept = 0;
                for index in 0..length {
                    let column = columns[index];
                    (columns[kept], weights[kept]) = (column, weights[index]);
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
                batch.copy_rows(
                    self,
                    &members,
                    first..clusters.end.min(first + CLUSTERS_PER_BATCH),
                );
                let Batch { columns, weights, ends, sums } = batch;
                columns.iter_mut().for_each(|column| *column = labels[*column as usize]);
                columns.iter().for_each(|&label| sums.prefetch(label));
                pad(columns, weights);
                let written = out.weights.len();
                let mut start = 0;
                for (cluster, &end) in (first..).zip(&*ends) {
                    emit(
                        cluster,
                        &mut columns[start..],
                        &mut weights[start..],
                        end - start,
                        sums,
                        out,
                    );
                    start = end;
                }
                out.weights[written..].iter_mut().for_each(|weight| *weight = finish(*weight));
            }
        })
    }
}

impl Batch {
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
            append(&mut self.columns, rows.columns, rows.offsets[node]..rows.offsets[node + 1]);
            append(&mut self.weights, rows.weights, rows.offsets[node]..rows.offsets[node + 1]);
            row_ends.push(self.columns.len());
        }
        for (place, cluster) in clusters.clone().enumerate() {
            row_ends[place] = row_ends[offsets[cluster + 1] as usize - 1 - first];
        }
        row_ends.truncate(clusters.len());
        self.ends = row_ends;
    }
}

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

pub(crate) fn pad(columns: &mut Vec<u32>, weights: &mut Vec<f64>) {
    columns.extend_from_slice(&[0; SLACK]);
    weights.extend_from_slice(&[0.0; SLACK]);
}
