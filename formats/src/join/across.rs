//! A table with a column for each vertex, and a row for each time step.

use std::collections::HashSet;

use fgt_transform::chain::internal::memory;

use super::ADD_ADVICE;
use crate::error::{Result, refuse, shown};
use crate::gaps::{self, Gaps};
use crate::ids::whole_number;
use crate::text::{Numbers, Row, Table, heading, is_number, is_text};
use crate::{Axis, Error, Ids, Reader};

pub(crate) struct Across<'a> {
    table: Table<'a>,
    /// Without one, the last columns are the vertices in order.
    header: Option<Row<'a>>,
}

/// R puts an X before a heading that is a number.
fn vertex_of(cell: &str, find: &impl Fn(&str) -> Option<usize>) -> Option<usize> {
    find(cell).or_else(|| find(cell.strip_prefix('X').filter(|rest| is_number(rest))?))
}

fn count_vertices(row: &Row<'_>, ids: &Ids) -> usize {
    let find = ids.finder();
    let vertices = row.cells.iter().filter_map(|cell| vertex_of(cell, &find));
    vertices.collect::<HashSet<_>>().len()
}

/// Small numbers are in many a row by chance, so only all of them count.
fn lists_ids(row: &Row<'_>, ids: &Ids) -> bool {
    if ids.count() < 2 || 2 * row.cells.len() <= ids.count() {
        return false;
    }
    match count_vertices(row, ids) {
        named if ids.are_small_numbers() => named == ids.count(),
        named => named > 1 && 2 * named > ids.count(),
    }
}

impl<'a> Across<'a> {
    /// Whether the vertices run across `table`; an error if they could as well run down it.
    pub(crate) fn detect(table: &Table<'_>, ids: &Ids, reader: &Reader) -> Result<bool> {
        if let Some(axis) = reader.vertices_in {
            return Ok(axis == Axis::Columns);
        }
        let first = &table.sample[0];
        if reader.id_column.is_some() || table.sample.len() < 2 || !lists_ids(first, ids) {
            return Ok(false);
        }
        let find = ids.finder();
        let is_key = |column: usize| {
            find(first.cell(column)).is_none()
                && table.sample[1..].iter().all(|row| find(row.cell(column)).is_some())
        };
        let rows = table.row_count()?;
        let key = (0..first.cells.len()).find(|&column| rows == ids.count() + 1 && is_key(column));
        if key.is_some_and(|key| heading::names_ids(first.cell(key))) {
            return Ok(false);
        }
        let fits_down = rows == ids.count() + 1
            || (rows == ids.count() && first.cells.iter().all(|cell| is_number(cell)));
        let is_dated = is_text(table.sample[1].cell(0));
        if key.is_some() || (fits_down && ids.are_small_numbers() && !is_dated) {
            refuse!(line first.line; "this row lists the graph's ids, but there is also a row for each vertex; say where the vertices are with --vertices-in rows|columns");
        }
        Ok(true)
    }

    pub(crate) fn new(mut table: Table<'a>, ids: &Ids) -> Result<Self> {
        let first = &table.sample[0];
        let has_header = lists_ids(first, ids) || !first.has_number();
        let header = has_header.then(|| table.take_header()).transpose()?;
        Ok(Self { table, header })
    }

    /// The columns of measurements under a heading that looks like an id, but is none of the graph's.
    fn stranger_columns(&self, ids: &Ids) -> Vec<usize> {
        let Some(header) = &self.header else { return Vec::new() };
        let find = ids.finder();
        let are_numbers = ids.count() > 0 && whole_number(&ids.get(0)).is_some();
        let is_stranger = |&column: &usize| {
            let heading = header.cell(column);
            let is_alike = match are_numbers {
                true => whole_number(heading).is_some(),
                // Among names, only a first column may be the time.
                false => column > 0 && !heading.is_empty(),
            };
            is_alike
                && vertex_of(heading, &find).is_none()
                && self.table.sample.iter().any(|row| is_number(row.cell(column)))
        };
        (0..header.cells.len()).filter(is_stranger).collect()
    }

    pub(crate) fn strangers(&self, ids: &Ids) -> Vec<String> {
        let columns = self.stranger_columns(ids).into_iter();
        columns.filter_map(|column| Some(self.header.as_ref()?.cell(column).into())).collect()
    }

    /// Each vertex's column; if it `may_lack` one, perhaps none.
    fn columns(&self, ids: &Ids, may_lack: bool) -> Result<Vec<Option<usize>>> {
        let Some(header) = &self.header else {
            let first = usize::from(is_text(self.table.sample[0].cell(0)));
            let found = self.table.width() - first;
            if found != ids.count() {
                refuse!("there are {found} columns, but the graph has {} vertices", ids.count());
            }
            return Ok((first..first + found).map(Some).collect());
        };
        let find = ids.finder();
        let mut columns = vec![None; ids.count()];
        for (column, cell) in header.cells.iter().enumerate() {
            let Some(vertex) = vertex_of(cell, &find) else { continue };
            if columns[vertex].replace(column).is_some() {
                refuse!(line header.line; "vertex {} heads two columns", shown(cell));
            }
        }
        if let Some(vertex) = columns.iter().position(Option::is_none).filter(|_| !may_lack) {
            refuse!(line header.line; "vertex {} has no column; {}", shown(&ids.get(vertex)), gaps::ADVICE);
        }
        if let Some(&column) = self.stranger_columns(ids).first() {
            refuse!(line header.line; "{}; {ADD_ADVICE}", ids.lacks(header.cell(column)));
        }
        Ok(columns)
    }

    /// The values, row-major with a row for each vertex, and each step's name if it has one.
    pub(crate) fn read(&self, ids: &Ids, reader: &mut Reader) -> Result<(Vec<f64>, Vec<String>)> {
        let gaps = Gaps::of(reader);
        let columns = self.columns(ids, gaps.are_allowed)?;
        let width = self.header.as_ref().map_or_else(|| self.table.span(), |header| header.span);
        let label = self.label_column(&columns, width, reader);
        let steps = self.table.row_count()?;
        memory::ensure(8.0 * steps as f64 * ids.count() as f64, || {
            format!("a signal of {steps} time steps")
        })?;
        let mut numbers = Numbers::new(reader.decimal, self.table.delimiter);
        let mut values = vec![0.0; steps * ids.count()];
        let mut names = Vec::new();
        self.table.for_each(|row| {
            row.check_width(width)?;
            let step = names.len();
            for (vertex, column) in columns.iter().enumerate() {
                let at_vertex =
                    |error: Error| error.about(&format!("vertex {}", shown(&ids.get(vertex))));
                let cell = column.map_or("", |column| row.cell(column));
                values[vertex * steps + step] =
                    gaps.read(&mut numbers, cell, row.line).map_err(at_vertex)?;
            }
            names.push(label.map_or("", |label| row.cell(label)).to_owned());
            Ok(())
        })?;
        numbers.finish()?;
        Ok((values, names))
    }

    /// Of the columns that are no vertices, the first that is neither remarks nor row numbers names
    /// the steps. The others are left out.
    fn label_column(
        &self,
        vertices: &[Option<usize>],
        width: usize,
        reader: &mut Reader,
    ) -> Option<usize> {
        let mut is_other = vec![true; width];
        vertices.iter().flatten().for_each(|&column| is_other[column] = false);
        let heading = |column| self.header.as_ref().map_or("", |header| header.cell(column));
        let is_index = |column: usize| {
            heading::names_counter(heading(column))
                && ["0", "1"].contains(&self.table.sample[0].cell(column))
        };
        let others = (0..width).filter(|&column| is_other[column] && !is_index(column));
        let label = others.clone().find(|&column| !heading::names_remarks(heading(column)));
        let left_out =
            others.filter(|&column| Some(column) != label && !heading(column).is_empty());
        let left_out: Vec<String> = left_out.map(|column| shown(heading(column))).collect();
        if !left_out.is_empty() {
            reader.notice(format!(
                "these columns are no vertices, and were left out: {}",
                left_out.join(", ")
            ));
        }
        label
    }
}
