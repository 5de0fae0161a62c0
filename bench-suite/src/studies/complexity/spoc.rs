//! Computes the paper's bound on the multiplications in a DFT (section 6.1).
//!
//! The *spoc* of a vector is its number of distinct non-zero values. The bound is the sum of spoc
//! over all vectors of the basis.

use std::collections::BTreeSet;

use anyhow::Result;
use fgt_transform::basis::internal::{as_haar, facts_of};
use fgt_transform::basis::{HaarVariant, spoc};
use fgt_transform::{Basis, Haar};

use super::control::basis_matrix;

/// The sum of spoc over `basis`. It is `None` for the smooth basis, whose vectors are not constant
/// on clusters, so that the bound does not apply.
pub(super) fn total(basis: &dyn Basis) -> Result<Option<usize>> {
    let size = basis.sizes()[0];
    match as_haar(basis) {
        // The first vector is constant, and each of the others has two non-zero values.
        Some(haar) if haar.variant() == HaarVariant::VertexMasses => Ok(Some(2 * size - 1)),
        Some(haar) => Ok(Some(with_unit_masses(haar))),
        None if facts_of(basis).is_some_and(|facts| !facts.is_dense) => Ok(None),
        None => by_vectors(basis).map(Some),
    }
}

fn by_vectors(basis: &dyn Basis) -> Result<usize> {
    Ok(basis_matrix(basis)?.chunks_exact(basis.sizes()[0]).map(spoc).sum())
}

/// The sum of spoc for a Haar basis in which every node has mass 1, without forming its vectors.
///
/// A *family* is the children of one node. On its way from a node down to a vertex, a value is
/// divided by the square root of the size of each family that it passes. So one value at a node
/// turns into as many distinct values as there are distinct products of family sizes below that
/// node. A basis vector is positive on one node and negative on its later siblings, so its spoc is
/// that node's number of products plus the number in the union of those siblings' products.
fn with_unit_masses(haar: &Haar) -> usize {
    let mut total = 0;
    // For each node of a level, the distinct products beneath it.
    let mut products: Vec<Vec<u128>> = vec![vec![1]; haar.sizes()[0]];
    for level in haar.tree().iter().rev() {
        let mut nodes = &products[..];
        let of_family = |&size: &u32| {
            let mut later = BTreeSet::new();
            let siblings = nodes.split_off(..size as usize).unwrap_or_default();
            for own in siblings.iter().rev() {
                // The last sibling starts no vector.
                if !later.is_empty() {
                    total += own.len() + later.len();
                }
                later.extend(own);
            }
            later.into_iter().map(|product: u128| product.saturating_mul(size.into())).collect()
        };
        products = level.family_sizes.iter().map(of_family).collect();
    }
    // The root's values are those of the first vector.
    total + products[0].len()
}

#[cfg(test)]
mod tests {
    use fgt_transform::{BasisKind, Chain, Coarsening, GraphFamily, Matching};

    #[test]
    fn the_short_ways_agree_with_the_vectors() {
        let graph = "hubs".parse::<GraphFamily>().unwrap().generate(300, 0).unwrap().graph;
        let chain = Chain::build(&graph, &Matching::default(), &Coarsening::default(), 0).unwrap();
        for kind in [BasisKind::Haar, BasisKind::HaarPrinted, BasisKind::HaarAuthors] {
            let basis = kind.build(&chain).unwrap();
            assert_eq!(
                super::total(&*basis).unwrap(),
                Some(super::by_vectors(&*basis).unwrap()),
                "{kind}"
            );
        }
    }
}
