//! Cuts the tree into tiles of whole sub-trees, which stay in cache and can go to any thread.

use std::ops::Range;

use super::level::{Level, family_totals};

/// The levels that a tile climbs at most. At 40% a level, 3% of the nodes are left after four.
pub(super) const MAX_DEPTH: usize = 4;
/// A tile closes at this many nodes of its finest level; its sums then fit in the first-level cache.
const TILE_NODES: u32 = 2048;
/// Threads share a stage in at most this many parts, each with scratch space of its own.
const MAX_PARTS: usize = 32;

/// The climb from one level up to `depth` levels above it.
#[derive(Debug, Clone)]
pub(super) struct Stage {
    pub(super) level: usize,
    pub(super) depth: usize,
    /// Where each tile starts, and the last one ends, at each height above `level`.
    cuts: Vec<[u32; MAX_DEPTH + 1]>,
    /// Whether each tile has a very large family at each height.
    pub(super) long: Vec<[bool; MAX_DEPTH]>,
    /// The rows in each of the two buffers that a tile's sums alternate between.
    pub(super) buffer_rows: usize,
}

impl Stage {
    /// The stage that starts at the last of `levels`.
    pub(super) fn new(levels: &[Level], family_sizes: &[Vec<u32>]) -> Self {
        let level = levels.len() - 1;
        let (mut depth, mut subtrees) = (1, family_sizes[level].clone());
        while depth < MAX_DEPTH.min(levels.len()) {
            let larger = family_totals(&family_sizes[level - depth], &subtrees);
            if larger.iter().any(|&nodes| nodes > 2 * TILE_NODES) {
                break;
            }
            (depth, subtrees) = (depth + 1, larger);
        }

        let mut cuts = vec![[0; MAX_DEPTH + 1]];
        let mut nodes = 0;
        for (root, &size) in subtrees.iter().enumerate() {
            nodes += size;
            if nodes >= TILE_NODES || root + 1 == subtrees.len() {
                let (start, mut end) = (cuts[cuts.len() - 1], [0; MAX_DEPTH + 1]);
                end[depth] = root as u32 + 1;
                for height in (0..depth).rev() {
                    let families = &family_sizes[level - height]
                        [start[height + 1] as usize..end[height + 1] as usize];
                    end[height] = start[height] + families.iter().sum::<u32>();
                }
                cuts.push(end);
                nodes = 0;
            }
        }

        let mut stage = Self { level, depth, cuts, long: Vec::new(), buffer_rows: 0 };
        for tile in 0..stage.tiles() {
            let is_long = |height: usize| {
                height < depth
                    && levels[level - height]
                        .families
                        .has_long_family(stage.nodes(tile..tile + 1, height))
            };
            stage.long.push(std::array::from_fn(is_long));
            if depth > 1 {
                stage.buffer_rows = stage.buffer_rows.max(stage.nodes(tile..tile + 1, 1).len());
            }
        }
        stage
    }

    pub(super) fn tiles(&self) -> usize {
        self.cuts.len() - 1
    }

    pub(super) fn max_parts(&self) -> usize {
        self.tiles().min(MAX_PARTS)
    }

    /// The nodes of `tiles` at `height` above the stage's level.
    #[inline]
    pub(super) fn nodes(&self, tiles: Range<usize>, height: usize) -> Range<usize> {
        self.cuts[tiles.start][height] as usize..self.cuts[tiles.end][height] as usize
    }

    /// The details of `tiles` at `height`, counted within that level's new vectors.
    #[inline]
    pub(super) fn details(&self, tiles: Range<usize>, height: usize) -> Range<usize> {
        let (nodes, parents) = (self.nodes(tiles.clone(), height), self.nodes(tiles, height + 1));
        nodes.start - parents.start..nodes.end - parents.end
    }

    /// The number of nodes that the stage ends with.
    pub(super) fn roots(&self) -> usize {
        self.cuts[self.tiles()][self.depth] as usize
    }

    /// The level of those nodes, unless they are the root above level 0.
    pub(super) fn next_level(&self) -> Option<usize> {
        self.level.checked_sub(self.depth)
    }
}

/// The scratch rows that a transform from any level needs: each stage keeps its roots while the
/// next one runs, and needs its tile buffers only in between.
pub(super) fn scratch_rows(stages: &[Stage]) -> usize {
    let mut rows: Vec<usize> = Vec::new();
    for stage in stages {
        let above = stage.next_level().map_or(0, |level| rows[level]);
        rows.push(stage.roots() + above.max(2 * stage.buffer_rows * stage.max_parts()));
    }
    rows.into_iter().max().unwrap_or(0)
}
