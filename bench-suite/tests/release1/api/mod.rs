//! A program that names and uses every public item of release 1, a module for each crate.
//!
//! Bindings spell out their types, structs with public fields are built by literal, and enums that
//! cannot grow are matched without a wildcard: each is something that a user's program may do.

/// Compiles only if each type has the traits. It is also `Send` and `Sync`, as every type was.
macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn check<T: ?Sized + Send + Sync + $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}

mod basis;
mod chain;
mod command;
mod filters;
mod formats;
#[cfg(feature = "gnn")]
mod gnn;
mod transform;

use fgt_chain::{Chain, Graph};

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

const SIGNAL: [f64; 4] = [1.0, 3.0, 6.0, 8.0];

fn path() -> Graph {
    Graph::from_edges(4, [(0, 1, 2.0), (1, 2, 1.0), (2, 3, 2.0)]).unwrap()
}

/// The path, and its two halves.
fn halves() -> Chain {
    Chain::from_parents(&path(), vec![vec![0, 0, 1, 1]]).unwrap()
}

fn energy(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}
