//! Columns of text beside an edge list or a dense table.

use std::collections::HashSet;

use super::headings::named_ends;
use crate::Reader;
use crate::text::{Table, is_missing, is_number};

/// Ignores the last columns of a table without named ends, if they hold only remarks: no number, no
/// attributes, and no vertex.
pub(super) fn drop_remarks(table: &mut Table<'_>, reader: &mut Reader) {
    // Between spaces, further words may be parts of names.
    if table.delimiter == ' ' || table.find_header(|row| named_ends(row).is_some()).is_some() {
        return;
    }
    let rows = &table.sample[table.title_count()..];
    let vertices: HashSet<&str> = rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
    let holds_remarks = |&column: &usize| {
        let is_remark =
            |cell: &str| !is_number(cell) && !cell.starts_with('{') && !vertices.contains(cell);
        let mut cells = rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
        cells.clone().any(|cell| !is_missing(cell)) && cells.all(is_remark)
    };
    let first = 2 + usize::from(rows[0].cell(0).is_empty());
    let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    if let Some(limit) = (first..widest).rev().take_while(holds_remarks).last() {
        reader.notice(format!(
            "the columns from number {} on hold text, and were left out",
            limit + 1
        ));
        table.truncate(limit);
    }
}
