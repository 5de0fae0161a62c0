//! Fast framelet transforms on graphs, after *Decimated Framelet System on Graphs and Fast
//! G-Framelet Transforms* (Zheng, Zhou, Wang and Zhuang).
//!
//! ```
//! use fgt_transform::{Bank, Chain, Coarsening, Graph, Matching, Transform};
//!
//! let ring = Graph::from_edges(100, (0..100).map(|i| (i, (i + 1) % 100, 1.0)))?;
//! let signal: Vec<f64> = (0..100).map(|i| (f64::from(i) / 8.0).sin()).collect();
//! let chain = Chain::build(&ring, &Matching::default(), &Coarsening::default(), 0)?;
//! let transform = Transform::haar(&chain, &Bank::sharp())?;
//! let coefficients = transform.decompose(&signal, 1)?;
//! let rebuilt = transform.reconstruct(&coefficients)?;
//! assert!(signal.iter().zip(&rebuilt).all(|(a, b)| (a - b).abs() < 1e-14));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Throughout, N is the graph's number of vertices, and K a transform's number of coefficients in
//! one channel. Numbered algorithms and sections are the paper's.
//!
//! This is the one crate to depend on: it re-exports the common items of the crates beneath it, and
//! those crates whole as [`chain`], [`basis`] and [`filters`].

mod atoms;
mod coefficients;
mod compress;
mod convolution;
mod dct;
mod denoise;
mod error;
mod fill;
mod functions;
#[doc(hidden)]
pub mod internal;
mod laplacian;
pub mod operators;
mod origin;
mod polynomial;
mod pooling;
mod recipe;
mod shares;
mod transform;
mod undecimated;

pub use coefficients::{Coefficients, Domain};
pub use compress::{Budget, Compressed, approximation_errors, compress};
pub use convolution::{Convolution, Gradients};
pub use denoise::{Denoised, Denoiser, Noise, Rule};
pub use error::Error;
pub use fgt_basis::{self as basis, Basis, BasisKind, Fourier, Haar, Laplacian, Real, Smooth};
pub use fgt_chain::{
    self as chain, Chain, Clusterer, Coarsening, Family, Graph, GraphFamily, KMedoids, Matching,
    Metis, Pairs, Partition, Random, Spectral,
};
pub use fgt_filters::{self as filters, Band, Bank, Dyadic, FilterBank};
pub use fill::{Filled, Filler};
pub use functions::Filter;
pub use laplacian::{LaplacianKind, eigenvalue_bound};
pub use pooling::Pooling;
pub use recipe::Recipe;
pub use transform::Transform;
pub use undecimated::Accuracy;
