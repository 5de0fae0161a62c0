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
    /// `family` is the name of this basis, or of one that is built on it.
    pub(crate) fn store_as(&self, family: &str) -> StoredBasis {
        let mut arrays = Vec::new();
        for (index, level) in self.tree().into_iter().enumerate() {
            arrays.push((format!("order_{index}"), StoredArray::Indices(level.order)));
            arrays.push((format!("families_{index}"), StoredArray::Indices(level.family_sizes)));
        }
        StoredBasis { name: format!("{family}{}", suffix(self.variant)), arrays }
    }

    /// The inverse of [`Haar::store_as`].
    pub(crate) fn load_as(name: &str, arrays: &mut dyn StoredArrays) -> Result<Self, Error> {
        let given = name.find('-').map_or("", |start| &name[start..]);
        let variant = [HaarVariant::VertexMasses, HaarVariant::Printed, HaarVariant::Authors]
            .into_iter()
            .find(|&variant| suffix(variant) == given)
            .ok_or_else(|| Error::Invalid("the basis is of an unknown variant".into()))?;
        let mut tree = Vec::new();
        for index in 0..arrays.indices("sizes")?.len() {
            tree.push(TreeLevel {
                order: arrays.indices(&format!("order_{index}"))?,
                family_sizes: arrays.indices(&format!("families_{index}"))?,
            });
        }
        Self::from_tree(variant, tree)
    }
}
