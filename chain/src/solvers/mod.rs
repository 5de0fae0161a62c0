//! Linear algebra on a graph's Laplacian: linear systems and eigenvalues.

pub mod dense;
mod elimination;
mod grounded;
pub(crate) mod harmonic;
pub(crate) mod low_spectrum;
pub(crate) mod multigrid;
