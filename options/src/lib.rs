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

/// The command or the Python package, as far as messages need to know it.
pub trait FrontEnd: Sync {
    /// The option with the flag `--name`, as its users type it.
    fn option(&self, name: &str) -> String;

    /// The same option with a value.
    fn setting(&self, name: &str, value: &str) -> String;

    /// Shows a warning at once, since long work may follow.
    fn warn(&self, message: String);
}
