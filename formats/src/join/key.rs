//! Which column holds the graph's ids.

use super::{Purpose, Sheet};
use crate::error::{Result, refuse};
use crate::text::heading;
use crate::{Ids, Reader};

pub(crate) const ID_FLAG: &str = "--id-column";
/// The name that stands for no column: the rows are in vertex order.
pub(crate) const NO_ID_COLUMN: &str = "none";

/// The user's column; else the one that lists every id; else one that was meant to. `None` leaves
/// the rows in vertex order.
pub(super) fn choose(
    sheet: &Sheet<'_>,
    ids: &Ids,
    purpose: &Purpose<'_>,
    reader: &mut Reader,
) -> Result<Option<usize>> {
    let unreserved: Vec<usize> =
        (0..sheet.width()).filter(|column| !purpose.reserved.contains(column)).collect();
    let candidates = candidates(sheet, &unreserved, ids, purpose);
    if let Some(name) = &reader.id_column {
        let column = sheet.find(ID_FLAG, name);
        let is_heading =
            column.as_ref().is_ok_and(|&column| sheet.heading(column).eq_ignore_ascii_case(name));
        // A table beside the signal may have a key of its own, as a chain's `vertex` is.
        let has_own =
            !purpose.is_signal && candidates.iter().any(|&column| is_headed(sheet, column));
        match column {
            Ok(column) if is_heading || !has_own => return Ok(Some(column)),
            Err(_) if name == NO_ID_COLUMN && !has_own => return Ok(None),
            Err(error) if purpose.is_signal => return Err(error),
            _ => {}
        }
    }
    // Any column lists all of no ids.
    let Some(&key) = candidates.first().filter(|_| ids.count() > 0) else {
        return near_miss(sheet, &unreserved, ids, purpose);
    };
    // Values that happen to be the ids do not stand in for a faulty column that is headed as ids.
    let is_faulty_key = |&column: &usize| {
        let is_close = 2 * sheet.columns[column].vertices > sheet.rows.min(ids.count());
        is_headed(sheet, column) && is_close && !sheet.counts_rows(column)
    };
    if let Some(faulty) =
        unreserved.iter().copied().find(is_faulty_key).filter(|_| !is_headed(sheet, key))
    {
        return Ok(Some(faulty));
    }
    let differs = |&&other: &&usize| !sheet.columns[other].agrees(&sheet.columns[key]);
    if let Some(&other) = candidates.iter().find(differs) {
        refuse!(
            "both {} and {} list the graph's ids, in different orders; choose with {ID_FLAG}",
            sheet.describe(key),
            sheet.describe(other)
        );
    }
    // Among small numbers, a column of ranks or steps may be the ids by chance.
    if ids.are_small_numbers() && !is_headed(sheet, key) && !is_plain_counter(sheet, key) {
        reader.notice(format!(
            "{} lists the graph's ids, so it was used to match the rows; {ID_FLAG} {NO_ID_COLUMN} reads it as values",
            sheet.describe(key)
        ));
    }
    Ok(Some(key))
}

/// Whether the column's heading calls it ids.
fn is_headed(sheet: &Sheet<'_>, column: usize) -> bool {
    heading::names_ids(sheet.heading(column))
}

/// Whether the column counts the rows, under a heading that says so.
fn is_plain_counter(sheet: &Sheet<'_>, column: usize) -> bool {
    sheet.counts_rows(column)
        && sheet.header.is_some()
        && heading::names_counter(sheet.heading(column))
}

/// Whether enough columns are left for the values if this one is the key.
fn can_be_spared(sheet: &Sheet<'_>, column: usize, purpose: &Purpose<'_>) -> bool {
    let holds_values = |&other: &usize| {
        let is_index = is_plain_counter(sheet, other) && heading::is_blank(sheet.heading(other));
        other != column && sheet.is_numeric(other) && !is_index
    };
    !sheet.is_numeric(column)
        || is_headed(sheet, column)
        || (0..sheet.width()).filter(holds_values).take(purpose.least).count() == purpose.least
}

/// The columns that list every id. One that is headed so goes before the others, and a mere row
/// counter after them.
fn candidates(
    sheet: &Sheet<'_>,
    unreserved: &[usize],
    ids: &Ids,
    purpose: &Purpose<'_>,
) -> Vec<usize> {
    let mut columns = unreserved.to_vec();
    columns.retain(|&column| {
        sheet.columns[column].lists(ids.count()) && can_be_spared(sheet, column, purpose)
    });
    let preferences: [&dyn Fn(usize) -> bool; 3] = [
        &|column| sheet.heading(column) == "vertex",
        &|column| is_headed(sheet, column),
        &|column| !is_plain_counter(sheet, column),
    ];
    for is_preferred in preferences {
        if columns.iter().any(|&column| is_preferred(column)) {
            columns.retain(|&column| is_preferred(column));
        }
    }
    columns
}

/// No column lists every id. One that was meant to is the key all the same, so that its fault is
/// reported, and the rows are not taken in an order that nobody intended.
fn near_miss(
    sheet: &Sheet<'_>,
    unreserved: &[usize],
    ids: &Ids,
    purpose: &Purpose<'_>,
) -> Result<Option<usize>> {
    let are_small = ids.are_small_numbers();
    let comes_close = |&column: &usize| {
        let named = sheet.columns[column].vertices;
        let most = sheet.rows.min(ids.count());
        match is_headed(sheet, column) {
            true => named > 0 && (2 * named > most || sheet.is_distinct(column)),
            false if sheet.counts_rows(column) || !can_be_spared(sheet, column, purpose) => false,
            // Measurements are often small whole numbers too.
            false if are_small => 10 * named >= 9 * most,
            false => 2 * named > most,
        }
    };
    let closest = unreserved.iter().copied().filter(comes_close).rev();
    if let Some(column) = closest.max_by_key(|&column| sheet.columns[column].vertices) {
        return Ok(Some(column));
    }

    let is_counter = |&column: &usize| is_plain_counter(sheet, column) && !is_headed(sheet, column);
    let leading = unreserved.iter().copied().find(|column| !is_counter(column));
    // A graph's small numbers may be mere positions, which a row counter then vouches for.
    let is_in_order =
        |column: usize| are_small && (Some(column) != leading || unreserved.iter().any(is_counter));
    let names_rows = |&column: &usize| {
        let heading = sheet.heading(column);
        let is_label = !sheet.is_numeric(column) && !heading::names_remarks(heading);
        let is_index = sheet.header.is_some() && column == 0 && heading::is_blank(heading);
        let is_named =
            is_headed(sheet, column) || (Some(column) == leading && (is_label || is_index));
        is_named && sheet.width() > 1 && sheet.is_distinct(column) && !is_in_order(column)
    };
    match unreserved.iter().copied().find(names_rows) {
        Some(column) => {
            let find = ids.finder();
            let sample = &sheet.table.sample;
            let row =
                sample.iter().find(|row| find(row.cell(column)).is_none()).unwrap_or(&sample[0]);
            refuse!(line row.line; "{}, which stands in {}; {ID_FLAG} NAME chooses another column of ids, and {ID_FLAG} {NO_ID_COLUMN} takes the rows in vertex order", ids.lacks(row.cell(column)), sheet.describe(column))
        }
        None => Ok(None),
    }
}
