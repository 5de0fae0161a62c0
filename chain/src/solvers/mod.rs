//! Linear algebra on a graph's Laplacian: linear systems and eigenvalues.

pub mod dense;
mod dirichlet;
mod elimination;
pub(crate) mod harmonic;
pub(crate) mod low_spectrum;
pub(crate) mod multigrid;
mod system;
