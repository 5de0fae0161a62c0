//! Writes a signal in the layout that its input had (`--layout input`).
//!
//! The input's table is kept whole, and only the cells that held values are replaced.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use super::write::check;
use super::{Signal, with_only_given_steps};
use crate::binary::npy;
use crate::input::extension;
use crate::table::{Placement, Sheet};
use crate::text::{Numbers, guard_formula, is_number};
use crate::{Decimal, Error, Ids, write_signal, write_whole};

/// How a signal was arranged in its file.
pub struct InputLayout {
    pub(super) has_vertices_in_columns: bool,
    /// None for an array.
    pub(super) table: Option<InputTable>,
}

pub(super) struct InputTable {
    pub(super) sheet: Sheet,
    pub(super) placement: Placement,
    pub(super) decimal: Decimal,
}

impl InputLayout {
    /// The table's `(row, offset)` pairs, then its `(column, offset)` pairs. A cell's index among
    /// the signal's values is the sum of its two offsets. Both lists are empty for an array.
    pub fn offsets(&self) -> [Vec<(usize, usize)>; 2] {
        match &self.table {
            Some(table) => [table.placement.rows.clone(), table.placement.columns.clone()],
            None => [Vec::new(), Vec::new()],
        }
    }

    /// Writes `signal`, which has the shape of the one that was read. Returns a notice if the
    /// layout has no place for some values.
    ///
    /// # Errors
    /// Returns an error where [`write_signal`] would.
    pub fn write(&self, path: &Path, signal: &Signal, ids: &Ids) -> Result<Option<String>, Error> {
        check(path, signal, ids)?;
        match (&self.table, extension(path) == "npy") {
            (Some(table), false) => return table.write(path, signal, ids),
            _ if !self.has_vertices_in_columns => write_signal(path, signal, ids)?,
            (_, true) => write_transposed_array(path, &with_only_given_steps(signal))?,
            (None, false) => {
                write_signal(path, signal, ids)?;
                return Ok(Some(
                    "the signal came as an array, so its table has a row for each vertex".into(),
                ));
            }
        }
        Ok(None)
    }
}

fn write_transposed_array(path: &Path, signal: &Signal) -> Result<(), Error> {
    let parts = 1 + usize::from(signal.complex);
    let column = |column: usize| {
        signal.values.chunks(signal.channels()).flat_map(move |row| &row[column * parts..][..parts])
    };
    let values: Vec<f64> = (0..signal.names.len()).flat_map(column).copied().collect();
    let (mut shape, data) = signal.as_array(&values, signal.two_dimensional);
    shape.reverse();
    write_whole(path, |out| npy::write(out, &shape, data))
}

impl InputTable {
    fn write(&self, path: &Path, signal: &Signal, ids: &Ids) -> Result<Option<String>, Error> {
        let Self { sheet, placement, decimal } = self;
        let delimiter = match (extension(path).as_str(), sheet.delimiter) {
            ("tsv", _) => '\t',
            ("csv", ' ' | '\t') if sheet.width() > 1 => ',',
            (_, delimiter) => delimiter,
        };
        let mut offsets = vec![None; sheet.width()];
        for &(column, offset) in &placement.columns {
            offsets[column] = Some(offset);
        }
        let mut numbers = Numbers::new(Some(*decimal), sheet.delimiter);
        let mut is_written = vec![false; signal.values.len()];
        write_whole(path, |out| {
            for row in &sheet.preamble {
                write_row(out, row.iter().map(Cow::from), delimiter)?;
            }
            for &(row, row_offset) in &placement.rows {
                let cells = sheet.columns.iter().zip(&offsets).map(|(column, offset)| {
                    let cell = column.cell(row);
                    let Some(index) = offset.map(|offset| row_offset + offset) else { return cell };
                    is_written[index] = true;
                    let value = signal.values[index];
                    // A value that has not changed keeps its spelling.
                    if numbers.read_any(&cell, 0).is_ok_and(|given| given == value) {
                        return cell;
                    }
                    let mark = if *decimal == Decimal::Comma { "," } else { "." };
                    format!("{value:?}").replace('.', mark).into()
                });
                write_row(out, cells, delimiter)?;
            }
            Ok(())
        })?;
        let written = is_written.iter().filter(|&&is_written| is_written).count();
        let unwritten = ids.count() * with_only_given_steps(signal).channels() - written;
        Ok((unwritten > 0).then(|| {
            format!("values for which the input has no cell were not written ({unwritten}); --layout vertices writes all")
        }))
    }
}

fn write_row<'a>(
    out: &mut dyn Write,
    cells: impl Iterator<Item = Cow<'a, str>>,
    delimiter: char,
) -> std::io::Result<()> {
    for (place, cell) in cells.enumerate() {
        if place > 0 {
            write!(out, "{delimiter}")?;
        }
        // A dash, alone or before plain words, computes nothing.
        let is_remark = cell.chars().all(|letter| letter.is_alphabetic() || " -".contains(letter));
        let text =
            if is_remark || is_number(&cell) { Cow::from(&*cell) } else { guard_formula(&cell) };
        // Without quotes, these would read back as a comment, or as no cell at all.
        let is_lost_unquoted =
            (place == 0 && text.starts_with("# ")) || (text.is_empty() && delimiter == ' ');
        if is_lost_unquoted || text.contains([delimiter, '"', '\n', '\r']) {
            write!(out, "\"{}\"", text.replace('"', "\"\""))?;
        } else {
            write!(out, "{text}")?;
        }
    }
    writeln!(out)
}
