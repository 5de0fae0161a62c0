//! The command's flags that override a guess about a table. Messages name them as the remedy.

pub(crate) const COORDINATE_FLAG: &str = "--coord-columns";
pub(super) const ID_FLAG: &str = "--id-column";
pub(crate) const SIGNAL_FLAG: &str = "--signal-columns";
pub(super) const TIME_FLAG: &str = "--time-column";

/// The value of [`ID_FLAG`] which says that no column holds ids, so the rows are in vertex order.
pub(super) const NO_ID_COLUMN: &str = "none";
