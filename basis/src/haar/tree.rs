//! Turns a chain into an ordered tree, which fixes the basis.
//!
//! Siblings go by falling degree, where a cluster's degree is the sum of its vertices' degrees, and
//! ties go by the least vertex under each. Only [`HaarVariant::Authors`] orders them by node
//! number. The variants also differ in the order of a level's vectors, which [`spectrum_order`]
//! gives.

use std::hint::select_unpredictable;

use fgt_chain::{Chain, Members};
use fgt_runtime::pages;
use rayon::prelude::*;

use crate::Error;

/// The ways to read Algorithm 3.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum HaarVariant {
    /// A node's mass is its number of vertices, as in the paper's worked example. Only this variant
    /// has a constant first vector, vectors constant on clusters, and spoc 2 for uneven clusters.
    #[default]
    VertexMasses,
    /// Algorithm 3 to the letter: every mass is 1, and all families' first vectors come before any
    /// second one.
    Printed,
    /// The authors' released code: every mass is 1, and siblings and families go by node number.
    Authors,
}

/// One level of the ordered tree behind a [`Haar`](crate::Haar) basis.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TreeLevel {
    /// The level's node numbers in depth-first order.
    pub order: Vec<u32>,
    /// The number of children of each node of the level above, in its order. Level 0 is one family.
    pub family_sizes: Vec<u32>,
}

/// A thread orders this many families at a time.
const FAMILIES_PER_TASK: usize = 1 << 12;

/// What decides a node's place among its siblings.
#[derive(Clone, Copy)]
struct Rank {
    /// Summed over the node's vertices and never divided, so that ties are exact.
    degree: f64,
    least_vertex: u32,
}

impl Rank {
    /// A key that sorts by falling degree, and then by least vertex, with `node` in its low bits.
    /// Degrees are not negative, so their bit patterns are ordered as their values are.
    fn key(self, node: u32) -> u128 {
        u128::from(!self.degree.to_bits()) << 64
            | u128::from(self.least_vertex) << 32
            | u128::from(node)
    }
}

/// The ranks of the nodes of all levels.
struct Ranks<'a> {
    degrees: &'a [f64],
    /// The ranks at the levels above the vertices, coarsest first.
    coarse: Vec<Vec<Rank>>,
}

impl<'a> Ranks<'a> {
    fn new(chain: &'a Chain) -> Self {
        let finest = chain.finest();
        let mut ranks =
            Self { degrees: chain.graph(finest).degrees(), coarse: vec![Vec::new(); finest] };
        for level in (1..=finest).rev() {
            let mut sums = pages::with_capacity(chain.size(level - 1));
            sums.resize(chain.size(level - 1), Rank { degree: 0.0, least_vertex: u32::MAX });
            for (&parent, node) in chain.parents(level).labels().iter().zip(0..) {
                let (rank, parent) = (ranks.of(level, node), &mut sums[parent as usize]);
                parent.degree += rank.degree;
                parent.least_vertex = parent.least_vertex.min(rank.least_vertex);
            }
            ranks.coarse[level - 1] = sums;
        }
        ranks
    }

    #[inline(always)]
    fn of(&self, level: usize, node: u32) -> Rank {
        match self.coarse.get(level) {
            Some(ranks) => ranks[node as usize],
            None => Rank { degree: self.degrees[node as usize], least_vertex: node },
        }
    }

    /// Sorts each family of `nodes`.
    fn sort(&self, level: usize, nodes: &mut [u32], family_sizes: &[u32]) {
        // All keys are fetched before any sorting, so that their cache misses overlap.
        let mut keys: Vec<u128> =
            nodes.iter().map(|&node| self.of(level, node).key(node)).collect();
        let mut rest = &mut keys[..];
        for &size in family_sizes {
            let family = rest.split_off_mut(..size as usize).expect("the families cover the level");
            // Most families are this small, and comparisons without a branch sort them faster.
            let comparisons: &[(usize, usize)] = match size {
                2 => &[(0, 1)],
                3 => &[(0, 1), (1, 2), (0, 1)],
                _ => {
                    family.sort_unstable();
                    &[]
                }
            };
            for &(first, second) in comparisons {
                let (one, other) = (family[first], family[second]);
                (family[first], family[second]) =
                    select_unpredictable(one < other, (one, other), (other, one));
            }
        }
        nodes.iter_mut().zip(keys).for_each(|(node, key)| *node = key as u32);
    }
}

/// The ordered tree of `chain`, coarsest level first.
///
/// Ranks are summed from the vertices up. Then each level, from the coarsest down, lists the
/// children of the level above in that level's order, and sorts them within each family.
pub(crate) fn of_chain(chain: &Chain, variant: HaarVariant) -> Vec<TreeLevel> {
    let members = |level: usize| chain.parents(level).members();
    let levels = 1..chain.finest() + 1;
    let (ranks, children): (_, Vec<Members>) = if chain.size(chain.finest()) < 4 * FAMILIES_PER_TASK
    {
        (Ranks::new(chain), levels.map(members).collect())
    } else {
        rayon::join(|| Ranks::new(chain), || levels.into_par_iter().map(members).collect())
    };
    let sort = |level: usize, mut part: TreeLevel| {
        if variant != HaarVariant::Authors {
            ranks.sort(level, &mut part.order, &part.family_sizes);
        }
        part
    };
    let roots = chain.size(0) as u32;
    let mut tree =
        vec![sort(0, TreeLevel { order: (0..roots).collect(), family_sizes: vec![roots] })];
    for (level, children) in (1..).zip(children) {
        let below = |parents: &[u32]| {
            let families: Vec<&[u32]> =
                parents.iter().map(|&parent| children.of(parent as usize)).collect();
            let family_sizes = families.iter().map(|family| family.len() as u32).collect();
            sort(level, TreeLevel { order: families.concat(), family_sizes })
        };
        let parts: Vec<TreeLevel> =
            tree[level - 1].order.par_chunks(FAMILIES_PER_TASK).map(below).collect();
        let (orders, sizes): (Vec<_>, Vec<_>) =
            parts.into_iter().map(|part| (part.order, part.family_sizes)).unzip();
        tree.push(TreeLevel { order: orders.concat(), family_sizes: sizes.concat() });
    }
    tree
}

/// Adds up one count per node into one per family.
pub(crate) fn family_totals(family_sizes: &[u32], mut counts: &[u32]) -> Vec<u32> {
    let total = |&size: &u32| {
        counts.split_off(..size as usize).expect("the families cover the level").iter().sum()
    };
    family_sizes.iter().map(total).collect()
}

/// Checks that each level has a family for each node above it, and that these cover its nodes.
pub(crate) fn check(tree: &[TreeLevel]) -> Result<(), Error> {
    let mut parents = 1;
    for (index, level) in tree.iter().enumerate() {
        let children: u64 = level.family_sizes.iter().map(|&size| u64::from(size)).sum();
        if level.family_sizes.len() != parents
            || level.family_sizes.contains(&0)
            || children != level.order.len() as u64
        {
            return Err(Error::Invalid(format!(
                "the families of level {index} do not fit its nodes and their parents"
            )));
        }
        parents = level.order.len();
    }
    if tree.is_empty() {
        Err(Error::Invalid("a tree has at least one level".into()))
    } else {
        Ok(())
    }
}

/// For each vector in the variant's order, its place in depth-first order. It is `None` for the
/// default variant, whose order is depth-first.
///
/// `Authors` goes family by family, by the parents' node numbers. `Printed` takes every family's
/// first vector, then every second one, and so on. It orders the families by the position of the
/// vector that belongs to each one's parent.
pub(super) fn spectrum_order(tree: &[TreeLevel], variant: HaarVariant) -> Option<Vec<u32>> {
    if variant == HaarVariant::VertexMasses {
        return None;
    }
    let mut order = vec![0];
    // For each parent in depth-first order, what its family is sorted by.
    let mut parent_keys = vec![0];
    for level in tree {
        let mut keys = Vec::with_capacity(level.order.len());
        let mut vectors = Vec::new();
        for (&size, &parent_key) in level.family_sizes.iter().zip(&parent_keys) {
            for sibling in 1..size {
                let key = if variant == HaarVariant::Printed {
                    (sibling, parent_key)
                } else {
                    (parent_key, sibling)
                };
                let place = (order.len() + vectors.len()) as u32;
                let owner = keys.len() + sibling as usize;
                vectors.push((key, place, owner));
            }
            keys.extend(std::iter::repeat_n(parent_key, size as usize));
        }
        vectors.sort_unstable();
        // As printed, an extended vector belongs to the first child, and vector i to child i + 1.
        for (_, place, owner) in vectors {
            keys[owner] = order.len() as u32;
            order.push(place);
        }
        parent_keys = if variant == HaarVariant::Printed { keys } else { level.order.clone() };
    }
    Some(order)
}
