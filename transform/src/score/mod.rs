//! The scores of a chain, and the comparison of clusterers by them.

pub(crate) mod comparison;
mod scorer;
mod signals;
pub(crate) mod statistics;

pub use self::scorer::{Curve, Scorer, Scores};
pub use self::signals::SignalKind;
