//! Parsing options, whose values have the same names as in the command.

use fgt_formats::Reader;
use fgt_formats::internal::take_summary;
use fgt_frontend::names;
use pyo3::prelude::*;

use crate::failure::{Result, invalid};

/// A result with its notices: the warnings for the user, and a line that says what was read.
pub(crate) type Noticed<T> = (T, (Vec<String>, Option<String>));

/// The value among `choices` that is called `name`, or an error that lists them for `option`.
pub(crate) fn one_of<T: Copy>(option: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        invalid(format!("{option} must be one of {}, not '{name}'", names.join(", ")))
    })
}

/// As [`one_of`], for an option that may be absent.
fn if_given<T: Copy>(
    option: &str,
    name: Option<String>,
    choices: &[(&str, T)],
) -> Result<Option<T>> {
    name.map(|name| one_of(option, &name, choices)).transpose()
}

/// The settings of a [`Reader`], read from the Python class of the same name.
#[derive(FromPyObject)]
pub(crate) struct Reading {
    weights: Option<String>,
    graph_format: Option<String>,
    columns: Vec<String>,
    header: Option<bool>,
    delimiter: Option<String>,
    decimal: Option<String>,
    encoding: Option<String>,
    id_column: Option<String>,
    signal_columns: Vec<String>,
    vertices_in: Option<String>,
    missing: Vec<String>,
    time: bool,
    allows_gaps: bool,
    signal_header: Option<bool>,
    time_column: Vec<String>,
    time_format: Option<String>,
    coord_columns: Vec<String>,
    great_circle: bool,
}

impl Reading {
    /// Runs `read` on a reader with these settings, and collects that reader's notices.
    pub(crate) fn read<T>(
        self,
        read: impl FnOnce(&mut Reader) -> Result<T, fgt_formats::Error>,
    ) -> Result<Noticed<T>> {
        let mut reader = Reader::default();
        reader.weights = if_given("weights", self.weights, names::WEIGHTS)?.unwrap_or_default();
        reader.graph_format = if_given("graph_format", self.graph_format, names::GRAPH_FORMATS)?;
        reader.columns = self.columns;
        reader.header = self.header;
        let delimiter = self.delimiter.as_deref().map(names::delimiter).transpose();
        reader.delimiter = delimiter.map_err(|cause| invalid(format!("delimiter {cause}")))?;
        reader.decimal = if_given("decimal", self.decimal, names::DECIMALS)?;
        reader.encoding = self.encoding;
        reader.id_column = self.id_column;
        reader.signal_columns = self.signal_columns;
        reader.vertices_in = if_given("vertices_in", self.vertices_in, names::AXES)?;
        reader.missing = self.missing;
        reader.allows_gaps = self.allows_gaps;
        reader.has_time_steps = self.time;
        reader.signal_header = self.signal_header;
        reader.time_columns = self.time_column;
        reader.time_format = self.time_format;
        reader.coordinate_columns = self.coord_columns;
        reader.great_circle = self.great_circle;
        let value = read(&mut reader)?;
        let summary = take_summary(&mut reader).map(|summary| summary.to_string());
        Ok((value, (reader.take_notices(), summary)))
    }
}
