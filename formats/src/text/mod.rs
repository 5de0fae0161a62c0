//! Text as people and spreadsheets save it: the one place that decodes it and cuts it into cells.

mod cells;
mod decode;
mod keyed;
mod number;
mod table;

pub use cells::{guard_formula, unguard_formula};
pub(crate) use cells::{is_missing, quote};
pub(crate) use decode::decode;
pub(crate) use keyed::Keyed;
pub(crate) use number::{Numbers, is_number};
pub(crate) use table::{Row, Table};
