use std::io::Write;
use std::path::Path;

use fgt_transform::chain::memory;

use crate::binary::mat::{self, Value};
use crate::binary::npy::{self, Data};
use crate::binary::{Archive, Array};
use crate::error::{Result, refuse, shown};
use crate::input::{Input, extension, split_variable};
use crate::text::{Keyed, Numbers, Row, Table, decode, is_number, quote};
use crate::{Decimal, Error, Ids, Reader, write_whole};

/// A signal in vertex order, with what its file said of the columns.
#[derive(Debug, Clone, PartialEq)]
pub struct Signal {
    pub(crate) values: Vec<f64>,
    pub(crate) names: Vec<String>,
    pub(crate) complex: bool,
    /// Whether one column is stored with the shape (N, 1) instead of (N,).
    pub(crate) two_dimensional: bool,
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
        Self { values, two_dimensional: names.len() > 1, names, complex: false }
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
        Self { values, names: self.names.clone(), ..*self }
    }

    /// `values` as NumPy sees them.
    pub(crate) fn as_array<'a>(
        &self,
        values: &'a [f64],
        two_dimensional: bool,
    ) -> (Vec<usize>, Data<'a>) {
        let shape = [values.len() / self.channels(), self.names.len()];
        (
            shape[..1 + usize::from(two_dimensional)].to_vec(),
            if self.complex { Data::Complex(values) } else { Data::Real(values) },
        )
    }
}

impl Reader {
    /// Reads a signal on the vertices `ids`: a `.npy` array of N or N × d, real or complex; a
    /// variable `FILE.mat:NAME`; or a table with a column for each channel.
    ///
    /// A table's first column is matched to `ids` if it holds names, or is headed vertex, id, node
    /// or name. Otherwise rows are in vertex order.
    ///
    /// # Errors
    /// A wrong length; an unknown or repeated id; a cell that is empty or not a finite number.
    pub fn read_signal(&mut self, path: &Path, ids: &Ids) -> std::result::Result<Signal, Error> {
        let (file, variable) = split_variable(path);
        self.in_file(&file, |reader| {
            let bytes = Input::open(&file)?.bytes()?;
            if bytes.starts_with(npy::MAGIC) || extension(&file) == "npy" {
                from_array(npy::read(&bytes)?, ids)
            } else if mat::is_mat(&bytes) {
                from_array(mat_variable(&bytes, variable.as_deref(), ids.count())?, ids)
            } else if Archive::is_archive(&bytes) {
                refuse!(
                    "this is a zip archive, such as .npz or .xlsx; save the signal as .npy or .csv"
                )
            } else {
                from_table(&decode(bytes, reader)?, ids, reader)
            }
        })
    }
}

fn default_names(columns: usize) -> Vec<String> {
    (1..=columns)
        .map(|column| if columns == 1 { "value".into() } else { format!("value{column}") })
        .collect()
}

fn mat_variable(bytes: &[u8], name: Option<&str>, vertices: usize) -> Result<Array> {
    let mut variables = mat::read(bytes)?;
    let index = match name {
        Some(name) => mat::find(&variables, name)?,
        None if variables.len() == 1 => 0,
        None => refuse!(
            "pick the signal with FILE.mat:NAME; the file has {}",
            mat::list(variables.iter())
        ),
    };
    match variables.swap_remove(index).value {
        Value::Dense(array) if array.shape == [1, vertices] => {
            Ok(Array { shape: vec![vertices], ..array })
        }
        Value::Dense(array) => Ok(array),
        Value::Sparse(_) => refuse!("the signal is sparse; save full(NAME) instead"),
    }
}

fn from_array(array: Array, ids: &Ids) -> Result<Signal> {
    let (rows, columns) = match array.shape[..] {
        [rows] => (rows, 1),
        [rows, columns @ (1..)] => (rows, columns),
        _ => refuse!("a signal has the shape (N,) or (N, d), not {:?}", array.shape),
    };
    if rows != ids.count() {
        let hint = if columns == ids.count() { "; transpose the array" } else { "" };
        refuse!("the signal has {rows} rows, but the graph has {} vertices{hint}", ids.count());
    }
    let signal = Signal {
        values: array.values,
        names: default_names(columns),
        complex: array.complex,
        two_dimensional: array.shape.len() == 2,
    };
    match signal.values.iter().position(|value| !value.is_finite()) {
        Some(index) => refuse!(
            "the value at vertex {} is {}, not a finite number",
            shown(&ids.get(index / signal.channels())),
            signal.values[index]
        ),
        None => Ok(signal),
    }
}

fn from_table(text: &str, ids: &Ids, reader: &mut Reader) -> Result<Signal> {
    let mut table = Table::new(text, None)?;
    if is_one_column(&table, reader)? {
        table = Table::new(text, Some('\t'))?;
    }
    let keyed = Keyed::new(table, ids, reader)?;
    let mut names = default_names(keyed.columns.len());
    if names.is_empty() {
        refuse!("there is a column of ids, but none of values");
    }
    for (name, heading) in names.iter_mut().zip(
        keyed
            .header
            .iter()
            .flat_map(|header| keyed.columns.iter().map(|&column| header.cell(column))),
    ) {
        *name = heading.to_string();
    }
    memory::ensure(8.0 * ids.count() as f64 * names.len() as f64, || {
        format!("a signal of {} columns", names.len())
    })?;
    let (mut numbers, mut values) =
        (Numbers::new(reader.decimal, keyed.table.delimiter), vec![0.0; ids.count() * names.len()]);
    keyed.for_each(ids, |vertex, row| {
        for (index, &column) in keyed.columns.iter().enumerate() {
            let in_column = |error: Error| error.about(&format!("column {}", shown(&names[index])));
            values[vertex * names.len() + index] =
                numbers.read(row.cell(column), row.line).map_err(in_column)?;
        }
        Ok(())
    })?;
    numbers.finish()?;
    Ok(Signal::new(values, names))
}

/// Whether a table that was cut at commas or spaces is really one column, with decimal commas or a
/// heading of several words.
fn is_one_column(table: &Table<'_>, reader: &mut Reader) -> Result<bool> {
    let text_rows = table.sample.iter().take_while(|row| !is_number(row.cell(0))).count();
    let (above, body) = table.sample.split_at(text_rows);
    if table.delimiter == ' ' {
        return Ok(!body.is_empty()
            && body.iter().all(|row| row.cells.len() == 1)
            && above.iter().any(|row| row.cells.len() > 1));
    }
    let joins = |row: &Row<'_>| {
        row.cells.len() <= 2 && !row.cell(0).contains('.') && is_number(&row.cells.join(","))
    };
    let heading = above.last().or(table.commented_header.as_ref());
    if table.delimiter != ','
        || body.is_empty()
        || !body.iter().all(joins)
        || heading.is_some_and(|row| row.cells.len() > 1)
    {
        return Ok(false);
    }
    // Two columns of whole numbers have no "-0", no leading zeros, and one heading each.
    let telling = |row: &Row<'_>| {
        row.cell(0) == "-0" || (row.cell(1).len() > 1 && row.cell(1).starts_with('0'))
    };
    match reader.decimal {
        Some(mark) => Ok(mark == Decimal::Comma
            || (heading.is_some() && body.iter().any(|row| row.cells.len() == 1))),
        None if body.iter().all(|row| row.cells.len() == 1) => Ok(false),
        None if heading.is_some() || body.iter().any(telling) => {
            reader
                .notice("the rows were read as one number each, with a comma inside; --decimal point reads two columns");
            Ok(true)
        }
        None => {
            refuse!(line body[0].line; "rows such as {} may be one number with a decimal comma or two whole numbers; say which mark is decimal with --decimal comma|point", shown(&body[0].cells.join(",")))
        }
    }
}

/// Writes `signal` as `.npy`, or for any other extension as a table with a `vertex` column: with
/// tabs for `.tsv`, else commas. Either reads back exactly.
///
/// # Errors
/// A complex signal as a table; values that are not finite or not one row for each id; a failure
/// to write.
pub fn write_signal(path: &Path, signal: &Signal, ids: &Ids) -> std::result::Result<(), Error> {
    let refused = |cause: &str| Err(Error::new(cause).in_file(path));
    let delimiter = match extension(path).as_str() {
        _ if signal.values.len() != ids.count() * signal.channels() => {
            return refused("the signal has not one row for each vertex");
        }
        _ if !signal.values.iter().all(|value| value.is_finite()) => {
            return refused("the result overflows 64-bit floats; scale the input down");
        }
        "npy" => {
            let (shape, data) = signal.as_array(&signal.values, signal.two_dimensional);
            return write_whole(path, |out| npy::write(out, &shape, data));
        }
        "npz" | "mat" | "xlsx" => return refused("signals are written as .npy, .csv or .tsv"),
        _ if signal.complex => {
            return refused("a table cannot hold a complex signal; write it as .npy");
        }
        "tsv" => '\t',
        _ => ',',
    };
    write_whole(path, |out| {
        write_table(out, delimiter, &signal.names, ids, |vertex| {
            &signal.values[vertex * signal.channels()..][..signal.channels()]
        })
    })
}

pub(crate) fn write_table<R: IntoIterator<Item: std::fmt::Debug>>(
    out: &mut dyn Write,
    delimiter: char,
    names: &[String],
    ids: &Ids,
    row: impl Fn(usize) -> R,
) -> std::io::Result<()> {
    write!(out, "vertex")?;
    names.iter().try_for_each(|name| write!(out, "{delimiter}{}", quote(name)))?;
    for vertex in 0..ids.count() {
        write!(out, "\n{}", quote(&ids.get(vertex)))?;
        row(vertex).into_iter().try_for_each(|value| write!(out, "{delimiter}{value:?}"))?;
    }
    writeln!(out)
}
