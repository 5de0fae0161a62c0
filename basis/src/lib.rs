//! Orthonormal bases on a coarse-grained chain, and their Fourier transforms.
//!
//! ```
//! use fgt_basis::{Fourier, Haar};
//! use fgt_chain::{Chain, Graph};
//!
//! let path = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)])?;
//! let haar = Haar::new(&Chain::from_parents(&path, vec![vec![0, 0, 1, 1]])?);
//! let spectrum = Fourier::new(&haar).dft(&[3.0, 3.0, 3.0, 3.0], 1)?;
//! assert_eq!(spectrum, [6.0, 0.0, 0.0, 0.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Signals are slices of `f64` or `f32`: a row for each node, a column for each channel, row-major.

mod basis;
mod cost;
mod error;
mod filtering;
mod fourier;
mod haar;
mod kernel;
mod laplacian;
mod real;
mod registry;
mod smooth;
mod stored;
mod values;

pub use basis::{Basis, Call};
pub use error::Error;
pub use fourier::{Fourier, spoc, support};
pub use haar::{Haar, HaarVariant, TreeLevel};
pub use kernel::Kernel;
pub use laplacian::{Eigenbasis, Laplacian};
pub use real::{Buffers, Real};
pub use registry::BasisKind;
pub use smooth::Smooth;

/// What the workspace's other crates use. It is not public, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cost::Cost;
    pub use crate::error::{check_length, check_scratch};
    pub use crate::filtering::Bands;
    pub use crate::haar::floor;
    pub use crate::kernel::vectorised;
    pub use crate::laplacian::eigenbasis::scaled_eigenbasis;
    pub use crate::real::{are_below, take_scratch};
    pub use crate::registry::{
        Facts, as_eigenbasis, as_haar, as_smooth, facts, facts_of, load, store,
    };
    pub use crate::smooth::{smooth_on_tree, tree_of_smooth};
    pub use crate::stored::{StoredArray, StoredArrays, StoredBasis};
}
