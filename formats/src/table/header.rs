//! What stands above a table's rows: titles, a header and units.

use super::Purpose;
use super::wide::{lists_ids, may_be_header_of_ids};
use crate::error::{Result, shown};
use crate::gaps::Gaps;
use crate::text::{Row, Table, heading, is_missing, is_number, is_text};
use crate::{Axis, Ids, Reader, time};

/// Data loggers write two rows of units and methods below the header.
const MOST_UNIT_ROWS: usize = 3;

pub(super) struct Top<'a> {
    pub(super) header: Option<Row<'a>>,
    /// The cells of all rows above the data.
    pub(super) rows: Vec<Vec<String>>,
}

/// Leaves only the data in `table`, which has `all_rows` at first.
pub(super) fn take_top<'a>(
    table: &mut Table<'a>,
    all_rows: usize,
    ids: &Ids,
    purpose: Purpose,
    reader: &mut Reader,
) -> Result<Top<'a>> {
    let cells_of = |row: &Row<'_>| (0..row.span).map(|place| row.cell(place).into()).collect();
    let has_header =
        reader.signal_header.filter(|_| matches!(purpose, Purpose::Signal | Purpose::Points));
    let titles = if has_header == Some(false) { 0 } else { title_count(table, ids) };
    let mut rows: Vec<Vec<String>> = table.sample[..titles].iter().map(cells_of).collect();
    table.drop_titles(titles, reader);

    let is_one_over = all_rows - titles == ids.count() + 1;
    let first = &table.sample[0];
    let is_header = match (has_header, purpose) {
        (Some(answer), _) => answer,
        (None, Purpose::Signal)
            if table.sample.len() > 1 && may_be_header_of_ids(&first.cells, ids, reader) =>
        {
            true
        }
        (None, Purpose::Signal) if reader.vertices_in == Some(Axis::Columns) => !first.has_number(),
        (None, _) => is_header(table, is_one_over, ids, reader),
    };
    if !is_header {
        let header = table.commented_header.take().filter(|_| has_header.is_none());
        rows.extend(header.as_ref().map(cells_of));
        return Ok(Top { header, rows });
    }
    let header = table.take_header()?;
    rows.push(cells_of(&header));
    for _ in 0..MOST_UNIT_ROWS {
        if !is_units(table, ids, &Gaps::of(reader)) {
            break;
        }
        let units = table.sample.remove(0);
        reader.notice(format!(
            "line {} was skipped as units: {}",
            units.line,
            shown(&units.cells.join(" "))
        ));
        rows.push(cells_of(&units));
    }
    Ok(Top { header: Some(header), rows })
}

fn title_count(table: &Table<'_>, ids: &Ids) -> usize {
    let by_shape = table.title_count();
    let names_the_key = |row: &Row<'_>| {
        row.cells.len() >= table.width() && row.cells.iter().any(|cell| heading::names_ids(cell))
    };
    // A title may end in such a word too, but then it has no row of text below it.
    let keyed =
        table.find_header(names_the_key).filter(|&row| table.delimiter != ' ' || row >= by_shape);
    // By its shape, a header above a row of units is a title. But it is full, and they are not.
    let above_units = |&row: &usize| {
        let [upper, lower] = [&table.sample[row], &table.sample[row + 1]];
        let is_unit =
            |cell: &str| ["", "-"].contains(&cell) || cell.starts_with(['°', '%', '[', '(']);
        table.delimiter != ' '
            && (0..table.width()).all(|place| !upper.cell(place).is_empty())
            && (0..table.width()).any(|place| is_unit(lower.cell(place)))
            && table.width() > 1
    };
    let listed = || table.sample[..by_shape].iter().position(|row| lists_ids(&row.cells, ids));
    listed().or(keyed).or_else(|| by_shape.checked_sub(1).filter(above_units)).unwrap_or(by_shape)
}

/// Whether most of the filled cells below the first row pass `test`.
fn is_mostly(table: &Table<'_>, place: usize, test: impl Fn(&str) -> bool) -> bool {
    let cells = table.sample[1..].iter().map(|row| row.cell(place));
    let filled: Vec<&str> = cells.filter(|cell| !is_missing(cell)).collect();
    2 * filled.iter().filter(|cell| test(cell)).count() > filled.len()
}

/// Whether the first row is a header. `is_one_over` says that there is a row more than vertices.
fn is_header(table: &Table<'_>, is_one_over: bool, ids: &Ids, reader: &mut Reader) -> bool {
    let (first, rest) = (&table.sample[0], &table.sample[1..]);
    let find = ids.finder();
    let places = || 0..first.cells.len();
    let is_word = |&place: &usize| is_text(first.cell(place)) && find(first.cell(place)).is_none();
    let is_heading = |place: usize| {
        heading::names_ids(first.cell(place))
            || rest.is_empty()
            || is_mostly(table, place, is_number)
    };
    let is_above_index = first.cell(0).is_empty() && rest.iter().all(|row| !row.cell(0).is_empty());
    if places().filter(is_word).any(is_heading)
        || (is_above_index && (is_one_over || first.cell(1) == "0"))
    {
        return true;
    }
    // Words above words, or numbers above numbers: only the row count or the ids can tell.
    let is_id_above_ids = |place: usize| {
        is_text(first.cell(place))
            && !is_word(&place)
            && is_mostly(table, place, |cell| find(cell).is_some())
    };
    if places().any(is_id_above_ids) {
        return false;
    }
    let numbers: Vec<f64> = first.cells.iter().filter_map(|cell| cell.parse().ok()).collect();
    let counts_up = numbers.len() > 2 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let has_word = places().any(|place| is_word(&place));
    let is_header =
        (is_one_over && first.counts_columns()) || (has_word && (is_one_over || counts_up));
    if is_header && first.has_number() {
        reader.notice(format!(
            "line {} was taken as a header, though it holds numbers; --signal-header no reads it as values",
            first.line
        ));
    }
    is_header
}

/// Whether the first row has words above numbers, and no number, id or time of its own.
fn is_units(table: &Table<'_>, ids: &Ids, gaps: &Gaps) -> bool {
    let first = &table.sample[0];
    let is_unit =
        |place: usize| !gaps.is_marked(first.cell(place)) && is_mostly(table, place, is_number);
    if table.sample.len() < 2 || first.has_number() || !(0..first.cells.len()).any(is_unit) {
        return false;
    }
    let find = ids.finder();
    !first.cells.iter().any(|cell| find(cell).is_some() || time::is_time(cell))
}
