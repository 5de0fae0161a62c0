//! The long layout: a row for each pair of a vertex and a time, with one column of values.

use std::collections::HashMap;

use super::rows::is_index;
use super::{Layout, Roles};
use crate::Reader;
use crate::error::{Result, refuse};
use crate::table::{Column, Part, SIGNAL_FLAG, Sheet, steps};
use crate::text::heading;

/// The roles of a table in whose column `key` the ids repeat. `chosen` are the columns of
/// values that the user named.
///
/// Returns `None` if no column tells a vertex's rows apart, so that the table is not long.
pub(super) fn roles(
    sheet: &Sheet,
    key: usize,
    chosen: &[usize],
    reader: &Reader,
) -> Result<Option<Roles>> {
    let is_free = |&position: &usize| {
        let column = &sheet.columns[position];
        let is_numbering =
            column.is_row_counter() || (is_index(sheet, position) && column.may_be_numeric_ids());
        let is_taken = position == key || chosen.contains(&position);
        !is_taken && !column.is_empty_and_unnamed() && !is_numbering
    };
    let mut free: Vec<usize> = (0..sheet.width()).filter(is_free).collect();
    let mut time = steps::columns(sheet, &free, Some(key), reader)?;
    let varies = |position: usize| varies_within(&sheet.columns[position], &sheet.columns[key]);
    if time.is_empty() {
        // Without times, any labels that differ between a vertex's rows can name the channels.
        let is_label = |&position: &usize| {
            let column = &sheet.columns[position];
            (column.is_text() || column.is_index)
                && !heading::names_remarks(&column.heading)
                && varies(position)
        };
        time.extend(free.iter().copied().find(is_label));
    }
    if time.is_empty() {
        return Ok(None);
    }
    free.retain(|position| !time.contains(position));
    let mut values = chosen.to_vec();
    if values.is_empty() {
        values.extend(free.iter().filter(|&&position| {
            let column = &sheet.columns[position];
            column.is_numeric() && !column.is_index && Part::named_by(&column.heading).is_none()
        }));
    }
    // A column that is constant for each vertex, such as its altitude, is not the signal.
    if values.len() > 1 && chosen.is_empty() && values.iter().any(|&position| varies(position)) {
        values.retain(|&position| varies(position));
    }
    if values.len() != 1 {
        let found = if values.is_empty() { "none".into() } else { sheet.list(&values) };
        refuse!(
            "a table with a row for each vertex and time needs one column of values, but has {found}; choose it with {SIGNAL_FLAG}"
        );
    }
    free.retain(|position| !values.contains(position));
    Ok(Some(Roles { time, left_out: free, ..Roles::new(Layout::Long, Some(key), values) }))
}

/// Whether some id in `key` has two different cells in `column`.
fn varies_within(column: &Column, key: &Column) -> bool {
    let mut firsts = HashMap::new();
    key.cells()
        .zip(column.cells())
        .any(|(id, cell)| *firsts.entry(id).or_insert_with(|| cell.clone()) != cell)
}
