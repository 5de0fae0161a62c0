//! The properties of a mesh's vertices, as coordinates or as a signal.

use super::AXES;
use crate::Reader;
use crate::binary::Array;
use crate::error::{Result, refuse};
use crate::table::{COORDINATE_FLAG, SIGNAL_FLAG};
use crate::text::heading;

/// The numbers that a file has for each vertex, by name.
pub(crate) struct Vertices {
    names: Vec<String>,
    /// A row for each vertex.
    values: Vec<f64>,
    /// The names that followed the file's own.
    pub(crate) chosen: Vec<String>,
}

impl Vertices {
    pub(super) fn new(names: Vec<String>, values: Vec<f64>) -> Self {
        Self { names, values, chosen: Vec::new() }
    }

    /// The `wanted` properties. An error names the `flag` that chose them, if one did.
    pub(super) fn columns(&self, flag: &str, wanted: &[String]) -> Result<Array> {
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let flag = if flag.is_empty() { "the vertices' properties" } else { flag };
        let columns = heading::find_all(flag, wanted, &names)?;
        let rows = self.values.chunks_exact(names.len());
        let shape = vec![rows.len(), columns.len()];
        let values = rows.flat_map(|row| columns.iter().map(|&column| row[column])).collect();
        Ok(Array { shape, values, ..Array::default() })
    }

    /// The chosen properties, or else x, y and z.
    pub(crate) fn coordinates(&self, reader: &Reader) -> Result<Array> {
        match (&self.chosen[..], &reader.coordinate_columns[..]) {
            ([], []) => self.columns("", &AXES.map(String::from)),
            (chosen, []) => self.columns("", chosen),
            (_, chosen) => self.columns(COORDINATE_FLAG, chosen),
        }
    }

    /// The chosen properties with their names; or all, if the reader chooses among them.
    pub(crate) fn signal(&self, reader: &Reader) -> Result<(Array, Vec<String>)> {
        if self.chosen.is_empty() && reader.signal_columns.is_empty() {
            refuse!(
                "choose among the vertices' properties with FILE:NAME,… or {SIGNAL_FLAG}; they are {}",
                self.names.join(", ")
            );
        }
        let names = if self.chosen.is_empty() { &self.names } else { &self.chosen };
        let mut array = self.columns("", names)?;
        array.shape.truncate(if names.len() == 1 { 1 } else { 2 });
        Ok((array, names.clone()))
    }
}
