//! Tables of the factors in a basis's merges.
//!
//! A node's [`Weight`] depends only on its mass and on that of its later siblings. Few such pairs
//! occur, so a node keeps an index into a small table instead of three numbers of its own.

use crate::kernel::Weight;

/// Nodes share a table entry if both masses are below this. Larger pairs are few, and seldom occur
/// twice.
const SHARED_MASSES: usize = 64;

#[derive(Debug, Clone)]
pub(super) struct WeightTables {
    /// For nodes of mass 1, by their number of later siblings.
    pub(super) equal: Vec<Weight>,
    /// For all other nodes, each of which keeps an index into this.
    pub(super) listed: Vec<Weight>,
}

pub(super) struct WeightsBuilder {
    tables: WeightTables,
    /// The index of each pair of small masses that has occurred.
    known: Vec<Option<u32>>,
    /// `known` is a square table, for the masses below this.
    side: usize,
}

impl WeightsBuilder {
    pub(super) fn new(vertices: usize) -> Self {
        let side = SHARED_MASSES.min(vertices + 1);
        let tables = WeightTables { equal: Vec::new(), listed: Vec::new() };
        Self { tables, known: vec![None; side * side], side }
    }

    /// Extends the table of equal masses to serve a family of `size` nodes.
    pub(super) fn add_equal(&mut self, size: u32) {
        let missing = self.tables.equal.len() as u32..size;
        self.tables.equal.extend(missing.map(|later| Weight::new(1, later)));
    }

    /// Adds the index of each weight of a family with these masses to `indices`.
    pub(super) fn add_listed(&mut self, masses: &[u32], indices: &mut Vec<u32>) {
        let mut later_mass: u32 = masses.iter().sum();
        for &mass in masses {
            later_mass -= mass;
            let listed = &mut self.tables.listed;
            let mut push = || {
                listed.push(Weight::new(mass, later_mass));
                listed.len() as u32 - 1
            };
            let is_shared = (mass.max(later_mass) as usize) < self.side;
            let index = if is_shared {
                *self.known[mass as usize * self.side + later_mass as usize]
                    .get_or_insert_with(push)
            } else {
                push()
            };
            indices.push(index);
        }
    }

    pub(super) fn finish(mut self) -> WeightTables {
        self.tables.equal.shrink_to_fit();
        self.tables.listed.shrink_to_fit();
        self.tables
    }
}
