//! A program that uses every public item that release 2 added, a module for each crate.
//!
//! Bindings spell out their types, and enums that cannot grow are matched without a wildcard, since
//! a user's program may do either.

mod chain;
mod formats;
#[cfg(feature = "gnn")]
mod gnn;
mod plot;
mod transform;

use std::fmt::Debug;

use fgt_transform::{Bank, Chain, Graph, Transform};

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

// A call to one of these compiles only if the type has the traits.
fn is_shareable<T: Debug + Clone + Send + Sync>() {}
fn is_comparable<T: Debug + Clone + Send + Sync + PartialEq>() {}
fn is_plain<T: Debug + Copy + Send + Sync + Eq>() {}

/// A path of four vertices, and its two halves.
fn chain() -> Chain {
    Chain::from_parents(&path(), vec![vec![0, 0, 1, 1]]).unwrap()
}

fn path() -> Graph {
    Graph::from_edges(4, (0..3).map(|vertex| (vertex, vertex + 1, 1.0))).unwrap()
}

fn transform() -> Transform {
    Transform::haar(&chain(), &Bank::sharp()).unwrap()
}
