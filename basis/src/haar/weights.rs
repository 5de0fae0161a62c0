//! The weights of a basis's merges, each pair of masses stored once.

use crate::kernel::Weight;

/// Pairs of smaller masses are shared. Larger ones are few, and seldom occur twice.
const SHARED_MASSES: usize = 64;

#[derive(Debug, Clone)]
pub(super) struct WeightTables {
    /// For nodes of mass 1, by their number of later siblings.
    pub(super) equal: Vec<Weight>,
    pub(super) listed: Vec<Weight>,
}

pub(super) struct WeightsBuilder {
    tables: WeightTables,
    /// The index of each pair of small masses that has occurred.
    known: Vec<Option<u32>>,
    side: usize,
}

impl WeightsBuilder {
    pub(super) fn new(vertices: usize) -> Self {
        let side = SHARED_MASSES.min(vertices + 1);
        let tables = WeightTables { equal: Vec::new(), listed: Vec::new() };
        Self { tables, known: vec![None; side * side], side }
    }

    /// Makes room for a family of `size` nodes of mass 1.
    pub(super) fn add_equal(&mut self, size: u32) {
        let missing = self.tables.equal.len() as u32..size;
        self.tables.equal.extend(missing.map(|later| Weight::new(1, later)));
    }

    /// Adds the index of each weight of a family with these masses to `indices`.
    pub(super) fn add_listed(&mut self, masses: &[u32], indices: &mut Vec<u32>) {
        let mut rest: u32 = masses.iter().sum();
        for &own in masses {
            rest -= own;
            let listed = &mut self.tables.listed;
            let mut push = || {
                listed.push(Weight::new(own, rest));
                listed.len() as u32 - 1
            };
            indices.push(match (own.max(rest) as usize) < self.side {
                true => {
                    *self.known[own as usize * self.side + rest as usize].get_or_insert_with(push)
                }
                false => push(),
            });
        }
    }

    pub(super) fn finish(mut self) -> WeightTables {
        self.tables.equal.shrink_to_fit();
        self.tables.listed.shrink_to_fit();
        self.tables
    }
}
