//! Weighted graphs, clustering back ends and coarse-grained chains.
//!
//! ```
//! use fgt_chain::{Chain, Coarsening, Family, Matching};
//!
//! let graph = "grid".parse::<Family>()?.generate(400, 0)?.graph;
//! let chain = Chain::build(&graph, &Matching::default(), &Coarsening::default(), 0)?;
//! assert_eq!(chain.sizes(), [400, 160, 64, 26]);
//! # Ok::<(), fgt_chain::Error>(())
//! ```
//!
//! Levels are numbered as in the paper: 0 is the coarsest, and the finest, J, is the graph itself.

mod chain;
mod cluster;
mod coarsening;
mod components;
#[doc(hidden)]
pub mod dense;
mod error;
mod generate;
mod graph;
mod locality;
mod low_spectrum;
pub mod memory;
mod mirror;
mod multigrid;
mod partition;
mod quality;
mod rows;
mod seed;
mod spec;

pub use chain::Chain;
pub use cluster::{Clusterer, KMedoids, Matching, Metis, Random, Spectral, parse_clusterer};
pub use coarsening::Coarsening;
pub use error::Error;
pub use generate::{Family, Generated};
pub use graph::Graph;
pub use low_spectrum::LowSpectrum;
pub use partition::{Members, Partition};
pub use quality::Quality;
pub use seed::derive_seed;
