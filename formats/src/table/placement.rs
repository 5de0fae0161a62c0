//! Copies each cell of a table to its vertex and channel.
//!
//! The result is a row-major array with a row for each vertex, so a value's index is `vertex *
//! channels + channel`. In every layout, that is the sum of an offset that depends only on the
//! cell's row and one that depends only on its column:
//!
//! | layout | a row's offset | a column's offset |
//! |---|---|---|
//! | rows | `vertex * channels` | `channel` |
//! | wide | `channel` | `vertex * channels` |
//! | long | `vertex * channels + channel` | 0 |
//!
//! One loop therefore reads all layouts, and the same offsets write a result back in the input's
//! layout.

use fgt_runtime::memory;

use super::{
    Layout, Roles, SIGNAL_FLAG, Sheet, Space, TIME_FLAG, UnknownIds, steps, with_default_names,
};
use crate::error::{Result, refuse};
use crate::gaps::Gaps;
use crate::text::{Numbers, heading};
use crate::time::{Entry, Steps};
use crate::{Decimal, Ids, Reader};

/// The offsets of a table's rows and columns. A cell belongs at the sum of its two offsets.
pub(crate) struct Placement {
    /// `(row, offset)` for each row that is used.
    pub(crate) rows: Vec<(usize, usize)>,
    /// `(column, offset)` for each column of values.
    pub(crate) columns: Vec<(usize, usize)>,
    /// The array's length.
    size: usize,
    /// Whether two cells may have the same index, as when a time step is repeated.
    may_overlap: bool,
    /// Degrees never reach a thousand, so a mark in them is decimal.
    are_degrees: bool,
}

impl Placement {
    /// The placement for `count` vertices, from `(row, vertex)` pairs and a column for each
    /// channel.
    pub(crate) fn of_rows(rows: &[(usize, usize)], roles: &Roles, count: usize) -> Self {
        let columns = &roles.values;
        Self {
            rows: rows.iter().map(|&(row, vertex)| (row, vertex * columns.len())).collect(),
            columns: columns.iter().copied().zip(0..).collect(),
            size: count * columns.len(),
            may_overlap: false,
            are_degrees: roles.space == Space::Degrees,
        }
    }

    /// The placement of a signal in any layout, and the channels that its labels give.
    pub(crate) fn of_signal(
        sheet: &Sheet,
        roles: &Roles,
        ids: &Ids,
        reader: &mut Reader,
    ) -> Result<(Self, Steps)> {
        let may_lack = reader.allows_gaps;
        let labels = steps::labels(sheet, &roles.time, reader);
        let entry =
            |row: usize, series| Entry { label: &labels[row], line: sheet.lines[row], series };
        let line = sheet.header.unwrap_or(0);
        let heading = |&column: &usize| Entry { label: sheet.heading(column), line, series: 0 };
        let vertices = match roles.layout {
            Layout::Wide => roles.vertex_columns(sheet, ids, may_lack)?,
            _ => roles.vertices(sheet, ids, UnknownIds::CanBeAdded, may_lack, reader)?,
        };
        // These are the columns or the rows that stand for the channels.
        let places: Vec<usize> = match (roles.layout, &reader.signal_columns[..]) {
            (Layout::Rows, _) => roles.values.clone(),
            (Layout::Wide, []) => (0..roles.skip_totals(sheet, ids, reader)).collect(),
            (Layout::Wide, names) => rows_named(names, &labels)?,
            (Layout::Long, _) => Vec::new(),
        };
        let entries: Vec<Entry<'_>> = match roles.layout {
            Layout::Rows => places.iter().map(heading).collect(),
            Layout::Wide => places.iter().map(|&row| entry(row, 0)).collect(),
            Layout::Long => vertices.iter().map(|&(row, vertex)| entry(row, vertex)).collect(),
        };
        let steps = Steps::new(&entries, roles.layout == Layout::Long, reader)?;

        let of_channels = places.into_iter().zip(steps.channels.iter().copied()).collect();
        let of_vertices = vertices.iter().map(|&(place, vertex)| (place, vertex * steps.count()));
        let (rows, columns) = match roles.layout {
            Layout::Rows => (of_vertices.collect(), of_channels),
            Layout::Wide => (of_channels, of_vertices.collect()),
            Layout::Long => {
                let cells = of_vertices.zip(&steps.channels);
                let rows = cells.map(|((row, offset), channel)| (row, offset + channel));
                (rows.collect(), vec![(roles.values[0], 0)])
            }
        };
        let size = ids.count().saturating_mul(steps.count());
        let may_overlap = steps.channels.len() > steps.given.len();
        Ok((Self { rows, columns, size, may_overlap, are_degrees: false }, steps))
    }

    /// Parses the cells into the array, which is NaN where no cell belongs. Also returns the
    /// table's decimal mark. Two cells with the same index must be equal, unless one is a gap.
    pub(crate) fn numbers(
        &self,
        sheet: &Sheet,
        gaps: &Gaps,
        reader: &Reader,
    ) -> Result<(Vec<f64>, Decimal)> {
        memory::ensure(8.0 * self.size as f64, || format!("a signal of {} values", self.size))?;
        let mut numbers = Numbers::new(reader.decimal, sheet.delimiter);
        let mut values = vec![f64::NAN; self.size];
        for &(row, row_offset) in &self.rows {
            let line = sheet.lines[row];
            for &(position, column_offset) in &self.columns {
                let value = sheet.columns[position].number(row, &mut numbers, gaps, line);
                let value = value.map_err(|error| error.about(&sheet.describe(position)))?;
                let index = row_offset + column_offset;
                if self.may_overlap && !values[index].is_nan() {
                    if !value.is_nan() && value != values[index] {
                        let other = self.first_line(sheet, index);
                        refuse!(line line; "{} has {value}, but line {other} has {} for the same vertex and time; remove one, or name all columns of the time with {}", sheet.describe(position), values[index], TIME_FLAG);
                    }
                    continue;
                }
                values[index] = value;
            }
        }
        let decimal = numbers.decimal();
        numbers.comma_proven |= self.are_degrees;
        numbers.point_proven |= self.are_degrees;
        numbers.finish()?;
        Ok((values, decimal))
    }

    /// The line of the first cell that belongs at `index`.
    fn first_line(&self, sheet: &Sheet, index: usize) -> usize {
        let holds = |row_offset: usize| {
            self.columns.iter().any(|&(_, offset)| row_offset + offset == index)
        };
        let first = self.rows.iter().find(|&&(_, row_offset)| holds(row_offset));
        first.map_or(0, |&(row, _)| sheet.lines[row])
    }
}

/// The rows of a wide table that the user selects by `names`. A row without a label has its default
/// name, such as `value2`.
fn rows_named(names: &[String], labels: &[String]) -> Result<Vec<usize>> {
    let labels = with_default_names(labels.to_vec());
    let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
    heading::find_all(SIGNAL_FLAG, names, &labels)
}
