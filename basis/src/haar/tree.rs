//! The order of siblings and of vectors, which is where the variants differ.

use fgt_chain::Chain;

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

/// What decides a node's place among its siblings.
#[derive(Clone, Copy)]
struct Rank {
    /// Summed over the node's vertices and never divided, so that ties are exact.
    degree: f64,
    least_vertex: u32,
}

/// Ranks are summed from the vertices up. Then each level, from the coarsest down, lists the
/// children of the one above in its order, and sorts them within each family.
pub(crate) fn of_chain(chain: &Chain, variant: HaarVariant) -> Vec<TreeLevel> {
    let vertices = chain.graph(chain.finest()).degrees().iter().zip(0..);
    let mut ranks = vec![
        vertices.map(|(&degree, least_vertex)| Rank { degree, least_vertex }).collect::<Vec<_>>(),
    ];
    for level in (1..=chain.finest()).rev() {
        let mut coarse = vec![Rank { degree: 0.0, least_vertex: u32::MAX }; chain.size(level - 1)];
        for (rank, &parent) in ranks[ranks.len() - 1].iter().zip(chain.parents(level).labels()) {
            let parent = &mut coarse[parent as usize];
            *parent = Rank {
                degree: parent.degree + rank.degree,
                least_vertex: parent.least_vertex.min(rank.least_vertex),
            };
        }
        ranks.push(coarse);
    }

    let mut tree: Vec<TreeLevel> = Vec::new();
    for (level, ranks) in ranks.into_iter().rev().enumerate() {
        let mut next =
            TreeLevel { order: Vec::with_capacity(ranks.len()), family_sizes: Vec::new() };
        if let Some(above) = tree.last() {
            let children = chain.parents(level).members();
            next.family_sizes = above
                .order
                .iter()
                .map(|&parent| children.of(parent as usize).len() as u32)
                .collect();
            above.order.iter().for_each(|&parent| {
                next.order.extend(children.of(parent as usize).iter().copied())
            });
        } else {
            next.order.extend(0..ranks.len() as u32);
            next.family_sizes.push(ranks.len() as u32);
        }
        if variant != HaarVariant::Authors {
            sort_siblings(&mut next, &ranks);
        }
        tree.push(next);
    }
    tree
}

/// Degree descending, ties by least vertex.
fn sort_siblings(level: &mut TreeLevel, ranks: &[Rank]) {
    // Gathered first, so that the cache misses overlap; the bits of a degree order as it does.
    let key = |&node: &u32| {
        (!ranks[node as usize].degree.to_bits(), ranks[node as usize].least_vertex, node)
    };
    let mut keys: Vec<_> = level.order.iter().map(key).collect();
    let mut rest = &mut keys[..];
    for &size in &level.family_sizes {
        rest.split_off_mut(..size as usize).expect("the families cover the level").sort_unstable();
    }
    level.order.iter_mut().zip(keys).for_each(|(node, key)| *node = key.2);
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

/// For each vector in the variant's order, its place in depth-first order; `None` if they agree.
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
