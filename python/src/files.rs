//! The command's files.

use std::path::PathBuf;

use fgt_formats::internal::{aliases, first_number, read_signal_and_layout, with_aliases};
use fgt_formats::{Decomposition, GraphFile};
use fgt_transform::basis::internal::check_length;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::chain::Chain;
use crate::failure::Result;
use crate::graph::Graph;
use crate::options::{Noticed, Reading};
use crate::signal::{GivenSignal, Table, table};
use crate::transform::Transform;
use crate::workers::run;

#[derive(FromPyObject, IntoPyObject)]
pub(crate) enum Ids {
    /// The first, and their number.
    Counted(usize, usize),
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

    fn for_vertices(self, vertices: usize) -> Result<fgt_formats::Ids> {
        let ids = self.into_ids();
        check_length("list of nodes", ids.count(), vertices, 1)?;
        Ok(ids)
    }

    fn with(self, graph: &fgt_transform::Graph) -> Result<GraphFile> {
        Ok(GraphFile::new(graph.clone(), self.for_vertices(graph.vertex_count())?))
    }
}

/// A graph with its ids, and its coordinates if it has any.
type Described<'py> = (Graph, Ids, Option<Bound<'py, PyArray1<f64>>>);

fn described(py: Python<'_>, file: GraphFile) -> Described<'_> {
    let coordinates =
        file.coordinates.map(|points| PyArray1::from_vec(py, points.into_flattened()));
    (Graph(file.graph), Ids::of(&file.ids), coordinates)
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

/// The graph with those of `names` that it lacks, as vertices without edges.
#[pyfunction]
pub(crate) fn add_isolated(
    py: Python<'_>,
    graph: &Graph,
    ids: Ids,
    names: Vec<String>,
) -> Result<(Graph, Ids)> {
    let mut file = ids.with(&graph.0)?;
    run(py, move || {
        file.add_isolated(&fgt_formats::Ids::named(names))?;
        Ok((Graph(file.graph), Ids::of(&file.ids)))
    })
}

/// The signal, and the graph that it is on. That has more vertices only if it `may_grow`.
#[pyfunction]
pub(crate) fn read_signal<'py>(
    py: Python<'py>,
    path: PathBuf,
    graph: &Graph,
    ids: Ids,
    reading: Reading,
    may_grow: bool,
) -> Result<Noticed<(Table<'py>, Graph, Ids)>> {
    let mut file = ids.with(&graph.0)?;
    let ((signal, file), notices) = run(py, move || {
        reading.read(|reader| {
            let (signal, _) = read_signal_and_layout(reader, &path, &mut file, may_grow)?;
            Ok((signal, file))
        })
    })?;
    Ok(((table(py, signal), Graph(file.graph), Ids::of(&file.ids)), notices))
}

#[pyfunction]
pub(crate) fn read_chain(
    py: Python<'_>,
    path: PathBuf,
    graph: &Graph,
    ids: Ids,
    reading: Reading,
) -> Result<Noticed<Chain>> {
    let file = ids.with(&graph.0)?;
    run(py, move || reading.read(|reader| Ok(Chain(reader.read_chain(&path, &file)?.into()))))
}

#[pyfunction]
pub(crate) fn save_graph(
    py: Python<'_>,
    path: PathBuf,
    graph: &Graph,
    ids: Ids,
) -> Result<Option<&'static str>> {
    let file = ids.with(&graph.0)?;
    run(py, move || Ok(fgt_formats::write_named_graph(&path, &file.graph, &file.ids)?))
}

#[pyfunction]
pub(crate) fn save_chain(py: Python<'_>, path: PathBuf, chain: &Chain, ids: Ids) -> Result<()> {
    let file = ids.with(chain.finest_graph())?;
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
pub(crate) fn load_bands(py: Python<'_>, path: PathBuf) -> Result<(Transform, Table<'_>, Ids)> {
    let (transform, bands, ids) = run(py, move || Ok(Decomposition::read(&path)?.into_parts()))?;
    Ok((transform.into(), table(py, bands), Ids::of(&ids)))
}
