//! Weighted graphs, clustering back ends and coarse-grained chains.
//!
//! ```
//! use fgt_chain::{Chain, Coarsening, GraphFamily, Matching};
//!
//! let graph = "grid".parse::<GraphFamily>()?.generate(400, 0)?.graph;
//! let chain = Chain::build(&graph, &Matching::default(), &Coarsening::default(), 0)?;
//! assert_eq!(chain.sizes(), [400, 160, 64, 26]);
//! # Ok::<(), fgt_chain::Error>(())
//! ```
//!
//! Levels are numbered as in the paper: 0 is the coarsest, and the finest, J, is the graph itself.

mod adjacency;
mod cancellation;
mod chain;
mod cluster;
mod coarsening;
mod components;
mod contraction;
#[doc(hidden)]
pub mod dense;
mod error;
mod generate;
mod graph;
mod harmonic;
mod locality;
mod low_spectrum;
pub mod memory;
mod mirror;
mod multigrid;
mod nearest;
mod partition;
#[doc(hidden)]
pub mod prefetch;
mod quality;
mod row_sums;
mod rows;
mod seed;
#[doc(hidden)]
pub mod signals;
mod spec;
mod symmetric;

pub use cancellation::Cancellation;
pub use chain::Chain;
#[doc(hidden)]
pub use cluster::PartialChain;
pub use cluster::{Clusterer, KMedoids, Matching, Metis, Random, Spectral, parse_clusterer};
pub use coarsening::Coarsening;
pub use error::Error;
/// Another name for [`GraphFamily`].
#[doc(no_inline)]
pub use generate::GraphFamily as Family;
pub use generate::{Generated, GraphFamily};
pub use graph::Graph;
pub use low_spectrum::LowSpectrum;
pub use nearest::Distance;
pub use partition::{Members, Partition};
pub use quality::Quality;
pub use seed::derive_seed;
