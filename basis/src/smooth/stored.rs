//! The stored form of a smooth basis: its Haar tree, and each level's rows.

use super::rotations::{MAX_ENTRIES, Rows};
use super::{Smooth, tree_of_smooth};
use crate::haar::stored::{load_tree, store_tree};
use crate::haar::tree;
use crate::stored::{StoredArray, StoredArrays, StoredBasis};
use crate::{Error, TreeLevel};

const NAME: &str = "smooth";

pub(super) fn store(basis: &Smooth) -> StoredBasis {
    let mut arrays = store_tree(tree_of_smooth(basis));
    for (index, level) in basis.levels.iter().enumerate().skip(1) {
        let rows = level.rotations.rows(level.places.len() - level.families.count());
        arrays.push((format!("rotation_lengths_{index}"), StoredArray::Indices(rows.lengths)));
        arrays.push((format!("rotation_nodes_{index}"), StoredArray::Indices(rows.nodes)));
        arrays.push((format!("rotation_weights_{index}"), StoredArray::Reals(rows.weights)));
    }
    StoredBasis { name: NAME.into(), arrays }
}

pub(super) fn load(name: &str, arrays: &mut dyn StoredArrays) -> Result<Smooth, Error> {
    if name != NAME {
        return Err(Error::Invalid("the basis is of an unknown variant".into()));
    }
    let tree = load_tree(arrays)?;
    tree::check(&tree)?;
    let mut index = tree.len();
    Smooth::from_parts(tree, |level, _, planner| {
        index -= 1;
        let rows = Rows {
            lengths: arrays.indices(&format!("rotation_lengths_{index}"))?,
            nodes: arrays.indices(&format!("rotation_nodes_{index}"))?,
            weights: arrays.reals(&format!("rotation_weights_{index}"))?,
        };
        if are_valid(&rows, level) {
            planner.add(&rows);
            Ok(())
        } else {
            Err(Error::Invalid(format!("the rotations of level {index} do not fit its nodes")))
        }
    })
}

/// Whether stored `rows` suit `level`: one for each detail, each with distinct coarse nodes and
/// weights of at most 1 in size. Any rows that pass give an orthonormal basis.
fn are_valid(rows: &Rows, level: &TreeLevel) -> bool {
    let coarse_size = level.family_sizes.len();
    let mut rest = &rows.nodes[..];
    let is_row = |&length: &u32| {
        let Some(nodes) =
            rest.split_off(..length as usize).filter(|nodes| nodes.len() <= MAX_ENTRIES)
        else {
            return false;
        };
        nodes
            .iter()
            .enumerate()
            .all(|(index, &node)| (node as usize) < coarse_size && !nodes[..index].contains(&node))
    };
    rows.lengths.len() == level.order.len() - coarse_size
        && rows.lengths.iter().all(is_row)
        && rest.is_empty()
        && rows.weights.len() == rows.nodes.len()
        && rows.weights.iter().all(|weight| weight.abs() <= 1.0)
}
