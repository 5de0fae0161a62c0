//! A level's masses, turned into the factors that the kernels apply.
//!
//! The kernels work on sums: a node's orthonormal coordinate times the root of its mass.

use super::tree::{HaarVariant, TreeLevel};
use crate::Error;
use crate::kernel::{Families, Permutation};

#[derive(Debug, Clone)]
pub(super) struct Level {
    pub(super) order: Permutation,
    pub(super) families: Families,
    /// The number of parents, which is where this level's new vectors start in the spectrum.
    pub(super) parents: usize,
    /// From coordinates to sums, for a transform that starts here: √mass, unless that is 1.
    pub(super) entry_scales: Option<Vec<f64>>,
    /// From the finer level's totals to sums: 1/√children, where every mass is 1.
    pub(super) total_scales: Option<Vec<f64>>,
}

type Built = (Vec<Level>, Vec<Vec<u32>>, f64);

/// The levels and their family sizes, coarsest first, and the scale of the root's total.
pub(super) fn build(tree: Vec<TreeLevel>, variant: HaarVariant) -> Result<Built, Error> {
    let weighted = variant == HaarVariant::VertexMasses;
    let (mut levels, mut all_sizes) = (Vec::new(), Vec::new());
    // How many terms each node's total has: vertices if weighted, else children.
    let mut terms: Option<Vec<u32>> = None;
    for (index, TreeLevel { order, family_sizes }) in tree.into_iter().enumerate().rev() {
        let masses = terms.as_deref().filter(|_| weighted);
        let roots =
            |terms: &[u32]| terms.iter().map(|&count| f64::from(count).sqrt()).collect::<Vec<_>>();
        levels.push(Level {
            families: Families::new(&family_sizes, order.len(), masses),
            order: Permutation::new(order).ok_or_else(|| {
                Error::Invalid(format!("the order of level {index} is not a permutation"))
            })?,
            parents: family_sizes.len(),
            entry_scales: masses.map(roots),
            total_scales: terms
                .as_deref()
                .filter(|_| !weighted)
                .map(|terms| roots(terms).into_iter().map(f64::recip).collect()),
        });
        terms =
            Some(masses.map_or_else(
                || family_sizes.clone(),
                |masses| family_totals(&family_sizes, masses),
            ));
        all_sizes.push(family_sizes);
    }
    levels.reverse();
    all_sizes.reverse();
    Ok((levels, all_sizes, terms.map_or(1.0, |root| f64::from(root[0]).sqrt().recip())))
}

/// Adds up one count per node into one per family.
pub(super) fn family_totals(family_sizes: &[u32], mut counts: &[u32]) -> Vec<u32> {
    let total = |&size: &u32| {
        counts.split_off(..size as usize).expect("the families cover the level").iter().sum()
    };
    family_sizes.iter().map(total).collect()
}
