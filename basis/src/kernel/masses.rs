//! The nodes' masses, and the weights that they give to each merge.

use super::{BoundedSlice, View};

/// The factors of one node's merge.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Weight {
    /// The factor on the node's own sum.
    pub(crate) own: f64,
    /// The factor on the sum of its later siblings.
    pub(crate) rest: f64,
    /// √mass, which turns the node's orthonormal coordinate into its sum, and its mean into that
    /// coordinate.
    pub(crate) sqrt_mass: f64,
}

impl Weight {
    /// For a node of `mass` whose later siblings together have `later_mass`. Each sum is weighted
    /// by the other's mass, so that a constant signal has no detail, and the basis vector has norm
    /// 1.
    pub(crate) fn new(mass: u32, later_mass: u32) -> Self {
        let mass = f64::from(mass);
        let later_mass = f64::from(later_mass);
        let unit = if later_mass == 0.0 {
            0.0
        } else {
            (mass * later_mass * (mass + later_mass)).sqrt().recip()
        };
        Self { own: later_mass * unit, rest: mass * unit, sqrt_mass: mass.sqrt() }
    }
}

/// Where the nodes' weights come from.
#[derive(Clone, Copy)]
pub(crate) enum Masses<'a> {
    Equal(Equal<'a>),
    /// The masses differ, and the nodes' values are sums (in a merge) or means (in a split).
    OfSums(Listed<'a, false>),
    /// The masses differ, and the values are orthonormal coordinates, as in a caller's signal.
    OfCoordinates(Listed<'a, true>),
}

/// Every mass is 1, so a weight depends only on the number of later siblings.
#[derive(Clone, Copy)]
pub(crate) struct Equal<'a> {
    by_later_siblings: &'a [Weight],
    /// Whether the parents have the mass 1 too. A family's total is then divided by the square root
    /// of its size.
    unit_parents: bool,
}

/// Each node has an index into a table, which is small since few pairs of masses occur.
#[derive(Clone, Copy)]
pub(crate) struct Listed<'a, const COORDINATES: bool> {
    table: &'a [Weight],
    indices: BoundedSlice<'a, u32>,
}

impl<'a> Masses<'a> {
    pub(crate) fn equal(by_later_siblings: &'a [Weight], unit_parents: bool) -> Self {
        Self::Equal(Equal { by_later_siblings, unit_parents })
    }

    pub(crate) fn listed(
        table: &'a [Weight],
        indices: BoundedSlice<'a, u32>,
        coordinates: bool,
    ) -> Self {
        match coordinates {
            true => Self::OfCoordinates(Listed { table, indices }),
            false => Self::OfSums(Listed { table, indices }),
        }
    }
}

/// What the kernels ask of [`Masses`], with its variant known when they are compiled.
pub(super) trait Weights: View {
    fn take_front(&mut self, nodes: usize) -> Self;
    /// The weight of `node`, which has `later_siblings` after it.
    fn of_node(&self, node: usize, later_siblings: usize) -> Weight;
    /// The weights of the `family`-th K nodes.
    fn of_family<const K: usize>(&self, family: usize) -> [Weight; K];
    /// Whether values are multiplied by [`Weight::sqrt_mass`] on their way in or out.
    fn scales_nodes(&self) -> bool;
    /// The factor on the total, or on the mean, of a family of `size`.
    fn parent_scale(&self, size: usize) -> f64;
}

impl View for Equal<'_> {
    #[inline(always)]
    fn has_families<const K: usize>(&self, _count: usize) -> bool {
        true
    }

    #[inline(always)]
    fn prefetch_family<const K: usize>(&self, _family: usize, _channels: usize) {}
}

impl Weights for Equal<'_> {
    #[inline(always)]
    fn take_front(&mut self, _nodes: usize) -> Self {
        *self
    }

    #[inline(always)]
    fn of_node(&self, _node: usize, later_siblings: usize) -> Weight {
        self.by_later_siblings[later_siblings]
    }

    #[inline(always)]
    fn of_family<const K: usize>(&self, _family: usize) -> [Weight; K] {
        std::array::from_fn(|sibling| Weight::new(1, (K - 1 - sibling) as u32))
    }

    #[inline(always)]
    fn scales_nodes(&self) -> bool {
        false
    }

    #[inline(always)]
    fn parent_scale(&self, size: usize) -> f64 {
        if self.unit_parents { (size as f64).sqrt().recip() } else { 1.0 }
    }
}

impl<const COORDINATES: bool> View for Listed<'_, COORDINATES> {
    #[inline(always)]
    fn has_families<const K: usize>(&self, count: usize) -> bool {
        self.indices.has_families::<K>(count)
    }

    #[inline(always)]
    fn prefetch_family<const K: usize>(&self, family: usize, channels: usize) {
        self.indices.prefetch_family::<K>(family, channels);
    }
}

impl<const COORDINATES: bool> Weights for Listed<'_, COORDINATES> {
    #[inline(always)]
    fn take_front(&mut self, nodes: usize) -> Self {
        Self { indices: self.indices.take_front(nodes), ..*self }
    }

    #[inline(always)]
    fn of_node(&self, node: usize, _later_siblings: usize) -> Weight {
        self.table[self.indices.at(node)]
    }

    #[inline(always)]
    fn of_family<const K: usize>(&self, family: usize) -> [Weight; K] {
        let rows = self.indices.rows::<K, _>(family, self.table, 1);
        std::array::from_fn(|sibling| rows[sibling][0])
    }

    #[inline(always)]
    fn scales_nodes(&self) -> bool {
        COORDINATES
    }

    #[inline(always)]
    fn parent_scale(&self, _size: usize) -> f64 {
        1.0
    }
}
