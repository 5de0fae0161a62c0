//! The `fgt` command, and a way to run its clustering study on clusterers of your own.
//!
//! ```no_run
//! use fgt::Comparison;
//! use fgt_transform::{Matching, Random};
//!
//! let comparison = Comparison::default()
//!     .clusterer("matching", Matching::default())
//!     .clusterer("random", Random::default());
//! println!("{}", comparison.quick().write("comparison".as_ref())?);
//! # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
//! ```
//!
//! For the transforms themselves, depend on [`fgt_transform`].

mod backend;
mod builtin;
mod commands;
mod comparison;
mod figures;
mod report;
mod studies;
mod system;
mod tables;

pub use commands::run;
pub use comparison::Comparison;

/// The manual's Rust examples, as doctests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/mathematics.md")]
#[doc = include_str!("../../docs/tutorial.md")]
struct Manual;
