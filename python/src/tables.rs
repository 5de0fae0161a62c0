//! Tables that Python holds in memory. The rule for files decides what each column is for.

use fgt_formats::internal::{
    Column, Sheet, points_of_sheet, signal_of_sheet, unknown_ids_of_sheet,
};
use fgt_transform::chain::Distance;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::Copied;
use crate::failure::Result;
use crate::options::{Noticed, Reading};
use crate::signal::{FlatSignal, Ids, flattened};
use crate::workers::run;

/// One column of a table.
#[derive(FromPyObject)]
pub(crate) enum GivenColumn {
    /// The heading and the cells.
    Numbers(String, Copied<f64>),
    /// The heading, the cells, and whether the column is part of the table's index.
    Text(String, Vec<String>, bool),
}

fn sheet(columns: Vec<GivenColumn>) -> Result<Sheet, fgt_formats::Error> {
    let convert = |column| match column {
        GivenColumn::Numbers(heading, values) => Column::of_numbers(&heading, values.0),
        GivenColumn::Text(heading, cells, is_index) => Column::of_text(&heading, &cells, is_index),
    };
    Sheet::new(columns.into_iter().map(convert).collect())
}

/// The table's rows that hold values, and then its columns, each as its position and an offset. A
/// cell's value lies in the flat signal at the sum of its row's and its column's offsets.
type Offsets = [Vec<(usize, usize)>; 2];

/// Matches a table's values with the vertices by their `ids`.
#[pyfunction]
pub(crate) fn join_signal(
    py: Python<'_>,
    columns: Vec<GivenColumn>,
    ids: Ids,
    reading: Reading,
) -> Result<Noticed<(FlatSignal<'_>, Offsets)>> {
    let ((signal, layout), notices) = run(py, move || {
        reading
            .read(|reader| signal_of_sheet(reader, "the table", sheet(columns)?, &ids.into_ids()))
    })?;
    Ok(((flattened(py, signal), layout.offsets()), notices))
}

/// The table's ids that are not among `ids`.
#[pyfunction]
pub(crate) fn unknown_ids(
    py: Python<'_>,
    columns: Vec<GivenColumn>,
    ids: Ids,
    reading: Reading,
) -> Result<Noticed<Vec<String>>> {
    run(py, move || {
        reading.read(|reader| {
            unknown_ids_of_sheet(reader, "the table", &sheet(columns)?, &ids.into_ids())
        })
    })
}

/// The coordinates, whether they are longitudes and latitudes, and the points' ids.
type Points<'py> = (Bound<'py, PyArray1<f64>>, bool, Ids);

/// Finds the coordinates and the ids in a table of points.
#[pyfunction]
pub(crate) fn take_points(
    py: Python<'_>,
    columns: Vec<GivenColumn>,
    reading: Reading,
) -> Result<Noticed<Points<'_>>> {
    let (points, notices) = run(py, move || {
        reading.read(|reader| points_of_sheet(reader, "points", &sheet(columns)?))
    })?;
    let is_on_sphere = points.distance == Distance::GreatCircle;
    Ok(((PyArray1::from_vec(py, points.coordinates), is_on_sphere, Ids::of(&points.ids)), notices))
}
