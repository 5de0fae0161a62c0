//! Signals and the vertices' ids, on their way between Python and the libraries.

use fgt_formats::internal::{
    aliases, first_number, given_steps, signal_from_array, signal_into_array, with_aliases,
    with_given_steps,
};
use fgt_formats::{GraphFile, Signal};
use fgt_transform::basis::internal::check_length;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::Copied;
use crate::failure::{Failure, Result, invalid};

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
        check_length("signal", values.len(), values.len() / width.max(1), width)
            .map_err(Failure::from)?;
        if let Some(names) = names.as_ref().filter(|names| names.len() != width) {
            let cause = format!("there are {} names for {width} columns", names.len());
            return Err(invalid(cause).into());
        }
        let signal = signal_from_array(values, columns, is_complex, names);
        Ok(Self(match given {
            Some(given) => with_given_steps(signal, given),
            None => signal,
        }))
    }
}

/// Ids in the forms that Python's `to_ids` makes and `from_ids` reads.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) enum Ids {
    /// Consecutive numbers: the first one, and how many there are.
    Counted(usize, usize),
    /// A name for each vertex.
    Named(Vec<String>),
    /// The ids, and other names that tables may use.
    Aliased(Vec<String>, Vec<String>),
}

impl Ids {
    pub(crate) fn of(ids: &fgt_formats::Ids) -> Self {
        let names = || (0..ids.count()).map(|vertex| ids.get(vertex).into()).collect();
        match (first_number(ids), aliases(ids)) {
            (Some(first), _) => Self::Counted(first, ids.count()),
            (None, []) => Self::Named(names()),
            (None, aliases) => Self::Aliased(names(), aliases.into()),
        }
    }

    pub(crate) fn into_ids(self) -> fgt_formats::Ids {
        match self {
            Self::Counted(first, count) => fgt_formats::Ids::counted(first, count),
            Self::Named(names) => fgt_formats::Ids::named(names),
            Self::Aliased(names, aliases) => with_aliases(fgt_formats::Ids::named(names), aliases),
        }
    }

    /// Converts the ids, or returns an error unless there is one for each of the `vertices`.
    pub(crate) fn for_vertices(self, vertices: usize) -> Result<fgt_formats::Ids> {
        let ids = self.into_ids();
        check_length("list of nodes", ids.count(), vertices, 1)?;
        Ok(ids)
    }

    /// Pairs the ids with their `graph`, as the readers and writers take it.
    pub(crate) fn with_graph(self, graph: &fgt_transform::Graph) -> Result<GraphFile> {
        Ok(GraphFile::new(graph.clone(), self.for_vertices(graph.vertex_count())?))
    }
}
