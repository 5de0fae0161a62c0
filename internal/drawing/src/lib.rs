//! What is where in a figure, and in which colour: palettes, the limits of a scale, the colours of
//! clusters, the date line, and the view of a surface.
//!
//! The command draws with `fgt-plot` and the Python package with matplotlib. Both take these
//! decisions from here, so their figures agree. This crate is not public, and may change in any
//! release.

mod clusters;
pub mod globe;
pub mod limits;
pub mod palette;
mod places;
mod raster;
mod surface;
mod view;

pub use clusters::cluster_colours;
pub use places::{Drawing, Places};
pub use raster::{Colours, Image};
pub use surface::{MAX_CLOUD_WITH_EDGES, Surface};
pub use view::View;
