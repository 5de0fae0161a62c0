//! Values on the vertices.

mod layout;
mod source;
mod table;
mod vertices;
mod write;

use std::borrow::Cow;
use std::path::Path;

pub use self::layout::InputLayout;
pub(crate) use self::source::Source;
use self::vertices::Vertices;
pub use self::write::write_signal;
pub(crate) use self::write::write_table;
use crate::binary::Array;
use crate::binary::npy::Data;
use crate::error::{Result, refuse, shown};
use crate::gaps::{self, Gaps};
use crate::ids::first_number;
use crate::table::{Purpose, Roles, SIGNAL_FLAG, Sheet, Summary};
use crate::text::heading;
use crate::{Axis, Error, GraphFile, Ids, Reader};

/// A signal in vertex order, with what its file said of the columns.
#[derive(Debug, Clone, PartialEq)]
pub struct Signal {
    pub(crate) values: Vec<f64>,
    pub(crate) names: Vec<String>,
    pub(crate) complex: bool,
    /// Whether one column is stored with the shape (N, 1) instead of (N,).
    pub(crate) two_dimensional: bool,
    /// The time steps that its table has, in their order there, unless those are all its columns.
    pub(crate) given: Option<Vec<usize>>,
}

impl Signal {
    /// A real signal with these column names, from row-major values.
    ///
    /// # Panics
    /// Unless the values fill whole rows of at least one column.
    pub fn new(values: Vec<f64>, names: Vec<String>) -> Self {
        assert!(
            !names.is_empty() && values.len().is_multiple_of(names.len()),
            "{} values in {} columns",
            values.len(),
            names.len()
        );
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
    /// Unless the values fill whole rows.
    #[must_use]
    pub fn with_values(&self, values: Vec<f64>) -> Self {
        assert!(
            values.len().is_multiple_of(self.channels()),
            "{} values in {} channels",
            values.len(),
            self.channels()
        );
        Self { values, names: self.names.clone(), given: self.given.clone(), ..*self }
    }

    /// Only the columns called `wanted`, if any are.
    fn select(self, wanted: &[String]) -> Result<Self> {
        if wanted.is_empty() {
            return Ok(self);
        }
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let columns = wanted.iter().map(|name| heading::find(SIGNAL_FLAG, name, &names));
        Ok(self.only(&columns.collect::<Result<Vec<usize>>>()?))
    }

    fn only(&self, columns: &[usize]) -> Self {
        let parts = 1 + usize::from(self.complex);
        let rows = self.values.chunks(self.channels());
        let values =
            rows.flat_map(|row| columns.iter().flat_map(|column| &row[column * parts..][..parts]));
        Self {
            values: values.copied().collect(),
            names: columns.iter().map(|&column| self.names[column].clone()).collect(),
            complex: self.complex,
            two_dimensional: columns.len() > 1,
            given: None,
        }
    }

    fn with_given_steps(self, given: Vec<usize>) -> Self {
        let are_all = given.iter().copied().eq(0..self.names.len());
        Self { given: (!are_all).then_some(given), ..self }
    }

    /// The signal with its table's time steps, in their order there.
    fn given_steps(&self) -> Cow<'_, Self> {
        self.given.as_ref().map_or(Cow::Borrowed(self), |given| Cow::Owned(self.only(given)))
    }

    /// `values` as NumPy sees them.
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
    /// A table's rows are matched to `ids` by the column that lists them, and else are in vertex
    /// order; its other columns of numbers are the channels. Under a header of ids, each row is one.
    /// Where ids repeat beside a column of times, each time is one.
    ///
    /// # Errors
    /// A wrong length; an unknown or repeated id; a table that can be read in two ways; a cell that
    /// is not a finite number; a gap, unless [`Reader::allows_gaps`].
    pub fn read_signal(&mut self, path: &Path, ids: &Ids) -> std::result::Result<Signal, Error> {
        self.with_source(path, ids, |source, reader| {
            Ok(read(source, Vertices::Fixed(ids), reader)?.0)
        })
    }

    /// As [`Reader::read_signal`], but ids that only the signal has are added to `graph` as vertices
    /// without edges (`--isolated add`).
    ///
    /// # Errors
    /// As [`Reader::read_signal`].
    pub fn read_signal_adding_vertices(
        &mut self,
        path: &Path,
        graph: &mut GraphFile,
    ) -> std::result::Result<Signal, Error> {
        Ok(read_signal_and_layout(self, path, graph, true)?.0)
    }
}

/// As [`Reader::read_signal`], with the way back to the file's layout.
pub fn read_signal_and_layout(
    reader: &mut Reader,
    path: &Path,
    graph: &mut GraphFile,
    adds_vertices: bool,
) -> std::result::Result<(Signal, InputLayout), Error> {
    let mut changed = graph.clone();
    let vertices = Vertices::Own { file: &mut changed, may_grow: adds_vertices };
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
) -> std::result::Result<(Signal, InputLayout), Error> {
    reader.in_file(Path::new(name), |reader| table::join(sheet, &mut Vertices::Fixed(ids), reader))
}

/// The ids that a signal's table has, and `ids` lacks.
pub fn unknown_ids_of_sheet(
    reader: &mut Reader,
    name: &str,
    sheet: &Sheet,
    ids: &Ids,
) -> std::result::Result<Vec<String>, Error> {
    reader.in_file(Path::new(name), |reader| {
        Roles::of(sheet, ids, Purpose::Signal, reader)?.unknown_ids(sheet, ids)
    })
}

fn read(
    source: Source,
    mut vertices: Vertices<'_>,
    reader: &mut Reader,
) -> Result<(Signal, InputLayout)> {
    match source {
        Source::Array(array) => {
            let signal = from_array(array, &mut vertices, reader)?;
            reader.summary = Some(Summary { channels: signal.names.len(), ..Summary::default() });
            Ok((signal, InputLayout::of_array(reader.vertices_in == Some(Axis::Columns))))
        }
        Source::Text(text) => table::read(&text, &mut vertices, reader),
    }
}

/// `labels`, with the usual name for each that is empty.
pub(crate) fn with_default_names(labels: Vec<String>) -> Vec<String> {
    let defaults = default_names(labels.len());
    let choose = |(label, default): (String, _)| if label.is_empty() { default } else { label };
    labels.into_iter().zip(defaults).map(choose).collect()
}

fn default_names(columns: usize) -> Vec<String> {
    (1..=columns)
        .map(|column| if columns == 1 { "value".into() } else { format!("value{column}") })
        .collect()
}

fn from_array(
    mut array: Array,
    vertices: &mut Vertices<'_>,
    reader: &mut Reader,
) -> Result<Signal> {
    if reader.vertices_in == Some(Axis::Columns) {
        array.shape.reverse();
        array = Array::from_column_major(array.shape, array.complex, array.values);
    }
    let (rows, columns) = match array.shape[..] {
        [rows] => (rows, 1),
        [rows, columns @ (1..)] => (rows, columns),
        _ => refuse!("a signal has the shape (N,) or (N, d), not {:?}", array.shape),
    };
    // An edge index states no size, so it lacks isolated vertices at the end.
    let trailing_ids = |ids: &Ids| {
        let numbers = first_number(ids).map_or(0..0, |first| first + ids.count()..first + rows);
        Ok(numbers.map(|number| number.to_string()).collect())
    };
    vertices.add(trailing_ids, reader)?;
    let ids = vertices.ids();
    if rows != ids.count() {
        let hint = match columns == ids.count() {
            true => "; transpose the array, or use --vertices-in columns",
            false => "",
        };
        refuse!("the signal has {rows} rows, but the graph has {} vertices{hint}", ids.count());
    }
    let mut signal = Signal {
        values: array.values,
        names: default_names(columns),
        complex: array.complex,
        two_dimensional: array.shape.len() == 2,
        given: None,
    }
    .select(&reader.signal_columns)?;
    let gaps = Gaps::of(reader);
    let channels = signal.channels();
    for (index, value) in signal.values.iter_mut().enumerate() {
        let vertex = || shown(&ids.get(index / channels));
        match gaps.is_gap(*value) {
            true if gaps.are_allowed => *value = f64::NAN,
            true => refuse!(
                "the value at vertex {} is {value}, which marks it as missing; {}",
                vertex(),
                gaps::ADVICE
            ),
            false if value.is_infinite() => {
                refuse!("the value at vertex {} is {value}, not a finite number", vertex())
            }
            false => {}
        }
    }
    Ok(signal)
}

/// A signal as NumPy holds it. `columns` is `None` for the shape (N,); `names` replace the usual ones.
///
/// # Panics
/// As [`Signal::new`], and with names that are not one for each column.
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

/// The columns that are time steps of the signal's table, in their order there, unless all are.
pub fn given_steps(signal: &Signal) -> Option<&[usize]> {
    signal.given.as_deref()
}

/// The inverse of [`given_steps`].
pub fn with_given_steps(signal: Signal, given: Vec<usize>) -> Signal {
    signal.with_given_steps(given)
}

/// The signal with only those steps.
pub fn with_only_given_steps(signal: &Signal) -> Cow<'_, Signal> {
    signal.given_steps()
}
