//! Signals on their way between NumPy and the libraries.

use fgt_formats::Signal;
use fgt_formats::internal::{given_steps, signal_from_array, signal_into_array, with_given_steps};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::Copied;
use crate::failure::invalid;

/// A signal as Python gets it. Its parts are:
///
/// 0. the values, row by row, with a complex value as two real ones;
/// 1. the number of columns, or `None` for the shape (N,);
/// 2. whether the values are complex;
/// 3. the columns' names;
/// 4. for each time step of the table that was read, its column; `None` if the two agree.
pub(crate) type FlatSignal<'py> =
    (Bound<'py, PyArray1<f64>>, Option<usize>, bool, Vec<String>, Option<Vec<usize>>);

pub(crate) fn flattened(py: Python<'_>, signal: Signal) -> FlatSignal<'_> {
    let names = signal.names().to_vec();
    let is_complex = signal.is_complex();
    let given = given_steps(&signal).map(Vec::from);
    let (values, columns) = signal_into_array(signal);
    (PyArray1::from_vec(py, values), columns, is_complex, names, given)
}

/// A signal copied from Python, which gives the parts of a [`FlatSignal`]. The names may be `None`,
/// and the columns then get default ones.
pub(crate) struct GivenSignal(pub(crate) Signal);

type Parts = (Copied<f64>, Option<usize>, bool, Option<Vec<String>>, Option<Vec<usize>>);

impl<'py> FromPyObject<'_, 'py> for GivenSignal {
    type Error = PyErr;

    fn extract(object: pyo3::Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (Copied(values), columns, is_complex, names, given): Parts = object.extract()?;
        let width = columns.unwrap_or(1);
        if width == 0 || !values.len().is_multiple_of(width) {
            return Err(
                invalid(format!("{} values do not fill {width} columns", values.len())).into()
            );
        }
        if let Some(names) = names.as_ref().filter(|names| names.len() != width) {
            return Err(
                invalid(format!("there are {} names for {width} columns", names.len())).into()
            );
        }
        let signal = signal_from_array(values, columns, is_complex, names);
        Ok(Self(match given {
            Some(given) => with_given_steps(signal, given),
            None => signal,
        }))
    }
}
