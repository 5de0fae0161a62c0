//! Reading and writing graphs, signals, chains and decompositions.

use std::path::PathBuf;

use fgt_formats::internal::read_signal_and_layout;
use fgt_formats::{Decomposition, GraphFile};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::chain::Chain;
use crate::failure::Result;
use crate::graph::{Graph, Mesh};
use crate::options::{Noticed, Reading};
use crate::signal::{FlatSignal, GivenSignal, Ids, flattened};
use crate::transform::Transform;
use crate::workers::run;

/// A graph with its ids, and its coordinates and its mesh if it has them.
type Described<'py> = (Graph, Ids, Option<Bound<'py, PyArray1<f64>>>, Option<Mesh>);

fn described(py: Python<'_>, file: GraphFile) -> Described<'_> {
    let in_space = file.mesh.as_ref().and_then(|mesh| mesh.points());
    let in_plane = file.coordinates.as_ref().map(|points| points.as_flattened());
    let coordinates =
        in_space.map(<[_]>::as_flattened).or(in_plane).map(|own| PyArray1::from_slice(py, own));
    (Graph(file.graph), Ids::of(&file.ids), coordinates, file.mesh.map(Mesh))
}

#[pyfunction]
pub(crate) fn read_graph(
    py: Python<'_>,
    path: PathBuf,
    reading: Reading,
) -> Result<Noticed<Described<'_>>> {
    let (file, notices) = run(py, move || reading.read(|reader| reader.read_graph(&path)))?;
    Ok((described(py, file), notices))
}

/// Adds those of `names` that the graph lacks, as vertices without edges.
#[pyfunction]
pub(crate) fn add_isolated(
    py: Python<'_>,
    graph: &Graph,
    ids: Ids,
    names: Vec<String>,
) -> Result<(Graph, Ids)> {
    let mut file = ids.with_graph(&graph.0)?;
    run(py, move || {
        file.add_isolated(&fgt_formats::Ids::named(names))?;
        Ok((Graph(file.graph), Ids::of(&file.ids)))
    })
}

/// Returns the signal, and the graph that it is on with its ids. If `may_grow` is set, ids that
/// only the signal has are added to that graph as vertices without edges.
#[pyfunction]
pub(crate) fn read_signal<'py>(
    py: Python<'py>,
    path: PathBuf,
    graph: &Graph,
    ids: Ids,
    reading: Reading,
    may_grow: bool,
) -> Result<Noticed<(FlatSignal<'py>, Graph, Ids)>> {
    let mut file = ids.with_graph(&graph.0)?;
    let ((signal, file), notices) = run(py, move || {
        reading.read(|reader| {
            let (signal, _) = read_signal_and_layout(reader, &path, &mut file, may_grow)?;
            Ok((signal, file))
        })
    })?;
    Ok(((flattened(py, signal), Graph(file.graph), Ids::of(&file.ids)), notices))
}

#[pyfunction]
pub(crate) fn read_chain(
    py: Python<'_>,
    path: PathBuf,
    graph: &Graph,
    ids: Ids,
    reading: Reading,
) -> Result<Noticed<Chain>> {
    let file = ids.with_graph(&graph.0)?;
    run(py, move || reading.read(|reader| Ok(Chain(reader.read_chain(&path, &file)?.into()))))
}

/// Returns a warning if the file will not give back the ids, or not in their order.
#[pyfunction]
pub(crate) fn save_graph(
    py: Python<'_>,
    path: PathBuf,
    graph: &Graph,
    ids: Ids,
    mesh: Option<&Mesh>,
) -> Result<Option<&'static str>> {
    let mut file = ids.with_graph(&graph.0)?;
    file.mesh = mesh.map(|mesh| mesh.0.clone());
    run(py, move || Ok(fgt_formats::write_graph_file(&path, &file)?))
}

#[pyfunction]
pub(crate) fn save_chain(py: Python<'_>, path: PathBuf, chain: &Chain, ids: Ids) -> Result<()> {
    let file = ids.with_graph(chain.finest_graph())?;
    let chain = chain.0.clone();
    run(py, move || Ok(fgt_formats::write_chain(&path, &chain, &file.ids)?))
}

#[pyfunction]
pub(crate) fn save_bands(
    py: Python<'_>,
    path: PathBuf,
    transform: &Transform,
    bands: GivenSignal,
    ids: Ids,
) -> Result<()> {
    let plan = transform.0.clone();
    let ids = ids.for_vertices(plan.vertex_count())?;
    run(py, move || Ok(Decomposition::from_bands((*plan).clone(), bands.0, ids)?.write(&path)?))
}

#[pyfunction]
pub(crate) fn load_bands(
    py: Python<'_>,
    path: PathBuf,
) -> Result<(Transform, FlatSignal<'_>, Ids)> {
    let (transform, bands, ids) = run(py, move || Ok(Decomposition::read(&path)?.into_parts()))?;
    Ok((transform.into(), flattened(py, bands), Ids::of(&ids)))
}
