//! Decides which columns of an edge list hold the two ends of an edge, and which its weight.

use std::collections::HashSet;

use super::header::{
    LIKELY_WEIGHTS, WEIGHTS, is_time_heading, is_weight_heading, named_ends, simplify, take_header,
};
use super::weights::DISTANCE_ADVICE;
use crate::error::{Result, refuse, shown};
use crate::text::{Row, Table, heading, is_missing, is_number};
use crate::{Reader, Weights};

const ADVICE: &str = "--columns SOURCE,TARGET[,WEIGHT] chooses by name or number";

pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    pub(super) width: usize,
    /// Whether the header or the user named the ends.
    pub(super) named: bool,
    /// Whether the weights' column has no heading, and was chosen by its position alone.
    pub(super) weight_by_position: bool,
}

impl Columns {
    fn new(ends: [usize; 2], weight: Option<usize>, width: usize, named: bool) -> Self {
        Self { ends, weight, width, named, weight_by_position: false }
    }
}

/// Removes the header from `table`, and finds the columns. They are the user's choice, or else
/// those whose headings name the ends, or else the first ones.
pub(super) fn find(table: &mut Table<'_>, reader: &mut Reader) -> Result<Columns> {
    let is_header = |row: &Row<'_>| named_ends(row).is_some() || is_time_heading(row.cell(2));
    let header = take_header(table, reader)?.or(table.commented_header.take().filter(is_header));
    let width = header.as_ref().map_or(table.width(), |header| header.cells.len());
    let row = &table.sample[0];
    if row.cells.len() > 3 && row.cell(row.cells.len() - 1).starts_with('{') {
        refuse!(line row.line; "the names seem to hold spaces; write the list again with NetworkX's delimiter='\\t'");
    }
    if width < 2 {
        refuse!(line row.line; "an edge needs two cells, but the rows have one; name the separator with --delimiter, or the format with --graph-format");
    }
    if !reader.columns.is_empty() {
        let columns = chosen(header.as_ref(), width, &reader.columns)?;
        if let Some((header, weight)) = header.as_ref().zip(columns.weight) {
            report_weights(header.cell(weight), true, reader);
        }
        return Ok(columns);
    }
    if let Some(header) = &header
        && let Some(ends) = named_ends(header)
    {
        let other = |column| if ends.contains(&column) { "" } else { header.cell(column) };
        let headings: Vec<&str> = (0..width).map(other).collect();
        let weight = weight_by_heading(&headings, &|column| is_number(row.cell(column)), reader);
        return Ok(Columns::new(ends, weight, width, true));
    }
    by_position(header.as_ref(), row, width, reader)
}

/// The columns of a table whose `header` does not name the ends, judged by its first `row`.
fn by_position(
    header: Option<&Row<'_>>,
    row: &Row<'_>,
    width: usize,
    reader: &mut Reader,
) -> Result<Columns> {
    if ["--", "->", "-", "<->"].contains(&row.cell(1)) && width == 3 {
        return Ok(Columns::new([0, 2], None, width, false));
    }
    // pandas writes its index first, under no heading.
    let has_index =
        width > 2 && header.is_some_and(|header| matches!(header.cell(0), "" | "Unnamed: 0"));
    let first = usize::from(has_index);
    let heading = header.map(|header| header.cell(first + 2)).filter(|heading| !is_number(heading));
    let is_no_end = |heading: &str| {
        simplify(heading).is_empty() || is_weight_heading(heading) || is_time_heading(heading)
    };
    if let Some(header) = header
        && width - first > 2
        && is_no_end(header.cell(first))
        && header.cell(first) != header.cell(first + 1)
    {
        refuse!(line header.line; "the header does not say which columns are the source and target: {ADVICE}");
    }
    let weight = match (width - first, heading) {
        (2, _) => None,
        (3, Some(heading)) if is_weight_heading(heading) => Some(first + 2),
        (3, Some(heading)) if is_time_heading(heading) || !is_number(row.cell(first + 2)) => {
            let heading = shown(heading);
            reader.notice(format!("the column {heading} was not taken as weights; {ADVICE}"));
            None
        }
        (3, Some(heading)) => {
            report_weights(heading, false, reader);
            Some(first + 2)
        }
        (3, _) => Some(first + 2),
        (_, None) if reader.weights == Weights::Unit => None,
        _ => {
            refuse!(line row.line; "there are {width} columns, and no header says which are the source and target: {ADVICE}. A dense matrix must be square")
        }
    };
    let columns = Columns::new([first, first + 1], weight, width, false);
    Ok(Columns { weight_by_position: heading.is_none(), ..columns })
}

/// The position of the weights among `headings`. The caller blanks the headings of columns that
/// have another role. A guess, or a column of numbers that goes unused, leaves a notice.
pub(super) fn weight_by_heading(
    headings: &[&str],
    is_numeric: &dyn Fn(usize) -> bool,
    reader: &mut Reader,
) -> Option<usize> {
    let others = || (0..headings.len()).filter(|&column| !heading::is_blank(headings[column]));
    let find = |names: &[&str]| {
        names.iter().find_map(|name| others().find(|&column| simplify(headings[column]) == *name))
    };
    if let Some(column) = find(&WEIGHTS) {
        return Some(column);
    }
    let distances = || {
        others().filter(|&column| is_numeric(column) && heading::names_distances(headings[column]))
    };
    let likely = (distances().next().filter(|_| reader.weights.are_distances()))
        .or_else(|| others().find(|&column| simplify(headings[column]).contains("weight")))
        .or_else(|| find(&LIKELY_WEIGHTS));
    let unused = others().filter(|&column| is_numeric(column));
    let unused: Vec<String> = unused.map(|column| shown(headings[column])).collect();
    match likely {
        Some(column) => report_weights(headings[column], false, reader),
        None if unused.is_empty() => {}
        None => {
            let advice = if distances().next().is_some() { DISTANCE_ADVICE } else { ADVICE };
            let unused = unused.join(", ");
            reader.notice(format!("every weight is 1, and {unused} went unused; {advice}"));
        }
    }
    likely
}

/// Leaves a notice that the column `heading` holds the weights. If the user chose it, the notice is
/// left only if the heading suggests distances, which are about to be used as weights.
fn report_weights(heading: &str, is_chosen: bool, reader: &mut Reader) {
    let taken = format!("the column {} was taken as", shown(heading));
    match reader.weights {
        Weights::Given | Weights::Absolute if heading::names_distances(heading) => {
            reader.notice(format!("{taken} weights; {DISTANCE_ADVICE}"));
        }
        _ if is_chosen => {}
        weights if weights.are_distances() => reader.notice(format!("{taken} distances; {ADVICE}")),
        _ => reader.notice(format!("{taken} weights, larger meaning closer; {ADVICE}")),
    }
}

fn chosen(header: Option<&Row<'_>>, width: usize, names: &[String]) -> Result<Columns> {
    let heading = |column| header.map(|header| header.cell(column)).filter(|cell| !is_number(cell));
    let headings: Vec<&str> = (0..width).map(|column| heading(column).unwrap_or("")).collect();
    match heading::find_all("--columns", names, &headings)?[..] {
        [source, target] => Ok(Columns::new([source, target], None, width, true)),
        [source, target, weight] => Ok(Columns::new([source, target], Some(weight), width, true)),
        _ => refuse!("--columns takes two or three columns: SOURCE,TARGET[,WEIGHT]"),
    }
}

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
        let number = limit + 1;
        reader.notice(format!("the columns from number {number} on hold text, and were left out"));
        table.truncate(limit);
    }
}
