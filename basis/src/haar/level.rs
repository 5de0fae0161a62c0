//! One level of the plan, with everything that the kernels read in the order in which they read it.
//!
//! That order is called *plan order*. Families go tile by tile. Within a tile they are taken in
//! windows of [`WINDOW`], and each window is sorted by family size, so that the kernels meet long
//! runs of one size. Nodes follow their families. Details keep their depth-first order in the
//! spectrum, so each family records where its own begin.

use std::ops::Range;

use super::tree::TreeLevel;
use super::weights::WeightsBuilder;
use crate::kernel::{Bounded, Group, Permutation};

/// Families are sorted this many at a time. The window is small, so that the passes over its
/// different sizes find the same lines still in cache.
const WINDOW: usize = 256;
/// Families of more nodes are not sorted among themselves, since their loops are long enough to be
/// predicted well.
const SORTED_SIZES: usize = 16;

#[derive(Debug, Clone)]
pub(super) struct Level {
    /// Each node's row in a signal, which is its number in the chain.
    pub(super) signal_rows: Permutation,
    pub(super) children: Children,
    /// Each node's index in the table of listed weights, or `None` if every mass is 1.
    pub(super) weights: Option<Bounded<u32>>,
    /// The runs of families of one size.
    pub(super) groups: Box<[Group]>,
    /// Where each family's details start among those of its tile.
    pub(super) first_details: Box<[u16]>,
    /// Where each tile starts, and the last one ends.
    cuts: Box<[Cut]>,
}

/// Links each node to the family of its children, by that family's place in the finer level's plan
/// order.
#[derive(Debug, Clone)]
pub(super) enum Children {
    /// The nodes are the vertices.
    None,
    /// The levels share their tiles, and families are counted within each.
    InTile(Bounded<u16>),
    /// The finer level is the coarsest of another stage, and families are counted through all of
    /// it.
    InFinerStage(Permutation),
}

/// The border between two tiles, as the numbers of nodes, families and groups before it.
#[derive(Debug, Clone, Copy, Default)]
struct Cut {
    node: usize,
    family: usize,
    group: usize,
}

/// What building a level needs to know of the finer one. Both lists are in depth-first order.
pub(super) struct Finer<'a> {
    /// The place in plan order of each family.
    pub(super) places: &'a [u32],
    /// The number of vertices under each family, or `None` if every mass is 1.
    pub(super) masses: Option<&'a [u32]>,
    /// Whether the finer level is in the same stage.
    pub(super) shares_tiles: bool,
}

/// A family, by its number and its nodes in depth-first order.
#[derive(Clone, Default)]
struct Family {
    number: usize,
    nodes: Range<usize>,
}

impl Level {
    /// Lays out one level of the tree, whose tiles have `families_by_tile` families each.
    ///
    /// Also returns each family's place in plan order, which the next coarser level needs. Returns
    /// `None` if the level's order is not a permutation.
    pub(super) fn new(
        tree: &TreeLevel,
        families_by_tile: &[u32],
        finer: Option<Finer<'_>>,
        tables: &mut WeightsBuilder,
    ) -> Option<(Self, Vec<u32>)> {
        let masses = finer.as_ref().and_then(|finer| finer.masses);
        let mut numbers = Vec::with_capacity(tree.order.len());
        let mut children = Vec::new();
        let mut weights = Vec::new();
        let mut groups = Vec::new();
        let mut first_details = Vec::with_capacity(tree.family_sizes.len());
        let mut places = vec![0; tree.family_sizes.len()];
        let mut cuts = vec![Cut::default()];
        for &count in families_by_tile {
            let start = cuts[cuts.len() - 1];
            let families = by_size(start, &tree.family_sizes[start.family..][..count as usize]);
            for Family { number, nodes } in families.iter().cloned() {
                places[number] = first_details.len() as u32;
                // Each earlier family of the tile has one detail fewer than it has nodes.
                let first_detail = (nodes.start - start.node) - (number - start.family);
                first_details.push(u16::try_from(first_detail).expect("a tile is small enough"));
                numbers.extend(tree.order[nodes.clone()].iter().copied());
                if let Some(finer) = &finer {
                    let origin = if finer.shares_tiles { start.node as u32 } else { 0 };
                    children.extend(finer.places[nodes.clone()].iter().map(|place| place - origin));
                }
                match masses {
                    Some(masses) => tables.add_listed(&masses[nodes], &mut weights),
                    None => tables.add_equal(nodes.len() as u32),
                }
            }
            let runs = families.chunk_by(|a, b| a.nodes.len() == b.nodes.len());
            groups.extend(
                runs.map(|run| Group { size: run[0].nodes.len() as u32, count: run.len() as u32 }),
            );
            cuts.push(Cut {
                node: numbers.len(),
                family: first_details.len(),
                group: groups.len(),
            });
        }
        let narrow = |place| u16::try_from(place).expect("a tile is small enough");
        let level = Self {
            signal_rows: Permutation::new(numbers)?,
            children: match finer {
                None => Children::None,
                Some(Finer { shares_tiles: true, .. }) => {
                    Children::InTile(Bounded::new(children.into_iter().map(narrow).collect()))
                }
                Some(_) => Children::InFinerStage(Permutation::new(children)?),
            },
            weights: masses.map(|_| Bounded::new(weights)),
            groups: groups.into(),
            first_details: first_details.into(),
            cuts: cuts.into(),
        };
        Some((level, places))
    }

    pub(super) fn size(&self) -> usize {
        self.signal_rows.as_slice().len()
    }

    /// The number of families, which is also where this level's details start in the spectrum.
    pub(super) fn parents(&self) -> usize {
        self.first_details.len()
    }

    pub(super) fn all_tiles(&self) -> Range<usize> {
        0..self.cuts.len() - 1
    }

    #[inline]
    pub(super) fn nodes(&self, tiles: &Range<usize>) -> Range<usize> {
        self.cuts[tiles.start].node..self.cuts[tiles.end].node
    }

    #[inline]
    pub(super) fn families(&self, tiles: &Range<usize>) -> Range<usize> {
        self.cuts[tiles.start].family..self.cuts[tiles.end].family
    }

    #[inline]
    pub(super) fn groups(&self, tiles: &Range<usize>) -> &[Group] {
        &self.groups[self.cuts[tiles.start].group..self.cuts[tiles.end].group]
    }

    /// The rows of the spectrum that hold the details of `tiles`.
    #[inline]
    pub(super) fn detail_rows(&self, tiles: &Range<usize>) -> Range<usize> {
        let row = |cut: Cut| self.parents() + cut.node - cut.family;
        row(self.cuts[tiles.start])..row(self.cuts[tiles.end])
    }

    /// Each family in plan order: its nodes, and the row of its first detail.
    pub(super) fn each_family(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        let of_tile = |tile: usize| {
            let tiles = tile..tile + 1;
            let groups = self.groups(&tiles).iter();
            let sizes =
                groups.flat_map(|group| std::iter::repeat_n(group.size, group.count as usize));
            let first_row = self.detail_rows(&tiles).start;
            let first_details = self.first_details[self.families(&tiles)].iter();
            sizes.zip(first_details.map(move |&first| first_row + usize::from(first)))
        };
        self.all_tiles().flat_map(of_tile).scan(0, |end, (size, row)| {
            let start = std::mem::replace(end, *end + size as usize);
            Some((start..*end, row))
        })
    }

    /// For each node, the family of its children among all of the finer level's.
    pub(super) fn child_families(&self) -> Vec<u32> {
        match &self.children {
            Children::None => Vec::new(),
            Children::InFinerStage(places) => places.as_slice().to_vec(),
            Children::InTile(slots) => {
                let of_tile = |tile: usize| {
                    let nodes = self.nodes(&(tile..tile + 1));
                    let origin = nodes.start as u32;
                    slots.as_slice()[nodes].iter().map(move |&slot| origin + u32::from(slot))
                };
                self.all_tiles().flat_map(of_tile).collect()
            }
        }
    }
}

/// The families of one tile in plan order. They have these `sizes`, and begin at `start`. Each
/// window is put in order by a stable counting sort.
fn by_size(start: Cut, sizes: &[u32]) -> Vec<Family> {
    let bucket = |size: u32| (size as usize).min(SORTED_SIZES + 1);
    let mut families = vec![Family::default(); sizes.len()];
    let mut family_numbers = start.family..;
    let mut node = start.node;
    for (sizes, sorted) in sizes.chunks(WINDOW).zip(families.chunks_mut(WINDOW)) {
        let mut next = [0; SORTED_SIZES + 3];
        for &size in sizes {
            next[bucket(size) + 1] += 1;
        }
        for index in 1..next.len() {
            next[index] += next[index - 1];
        }
        for (&size, number) in sizes.iter().zip(&mut family_numbers) {
            sorted[next[bucket(size)]] = Family { number, nodes: node..node + size as usize };
            next[bucket(size)] += 1;
            node += size as usize;
        }
    }
    families
}
