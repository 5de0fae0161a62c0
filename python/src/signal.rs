//! Signals on their way between NumPy and the libraries.

use fgt_formats::Signal;
use fgt_formats::internal::{signal_from_array, signal_into_array};
use fgt_transform::chain::internal::memory;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::borrowed::Borrowed;
use crate::failure::{Failure, invalid};

/// The flat values, the columns unless the shape is (N,), whether they are complex, and their names.
pub(crate) type Table<'py> = (Bound<'py, PyArray1<f64>>, Option<usize>, bool, Vec<String>);

pub(crate) fn table(py: Python<'_>, signal: Signal) -> Table<'_> {
    let names = signal.names().to_vec();
    let is_complex = signal.is_complex();
    let (values, columns) = signal_into_array(signal);
    (PyArray1::from_vec(py, values), columns, is_complex, names)
}

/// A copy of a [`Table`]. Without names, the columns get the usual ones.
pub(crate) struct GivenSignal(pub(crate) Signal);

impl<'py> FromPyObject<'_, 'py> for GivenSignal {
    type Error = PyErr;

    fn extract(object: pyo3::Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (values, columns, is_complex, names): (
            Borrowed<f64>,
            Option<usize>,
            bool,
            Option<Vec<String>>,
        ) = object.extract()?;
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
        memory::ensure(size_of_val(&*values) as f64, || {
            format!("a copy of {} values", values.len())
        })
        .map_err(Failure::from)?;
        Ok(Self(signal_from_array(values.to_vec(), columns, is_complex, names)))
    }
}
