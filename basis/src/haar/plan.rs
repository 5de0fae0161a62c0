//! The plan: the tree, laid out in the order in which the kernels walk it.
//!
//! The plan holds all that the tree does, so the basis keeps no other copy, and [`Plan::tree`]
//! recovers the tree when it is to be stored.

use std::ops::RangeInclusive;

use super::level::{Finer, Level};
use super::stage::{self, Stage};
use super::tree::{HaarVariant, TreeLevel, family_totals};
use super::weights::{WeightTables, WeightsBuilder};
use crate::Error;
use crate::cost::Cost;
use crate::kernel::compensation_additions;

/// Whether a plan is laid out for one channel, or for rows of several.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Width {
    OneChannel,
    Rows,
}

impl Width {
    /// The nodes that a tile should have at its finest level. Larger tiles need less bookkeeping,
    /// but a tile's buffers must stay in the second-level cache.
    pub(super) fn tile_nodes(self) -> u32 {
        match self {
            Self::OneChannel => 8192,
            Self::Rows => 2048,
        }
    }
}

/// A transform of more nodes than this finds little of its data in the second-level cache.
const CACHED_NODES: usize = 1 << 16;
/// Longer rows hide that cache's misses, so they need prefetching only beyond this many values.
const CACHED_VALUES: usize = 1 << 19;

#[derive(Debug, Clone)]
pub(super) struct Plan {
    /// Coarsest first.
    pub(super) levels: Vec<Level>,
    /// Finest first.
    pub(super) stages: Vec<Stage>,
    pub(super) weights: WeightTables,
    /// Whether every node has the mass 1, instead of its number of vertices.
    pub(super) unit_masses: bool,
}

impl Plan {
    /// Builds the levels from the finest up, since each needs the places and masses of the finer
    /// one's families. `tree` has passed [`check`](super::tree::check).
    pub(super) fn new(
        tree: &[TreeLevel],
        variant: HaarVariant,
        width: Width,
    ) -> Result<Self, Error> {
        let unit_masses = variant != HaarVariant::VertexMasses;
        let (stages, families_by_tile) = stage::cut(tree, width.tile_nodes());
        let mut weights = WeightsBuilder::new(tree[tree.len() - 1].order.len());
        let mut levels = Vec::with_capacity(tree.len());
        let mut places: Option<Vec<u32>> = None;
        let mut masses: Option<Vec<u32>> = None;
        for stage in &stages {
            for index in stage.levels.clone().rev() {
                let finer = places.as_deref().map(|places| Finer {
                    places,
                    masses: masses.as_deref(),
                    shares_tiles: index + 1 < stage.levels.end,
                });
                let invalid =
                    || Error::Invalid(format!("the order of level {index} is not a permutation"));
                let (level, own_places) =
                    Level::new(&tree[index], &families_by_tile[index], finer, &mut weights)
                        .ok_or_else(invalid)?;
                levels.push(level);
                places = Some(own_places);
                if !unit_masses {
                    let sizes = &tree[index].family_sizes;
                    masses = Some(match masses {
                        Some(finer) => family_totals(sizes, &finer),
                        None => sizes.clone(),
                    });
                }
            }
        }
        levels.reverse();
        Ok(Self { levels, stages, weights: weights.finish(), unit_masses })
    }

    pub(super) fn finest(&self) -> usize {
        self.levels.len() - 1
    }

    /// Whether a transform of `channels` outgrows the cache, so that prefetching pays.
    pub(super) fn is_large(&self, channels: usize) -> bool {
        let size = self.levels[self.finest()].size();
        size > CACHED_NODES || size.saturating_mul(channels) > CACHED_VALUES
    }

    /// The number of roots of the first stage. As many rows of the spectrum come before that
    /// stage's details.
    pub(super) fn root_rows(&self) -> usize {
        self.levels[self.stages[0].levels.start].parents()
    }

    /// The factor between the root's total and the first coefficient.
    pub(super) fn root_scale(&self) -> f64 {
        let mass = if self.unit_masses { 1 } else { self.levels[self.finest()].size() };
        (mass as f64).sqrt().recip()
    }

    /// The scratch space of a transform: two buffers for the stages' roots, and the workers' own.
    pub(super) fn scratch_len(&self, channels: usize) -> usize {
        let stages = self.stages.iter().map(|stage| stage.scratch_len(self, channels));
        (2 * self.root_rows()).saturating_mul(channels).saturating_add(stages.max().unwrap_or(0))
    }

    /// Recovers the ordered tree. Walking down from the root puts each level in depth-first order.
    pub(super) fn tree(&self) -> Vec<TreeLevel> {
        let mut depth_first_families = vec![0];
        let describe = |level: &Level| {
            let families: Vec<_> = level.each_family().map(|(nodes, _)| nodes).collect();
            let ordered =
                depth_first_families.iter().map(|&family| families[family as usize].clone());
            let numbers = level.signal_rows.as_slice();
            let family_sizes = ordered.clone().map(|nodes| nodes.len() as u32).collect();
            let order = ordered.clone().flatten().map(|node| numbers[node]).collect();
            let children = level.child_families();
            depth_first_families =
                ordered.flatten().map_while(|node| children.get(node).copied()).collect();
            TreeLevel { order, family_sizes }
        };
        self.levels.iter().map(describe).collect()
    }

    /// The adjoint transform down to level `last`, with every factor squared. For a `spectrum` of
    /// weights wₗ in depth-first order, that gives Σₗ wₗ·uₗ(p)² at each node p.
    pub(super) fn split_squares(&self, last: usize, spectrum: &[f64]) -> Vec<f64> {
        let mut parents = vec![spectrum[0] * self.root_scale().powi(2)];
        for (index, level) in self.levels[..=last].iter().enumerate() {
            let is_last = index == last;
            let places =
                if is_last { level.signal_rows.as_slice() } else { &level.child_families() };
            let mut squares = vec![0.0; level.size()];
            for ((nodes, first_row), parent) in level.each_family().zip(parents) {
                let mut later = if self.unit_masses { parent / nodes.len() as f64 } else { parent };
                for (node, row) in nodes.clone().zip(first_row..) {
                    let weight = match &level.weights {
                        Some(indices) => self.weights.listed[indices.as_slice()[node] as usize],
                        None => self.weights.equal[nodes.end - 1 - node],
                    };
                    let detail = if node + 1 < nodes.end { spectrum[row] } else { 0.0 };
                    let scale = if is_last { weight.sqrt_mass.powi(2) } else { 1.0 };
                    squares[places[node] as usize] = (later + weight.own.powi(2) * detail) * scale;
                    later += weight.rest.powi(2) * detail;
                }
            }
            parents = squares;
        }
        parents
    }
}

impl Plan {
    /// The cost of merging all `levels`, starting from orthonormal coordinates at the finest of
    /// them.
    pub(super) fn cost(&self, levels: RangeInclusive<usize>) -> Cost {
        let of_family = |size: usize| Cost {
            additions: 2 * (size - 1) + compensation_additions(size),
            multiplications: 2 * (size - 1) + usize::from(self.unit_masses && size > 1),
        };
        let weights =
            self.levels[*levels.end()].weights.iter().flat_map(|indices| indices.as_slice());
        let scaled_nodes =
            weights.filter(|&&index| self.weights.listed[index as usize].sqrt_mass != 1.0).count();
        let families = self.levels[levels].iter().flat_map(|level| level.each_family());
        let merges: Cost = families.map(|(nodes, _)| of_family(nodes.len())).sum();
        merges + Cost { additions: 0, multiplications: scaled_nodes }
    }
}
