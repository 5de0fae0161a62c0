//! The colour conventions of figures: the palettes, the limits of a scale, and the colours of
//! clusters.
//!
//! The command draws with `fgt-plot` and the Python package with matplotlib. Both take these
//! decisions from here, so their figures agree. This crate is not public, and may change in any
//! release.
#![doc(hidden)]

mod clusters;
pub mod limits;
pub mod palette;

pub use clusters::cluster_colours;
