//! Builds the next level: each group becomes a node, and the edges between two groups become one
//! edge with the sum of their weights.

use fgt_runtime::{prefetch, threads};
use rayon::prelude::*;

use super::groups::Groups;
use super::links::{BLOCK, Block, Coarse, Links};
use crate::sparse::rows::{ROWS_PER_BATCH, append};

/// Each task has a sum for every group, so tasks are few: this many for each thread.
const TASKS_PER_THREAD: usize = 4;

/// One task's scratch space.
struct Scratch<W> {
    /// The members of a block's groups, group after group.
    members: Vec<u32>,
    /// Where each group ends in `members`.
    ends: Vec<usize>,
    /// The rows of a batch of groups. They are copied in a plain loop, in which cache misses
    /// overlap.
    others: Vec<u32>,
    weights: Vec<W>,
    /// The weight from the current group to each other group. It is all zero between groups.
    sums: Vec<f32>,
    block: Block,
}

/// The links between `groups`, and their masses.
pub(super) fn contract(links: &impl Links, groups: &Groups, masses: &[u32]) -> (Coarse, Vec<u32>) {
    let count = groups.partition.count();
    let mut totals = vec![0; count];
    let scratch = || Scratch {
        members: Vec::new(),
        ends: Vec::new(),
        others: Vec::new(),
        weights: Vec::new(),
        sums: vec![0.0; count],
        block: Block::default(),
    };
    let least_blocks = count / BLOCK / (2 * TASKS_PER_THREAD * threads::available());
    let blocks = totals.par_chunks_mut(BLOCK).enumerate().with_min_len(least_blocks);
    let blocks = blocks.map_init(scratch, |scratch, (index, totals)| {
        scratch.find_members(groups, masses, index * BLOCK, totals);
        scratch.rows(links, groups.partition.labels(), index * BLOCK)
    });
    (Coarse(blocks.collect()), totals)
}

impl<W: Copy> Scratch<W> {
    /// Lists the members of the groups from `first` on, and adds their masses to `totals`.
    #[inline(never)]
    fn find_members(&mut self, groups: &Groups, masses: &[u32], first: usize, totals: &mut [u32]) {
        self.members.clear();
        self.ends.clear();
        for (group, total) in (first..).zip(totals) {
            groups.prefetch(group + 8, masses);
            for node in groups.members(group) {
                self.members.push(node);
                *total += masses[node as usize];
            }
            self.ends.push(self.members.len());
        }
    }

    /// The rows of the groups that were listed.
    #[inline(never)]
    fn rows<L: Links<Weight = W>>(&mut self, links: &L, labels: &[u32], first: usize) -> Block {
        let Self { members, ends, others, weights, sums, block } = self;
        block.offsets = vec![0];
        block.others.clear();
        block.weights.clear();
        let mut member = 0;
        let mut entry_ends = Vec::new();
        for batch in ends.chunks(ROWS_PER_BATCH) {
            others.clear();
            weights.clear();
            entry_ends.clear();
            let first_member = member;
            while member < batch[batch.len() - 1] {
                links.prefetch_ahead(members, member);
                links.prefetch_neighbours(members, member, labels);
                let (all_others, all_weights, span) = links.row(members[member]);
                append(others, all_others, span.clone());
                append(weights, all_weights, span);
                entry_ends.push(others.len());
                member += 1;
            }
            others.iter_mut().for_each(|other| *other = labels[*other as usize]);
            others.iter().for_each(|&label| prefetch::element(sums, label as usize));
            let mut start = 0;
            for end in batch.iter().map(|end| entry_ends[end - 1 - first_member]) {
                let group = first + block.offsets.len() - 1;
                let distinct = add_up(
                    &mut others[start..end],
                    weights[start..end].iter().map(|&weight| links.value(weight)),
                    group,
                    sums,
                );
                append(&mut block.others, others, start..start + distinct);
                block.weights.extend(
                    others[start..][..distinct]
                        .iter()
                        .map(|&label| std::mem::take(&mut sums[label as usize])),
                );
                block.offsets.push(block.others.len() as u32);
                start = end;
            }
        }
        block.clone()
    }
}

/// Adds each weight to the sum of its label. The labels other than `own` are moved to the front,
/// each once, and their number is returned.
#[inline(always)]
fn add_up(
    labels: &mut [u32],
    weights: impl Iterator<Item = f32>,
    own: usize,
    sums: &mut [f32],
) -> usize {
    // With a non-zero sum, the group's own label never looks new, so its self-loop is dropped.
    sums[own] = 1.0;
    let mut distinct = 0;
    for (index, weight) in weights.enumerate() {
        let label = labels[index];
        let sum = &mut sums[label as usize];
        // Every label is written, and kept only if it is new: a branch would be mispredicted.
        labels[distinct] = label;
        distinct += usize::from(sum.to_bits() == 0);
        *sum += weight;
    }
    sums[own] = 0.0;
    distinct
}
