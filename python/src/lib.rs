//! The native module `fgt_transform._native`, which offers the Rust libraries to Python.
//!
//! It takes and returns flat arrays. The Python modules in `python/fgt_transform` give the arrays
//! their shapes and hold the users' documentation, and `_native.pyi` there lists the types.

mod applications;
mod arrays;
mod batch;
mod chain;
mod comparison;
mod convolution;
mod drawing;
mod failure;
mod files;
mod forks;
mod graph;
#[cfg(target_os = "linux")]
mod metis_signals;
mod options;
mod parts;
mod plan;
mod signal;
mod tables;
mod transform;
mod workers;

// The module needs the GIL. The lock on its thread pools is only taken with the GIL held, which is
// what keeps a fork from copying that lock while another thread has it.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    use fgt_frontend::names;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        applications::{compress, denoise, fill},
        batch::{apply_each, held_bytes, split_batch},
        chain::Chain,
        comparison::{compare, scaling},
        convolution::{Convolution, generators},
        drawing::{Drawing, colour_limits, palettes},
        files::{
            add_isolated, load_bands, read_chain, read_graph, read_signal, save_bands, save_chain,
            save_graph,
        },
        forks::{after_fork, before_fork},
        graph::Graph,
        graph::Mesh,
        parts::{framelet, parts, variance_shares},
        plan::{decimated, eigenvalue_bound, of_functions, undecimated},
        tables::{join_signal, take_points, unknown_ids},
        transform::Transform,
        workers::set_threads,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        fgt_runtime::threads::forbid_global_pool();
        module.add("BANKS", names::bank_list())?;
        module.add("BASES", names::basis_list())?;
        module.add("CLUSTERERS", names::clusterer_list())
    }

    #[pymodule_export]
    const DEFAULT_CHAINS: usize = fgt_frontend::DEFAULT_CHAINS;
    #[pymodule_export]
    const DEFAULT_HIGH_PASSES: usize = fgt_frontend::DEFAULT_HIGH_PASSES;
    #[pymodule_export]
    const DEFAULT_KEEP: f64 = fgt_frontend::DEFAULT_KEEP;
    #[pymodule_export]
    const DEFAULT_NEIGHBOURS: usize = fgt_frontend::DEFAULT_NEIGHBOURS;
    #[pymodule_export]
    const DEFAULT_REPEATS: usize = fgt_frontend::score::DEFAULT_REPEATS;
    #[pymodule_export]
    const DEFAULT_SCALES: usize = fgt_frontend::DEFAULT_SCALES;
    #[pymodule_export]
    const DEFAULT_SCORED_SHARE: f64 = fgt_frontend::score::DEFAULT_SCORED_SHARE;
    #[pymodule_export]
    const MAX_DRAWN_DECIBELS: f64 = fgt_drawing::limits::MAX_DRAWN_DECIBELS;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
