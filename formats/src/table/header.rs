//! Separates a table's preamble from its data.
//!
//! The preamble is, in this order: title lines, the header, and rows of units. Each part may be
//! absent. A title or a row of units is skipped with a notice.

use std::collections::HashSet;

use super::Purpose;
use crate::error::Result;
use crate::gaps::Gaps;
use crate::text::{Row, Table, heading, is_missing, is_number, is_text};
use crate::{Axis, Ids, Reader, time};

/// The most rows of units that are skipped. Data loggers write two, for units and methods.
const MAX_UNIT_ROWS: usize = 3;

/// Removes the preamble from `table`, and returns its header and the cells of all its rows.
/// `all_rows` counts the preamble too.
pub(super) fn take_preamble<'a>(
    table: &mut Table<'a>,
    all_rows: usize,
    ids: &Ids,
    purpose: Purpose,
    reader: &mut Reader,
) -> Result<(Option<Row<'a>>, Vec<Vec<String>>)> {
    let cells_of =
        |row: &Row<'_>| (0..row.span).map(|position| row.cell(position).into()).collect();
    let has_header =
        reader.signal_header.filter(|_| matches!(purpose, Purpose::Signal | Purpose::Points));
    let titles = if has_header == Some(false) { 0 } else { title_count(table, ids) };
    let mut rows: Vec<Vec<String>> = table.sample[..titles].iter().map(cells_of).collect();
    table.skip(titles, "a title", reader);

    let has_extra_row = all_rows - titles == ids.count() + 1;
    let first = &table.sample[0];
    let is_header = match (has_header, purpose) {
        (Some(answer), _) => answer,
        (None, Purpose::Signal)
            if table.sample.len() > 1 && may_be_header_of_ids(&first.cells, ids, reader) =>
        {
            true
        }
        (None, Purpose::Signal) if reader.vertices_in == Some(Axis::Columns) => !first.has_number(),
        (None, _) => is_header(table, has_extra_row, ids, reader),
    };
    if !is_header {
        let header = table.commented_header.take().filter(|_| has_header.is_none());
        rows.extend(header.as_ref().map(cells_of));
        return Ok((header, rows));
    }
    let header = table.take_header()?;
    rows.push(cells_of(&header));
    for _ in 0..MAX_UNIT_ROWS {
        if !is_units(table, ids, &Gaps::of(reader)) {
            break;
        }
        rows.push(cells_of(&table.sample[0]));
        table.skip(1, "units", reader);
    }
    Ok((Some(header), rows))
}

/// The number of title lines. The header below them is the row that lists the ids; or else one with
/// a heading such as `id`; or else one above units. Failing those, the rows' shapes decide.
fn title_count(table: &Table<'_>, ids: &Ids) -> usize {
    let by_shape = table.title_count();
    let names_the_key = |row: &Row<'_>| {
        row.cells.len() >= table.width() && row.cells.iter().any(|cell| heading::names_ids(cell))
    };
    // A title may contain a word such as "station" too. In a table split at spaces, its words look
    // like headings, so a row that has the shape of a title is not accepted.
    let keyed =
        table.find_header(names_the_key).filter(|&row| table.delimiter != ' ' || row >= by_shape);
    // A header above a row of units has the shape of a title. It is recognised by having every cell
    // filled, above a row with a blank or a unit such as `°C`.
    let above_units = |&row: &usize| {
        let [upper, lower] = [&table.sample[row], &table.sample[row + 1]];
        let is_unit =
            |cell: &str| ["", "-"].contains(&cell) || cell.starts_with(['°', '%', '[', '(']);
        table.delimiter != ' '
            && (0..table.width()).all(|position| !upper.cell(position).is_empty())
            && (0..table.width()).any(|position| is_unit(lower.cell(position)))
            && table.width() > 1
    };
    let listed = || table.sample[..by_shape].iter().position(|row| lists_ids(&row.cells, ids));
    listed().or(keyed).or_else(|| by_shape.checked_sub(1).filter(above_units)).unwrap_or(by_shape)
}

/// Whether most of the filled cells below the first row pass `test`.
fn is_mostly(table: &Table<'_>, position: usize, test: impl Fn(&str) -> bool) -> bool {
    let cells = table.sample[1..].iter().map(|row| row.cell(position));
    let filled: Vec<&str> = cells.filter(|cell| !is_missing(cell)).collect();
    2 * filled.iter().filter(|cell| test(cell)).count() > filled.len()
}

/// Whether the first row is a header. `has_extra_row` says that the table has one row more than the
/// graph has vertices.
fn is_header(table: &Table<'_>, has_extra_row: bool, ids: &Ids, reader: &mut Reader) -> bool {
    let (first, rest) = (&table.sample[0], &table.sample[1..]);
    let find = ids.finder();
    let positions = || 0..first.cells.len();
    let is_word =
        |&position: &usize| is_text(first.cell(position)) && find(first.cell(position)).is_none();
    let is_heading = |position: usize| {
        heading::names_ids(first.cell(position))
            || rest.is_empty()
            || is_mostly(table, position, is_number)
    };
    // pandas and R leave the heading of their index empty.
    let is_above_index = first.cell(0).is_empty() && rest.iter().all(|row| !row.cell(0).is_empty());
    if positions().filter(is_word).any(is_heading)
        || (is_above_index && (has_extra_row || first.cell(1) == "0"))
    {
        return true;
    }
    // The first row is of the same kind as the others, so only the ids or the row count can tell.
    let is_id_above_ids = |position: usize| {
        is_text(first.cell(position))
            && !is_word(&position)
            && is_mostly(table, position, |cell| find(cell).is_some())
    };
    if positions().any(is_id_above_ids) {
        return false;
    }
    let numbers: Vec<f64> = first.cells.iter().filter_map(|cell| cell.parse().ok()).collect();
    let counts_up = numbers.len() > 2 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let has_word = positions().any(|position| is_word(&position));
    let is_header =
        (has_extra_row && first.counts_columns()) || (has_word && (has_extra_row || counts_up));
    if is_header && first.has_number() {
        reader.notice(format!(
            "line {} was taken as a header, though it holds numbers; --signal-header no reads it as values",
            first.line
        ));
    }
    is_header
}

/// Whether the first row holds units: it has words above numbers, and no number, id or time.
fn is_units(table: &Table<'_>, ids: &Ids, gaps: &Gaps) -> bool {
    let first = &table.sample[0];
    let is_unit = |position: usize| {
        !gaps.is_marked(first.cell(position)) && is_mostly(table, position, is_number)
    };
    if table.sample.len() < 2 || first.has_number() || !(0..first.cells.len()).any(is_unit) {
        return false;
    }
    let find = ids.finder();
    !first.cells.iter().any(|cell| find(cell).is_some() || time::is_time(cell))
}

/// The vertex that `heading` names. `X7` names vertex 7, since R puts an X before a numeric
/// heading.
pub(super) fn vertex_of(heading: &str, find: &impl Fn(&str) -> Option<usize>) -> Option<usize> {
    find(heading).or_else(|| find(heading.strip_prefix('X').filter(|rest| is_number(rest))?))
}

/// Whether a row names over half of the vertices.
///
/// If the ids are small numbers, which many rows hold by chance, it must name them all. Ids in the
/// wrong case count too, so that the error is about their case and not about the layout.
pub(super) fn lists_ids(cells: &[impl AsRef<str>], ids: &Ids) -> bool {
    if ids.count() < 2 || 2 * cells.len() <= ids.count() {
        return false;
    }
    let (find, find_in_any_case) = (ids.finder(), ids.caseless_finder());
    let vertex = |cell: &str| vertex_of(cell, &find).or_else(|| find_in_any_case(cell));
    match cells.iter().filter_map(|cell| vertex(cell.as_ref())).collect::<HashSet<_>>().len() {
        named if ids.are_small_numbers() => named == ids.count(),
        named => named > 1 && 2 * named > ids.count(),
    }
}

/// Whether a first row lists the ids, and the user has not said that the vertices are rows.
pub(super) fn may_be_header_of_ids(cells: &[impl AsRef<str>], ids: &Ids, reader: &Reader) -> bool {
    let are_vertices_in_rows = reader.vertices_in == Some(Axis::Rows)
        || (reader.vertices_in.is_none() && reader.id_column.is_some());
    !are_vertices_in_rows && lists_ids(cells, ids)
}
