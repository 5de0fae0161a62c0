//! Recognises the headings of an edge list, and decides whether its first row is a header or an edge.
//!
//! A wrong guess would add or lose an edge without a sign, so a row that could be either is an
//! error.

use crate::Reader;
use crate::error::{Result, refuse};
use crate::ids::whole_number;
use crate::text::{Row, Table, is_number};

/// Takes the titles and the header off `table`. A header names the ends or a chosen column, or else
/// differs from the rows below it.
pub(super) fn take_header<'a>(
    table: &mut Table<'a>,
    reader: &mut Reader,
) -> Result<Option<Row<'a>>> {
    if reader.header == Some(false) {
        return Ok(None);
    }
    let is_chosen = |row: &Row<'_>| {
        reader.columns.iter().any(|name| {
            !is_number(name) && row.cells.iter().any(|cell| cell.eq_ignore_ascii_case(name))
        })
    };
    if let Some(titles) = table.find_header(|row| named_ends(row).is_some() || is_chosen(row)) {
        // Vertices may really be called u and v, but then those names recur in other rows.
        let row = &table.sample[titles];
        let names_recur = named_ends(row).map_or(Ok(false), |ends| recurs(table, row, ends))?;
        if !names_recur {
            table.skip(titles, "a title", reader);
            return table.take_header().map(Some);
        }
        if reader.header.is_none() && row.cell(0).len() > 1 {
            refuse!(line row.line; "{} may be a header or an edge, since these names recur; say which with --header yes|no", row.shown());
        }
    }
    table.skip(table.title_count(), "a title", reader);
    if reader.header == Some(true) {
        return table.take_header().map(Some);
    }
    if !is_unnamed_header(table)? {
        return Ok(None);
    }
    let header = table.take_header()?;
    reader.notice(format!(
        "line {} was taken as a header: {}; --header no reads it as an edge",
        header.line,
        header.shown()
    ));
    Ok(Some(header))
}

/// Whether either end of `row` is also an end of another row.
fn recurs(table: &Table<'_>, row: &Row<'_>, ends: [usize; 2]) -> Result<bool> {
    let names = ends.map(|end| row.cell(end));
    let mut found = false;
    table.for_each(|other| {
        let is_repeated_header = other.cells == row.cells;
        found |= !is_repeated_header && ends.iter().any(|&end| names.contains(&other.cell(end)));
        Ok(())
    })?;
    Ok(found)
}

/// Whether the first row is a header although it has no known heading; an error if it may be
/// either.
fn is_unnamed_header(table: &Table<'_>) -> Result<bool> {
    let (first, rest) = (&table.sample[0], &table.sample[1..]);
    let ambiguous = |what: &str| refuse!(line first.line; "{} may be an edge or {what}; say which with --header yes|no", first.shown());
    if rest.is_empty() || first.cell(0).is_empty() {
        return Ok(!rest.is_empty() && (!first.has_number() || first.cell(1) == "0"));
    }
    if first.counts_columns() && rest.iter().all(|row| !is_number(row.cell(0))) {
        return Ok(true);
    }
    let may_be_pandas = first.counts_columns() && table.delimiter == ',' && rest.len() > 1;
    if may_be_pandas && !recurs(table, first, [0, 1])? {
        return ambiguous("pandas' numbering of the columns");
    }
    if first.has_number() {
        let may_be_sizes = states_sizes(table)?;
        return if may_be_sizes {
            ambiguous("the numbers of vertices and edges")
        } else {
            Ok(false)
        };
    }
    if recurs(table, first, [0, 1])? {
        return Ok(false);
    }
    if (0..first.cells.len()).any(|column| rest.iter().all(|row| is_number(row.cell(column)))) {
        return Ok(true);
    }
    // Names that occur nowhere else suggest a header, unless every edge is such an isolated pair.
    let occurrences =
        |name: &str| rest.iter().filter(|row| row.cell(0) == name || row.cell(1) == name).count();
    let are_lone_pairs = rest.iter().all(|row| (0..2).all(|end| occurrences(row.cell(end)) == 1));
    let is_alike = first.cell(0).len().abs_diff(rest[0].cell(0).len()) < 2;
    let is_edge = first.cell(2).starts_with('{') || (are_lone_pairs && is_alike);
    if is_edge { Ok(false) } else { ambiguous("a header, since its names occur nowhere else") }
}

/// Whether the first row could be "vertices edges" or "vertices vertices edges".
fn states_sizes(table: &Table<'_>) -> Result<bool> {
    let sizes: Option<Vec<i128>> =
        table.sample[0].cells.iter().map(|cell| whole_number(cell)).collect();
    let (vertices, edges) = match sizes.as_deref() {
        Some(&[vertices, edges]) => (vertices, edges),
        Some(&[vertices, columns, edges]) if vertices == columns => (vertices, edges),
        _ => return Ok(false),
    };
    let in_range = |row: &Row<'_>| {
        (0..2).all(|end| whole_number(row.cell(end)).is_some_and(|id| id <= vertices))
    };
    Ok(edges > 1
        && table.sample[1..].iter().all(in_range)
        && edges == table.row_count()? as i128 - 1)
}

/// The headings of the two ends, as [`simplify`] leaves them, the most certain first. The last pair
/// stands for headings such as `node1` and `node2`.
const ENDS: &str = "source-target from-to src-dst src-dest src-tgt source-destination source-dest \
    origin-destination start-end tail-head row-col row-column u-v i-j 1-2";

pub(super) const WEIGHTS: [&str; 5] = ["weight", "weights", "edgeweight", "w", "wt"];

/// Headings that are taken as weights too, but with a notice.
pub(super) const LIKELY_WEIGHTS: [&str; 9] =
    ["value", "strength", "similarity", "affinity", "score", "count", "cost", "distance", "length"];

const TIMES: [&str; 6] = ["time", "date", "year", "stamp", "epoch", "unix"];

/// The letters and digits of a heading in lower case, without the words that only mean "vertex".
/// `Source_Node_ID` gives `source`.
pub(super) fn simplify(heading: &str) -> String {
    let letters: String =
        heading.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect();
    ["node", "vertex", "id", "name"].iter().fold(letters, |letters, word| letters.replace(word, ""))
}

pub(super) fn is_weight_heading(heading: &str) -> bool {
    WEIGHTS.contains(&simplify(heading).as_str())
}

pub(super) fn is_time_heading(heading: &str) -> bool {
    TIMES.iter().any(|word| heading.to_lowercase().contains(word))
}

/// The columns of the source and the target, if `row` is a header that names them.
pub(super) fn named_ends(row: &Row<'_>) -> Option<[usize; 2]> {
    let headings: Vec<String> = row.cells.iter().map(|cell| simplify(cell)).collect();
    let find = |name| headings.iter().position(|heading| heading == name);
    let mut pairs = ENDS.split(' ').filter_map(|pair| pair.split_once('-'));
    let ends = pairs.find_map(|(source, target)| Some([find(source)?, find(target)?]));
    ends.filter(|_| !row.has_number())
}
