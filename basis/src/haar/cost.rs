//! Counts the additions and multiplications in a plan's merges. Its splits cost the same.

use std::ops::RangeInclusive;

use super::plan::Plan;
use crate::cost::Cost;
use crate::kernel::compensation_additions;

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
