//! What a table means. Signals, coordinates, points and chains share one rule, in files and in Python:
//!
//! 1. Labels decide. Ids and times place each value, and a read stops if they cannot be matched.
//! 2. Position is for data without labels. A column that might be a label, but is not taken for one,
//!    draws a warning.
//! 3. Every read leaves a [`Summary`] of what it took.
//!
//! Text becomes a [`Sheet`] of columns, [`Roles::of`] says what each column is for, and a [`Placement`]
//! takes each cell to its vertex and channel.

mod axes;
mod column;
mod header;
mod key;
mod placement;
mod roles;
mod sheet;
mod steps;
mod summary;
mod wide;

pub(crate) use self::axes::{COORDINATE_FLAG, Space};
pub use self::column::Column;
pub(crate) use self::placement::{Placement, Unknown};
pub(crate) use self::roles::{Layout, Purpose, Roles, SIGNAL_FLAG};
pub use self::sheet::Sheet;
pub use self::summary::Summary;
