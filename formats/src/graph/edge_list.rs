//! An edge a row, between ids or names.

use std::collections::HashMap;

use fgt_transform::chain::memory;

use super::{Entries, Entry, GraphFile, Listing, columns};
use crate::error::{Result, refuse, shown};
use crate::ids::whole_number;
use crate::text::{Numbers, Table, is_number};
use crate::{Ids, Reader, Weights};

/// The memory is checked each time that this many more edges have been read.
const BATCH: usize = 1 << 20;

pub(super) fn read(mut table: Table<'_>, reader: &mut Reader) -> Result<GraphFile> {
    let columns = columns::find(&mut table, reader)?;
    if let Some(line) = table.first_marked_line() {
        reader.notice(format!("rows such as line {line} were read as edges, not comments; a comment has a space after its # or %"));
    }
    let (mut numbers, mut vertices) =
        (Numbers::new(reader.decimal, table.delimiter), HashMap::<String, u32>::new());
    let (mut entries, mut weighted, mut all_times) = (Vec::new(), false, true);
    table.for_each(|row| {
        let needed = 1 + columns.weight.into_iter().chain(columns.ends).max().unwrap_or(0);
        if !(needed..=columns.width).contains(&row.cells.len()) || columns.ends.iter().any(|&end| row.cell(end).is_empty()) {
            let filled = row.cells.iter().filter(|cell| !cell.is_empty()).count();
            refuse!(line row.line; "{filled} cell(s) are filled, but the table has {} columns; the file may be cut short, or need --delimiter or --graph-format", columns.width);
        }
        let value = match columns.weight.map(|column| row.cell(column)) {
            Some(cell) if cell.starts_with('{') => weight_attribute(cell, row.line)?,
            Some(cell) if columns.weight_by_place && !is_number(cell) && reader.weights == Weights::Unit => None,
            Some(cell) if columns.weight_by_place && entries.is_empty() && !is_number(cell) => {
                refuse!(line row.line; "the weight {} is not a number; --columns 1,2 ignores that column", shown(cell))
            }
            cell => cell,
        };
        let value = value.map(|cell| numbers.read(cell, row.line)).transpose()?;
        weighted |= value.is_some();
        all_times &= value.is_some_and(is_timestamp);
        let [from, to] = columns.ends.map(|end| {
            let next = vertices.len() as u32;
            vertices.get(row.cell(end)).copied().unwrap_or_else(|| *vertices.entry(row.cell(end).to_owned()).or_insert(next))
        });
        entries.push(Entry { from, to, weight: reader.weights.admit(value.unwrap_or(1.0)).map_err(|error| error.at(row.line))? });
        if entries.len() % BATCH == 0 {
            memory::ensure(64.0 * (entries.len() + vertices.len()) as f64, || format!("a list of over {} edges", entries.len()))?;
        }
        Ok(())
    })?;
    numbers.finish()?;
    if all_times && columns.weight_by_place && reader.weights != Weights::Unit {
        refuse!(line table.sample[0].line; "the third column looks like timestamps; --columns 1,2 ignores it, and --columns 1,2,3 takes it as weights");
    }

    let mut names = vec![String::new(); vertices.len()];
    vertices.into_iter().for_each(|(name, vertex)| names[vertex as usize] = name);
    if let Some(places) = sort_whole_numbers(&mut names) {
        entries.iter_mut().for_each(|entry| {
            (entry.from, entry.to) = (places[entry.from as usize], places[entry.to as usize])
        });
    } else if !columns.named
        && reader.graph_format.is_none()
        && names.iter().all(|name| is_number(name))
    {
        refuse!(
            "the first two columns hold fractions, not ids, and the table is not square; if it is an edge list, say so with --graph-format edges"
        );
    }
    let graph =
        Entries { vertices: names.len(), batches: vec![entries], weighted, listing: Listing::Once }
            .into_graph(reader)?;
    Ok(GraphFile::new(graph, Ids::named(names)))
}

/// The weight among NetworkX's attributes, as in `{'colour': 'red', 'weight': np.float64(0.5)}`.
fn weight_attribute(cell: &str, line: usize) -> Result<Option<&str>> {
    if !cell.ends_with('}') {
        refuse!(line line; "the attributes {} are not closed; the file may be cut short", shown(cell));
    }
    let value = cell
        .split_once("'weight':")
        .or_else(|| cell.split_once("\"weight\":"))
        .and_then(|parts| parts.1.split([',', '}']).next());
    Ok(value
        .map(|value| value.rsplit('(').next().unwrap_or(value).trim_matches([' ', ')', '\'', '"'])))
}

/// Unix time from 1980 to 2065 in seconds, milli-, micro- or nanoseconds, or a date as 20240131.
fn is_timestamp(value: f64) -> bool {
    let is_date = value.fract() == 0.0
        && (1.9e7..2.1e7).contains(&value)
        && (101.0..=1231.0).contains(&(value % 1e4));
    is_date || [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (3.2e8..3e9).contains(&(value / unit)))
}

/// If all names are whole numbers, sorts them and returns each one's new place. `7.0` becomes `7`.
fn sort_whole_numbers(names: &mut Vec<String>) -> Option<Vec<u32>> {
    let numbers: Vec<i128> = names.iter().map(|name| whole_number(name)).collect::<Option<_>>()?;
    let spell = |(old, (number, name)): (usize, (i128, String))| {
        (number, if name.contains('.') { number.to_string() } else { name }, old)
    };
    let mut sorted: Vec<_> =
        numbers.into_iter().zip(std::mem::take(names)).enumerate().map(spell).collect();
    sorted.sort_unstable();
    let mut places = vec![0; sorted.len()];
    for (_, name, old) in sorted {
        if names.last() != Some(&name) {
            names.push(name);
        }
        places[old] = names.len() as u32 - 1;
    }
    Some(places)
}
