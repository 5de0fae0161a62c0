//! Splits text into rows, and skips blank lines and comments.
//!
//! A line is certainly a comment if white space follows its `#` or `%`. A line such as `#a,b` may
//! be data, so it is kept and flagged, and the table decides.

use std::borrow::Cow;

use super::cells::{Brackets, split_record};
use super::{is_missing, is_number};
use crate::error::{Result, refuse, shown};

/// The number of leading rows from which a table's form is judged.
pub(super) const SAMPLE_ROWS: usize = 200;
/// Titles and the header lie within this many rows.
pub(super) const PREAMBLE_ROWS: usize = 12;

#[derive(Debug, Clone, Default)]
pub(crate) struct Row<'a> {
    pub(crate) line: usize,
    /// The cells, without the empty ones at the end.
    pub(crate) cells: Vec<Cow<'a, str>>,
    /// The number of cells as written, including the empty ones at the end.
    pub(crate) span: usize,
    /// Whether the row starts with `#` or `%` and no space, so that it may be a comment or data.
    pub(super) is_comment_like: bool,
    /// Whether the first cell was in quotes.
    pub(super) quoted: bool,
    /// Whether a cell ends between a pair of quotes, which a wrong delimiter causes.
    pub(super) splits_quotes: bool,
}

impl Row<'_> {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The row as a message quotes it.
    pub(crate) fn shown(&self) -> String {
        shown(&self.cells.join(" "))
    }

    pub(crate) fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| is_number(cell))
    }

    pub(super) fn truncate(&mut self, limit: usize) {
        if self.span > limit {
            self.span = limit;
            self.cells.truncate(limit);
            self.trim_end(1);
        }
    }

    /// Drops the empty cells at the end, but keeps `least` cells.
    fn trim_end(&mut self, least: usize) {
        while self.cells.len() > least && self.cells.pop_if(|cell| cell.is_empty()).is_some() {}
    }

    /// Whether this is pandas' default header: 0, 1, 2, …
    pub(crate) fn counts_columns(&self) -> bool {
        self.cells.iter().enumerate().all(|(column, cell)| *cell == column.to_string())
    }
}

/// Visits each row while `visit` returns true. Brackets group a cell, unless that would leave a row
/// with fewer cells than the table's `span`.
pub(super) fn scan<'a>(
    mut text: &'a str,
    delimiter: char,
    span: usize,
    mut visit: impl FnMut(&mut Row<'a>) -> Result<bool>,
) -> Result<()> {
    let mut row = Row::default();
    let mut line = 1;
    while !text.is_empty() {
        let start = text.trim_start_matches([' ', '\t']);
        let is_comment_like = start.starts_with(['#', '%']);
        let after_marks = start.trim_start_matches(['#', '%']).chars().next();
        let is_comment = is_comment_like && after_marks.is_none_or(char::is_whitespace);
        let record = match is_comment || (line == 1 && stated_delimiter(text).is_some()) {
            true => None,
            false => split_record(text, delimiter, Brackets::Group, &mut row.cells),
        };
        let Some(mut record) = record else {
            if !is_comment_like && stated_delimiter(text).is_none() {
                refuse!(line line; "a quote is never closed");
            }
            text = text.split_once('\n').map_or("", |parts| parts.1);
            line += 1;
            continue;
        };
        if row.cells.len() < span {
            let mut plain = Vec::new();
            let other = split_record(text, delimiter, Brackets::Plain, &mut plain);
            if let Some(other) = other.filter(|_| plain.len() == span) {
                record = other;
                row.cells = plain;
            }
        }
        row.span = row.cells.len();
        // pandas writes a missing value in a single column as "".
        let least = usize::from(row.span == 1 && start.starts_with('"'));
        row.trim_end(least);
        row.line = line;
        row.is_comment_like = is_comment_like && !is_missing(row.cell(0));
        row.quoted = start.starts_with('"');
        row.splits_quotes = record.splits_quotes;
        if !row.cells.is_empty() && !visit(&mut row)? {
            break;
        }
        let read = &text.as_bytes()[..text.len() - record.rest.len()];
        line += read.iter().filter(|&&byte| byte == b'\n').count();
        text = record.rest;
    }
    Ok(())
}

/// The delimiter that a first line such as `sep=;` states, as Excel allows.
pub(super) fn stated_delimiter(text: &str) -> Option<char> {
    let mut letters = text.strip_prefix("sep=")?.chars();
    letters.next().filter(|_| letters.next() == Some('\n'))
}

/// The first rows, as far as they can be read; a fault in them is reported when the table is read.
pub(super) fn first_rows(text: &str, delimiter: char) -> Vec<Row<'_>> {
    let mut rows = Vec::new();
    let _ = scan(text, delimiter, 0, |row| {
        rows.push(row.clone());
        Ok(rows.len() < SAMPLE_ROWS)
    });
    rows
}

/// The most common value of `measure`, and how many rows have it. Later rows win a tie, since
/// titles come first.
pub(super) fn most_common(rows: &[Row<'_>], measure: fn(&Row<'_>) -> usize) -> (usize, usize) {
    let votes = |size| (size, rows.iter().filter(|row| measure(row) == size).count());
    rows.iter().map(measure).map(votes).max_by_key(|votes| votes.1).unwrap_or((0, 0))
}
