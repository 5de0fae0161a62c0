//! Graphs and meshes from arrays, and back.

use std::sync::Arc;

use fgt_formats::GraphArrays;
use fgt_frontend::graph_from_points;
use fgt_runtime::memory;
use fgt_transform::chain::Distance;
use numpy::{PyArray1, ToPyArray};
use pyo3::prelude::*;

use crate::arrays::{Copied, Indices};
use crate::failure::{Result, invalid};
use crate::options::{Noticed, Reading};
use crate::workers::{run, run_with_caller};

type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[pyclass(frozen, module = "fgt_transform._native")]
pub(crate) struct Graph(pub(crate) fgt_transform::Graph);

/// Builds a graph by the same rules as a file's reader. Messages call the arrays by `name`.
fn from_arrays(
    py: Python<'_>,
    name: &'static str,
    arrays: GraphArrays,
    reading: Reading,
) -> Result<Noticed<Graph>> {
    run(py, move || reading.read(|reader| reader.take_graph(name, arrays).map(Graph)))
}

#[pymethods]
impl Graph {
    #[staticmethod]
    fn from_csr(
        py: Python<'_>,
        shape: [usize; 2],
        offsets: Indices,
        columns: Indices,
        weights: Copied<f64>,
        reading: Reading,
    ) -> Result<Noticed<Self>> {
        let arrays =
            GraphArrays::Csr { shape, offsets: offsets.0, columns: columns.0, weights: weights.0 };
        from_arrays(py, "adjacency", arrays, reading)
    }

    #[staticmethod]
    fn from_coo(
        py: Python<'_>,
        shape: [usize; 2],
        rows: Indices,
        columns: Indices,
        weights: Copied<f64>,
        reading: Reading,
    ) -> Result<Noticed<Self>> {
        let arrays =
            GraphArrays::Coo { shape, rows: rows.0, columns: columns.0, weights: weights.0 };
        from_arrays(py, "adjacency", arrays, reading)
    }

    #[staticmethod]
    fn from_dense(
        py: Python<'_>,
        shape: [usize; 2],
        weights: Copied<f64>,
        reading: Reading,
    ) -> Result<Noticed<Self>> {
        from_arrays(py, "adjacency", GraphArrays::Dense { shape, weights: weights.0 }, reading)
    }

    #[staticmethod]
    fn from_edges(
        py: Python<'_>,
        sources: Indices,
        targets: Indices,
        weights: Option<Copied<f64>>,
        vertices: Option<usize>,
        reading: Reading,
    ) -> Result<Noticed<Self>> {
        let weights = weights.map(|weights| weights.0);
        let arrays =
            GraphArrays::Edges { vertices, sources: sources.0, targets: targets.0, weights };
        from_arrays(py, "edges", arrays, reading)
    }

    #[staticmethod]
    fn from_points(
        py: Python<'_>,
        points: Copied<f64>,
        dimensions: usize,
        great_circle: bool,
        neighbours: usize,
    ) -> Result<Self> {
        let distance =
            if great_circle { Distance::GreatCircle } else { Distance::Euclidean(dimensions) };
        run_with_caller(py, move |caller| {
            Ok(Self(graph_from_points(&points.0, distance, neighbours, &caller)?))
        })
    }

    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn edge_count(&self, py: Python<'_>) -> usize {
        py.detach(|| self.0.edge_count())
    }

    /// Copies of the adjacency matrix's row offsets, columns and weights.
    fn csr<'py>(
        &self,
        py: Python<'py>,
    ) -> Result<(Array<'py, usize>, Array<'py, u32>, Array<'py, f64>)> {
        let (offsets, columns, weights) = self.0.adjacency().into_raw_storage();
        memory::ensure(16.0 * weights.len() as f64, || {
            format!("a matrix of {} entries", weights.len())
        })?;
        Ok((offsets.to_pyarray(py), columns.to_pyarray(py), weights.to_pyarray(py)))
    }
}

#[pyclass(frozen, module = "fgt_transform._native")]
pub(crate) struct Mesh(pub(crate) Arc<fgt_formats::Mesh>);

#[pymethods]
impl Mesh {
    /// `corners` are those of all faces in turn, and `sizes` has each face's number of them.
    #[new]
    fn new(
        py: Python<'_>,
        corners: Indices,
        sizes: Indices,
        points: Option<Copied<f64>>,
    ) -> Result<Self> {
        run(py, move || {
            let mut rest = &corners.0[..];
            let faces: Option<Vec<&[u32]>> =
                sizes.0.iter().map(|&size| rest.split_off(..size as usize)).collect();
            let faces = faces.ok_or_else(|| invalid("the faces have too few corners"))?;
            let points = points.map(|own| own.0.as_chunks().0.into());
            Ok(Self(fgt_formats::Mesh::new(faces, points)?.into()))
        })
    }

    fn graph(&self, py: Python<'_>) -> Result<Graph> {
        let mesh = self.0.clone();
        run(py, move || Ok(Graph(mesh.graph()?)))
    }

    /// The corners and the sizes, as the constructor takes them.
    fn faces<'py>(&self, py: Python<'py>) -> [Bound<'py, PyArray1<i64>>; 2] {
        let corners = self.0.faces().flatten().map(|&corner| corner.into());
        let sizes = self.0.faces().map(|face| face.len() as i64);
        [PyArray1::from_iter(py, corners), PyArray1::from_iter(py, sizes)]
    }
}
