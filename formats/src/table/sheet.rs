//! A table as plain columns, before any of them has a role.

use fgt_runtime::memory;

use super::header::take_preamble;
use super::{Column, Purpose};
use crate::error::{Result, listed, refuse, shown};
use crate::gaps::Gaps;
use crate::text::{Table, heading};
use crate::{Ids, Reader};

/// Columns of equal length, from a file or from a program.
pub struct Sheet {
    pub(crate) columns: Vec<Column>,
    /// Each row's line in its file, or its number from 1 if the table came from a program.
    pub(crate) lines: Vec<usize>,
    /// The header's line, if there is a header. It is 0 if the table came from a program.
    pub(crate) header: Option<usize>,
    /// The titles, the header and the units, as they were written.
    pub(crate) preamble: Vec<Vec<String>>,
    pub(crate) delimiter: char,
}

impl Sheet {
    /// Makes a sheet from a program's columns, such as those of a DataFrame.
    ///
    /// # Errors
    /// Returns an error if there are no rows, or if the columns differ in length.
    pub fn new(columns: Vec<Column>) -> Result<Self> {
        let rows = columns.first().map_or(0, Column::len);
        if rows == 0 || columns.iter().any(|column| column.len() != rows) {
            refuse!("a table needs rows, and as many in every column");
        }
        let lines = (1..=rows).collect();
        Ok(Self { columns, lines, header: Some(0), preamble: Vec::new(), delimiter: ',' })
    }

    /// Removes the preamble from `table`, and reads its other rows into columns.
    pub(crate) fn parse(
        mut table: Table<'_>,
        ids: &Ids,
        purpose: Purpose,
        reader: &mut Reader,
    ) -> Result<Self> {
        let all_rows = table.row_count()?;
        let (header, preamble) = take_preamble(&mut table, all_rows, ids, purpose, reader)?;
        let width = header.as_ref().map_or_else(|| table.span(), |header| header.span);
        memory::ensure((24.0 * all_rows as f64 + 200.0) * width as f64, || {
            format!("a table of {all_rows} rows and {width} columns")
        })?;
        let heading = |position| header.as_ref().map_or("", |header| header.cell(position));
        let mut columns: Vec<Column> =
            (0..width).map(|position| Column::empty(heading(position))).collect();
        let gaps = Gaps::of(reader);
        let mut lines = Vec::new();
        table.for_each(|row| {
            if row.cells.len() > width {
refuse!(line row.line; "there are {} cells, but the table has {width} columns", row.cells.len());
}
            lines.push(row.line);
            for (position, column) in columns.iter_mut().enumerate() {
                column.push(row.cell(position), &gaps);
            }
            Ok(())
        })?;
        let header = header.map(|header| header.line);
        Ok(Self { columns, lines, header, preamble, delimiter: table.delimiter })
    }

    pub(crate) fn row_count(&self) -> usize {
        self.lines.len()
    }

    pub(crate) fn width(&self) -> usize {
        self.columns.len()
    }

    /// The column's heading, which is empty if it has none.
    pub(crate) fn heading(&self, column: usize) -> &str {
        &self.columns[column].heading
    }

    pub(crate) fn describe(&self, column: usize) -> String {
        self.columns[column].describe(column)
    }

    /// The names of the first few `columns`, for a message.
    pub(crate) fn list(&self, columns: &[usize]) -> String {
        listed(columns.iter().map(|&column| shown(&self.columns[column].name(column))), 8)
    }

    /// The positions of the columns `names`, which the user gave with `flag`.
    pub(super) fn find(&self, flag: &str, names: &[String]) -> Result<Vec<usize>> {
        let headings: Vec<&str> = (0..self.width()).map(|column| self.heading(column)).collect();
        heading::find_all(flag, names, &headings)
    }
}
