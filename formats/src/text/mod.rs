//! Decodes text as people and spreadsheets save it, and splits it into rows and cells.
//!
//! [`mod@decode`] handles encodings and line ends, [`delimiter`] detects the delimiter, [`cells`]
//! and [`rows`] split the text, and [`table`] separates comments and titles from data. [`number`]
//! and [`heading`] interpret single cells. Nothing here knows about graphs.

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
