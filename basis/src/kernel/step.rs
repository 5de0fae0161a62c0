//! A tile's families at one level, as the kernels read them.

use super::{Isa, Masses};

/// Consecutive families of one size.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Group {
    pub(crate) size: u32,
    pub(crate) count: u32,
}

/// The families of one level of one tile, in groups of one size. Their nodes and their totals are
/// numbered in that order.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub(crate) groups: &'a [Group],
    /// Where each family's details start among the step's, which are in the spectrum's order.
    pub(crate) first_details: &'a [u16],
    pub(crate) masses: Masses<'a>,
    pub(crate) channels: usize,
    pub(crate) isa: Isa,
    /// Whether the transform is too large for the cache, so that prefetching pays.
    pub(crate) large: bool,
}

/// The part of a [`Step`] that one [`Group`] makes up.
#[derive(Clone, Copy)]
pub(super) struct Families<'a> {
    pub(super) size: usize,
    pub(super) first_details: &'a [u16],
    pub(super) channels: usize,
    pub(super) prefetches: bool,
}

impl Families<'_> {
    pub(super) fn count(&self) -> usize {
        self.first_details.len()
    }

    pub(super) fn node_count(&self) -> usize {
        self.size * self.count()
    }
}

impl<'a> Step<'a> {
    #[inline(always)]
    pub(super) fn by_size(&self) -> impl Iterator<Item = Families<'a>> {
        let Self { groups, mut first_details, channels, large, .. } = *self;
        groups.iter().map(move |group| Families {
            size: group.size as usize,
            channels,
            prefetches: large,
            first_details: first_details
                .split_off(..group.count as usize)
                .expect("each family has a first detail"),
        })
    }
}
