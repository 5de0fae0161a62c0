//! How coefficients are indexed, and where each band lies among them.

use std::ops::Range;
use std::sync::Arc;

use fgt_filters::Band;

/// What a band's coefficients are indexed by.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Domain {
    /// By node: the inner products with the framelets.
    #[default]
    Vertex,
    /// By basis vector: the spectrum times the band's generator. Cheaper, and what the paper's
    /// Algorithms 6 and 7 compute.
    Spectral,
}

/// Each band with its rows in the flat buffer.
pub(crate) type Layout = Arc<[(Band, Range<usize>)]>;

/// Lays out `bands`, each with its number of rows, one after another.
pub(crate) fn layout(bands: impl Iterator<Item = (Band, usize)>) -> Layout {
    let mut ranges = Vec::new();
    let mut start = 0;
    for (band, rows) in bands {
        ranges.push((band, start..start + rows));
        start += rows;
    }
    ranges.into()
}
