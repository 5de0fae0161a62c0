//! The layout with a row for each vertex: tells the columns of values from those that only label
//! or number the rows.

use super::key::KeySearch;
use super::{Layout, Roles};
use crate::Reader;
use crate::error::Result;
use crate::table::Sheet;
use crate::text::heading;

/// Finds the key, and takes all other columns as values, except row numbers and further ids.
///
/// The `reserved` columns are values in any case. No column is set aside on a guess if fewer than
/// `least_values` numeric columns would remain.
pub(super) fn roles(
    sheet: &Sheet,
    search: &KeySearch<'_>,
    reserved: &[usize],
    least_values: usize,
    is_signal: bool,
    reader: &mut Reader,
) -> Result<Roles> {
    let key = search.choose(is_signal, reader)?;
    let mut roles = Roles::new(Layout::Rows, key, Vec::new());
    let mut numeric_count = (0..sheet.width())
        .filter(|&position| Some(position) != key && sheet.columns[position].is_numeric())
        .count();
    for (position, column) in sheet.columns.iter().enumerate() {
        if Some(position) == key || column.is_empty_and_unnamed() {
            continue;
        }
        let can_be_spared = numeric_count - usize::from(column.is_numeric()) >= least_values;
        let is_other_ids = || {
            heading::names_ids(&column.heading)
                && match key {
                    Some(key) => {
                        search.agree(position, key) || (is_signal && column.may_be_numeric_ids())
                    }
                    None => column.is_distinct(),
                }
        };
        let is_label = is_index(sheet, position)
            || (can_be_spared && (numbers_rows(sheet, position, key) || is_other_ids()));
        if reserved.contains(&position) || !is_label {
            roles.values.push(position);
            continue;
        }
        numeric_count -= usize::from(column.is_numeric());
        // Nobody misses an index or plain row numbers, so those are not reported as left out.
        if !heading::is_blank(&column.heading) && !column.counts_rows() && !column.is_index {
            roles.left_out.push(position);
        }
    }
    Ok(roles)
}

/// Whether the column is the index of pandas or R, which they write first and under no heading.
pub(super) fn is_index(sheet: &Sheet, position: usize) -> bool {
    sheet.columns[position].is_index
        || (sheet.header.is_some()
            && (0..=position).all(|earlier| heading::is_blank(sheet.heading(earlier))))
}

/// Whether the column only numbers the rows.
///
/// Rows that were sorted or filtered keep their old numbers, which then look like measurements.
/// They count as row numbers only if they come before the key and have a heading such as `index`.
fn numbers_rows(sheet: &Sheet, position: usize, key: Option<usize>) -> bool {
    let column = &sheet.columns[position];
    let precedes_key = key.is_some_and(|key| position < key);
    if sheet.header.is_none() || !heading::names_counter(&column.heading) {
        return precedes_key && column.counts_rows();
    }
    let were_counted = || {
        let is_shuffled = column.whole_numbers().all(|whole| whole <= Some(column.len() as i64));
        heading::names_index(&column.heading) || is_shuffled || column.whole_numbers().is_sorted()
    };
    column.counts_rows() || (precedes_key && column.may_be_numeric_ids() && were_counted())
}
