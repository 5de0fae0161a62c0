//! Cuts the tree into stages, and each stage into tiles.
//!
//! A *stage* is up to [`MAX_DEPTH`] consecutive levels. They form a forest, whose roots are the
//! parents of the stage's coarsest level. A *tile* is a run of whole sub-trees of that forest. It
//! needs nothing from other tiles, so it can climb all levels of the stage while its sums stay in
//! cache, on any thread. The roots then become the finest level of the next stage.

use std::ops::Range;

use super::tree::{TreeLevel, family_totals};

/// The most levels in a stage. If each level keeps 40% of the nodes, 1% are left after five.
pub(super) const MAX_DEPTH: usize = 5;
/// A stage ends before a level that would give a sub-tree more nodes than this at the stage's
/// finest level. Positions within a tile then fit in 16 bits.
const MAX_SUBTREE_NODES: u32 = 1 << 15;

/// Consecutive levels that are tiled alike.
#[derive(Debug, Clone)]
pub(super) struct Stage {
    pub(super) levels: Range<usize>,
    pub(super) tiles: usize,
    /// The most nodes that any tile has at the stage's finest level.
    pub(super) most_nodes: usize,
    /// The most families that any tile has there.
    pub(super) most_families: usize,
}

/// Cuts `tree` into tiles, each of which ends once it has `tile_nodes` at its finest level.
///
/// Returns the stages, finest first, and the number of families in each tile of each level,
/// coarsest first.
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

/// Grows a stage upwards from the finest level of `tree`. Returns its coarsest level, and the
/// number of finest nodes in each of its sub-trees.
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

/// The number of consecutive `subtrees` in each tile: the fewest that have `tile_nodes` together.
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
