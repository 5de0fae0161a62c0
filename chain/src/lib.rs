//! Weighted graphs, clusterers and coarse-grained chains.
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
//! A *chain* is a sequence of ever coarser graphs, each made by clustering the one before. The
//! *vertices* are those of the original graph. A *node* belongs to any level, and its *mass* is the
//! number of vertices that it stands for.
//!
//! Levels are numbered as in the paper: 0 is the coarsest, and the finest, J, is the graph itself.

mod cancellation;
mod chain;
mod cluster;
mod error;
mod generate;
mod graph;
mod layout;
mod partition;
mod seed;
mod solvers;
mod sparse;
mod spec;

pub use cancellation::Cancellation;
pub use chain::{Chain, Coarsening, Quality};
pub use cluster::{Clusterer, KMedoids, Matching, Metis, Pairs, Random, Spectral, parse_clusterer};
pub use error::Error;
/// Another name for [`GraphFamily`].
#[doc(no_inline)]
pub use generate::GraphFamily as Family;
pub use generate::{Generated, GraphFamily};
pub use graph::{Distance, Graph};
pub use partition::{Members, Partition};
pub use seed::derive_seed;
pub use solvers::low_spectrum::LowSpectrum;

pub mod memory {
    //! Work that will not fit in memory is refused before it starts, with [`OutOfMemory`].
    //!
    //! The limit is the system's available memory, or what the process's control group has left if
    //! that is less, as under Slurm, systemd or Docker. The environment variable
    //! `FGT_MEMORY_LIMIT_MB` replaces that limit with a higher or a lower one. The limits of
    //! `ulimit -v` and `ulimit -d` apply in either case.

    pub use fgt_runtime::memory::OutOfMemory;
}

/// What the workspace's other crates use. It is not public, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::chain::coarsening::PAPER_RATIO;
    pub use crate::cluster::pairs::pairs_with_jitter;
    pub use crate::cluster::{CLUSTERERS, Registered, lock_metis, registered};
    pub use crate::generate::set_up_bytes;
    pub use crate::graph::locality::{local_order, renumbered_breadth_first};
    pub use crate::graph::reweighted;
    pub use crate::graph::symmetric::graph_from_symmetric_rows;
    pub use crate::layout::layout;
    pub use crate::partition::{noise_warning, partition_from_whole_numbers};
    pub use crate::seed::normal_values;
    pub use crate::solvers::dense;
    pub use crate::solvers::harmonic::interpolate;
    pub use crate::solvers::multigrid::tikhonov;
}
