//! Decides which columns of an edge list hold the two ends of an edge, and which its weight.

use super::header::take_header;
use super::headings::{
    LIKELY_WEIGHTS, WEIGHTS, is_time_heading, is_weight_heading, named_ends, simplify,
};
use super::weights::DISTANCE_ADVICE;
use crate::error::{Result, refuse, shown};
use crate::text::{Row, Table, heading, is_number};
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

/// Removes the header from `table`, and finds the columns. They are the user's choice, or else
/// those whose headings name the ends, or else the first ones.
pub(super) fn find(table: &mut Table<'_>, reader: &mut Reader) -> Result<Columns> {
    let header = take_header(table, reader)?;
    let header = header.or_else(|| {
        table
            .commented_header
            .take()
            .filter(|row| named_ends(row).is_some() || is_time_heading(row.cell(2)))
    });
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
        return Ok(Columns {
            ends,
            weight: weight_by_heading(&headings, &|column| is_number(row.cell(column)), reader),
            width,
            named: true,
            weight_by_position: false,
        });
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
        return Ok(Columns {
            ends: [0, 2],
            weight: None,
            width,
            named: false,
            weight_by_position: false,
        });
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
            reader.notice(format!(
                "the column {} was not taken as weights; {ADVICE}",
                shown(heading)
            ));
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
    Ok(Columns {
        ends: [first, first + 1],
        weight,
        width,
        named: false,
        weight_by_position: heading.is_none(),
    })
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
            reader.notice(format!(
                "every weight is 1, and {} went unused; {advice}",
                unused.join(", ")
            ));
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
    let find = |name: &String| heading::find("--columns", name, &headings);
    match names.iter().map(find).collect::<Result<Vec<_>>>()?[..] {
        [source, target, ref weight @ ..] if weight.len() < 2 => Ok(Columns {
            ends: [source, target],
            weight: weight.first().copied(),
            width,
            named: true,
            weight_by_position: false,
        }),
        _ => refuse!("--columns takes two or three columns: SOURCE,TARGET[,WEIGHT]"),
    }
}
