//! Converts between a struct and a line of CSV.
//!
//! All kinds of rows share a few small functions, which compile far faster than the code that serde
//! would derive for each.

use anyhow::{Context, Result};
use csv::StringRecord;

/// A kind of row, with the file that holds it. [`rows!`] implements it.
pub(crate) trait Row: Sized {
    const FILE: &'static str;
    const COLUMNS: &'static [&'static str];

    fn cells(&self) -> Vec<String>;

    fn parse(header: &StringRecord, record: &StringRecord) -> Result<Self>;
}

/// A value that one column can hold.
pub(crate) trait Cell: Sized {
    fn text(&self) -> String;

    /// `text` is `None` if the table has no such column.
    fn parse(text: Option<&str>) -> Result<Self>;
}

macro_rules! cells {
    ($form:literal: $($kind:ty),+) => {$(
        impl Cell for $kind {
            fn text(&self) -> String {
                format!($form, self)
            }

            fn parse(text: Option<&str>) -> Result<Self> {
                let text = text.context("it is missing")?;
                text.parse().with_context(|| format!("cannot read '{text}'"))
            }
        }
    )+};
}

cells!("{}": String, bool, u32, u64, usize);
// The shortest text that reads back exactly, with an exponent where that is shorter.
cells!("{:?}": f32, f64);

/// `None` stands for an empty cell, or for a column that an older table lacks.
impl<T: Cell> Cell for Option<T> {
    fn text(&self) -> String {
        self.as_ref().map_or_else(String::new, T::text)
    }

    fn parse(text: Option<&str>) -> Result<Self> {
        text.filter(|text| !text.is_empty()).map(|text| T::parse(Some(text))).transpose()
    }
}

/// Parses the value of `record` in `column`. It is not inlined, so that each kind of row adds
/// little code.
#[inline(never)]
pub(crate) fn cell<T: Cell>(
    header: &StringRecord,
    record: &StringRecord,
    column: &str,
) -> Result<T> {
    let place = header.iter().position(|name| name == column);
    T::parse(place.and_then(|place| record.get(place))).with_context(|| format!("column {column}"))
}

/// Defines structs whose fields are the columns of a file.
macro_rules! rows {
    ($($(#[$doc:meta])* $name:ident in $file:literal { $($field:ident: $kind:ty),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Default, PartialEq)]
        pub(crate) struct $name {
            $(pub(crate) $field: $kind),*
        }

        impl $crate::tables::Row for $name {
            const FILE: &'static str = $file;
            const COLUMNS: &'static [&'static str] = &[$(stringify!($field)),*];

            fn cells(&self) -> Vec<String> {
                vec![$($crate::tables::row::Cell::text(&self.$field)),*]
            }

            fn parse(header: &csv::StringRecord, record: &csv::StringRecord) -> anyhow::Result<Self> {
                Ok(Self { $($field: $crate::tables::row::cell(header, record, stringify!($field))?),* })
            }
        }
    )*};
}

pub(crate) use rows;
