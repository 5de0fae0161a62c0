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
#[doc(hidden)]
pub mod cost;
mod error;
mod fourier;
mod haar;
mod kernel;
mod kind;
mod laplacian;
mod real;
mod values;

pub use basis::{Basis, Buffers, Call};
pub use error::Error;
pub use fourier::{Fourier, spoc, support};
pub use haar::{Haar, HaarVariant, TreeLevel};
pub use kernel::Kernel;
pub use kind::BasisKind;
pub use laplacian::{Eigenbasis, Laplacian};
pub use real::Real;
#[doc(hidden)]
pub use {
    haar::{BandFilters, FusedBand, Fusion, Route},
    kernel::Isa,
    real::carve,
    values::{Values, ValuesMut},
};
