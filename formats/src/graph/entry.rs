//! An edge as a file lists it, before directions and repeats are merged.

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) weight: f64,
}

/// How a file is expected to list an undirected edge.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Listing {
    Once,
    BothWays,
}
