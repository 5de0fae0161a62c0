//! A table with a row for each vertex, matched to the graph by an id column or by order.

use std::collections::HashSet;

use super::{Row, Table, is_missing, is_number};
use crate::error::{Result, refuse, shown};
use crate::{Ids, Reader};

const KEY_HEADINGS: [&str; 8] =
    ["vertex", "id", "node", "name", "vertexid", "nodeid", "vertex_id", "node_id"];

pub(crate) struct Keyed<'a> {
    pub(crate) table: Table<'a>,
    pub(crate) header: Option<Row<'a>>,
    key: Option<usize>,
    /// The columns that hold values.
    pub(crate) columns: Vec<usize>,
    width: usize,
}

fn is_key_heading(cell: &str) -> bool {
    KEY_HEADINGS.iter().any(|heading| cell.eq_ignore_ascii_case(heading))
}

/// The column that pandas writes for its index, as it is written and as it is read back.
fn is_index_heading(cell: &str) -> bool {
    cell.is_empty() || cell == "Unnamed: 0"
}

impl<'a> Keyed<'a> {
    pub(crate) fn new(mut table: Table<'a>, ids: &Ids, reader: &mut Reader) -> Result<Self> {
        let find = ids.finder();
        let keyed_header =
            |row: &Row<'_>| is_key_heading(row.cell(usize::from(is_index_heading(row.cell(0)))));
        let titles = table.find_header(|row| keyed_header(row) && row.cells.len() >= table.width());
        table.drop_titles(titles.unwrap_or_else(|| table.title_count()), reader);

        let (first, rows) = (&table.sample[0], table.row_count()?);
        let is_heading = |cell: &str| !is_number(cell) && !is_missing(cell);
        let one_over = rows == ids.count() + 1;
        let has_header = match find(first.cell(0)).filter(|_| first.cells.len() > 1) {
            Some(_) if keyed_header(first) => one_over,
            Some(_) => {
                one_over
                    && (first.cells[1..].iter().all(|cell| is_heading(cell))
                        || first.counts_columns())
            }
            None if first.cells.len() == 1 => {
                is_heading(first.cell(0)) || (one_over && first.counts_columns())
            }
            None => {
                keyed_header(first)
                    || first.cells[1..].iter().any(|cell| is_heading(cell))
                    || (one_over && (!is_number(first.cell(0)) || first.counts_columns()))
            }
        };
        let header =
            if has_header { Some(table.take_header()?) } else { table.commented_header.take() };
        if let Some(header) = header.as_ref().filter(|header| header.counts_columns()) {
            reader.notice(format!("line {} was taken as a header, since it numbers the columns and is one row too many", header.line));
        }
        let rows = rows - usize::from(has_header);

        let width = header.as_ref().map_or(table.width(), |header| header.cells.len());
        let heading = |column| header.as_ref().map(|header| header.cell(column));
        let indexed = heading(0).is_some_and(is_index_heading);
        let named = width > 1
            && 2 * table.sample.iter().filter(|row| is_heading(row.cell(0))).count()
                > table.sample.len();
        let lists_ids = |column| {
            let mut seen = HashSet::new();
            table
                .sample
                .iter()
                .all(|row| find(row.cell(column)).is_some_and(|vertex| seen.insert(vertex)))
        };
        // A later column headed id or name may be a measure of its own; then it does not list ids.
        let headed = (0..width).find(|&column| {
            heading(column).is_some_and(is_key_heading)
                && (column <= usize::from(indexed) || lists_ids(column))
        });
        let key = if headed.is_some() || (indexed && counts_rows(&table, 0)?) {
            headed
        } else if indexed && !lists_ids(0) && counts_rows(&table, 1)? {
            reader.notice(
                "the first column was taken as row numbers, not ids, so rows are in vertex order",
            );
            None
        } else {
            if !indexed && !named && width > 1 && rows > 2 && lists_ids(0) {
                reader.notice("the first column looks like vertex ids, but was read as values; head it 'vertex' to match rows by it");
            }
            (indexed || named).then_some(0)
        };
        if key.is_none() && rows != ids.count() {
            let hint = match &header {
                _ if width == ids.count() => "; transpose the table".into(),
                Some(header) if has_header && rows + 1 == ids.count() => {
                    format!("; line {} was taken as a header", header.line)
                }
                _ => String::new(),
            };
            refuse!("there are {rows} rows, but the graph has {} vertices{hint}", ids.count());
        }
        let columns = (usize::from(indexed)..width).filter(|&column| Some(column) != key).collect();
        Ok(Self { table, header, key, columns, width })
    }

    pub(crate) fn has_key(&self) -> bool {
        self.key.is_some()
    }

    /// Visits each row with its vertex, and checks that every vertex has exactly one.
    pub(crate) fn for_each(
        &self,
        ids: &Ids,
        mut visit: impl FnMut(usize, &Row<'a>) -> Result<()>,
    ) -> Result<()> {
        let (find, mut lines, mut rows) = (ids.finder(), vec![0; ids.count()], 0);
        let (count, total) = (ids.count(), self.table.row_count()?);
        let sizes = if total == count {
            String::new()
        } else {
            format!("; there are {total} rows, but the graph has {count} vertices")
        };
        self.table.for_each(|row| {
            if row.cells.len() > self.width {
                refuse!(line row.line; "there are {} cells, but the table has {} columns", row.cells.len(), self.width);
            }
            let id = self.key.map(|key| row.cell(key));
            let Some(vertex) = id.map_or(Some(rows), &find) else {
                let range = format!("{} … {}", shown(&ids.get(0)), shown(&ids.get(count - 1)));
                refuse!(line row.line; "the graph has no vertex {} (its ids are {range}){sizes}", shown(id.unwrap_or_default()));
            };
            if lines[vertex] != 0 {
                refuse!(line row.line; "vertex {} is repeated from line {}{sizes}", shown(&ids.get(vertex)), lines[vertex]);
            }
            (lines[vertex], rows) = (row.line, rows + 1);
            visit(vertex, row)
        })?;
        match lines.iter().position(|&line| line == 0) {
            Some(vertex) => refuse!("vertex {} has no row{sizes}", shown(&ids.get(vertex))),
            None => Ok(()),
        }
    }
}

/// pandas' default index counts from 0, and R's from 1.
fn counts_rows(table: &Table<'_>, first: usize) -> Result<bool> {
    let (mut next, mut counts) = (first, true);
    table.for_each(|row| {
        counts &= row.cell(0).parse() == Ok(next);
        next += 1;
        Ok(())
    })?;
    Ok(counts)
}
