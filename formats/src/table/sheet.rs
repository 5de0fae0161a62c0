//! A table as columns, before they have any meaning.

use fgt_transform::chain::internal::memory;

use super::header::{Top, take_top};
use super::{Column, Purpose};
use crate::error::{Result, refuse, shown};
use crate::gaps::Gaps;
use crate::text::{Table, heading};
use crate::{Ids, Reader};

/// Columns of equal length, from a file or from a program.
pub struct Sheet {
    pub(crate) columns: Vec<Column>,
    /// Each row's line in its file, or its number from 1.
    pub(crate) lines: Vec<usize>,
    /// The header's line, if there is one.
    pub(crate) header: Option<usize>,
    /// The titles, the header and the units, as they were written.
    pub(crate) top: Vec<Vec<String>>,
    pub(crate) delimiter: char,
}

impl Sheet {
    /// A table that a program holds.
    ///
    /// # Errors
    /// No rows, or columns of different lengths.
    pub fn new(columns: Vec<Column>) -> Result<Self> {
        let rows = columns.first().map_or(0, Column::len);
        if rows == 0 || columns.iter().any(|column| column.len() != rows) {
            refuse!("a table needs rows, and as many in every column");
        }
        Ok(Self {
            columns,
            lines: (1..=rows).collect(),
            header: Some(0),
            top: Vec::new(),
            delimiter: ',',
        })
    }

    pub(crate) fn parse(
        text: &str,
        ids: &Ids,
        purpose: Purpose,
        reader: &mut Reader,
    ) -> Result<Self> {
        Self::of_table(Table::new(text, None)?, ids, purpose, reader)
    }

    pub(crate) fn of_table(
        mut table: Table<'_>,
        ids: &Ids,
        purpose: Purpose,
        reader: &mut Reader,
    ) -> Result<Self> {
        let all_rows = table.row_count()?;
        let Top { header, rows: top } = take_top(&mut table, all_rows, ids, purpose, reader)?;
        let width = header.as_ref().map_or_else(|| table.span(), |header| header.span);
        memory::ensure((24.0 * all_rows as f64 + 200.0) * width as f64, || {
            format!("a table of {all_rows} rows and {width} columns")
        })?;
        let heading = |place| header.as_ref().map_or("", |header| header.cell(place));
        let mut columns: Vec<Column> =
            (0..width).map(|place| Column::empty(heading(place))).collect();
        let gaps = Gaps::of(reader);
        let mut lines = Vec::new();
        table.for_each(|row| {
            row.check_width(width)?;
            lines.push(row.line);
            for (place, column) in columns.iter_mut().enumerate() {
                column.push(row.cell(place), &gaps);
            }
            Ok(())
        })?;
        Ok(Self {
            columns,
            lines,
            header: header.map(|header| header.line),
            top,
            delimiter: table.delimiter,
        })
    }

    pub(crate) fn row_count(&self) -> usize {
        self.lines.len()
    }

    pub(crate) fn width(&self) -> usize {
        self.columns.len()
    }

    /// Empty if there is none.
    pub(crate) fn heading(&self, column: usize) -> &str {
        &self.columns[column].heading
    }

    pub(crate) fn describe(&self, column: usize) -> String {
        self.columns[column].describe(column)
    }

    /// Some columns as a message lists them.
    pub(crate) fn list(&self, columns: &[usize]) -> String {
        const MOST: usize = 8;
        let names =
            columns.iter().take(MOST).map(|&column| shown(&self.columns[column].name(column)));
        let more = if columns.len() > MOST { ", …" } else { "" };
        names.collect::<Vec<_>>().join(", ") + more
    }

    /// The columns that the option `flag` calls `names`.
    pub(super) fn find(&self, flag: &str, names: &[String]) -> Result<Vec<usize>> {
        let headings: Vec<&str> = (0..self.width()).map(|column| self.heading(column)).collect();
        names.iter().map(|name| heading::find(flag, name, &headings)).collect()
    }
}
