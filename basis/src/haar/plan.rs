//! The tree as the kernels walk it, and the way back to the tree.

use super::level::{Finer, Level};
use super::stage::{self, Stage};
use super::tree::{HaarVariant, TreeLevel, family_totals};
use super::weights::{WeightTables, WeightsBuilder};
use crate::Error;

/// What a plan is laid out for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Width {
    OneChannel,
    Rows,
}

impl Width {
    /// A tile's buffers should stay in the second-level cache; but the larger it is, the less its
    /// bookkeeping counts.
    pub(super) fn tile_nodes(self) -> u32 {
        match self {
            Self::OneChannel => 8192,
            Self::Rows => 512,
        }
    }
}

/// A transform of more values than this finds little of its data in the second-level cache.
const CACHED_VALUES: usize = 1 << 16;

#[derive(Debug, Clone)]
pub(super) struct Plan {
    /// Coarsest first.
    pub(super) levels: Vec<Level>,
    /// Finest first.
    pub(super) stages: Vec<Stage>,
    pub(super) weights: WeightTables,
    /// Whether every node has mass 1, and not that of its vertices.
    pub(super) unit_masses: bool,
}

impl Plan {
    /// `tree` has passed [`check`](super::tree::check).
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
                let (level, own_places) =
                    Level::new(&tree[index], &families_by_tile[index], finer, &mut weights)
                        .ok_or_else(|| {
                            Error::Invalid(format!(
                                "the order of level {index} is not a permutation"
                            ))
                        })?;
                // A row of several channels fills its own cache lines.
                levels.push(if width == Width::OneChannel { level.with_detour() } else { level });
                places = Some(own_places);
                if !unit_masses {
                    let sizes = &tree[index].family_sizes;
                    masses = Some(
                        masses.map_or_else(|| sizes.clone(), |finer| family_totals(sizes, &finer)),
                    );
                }
            }
        }
        levels.reverse();
        Ok(Self { levels, stages, weights: weights.finish(), unit_masses })
    }

    pub(super) fn finest(&self) -> usize {
        self.levels.len() - 1
    }

    pub(super) fn is_large(&self, channels: usize) -> bool {
        self.levels[self.finest()].size().saturating_mul(channels) > CACHED_VALUES
    }

    /// The number of roots that the first stage ends with, and so of the rows before its details.
    pub(super) fn root_rows(&self) -> usize {
        self.levels[self.stages[0].levels.start].parents()
    }

    /// The factor between the root's total and the first coefficient.
    pub(super) fn root_scale(&self) -> f64 {
        let mass = if self.unit_masses { 1 } else { self.levels[self.finest()].size() };
        (mass as f64).sqrt().recip()
    }

    /// Walks down from the root, which puts every level in depth-first order again.
    pub(super) fn tree(&self) -> Vec<TreeLevel> {
        let mut depth_first_families = vec![0];
        let describe = |level: &Level| {
            let families: Vec<_> = level.each_family().map(|(nodes, _)| nodes).collect();
            let ordered =
                depth_first_families.iter().map(|&family| families[family as usize].clone());
            let numbers = level.numbers();
            let family_sizes = ordered.clone().map(|nodes| nodes.len() as u32).collect();
            let order = ordered.clone().flatten().map(|node| numbers[node]).collect();
            let children = level.child_families();
            depth_first_families =
                ordered.flatten().map_while(|node| children.get(node).copied()).collect();
            TreeLevel { order, family_sizes }
        };
        self.levels.iter().map(describe).collect()
    }

    /// The adjoint transform from `level` with every factor squared, for a depth-first `spectrum`.
    pub(super) fn split_squares(&self, level: usize, spectrum: &[f64]) -> Vec<f64> {
        let mut parents = vec![spectrum[0] * self.root_scale().powi(2)];
        for (index, step) in self.levels[..=level].iter().enumerate() {
            let is_last = index == level;
            let places = if is_last { step.numbers() } else { step.child_families().into() };
            let mut squares = vec![0.0; step.size()];
            for ((nodes, first_row), parent) in step.each_family().zip(parents) {
                let mut later = if self.unit_masses { parent / nodes.len() as f64 } else { parent };
                for (node, row) in nodes.clone().zip(first_row..) {
                    let weight = match &step.weights {
                        Some(indices) => self.weights.listed[indices.as_slice()[node] as usize],
                        None => self.weights.equal[nodes.end - 1 - node],
                    };
                    let detail = if node + 1 < nodes.end { spectrum[row] } else { 0.0 };
                    let scale = if is_last { weight.root_mass.powi(2) } else { 1.0 };
                    squares[places[node] as usize] = (later + weight.own.powi(2) * detail) * scale;
                    later += weight.rest.powi(2) * detail;
                }
            }
            parents = squares;
        }
        parents
    }
}
