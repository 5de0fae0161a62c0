//! Turns a table into values on the vertices of a graph.
//!
//! People's tables have any headings, any order of rows, and columns that are not data. A heading
//! that we did not foresee must never change a result without the user seeing it. So signals,
//! coordinates, points and chains are all read by one rule, from files and from Python alike. In
//! it, a *label* is a vertex's id or a time.
//!
//! 1. **Labels decide.** If the table has ids or times, they say where each value belongs. If they
//!    cannot be matched, the read stops with an error.
//! 2. **Position is for data without labels.** Only then is row i taken as vertex i. A column that
//!    might hold labels, but is not used as such, causes a warning that names the flag.
//! 3. **Say what was read.** A read of a signal, coordinates or points leaves a [`Summary`] of the
//!    columns that it used and left out.
//! 4. **Decide once.** Only [`Roles::of`] says what a column is for. It judges by the cells before
//!    the headings, since cells can be checked against the graph.
//! 5. **Each guess has a flag** that overrides it (see [`flags`]).
//!
//! A read has four stages:
//!
//! 1. [`header`] separates titles, the header and units from the data, which becomes a [`Sheet`] of
//!    columns.
//! 2. [`roles`] decides what each column is for. Start there: it has a worked example.
//! 3. [`join`] matches the rows, or the columns, to the vertices.
//! 4. [`placement`] copies each cell to its vertex and channel.

mod column;
mod header;
mod join;
mod placement;
mod roles;
mod sheet;
mod steps;
mod summary;

pub use self::column::Column;
pub(crate) use self::join::UnknownIds;
pub(crate) use self::placement::Placement;
pub(crate) use self::roles::{Layout, Roles, Space};
pub use self::sheet::Sheet;
use self::steps::Part;
pub use self::summary::Summary;

/// Replaces each empty label with its channel's default name.
pub(crate) fn with_default_names(labels: Vec<String>) -> Vec<String> {
    let defaults = default_names(labels.len());
    let choose = |(label, default): (String, _)| if label.is_empty() { default } else { label };
    labels.into_iter().zip(defaults).map(choose).collect()
}

/// Returns `value` for a single column, and `value1`, `value2`, … for several.
pub(crate) fn default_names(columns: usize) -> Vec<String> {
    (1..=columns)
        .map(|column| if columns == 1 { "value".into() } else { format!("value{column}") })
        .collect()
}

/// What a table is read for, which decides the kinds of column that are looked for in it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// Values on the vertices of a graph.
    Signal,
    /// Where to draw the vertices of a graph.
    Coordinates,
    /// Points from which a graph is yet to be made, so that there are no ids to match.
    Points,
    /// Each vertex's cluster at each level of a chain.
    Chain,
}

pub(crate) const COORDINATE_FLAG: &str = "--coord-columns";
const ID_FLAG: &str = "--id-column";
pub(crate) const SIGNAL_FLAG: &str = "--signal-columns";
const TIME_FLAG: &str = "--time-column";

/// The value of [`ID_FLAG`] which says that no column holds ids, so the rows are in vertex order.
const NO_ID_COLUMN: &str = "none";
