//! Text as people and spreadsheets save it: the one place that decodes it and cuts it into cells.

mod cells;
mod decode;
mod delimiter;
pub(crate) mod heading;
mod number;
mod rows;
mod table;

pub use cells::{guard_formula, unguard_formula};
pub(crate) use cells::{is_missing, is_text, quote};
pub(crate) use decode::decode;
pub use decode::decode_unicode;
pub(crate) use number::{Numbers, fortran_number, is_number};
pub(crate) use rows::Row;
pub(crate) use table::Table;
