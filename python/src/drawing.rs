//! What the plots take from the libraries: colours, colour limits, and positions for vertices.

use fgt_drawing::{limits, palette};
use fgt_transform::chain::internal;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::Copied;
use crate::failure::{Result, invalid};
use crate::graph::Graph;
use crate::workers::run;

/// The palette of series and clusters, and the stops of the diverging map.
#[pyfunction]
pub(crate) fn palettes() -> [Vec<[u32; 3]>; 2] {
    // Arrays of bytes would become Python's `bytes`.
    [&palette::SERIES[..], &palette::BLUE_RED]
        .map(|colours| colours.iter().map(|colour| colour.map(u32::from)).collect())
}

/// The colour limits of each panel of a figure: first of its `signals`, and then of its `details`.
#[pyfunction]
pub(crate) fn colour_limits(signals: Vec<Copied<f64>>, details: Vec<Copied<f64>>) -> Vec<[f64; 2]> {
    let [signals, details] =
        [&signals, &details].map(|panels| panels.iter().map(|own| &own.0[..]).collect::<Vec<_>>());
    let least = limits::least_for_details(&signals, &details);
    let of_details = details.iter().map(|values| limits::signed(values, least));
    signals.iter().map(|values| limits::fitted(values)).chain(of_details).collect()
}

/// An index into the palette for each vertex, chosen so that clusters that touch differ in colour.
#[pyfunction]
pub(crate) fn cluster_colours<'py>(
    py: Python<'py>,
    graph: &Graph,
    labels: Copied<f64>,
) -> Result<Bound<'py, PyArray1<usize>>> {
    let graph = graph.0.clone();
    if labels.0.len() != graph.vertex_count() {
        return Err(invalid("each vertex needs one label"));
    }
    let colours = run(py, move || {
        let edges: Vec<_> = graph.edges().map(|(from, to, _)| [from as u32, to as u32]).collect();
        Ok(fgt_drawing::cluster_colours(&labels.0, &edges))
    })?;
    Ok(PyArray1::from_vec(py, colours))
}

/// Two coordinates for each vertex of a graph that has none.
#[pyfunction]
pub(crate) fn layout<'py>(py: Python<'py>, graph: &Graph) -> Result<Bound<'py, PyArray1<f64>>> {
    let graph = graph.0.clone();
    let points = run(py, move || Ok(internal::layout(&graph)?))?;
    Ok(PyArray1::from_vec(py, points.into_flattened()))
}
