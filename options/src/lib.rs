//! What users' options mean: their names, defaults, conflicts and warnings.
//!
//! The command and the Python package only parse their arguments into the structs here, so the two
//! cannot drift apart. This crate is not public, and may change in any release.
#![doc(hidden)]

mod applications;
mod chain;
mod error;
mod framelet;
mod markers;
pub mod names;
mod points;
mod transform;

pub use applications::{
    DEFAULT_CHAINS, DEFAULT_KEEP, DenoiseOptions, compress, count_gaps, denoise, fill,
};
pub use chain::{ChainOptions, Depth};
pub use error::{Error, Result};
pub use framelet::{find_band, find_row};
pub use points::{DEFAULT_NEIGHBOURS, graph_from_points};
pub use transform::{DEFAULT_HIGH_PASSES, DEFAULT_SCALES, DecimatedOptions, UndecimatedOptions};

/// The command or the Python package. Each spells options in its own way, and shows warnings in its
/// own way, so messages are built through this trait.
pub trait FrontEnd: Sync {
    /// The option `name` as this front end's users type it: `--high-passes` in the command, for
    /// example.
    fn option(&self, name: &str) -> String;

    /// The option `name` with `value`, as this front end's users type it.
    fn setting(&self, name: &str, value: &str) -> String;

    /// Shows a warning at once, since long work may follow.
    fn warn(&self, message: String);
}
