//! The scores of a chain, and the comparison of clusterers by them and by their times.

mod comparison;
mod entrant;
mod fit;
mod scorer;
mod signals;
mod statistics;
pub mod verdict;

pub use self::comparison::{Compared, Comparison, DEFAULT_REPEATS, Outcome, Rules, Trial};
pub use self::entrant::{ChainTimes, Entrant};
pub use self::fit::{PowerLaw, net_power_law, power_law};
pub use self::scorer::{Curve, DEFAULT_SCORED_SHARE, Scorer, Scores};
pub use self::signals::SignalKind;
pub use self::statistics::{Estimate, mean_and_deviation, quantile};
