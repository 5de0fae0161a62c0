//! Lists of nodes and per-node arrays, in forms that threads can share.

use std::sync::atomic::AtomicU32;

use rayon::prelude::*;

/// With fewer nodes than this, the work is finished before another thread has woken up.
pub(super) const NODES_PER_TASK: usize = 1 << 13;

/// The `value` of each node below `count`, in an array that all threads may write to.
pub(super) fn atomic_array(count: usize, value: impl Fn(usize) -> u32 + Sync) -> Vec<AtomicU32> {
    let nodes = (0..count).into_par_iter().with_min_len(NODES_PER_TASK);
    nodes.map(|node| AtomicU32::new(value(node))).collect()
}

/// The nodes below `count` that are `wanted`, ascending, in a list for each task.
pub(super) fn nodes_by_task(count: usize, wanted: impl Fn(u32) -> bool + Sync) -> Vec<Vec<u32>> {
    let from = |first: usize| {
        let mut nodes = (first as u32..count.min(first + NODES_PER_TASK) as u32).collect();
        retain(&mut nodes, &wanted);
        nodes
    };
    (0..count).into_par_iter().step_by(NODES_PER_TASK).map(from).collect()
}

/// As [`Vec::retain`], but without a branch, since which nodes stay is as good as random.
#[inline(always)]
pub(super) fn retain(nodes: &mut Vec<u32>, stays: impl Fn(u32) -> bool) {
    let mut kept = 0;
    for index in 0..nodes.len() {
        let node = nodes[index];
        nodes[kept] = node;
        kept += usize::from(stays(node));
    }
    nodes.truncate(kept);
}
