//! Signals: values on the vertices, in one or more channels.
//!
//! [`source`] opens a file and makes a [`Signal`] of an array, and [`table`] makes one of text.
//! [`mod@write`] writes one in vertex order, and [`layout`] in the layout of its
//! input.
//!
//! A table of time steps may be out of order, or skip some steps. The signal then has a column for
//! every step of an even grid, in order. The *given steps* are those that the table had.

mod layout;
mod source;
mod table;
mod write;

use std::borrow::Cow;
use std::path::Path;

pub use self::layout::InputLayout;
pub(crate) use self::source::Source;
use self::table::Vertices;
pub use self::write::write_signal;
pub(crate) use self::write::write_table;
use crate::binary::npy::Data;
use crate::error::Result;
use crate::table::{Purpose, Roles, SIGNAL_FLAG, Sheet, Summary, default_names};
use crate::text::heading;
use crate::{Axis, GraphFile, Ids, Reader};

/// A signal in vertex order, with what its file said of the columns.
#[derive(Debug, Clone, PartialEq)]
pub struct Signal {
    pub(crate) values: Vec<f64>,
    pub(crate) names: Vec<String>,
    pub(crate) complex: bool,
    /// Whether one column is stored with the shape (N, 1) instead of (N,).
    pub(crate) two_dimensional: bool,
    /// The columns that are given steps, in the table's order. It is `None` if those are all the
    /// columns, in order.
    pub(crate) given: Option<Vec<usize>>,
}

impl Signal {
    /// A real signal with these column names, from row-major values.
    ///
    /// # Panics
    /// Panics if `names` is empty, or if the values do not fill whole rows.
    pub fn new(values: Vec<f64>, names: Vec<String>) -> Self {
        assert_whole_rows(&values, names.len());
        Self { values, two_dimensional: names.len() > 1, names, complex: false, given: None }
    }

    /// The values, row-major. A complex column is two channels: real part, then imaginary.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The number of values in a row.
    pub fn channels(&self) -> usize {
        self.names.len() * (1 + usize::from(self.complex))
    }

    /// The columns' names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Whether the columns are complex.
    pub fn is_complex(&self) -> bool {
        self.complex
    }

    /// A signal with these columns and other values.
    ///
    /// # Panics
    /// Panics if the values do not fill whole rows.
    #[must_use]
    pub fn with_values(&self, values: Vec<f64>) -> Self {
        assert_whole_rows(&values, self.channels());
        Self { values, names: self.names.clone(), given: self.given.clone(), ..*self }
    }

    /// Keeps only the columns called `wanted`, or all of them if that list is empty.
    fn select(self, wanted: &[String]) -> Result<Self> {
        if wanted.is_empty() {
            return Ok(self);
        }
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        Ok(self.only(&heading::find_all(SIGNAL_FLAG, wanted, &names)?))
    }

    fn only(&self, columns: &[usize]) -> Self {
        let parts = 1 + usize::from(self.complex);
        let rows = self.values.chunks(self.channels());
        let values =
            rows.flat_map(|row| columns.iter().flat_map(|column| &row[column * parts..][..parts]));
        let names = columns.iter().map(|&column| self.names[column].clone()).collect();
        Self { complex: self.complex, ..Self::new(values.copied().collect(), names) }
    }

    /// The shape and the type under which NumPy should see `values`, which have this signal's
    /// columns.
    pub(crate) fn as_array<'a>(
        &self,
        values: &'a [f64],
        two_dimensional: bool,
    ) -> (Vec<usize>, Data<'a>) {
        let rows = values.len() / self.channels();
        let shape = if two_dimensional { vec![rows, self.names.len()] } else { vec![rows] };
        let data = if self.complex { Data::Complex(values) } else { Data::Real(values) };
        (shape, data)
    }
}

impl Reader {
    /// Reads a signal on the vertices `ids`: a `.npy` or Matrix Market array of N or N × d, real or
    /// complex; a variable `FILE.mat:NAME`; or a table.
    ///
    /// A table usually has a row for each vertex. The rows are matched to `ids` by the column that
    /// lists them, or are in vertex order if there is none. Its other columns of numbers are the
    /// channels. If the header lists the ids instead, each row is a channel. If the ids repeat
    /// beside a column of times, each time is a channel.
    ///
    /// # Errors
    /// Returns an error if:
    /// - the file cannot be read;
    /// - the number of vertices is wrong, or an id is unknown or repeated;
    /// - the table can be read in two ways;
    /// - a cell is not a finite number;
    /// - there is a gap, unless [`Reader::allows_gaps`] is set.
    pub fn read_signal(&mut self, path: &Path, ids: &Ids) -> Result<Signal> {
        self.with_source(path, ids, |source, reader| {
            Ok(read(source, Vertices::Fixed(ids), reader)?.0)
        })
    }

    /// As [`Reader::read_signal`], but ids that only the signal has are added to `graph` as
    /// vertices without edges (`--isolated add`).
    ///
    /// # Errors
    /// Returns an error where [`Reader::read_signal`] would, except for an unknown id.
    pub fn read_signal_adding_vertices(
        &mut self,
        path: &Path,
        graph: &mut GraphFile,
    ) -> Result<Signal> {
        Ok(read_signal_and_layout(self, path, graph, true)?.0)
    }
}

/// As [`Reader::read_signal`], but also returns the file's layout, in which results can be written.
/// `graph` is changed only if the read succeeds.
pub fn read_signal_and_layout(
    reader: &mut Reader,
    path: &Path,
    graph: &mut GraphFile,
    adds_vertices: bool,
) -> Result<(Signal, InputLayout)> {
    let mut changed = graph.clone();
    let vertices = Vertices::Mutable { file: &mut changed, may_grow: adds_vertices };
    let found =
        reader.with_source(path, &graph.ids, |source, reader| read(source, vertices, reader))?;
    *graph = changed;
    Ok(found)
}

/// As [`read_signal_and_layout`], from a table that messages call `name`.
pub fn signal_of_sheet(
    reader: &mut Reader,
    name: &str,
    sheet: Sheet,
    ids: &Ids,
) -> Result<(Signal, InputLayout)> {
    reader.in_file(Path::new(name), |reader| table::join(sheet, &mut Vertices::Fixed(ids), reader))
}

/// The ids that a signal's table has, and `ids` lacks.
pub fn unknown_ids_of_sheet(
    reader: &mut Reader,
    name: &str,
    sheet: &Sheet,
    ids: &Ids,
) -> Result<Vec<String>> {
    reader.in_file(Path::new(name), |reader| {
        Roles::of(sheet, ids, Purpose::Signal, reader)?.unknown_ids(sheet, ids)
    })
}

fn read(
    source: Source,
    mut vertices: Vertices<'_>,
    reader: &mut Reader,
) -> Result<(Signal, InputLayout)> {
    let (array, names) = match source {
        Source::Array(array) => (array, None),
        Source::Vertices(table) => {
            table.signal(reader).map(|(array, names)| (array, Some(names)))?
        }
        Source::Text(text) => return table::read(&text, &mut vertices, reader),
    };
    let signal = source::signal_of_array(array, names, &mut vertices, reader)?;
    reader.summary = Some(Summary { channels: signal.names.len(), ..Summary::default() });
    let has_vertices_in_columns = reader.vertices_in == Some(Axis::Columns);
    Ok((signal, InputLayout { has_vertices_in_columns, table: None }))
}

/// Makes a signal from a NumPy array's values. `columns` is `None` for the shape (N,), and `names`
/// replace the default ones.
///
/// # Panics
/// Panics where [`Signal::new`] would, or if there is not one name for each column.
pub fn signal_from_array(
    values: Vec<f64>,
    columns: Option<usize>,
    complex: bool,
    names: Option<Vec<String>>,
) -> Signal {
    let names = names.unwrap_or_else(|| default_names(columns.unwrap_or(1)));
    assert_eq!(names.len(), columns.unwrap_or(1));
    Signal { complex, two_dimensional: columns.is_some(), ..Signal::new(values, names) }
}

/// The values, and the `columns` of [`signal_from_array`].
pub fn signal_into_array(signal: Signal) -> (Vec<f64>, Option<usize>) {
    (signal.values, signal.two_dimensional.then_some(signal.names.len()))
}

/// The columns that are time steps of the signal's table, in the table's order. Returns `None` if
/// those are all the columns, in order.
pub fn given_steps(signal: &Signal) -> Option<&[usize]> {
    signal.given.as_deref()
}

/// Gives `signal` the steps that [`given_steps`] returned.
pub fn with_given_steps(signal: Signal, given: Vec<usize>) -> Signal {
    let are_all = given.iter().copied().eq(0..signal.names.len());
    Signal { given: (!are_all).then_some(given), ..signal }
}

/// The signal with only the time steps that its table had, in the table's order.
pub fn with_only_given_steps(signal: &Signal) -> Cow<'_, Signal> {
    signal.given.as_ref().map_or(Cow::Borrowed(signal), |given| Cow::Owned(signal.only(given)))
}

fn assert_whole_rows(values: &[f64], columns: usize) {
    let count = values.len();
    assert!(columns > 0 && count.is_multiple_of(columns), "{count} values in {columns} columns");
}
