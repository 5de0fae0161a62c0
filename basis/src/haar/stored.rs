//! The stored form of a Haar basis: its ordered tree, with its variant in the name.

use super::{Haar, HaarVariant, TreeLevel};
use crate::Error;
use crate::stored::{StoredArray, StoredArrays, StoredBasis};

fn suffix(variant: HaarVariant) -> &'static str {
    match variant {
        HaarVariant::VertexMasses => "",
        HaarVariant::Printed => "-printed",
        HaarVariant::Authors => "-authors",
    }
}

impl Haar {
    /// The stored form, named by `family` and the variant's suffix. `family` is `haar`, or the name
    /// of a basis that is built on this one.
    pub(crate) fn store_as(&self, family: &str) -> StoredBasis {
        StoredBasis {
            name: format!("{family}{}", suffix(self.variant)),
            arrays: store_tree(self.tree()),
        }
    }

    /// The inverse of [`Haar::store_as`].
    pub(crate) fn load_as(name: &str, arrays: &mut dyn StoredArrays) -> Result<Self, Error> {
        let given = name.find('-').map_or("", |start| &name[start..]);
        let variant = [HaarVariant::VertexMasses, HaarVariant::Printed, HaarVariant::Authors]
            .into_iter()
            .find(|&variant| suffix(variant) == given)
            .ok_or_else(|| Error::Invalid("the basis is of an unknown variant".into()))?;
        Self::from_tree(variant, load_tree(arrays)?)
    }
}

pub(crate) fn store_tree(tree: Vec<TreeLevel>) -> Vec<(String, StoredArray)> {
    let mut arrays = Vec::new();
    for (index, level) in tree.into_iter().enumerate() {
        arrays.push((format!("order_{index}"), StoredArray::Indices(level.order)));
        arrays.push((format!("families_{index}"), StoredArray::Indices(level.family_sizes)));
    }
    arrays
}

/// The inverse of [`store_tree`]. Whether the levels form a tree is not checked.
pub(crate) fn load_tree(arrays: &mut dyn StoredArrays) -> Result<Vec<TreeLevel>, Error> {
    let mut tree = Vec::new();
    for index in 0..arrays.indices("sizes")?.len() {
        tree.push(TreeLevel {
            order: arrays.indices(&format!("order_{index}"))?,
            family_sizes: arrays.indices(&format!("families_{index}"))?,
        });
    }
    Ok(tree)
}
