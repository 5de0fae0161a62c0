//! Cuts the tree into tiles of whole sub-trees, which stay in cache and can go to any thread.

use std::ops::Range;

use super::tree::{TreeLevel, family_totals};

/// The levels that a tile climbs at most. At 40% a level, 1% of the nodes are left after five.
pub(super) const MAX_DEPTH: usize = 5;
/// A tile climbs no level that would make a sub-tree larger, so that places in it fit 16 bits.
const MAX_SUBTREE_NODES: u32 = 1 << 15;

/// Consecutive levels that are tiled alike.
#[derive(Debug, Clone)]
pub(super) struct Stage {
    pub(super) levels: Range<usize>,
    pub(super) tiles: usize,
    /// The most nodes that a tile has at the finest level, and the most families.
    pub(super) most_nodes: usize,
    pub(super) most_families: usize,
}

/// The stages, finest first; and for each level, coarsest first, the families in each of its tiles.
/// A tile closes once it has `tile_nodes` at its finest level.
pub(super) fn cut(tree: &[TreeLevel], tile_nodes: u32) -> (Vec<Stage>, Vec<Vec<u32>>) {
    let mut stages = Vec::new();
    let mut families_by_tile = vec![Vec::new(); tree.len()];
    let mut end = tree.len();
    while end > 0 {
        let (start, subtrees) = climb(&tree[..end]);
        // A tile's nodes at one level are its families at the next finer one.
        let mut counts = roots_by_tile(&subtrees, tile_nodes);
        for level in start..end {
            let nodes = family_totals(&counts, &tree[level].family_sizes);
            families_by_tile[level] = std::mem::replace(&mut counts, nodes);
        }
        let most = |counts: &[u32]| counts.iter().copied().max().unwrap_or(0) as usize;
        stages.push(Stage {
            levels: start..end,
            tiles: counts.len(),
            most_nodes: most(&counts),
            most_families: most(&families_by_tile[end - 1]),
        });
        end = start;
    }
    (stages, families_by_tile)
}

/// The coarsest level of the stage that starts at the last of `tree`, and its sub-trees' sizes.
fn climb(tree: &[TreeLevel]) -> (usize, Vec<u32>) {
    let mut start = tree.len() - 1;
    let mut subtrees = tree[start].family_sizes.clone();
    while start > tree.len().saturating_sub(MAX_DEPTH) {
        let larger = family_totals(&tree[start - 1].family_sizes, &subtrees);
        if larger.iter().any(|&nodes| nodes > MAX_SUBTREE_NODES) {
            break;
        }
        start -= 1;
        subtrees = larger;
    }
    (start, subtrees)
}

/// How many consecutive `subtrees` each tile takes: as few as give it `tile_nodes`.
fn roots_by_tile(subtrees: &[u32], tile_nodes: u32) -> Vec<u32> {
    let mut nodes = 0;
    let fills_tile = |&size: &u32| {
        nodes += size;
        let full = nodes >= tile_nodes;
        if full {
            nodes = 0;
        }
        full
    };
    subtrees.split_inclusive(fills_tile).map(|roots| roots.len() as u32).collect()
}
