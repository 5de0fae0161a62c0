//! Finds the column of ids in a table of points, where there is no graph to match the cells with.

use crate::Reader;
use crate::error::Result;
use crate::table::{Column, ID_FLAG, NO_ID_COLUMN, Sheet};
use crate::text::heading;

/// Finds the column of ids among those that are not `axes`. It is the first of these that exists:
/// - the user's choice;
/// - a column that is declared to hold ids;
/// - a column of distinct words;
/// - a column of distinct whole numbers that does not seem to be a coordinate.
pub(super) fn find(sheet: &Sheet, axes: &[usize], reader: &mut Reader) -> Result<Option<usize>> {
    match &reader.id_column {
        Some(name) if name == NO_ID_COLUMN => return Ok(None),
        Some(name) => return Ok(sheet.find(ID_FLAG, std::slice::from_ref(name))?.pop()),
        None => {}
    }
    let free = || sheet.columns.iter().enumerate().filter(|(position, _)| !axes.contains(position));
    // Of several, prefer distinct cells, then an id to a name, then anything to row numbers.
    let is_name = |column: &Column| column.heading.to_lowercase().ends_with("name");
    let declared = free()
        .filter(|(_, column)| column.is_declared_ids())
        .min_by_key(|(_, column)| (!column.is_distinct(), is_name(column), column.counts_rows()));
    let of_words = || {
        free().find(|(_, column)| {
            column.is_text() && column.is_distinct() && !heading::names_remarks(&column.heading)
        })
    };
    if let Some((position, column)) = declared.or_else(of_words) {
        let is_name = declared.is_none() || is_name(column);
        let is_rival = |(other, column): &(usize, &Column)| {
            let may_be_ids = column.is_distinct() && !column.counts_rows();
            *other < position && may_be_ids && !column.heading.is_empty()
        };
        if let Some((other, _)) = free().find(is_rival).filter(|_| is_name && !axes.is_empty()) {
            let [taken, other] = [position, other].map(|position| sheet.describe(position));
            reader.notice(format!(
                "{taken} was taken as ids; if they are in {other}, say so with {ID_FLAG}"
            ));
        }
        return Ok(Some(position));
    }

    let is_counter = |column: &Column| sheet.header.is_some() && column.is_row_counter();
    let is_ids = |&(position, column): &(usize, &Column)| {
        let is_quantity = heading::names_quantity(&column.heading);
        if !column.may_be_numeric_ids() || is_counter(column) || is_quantity {
            return false;
        }
        let mut others = free().filter(|&(other, column)| other != position && !is_counter(column));
        // Ids come first or look like codes. If no heading names the axes, they must also be the
        // only whole numbers.
        match axes.iter().min() {
            Some(&first_axis) => position < first_axis || are_codes(column),
            None => {
                let is_first = sheet.columns[..position].iter().all(is_counter);
                sheet.width() > 2
                    && (is_first || are_codes(column))
                    && !others.any(|(_, other)| other.is_whole())
            }
        }
    };
    let key = free().find(is_ids).map(|(position, _)| position);
    if let Some(key) = key.filter(|_| axes.is_empty()) {
        reader.notice(format!(
            "{} was taken as ids; {ID_FLAG} {NO_ID_COLUMN} makes it a coordinate",
            sheet.describe(key)
        ));
    }
    Ok(key)
}

/// Whether all cells have the same length of four or more, as postcodes do and measurements seldom
/// do.
fn are_codes(column: &Column) -> bool {
    let digits = column.cell(0).len();
    digits >= 4 && column.cells().all(|cell| cell.len() == digits)
}
