//! Reads an edge list, which has one edge in each row.
//!
//! If all ids are whole numbers, the vertices are in numerical order. Otherwise they are in order
//! of first appearance. Almost any table parses as an edge list, so most of this file checks for
//! signs that it is something else, or that its third column does not hold weights.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use fgt_runtime::memory;

use super::columns::{self, Columns};
use super::weights::DISTANCE_ADVICE;
use super::{Entries, Entry, GraphFile};
use crate::error::{Result, refuse, shown};
use crate::ids::{sort_whole_numbers, whole_number};
use crate::text::{Numbers, Row, Table, is_missing, is_number};
use crate::{Ids, Reader, Weights};

/// The memory is checked each time that this many more edges have been read.
const CHECK_INTERVAL: usize = 1 << 20;

pub(super) fn read(mut table: Table<'_>, reader: &mut Reader) -> Result<GraphFile> {
    let columns = columns::find(&mut table, reader)?;
    if let Some(line) = table.first_comment_like_line() {
        reader.notice(format!("rows such as line {line} were read as edges, not comments; a comment has a space after its # or %"));
    }
    let mut numbers = Numbers::new(reader.decimal, table.delimiter);
    let mut vertices = HashMap::<String, u32>::new();
    let mut first_lines = Vec::new();
    let mut entries = Vec::new();
    let mut weighted = false;
    let mut timestamps = 0;
    table.for_each(|row| {
        check_cells(row, &columns)?;
        let cell = weight_cell(row, &columns, entries.is_empty(), reader.weights)?;
        let read = if reader.weights.are_distances() { Numbers::read_any } else { Numbers::read };
        let value = cell.map(|cell| read(&mut numbers, cell, row.line)).transpose()?;
        weighted |= value.is_some();
        timestamps += usize::from(value.is_some_and(is_timestamp));
        let [from, to] = columns.ends.map(|end| {
            let name = row.cell(end);
            let next = vertices.len() as u32;
            // Looked up first, so that only a new name is copied.
            let known = vertices.get(name).copied();
            known.unwrap_or_else(|| *vertices.entry(name.to_owned()).or_insert(next))
        });
        first_lines.resize(vertices.len(), row.line);
        let weight =
            reader.weights.validate(value.unwrap_or(1.0)).map_err(|error| error.at(row.line))?;
        entries.push(Entry { from, to, weight });
        if entries.len() % CHECK_INTERVAL == 0 {
            let bytes = 64.0 * (entries.len() + vertices.len()) as f64;
            memory::ensure(bytes, || format!("a list of over {} edges", entries.len()))?;
        }
        Ok(())
    })?;
    numbers.finish()?;
    check_unnamed_columns(&table, &columns, &entries, reader)?;
    let are_timestamps = 2 * timestamps > entries.len() && reader.weights != Weights::Unit;
    if are_timestamps && columns.weight_by_position {
        refuse!(line table.sample[0].line; "the third column looks like timestamps; --columns 1,2 ignores it, and --columns 1,2,3 takes it as weights");
    }

    if columns.weight_by_position && may_be_triangles(&table) {
        reader.notice("the third column was taken as weights, but the rows may be triangles; a mesh is read from .ply, .obj, or an .npz with faces and points, and --columns 1,2,3 confirms the weights");
    }

    let is_zero_loop = |entry: &&Entry| entry.from == entry.to && entry.weight == 0.0;
    let zero_loops = entries.iter().filter(is_zero_loop).count();
    let has_edges = entries.len() > zero_loops;
    if zero_loops == vertices.len() && has_edges && reader.weights == Weights::Given {
        reader.notice(format!(
            "each vertex has a loop of 0, as in a list of distances; {DISTANCE_ADVICE}"
        ));
    }

    let mut names = vec![String::new(); vertices.len()];
    vertices.into_iter().for_each(|(name, vertex)| names[vertex as usize] = name);
    if let Some(places) = sort_whole_numbers(&mut names) {
        entries.iter_mut().for_each(|entry| {
            (entry.from, entry.to) = (places[entry.from as usize], places[entry.to as usize])
        });
    } else if reader.graph_format.is_none() {
        check_names(&names, &first_lines, columns.named, reader)?;
    }
    let graph = Entries::once(names.len(), entries, weighted).into_graph(reader)?;
    Ok(GraphFile::new(graph, Ids::named(names)))
}

/// Refuses a row that lacks an end or its weight, or is wider than the table.
fn check_cells(row: &Row<'_>, columns: &Columns) -> Result<()> {
    let needed = 1 + columns.weight.into_iter().chain(columns.ends).max().unwrap_or(0);
    let lacks_end = columns.ends.iter().any(|&end| row.cell(end).is_empty());
    if lacks_end || !(needed..=columns.width).contains(&row.cells.len()) {
        let filled = row.cells.iter().filter(|cell| !cell.is_empty()).count();
        let is_wide = row.cells.len() > columns.width;
        let cause = if is_wide { "there are too many" } else { "one is empty or missing" };
        refuse!(line row.line; "the table has {} columns, but {filled} cell(s) are filled here: {cause}. If the file is whole, it may need --delimiter or --graph-format; an adjacency list must be converted to an edge list", columns.width);
    }
    Ok(())
}

/// The text of the row's weight, if it has one.
fn weight_cell<'r>(
    row: &'r Row<'_>,
    columns: &Columns,
    is_first_row: bool,
    weights: Weights,
) -> Result<Option<&'r str>> {
    let Some(cell) = columns.weight.map(|column| row.cell(column)) else { return Ok(None) };
    if cell.starts_with('{') {
        return weight_attribute(cell, row.line);
    }
    if columns.weight_by_position && !is_number(cell) {
        if weights == Weights::Unit {
            return Ok(None);
        }
        if is_first_row {
            refuse!(line row.line; "the weight {} is not a number; --columns 1,2 ignores that column", shown(cell));
        }
    }
    Ok(Some(cell))
}

/// Checks a weight column that was chosen by position alone. The table may really hold timestamps
/// or dates, or NetworkX attributes without a weight.
fn check_unnamed_columns(
    table: &Table<'_>,
    columns: &Columns,
    entries: &[Entry],
    reader: &mut Reader,
) -> Result<()> {
    let Some(weight) = columns.weight.filter(|_| columns.weight_by_position) else { return Ok(()) };
    let all_times =
        |column| table.sample.iter().all(|row| row.cell(column).parse().is_ok_and(is_timestamp));
    if all_times(0) && !all_times(1) {
        refuse!(line table.sample[0].line; "the first column looks like timestamps; --columns 2,3 ignores it, and --columns 1,2,3 takes it as ids");
    }
    // The ranges are those of years, and of a spreadsheet's day numbers from 1982 to 2064.
    let within = |range: Range<f64>| entries.iter().all(|entry| range.contains(&entry.weight));
    let are_whole = entries.iter().all(|entry| entry.weight.fract() == 0.0);
    if are_whole && (within(1900.0..2100.0) || within(3e4..6e4)) {
        reader.notice("the third column was taken as weights, although it may hold dates; --columns 1,2 ignores it");
    }
    let lacks_weight = |cell: &str| cell.starts_with("{'") && !cell.contains("'weight'");
    if let Some(row) = table.sample.iter().find(|row| lacks_weight(row.cell(weight))) {
        reader.notice(format!("edges such as line {}'s have attributes but none called 'weight', and got the weight 1", row.line));
    }
    Ok(())
}

/// Checks ids that are not all whole numbers. A few names among numbers are usually a total, a
/// second header or a missing value, and they change the order of all vertices.
fn check_names(
    names: &[String],
    first_lines: &[usize],
    named_columns: bool,
    reader: &mut Reader,
) -> Result<()> {
    let odd: Vec<usize> =
        (0..names.len()).filter(|&vertex| whole_number(&names[vertex]).is_none()).collect();
    let Some(&first) = odd.first() else { return Ok(()) };
    let advice = "if it is one, say so with --graph-format edges";
    let is_attributes = |name: &str| name == "{}" || name.starts_with("{'");
    if let Some(&vertex) = odd.iter().find(|&&vertex| is_attributes(&names[vertex])) {
        refuse!(line first_lines[vertex]; "there are attributes where a vertex should be, as in NetworkX's multiline adjacency list, which is not read; convert it with read_multiline_adjlist and write_graphml");
    }
    if odd.len() <= 2 && 2 * odd.len() < names.len() {
        let name = shown(&names[first]);
        let line = first_lines[first];
        if is_missing(&names[first])
            || ["source", "from", "total", "sum"].contains(&names[first].to_lowercase().as_str())
        {
            refuse!(line line; "{name} is among ids that are whole numbers, so it does not seem to be a vertex; {advice}");
        }
        reader.notice(format!("{name} on line {line} is not a whole number like most ids, so vertices are in order of first appearance"));
    }
    if !named_columns && names.iter().all(|name| is_number(name)) {
        refuse!(line first_lines[first]; "the first two columns hold fractions, not ids, so this does not seem to be an edge list; {advice}");
    }
    if let Some(&vertex) = odd.iter().find(|&&vertex| is_missing(&names[vertex])) {
        let (name, line) = (shown(&names[vertex]), first_lines[vertex]);
        reader.notice(format!(
            "{name} on line {line} was read as a vertex's name, not as a missing value"
        ));
    }
    Ok(())
}

/// The weight among NetworkX's attributes, as in `{'colour': 'red', 'weight': np.float64(0.5)}`.
fn weight_attribute(cell: &str, line: usize) -> Result<Option<&str>> {
    if !cell.ends_with('}') {
        refuse!(line line; "the attributes {} are not closed; the file may be cut short", shown(cell));
    }
    let parts = cell.split_once("'weight':").or_else(|| cell.split_once("\"weight\":"));
    let value = parts.and_then(|parts| parts.1.split([',', '}']).next()?.rsplit('(').next());
    Ok(value.map(|value| value.trim_matches([' ', ')', '\'', '"'])))
}

/// Whether `value` looks like a Unix time from 1980 to 2065, in seconds, milli-, micro- or
/// nanoseconds, or like a date such as 20240131 or 20240131120000.
fn is_timestamp(value: f64) -> bool {
    let is_date = value.fract() == 0.0
        && (1.9e7..2.1e7).contains(&value)
        && (101.0..=1231.0).contains(&(value % 1e4));
    is_date
        || (1.9e13..2.1e13).contains(&value)
        || [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (3.2e8..3e9).contains(&(value / unit)))
}

/// Whether the first rows are triples of distinct whole numbers that fit together as a surface's
/// triangles do: many share a side, but never three the same one.
fn may_be_triangles(table: &Table<'_>) -> bool {
    let mut sides = HashMap::<[i128; 2], usize>::new();
    let mut thirds = HashSet::new();
    for row in &table.sample {
        let [Some(a), Some(b), Some(c)] = [0, 1, 2].map(|cell| whole_number(row.cell(cell))) else {
            return false;
        };
        if row.cells.len() != 3 || a == b || b == c || a == c {
            return false;
        }
        thirds.insert(c);
        for [one, other] in [[a, b], [b, c], [c, a]] {
            *sides.entry([one.min(other), one.max(other)]).or_default() += 1;
        }
    }
    let (rows, shared) = (table.sample.len(), sides.values().filter(|&&count| count == 2).count());
    // Weights have few different values, and corners many.
    let has_varied_thirds = thirds.len() >= 3.max(rows / 4);
    has_varied_thirds && 2 * shared >= rows && sides.values().all(|&count| count <= 2)
}
