//! The scores of a chain, and the comparison of clusterers by them.

mod comparison;
mod scorer;
mod signals;
mod statistics;

pub use self::comparison::{Compared, ComparedScore, Comparison, DEFAULT_REPEATS, Trial};
pub use self::scorer::{Curve, Scorer, Scores};
pub use self::signals::SignalKind;
pub use self::statistics::{Estimate, mean_and_deviation, student_95};
