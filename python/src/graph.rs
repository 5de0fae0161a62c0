//! Graphs from arrays, and back.

use fgt_formats::GraphArrays;
use fgt_options::graph_from_points;
use fgt_transform::chain::Distance;
use fgt_transform::chain::internal::memory;
use numpy::{PyArray1, ToPyArray};
use pyo3::prelude::*;

use crate::borrowed::Borrowed;
use crate::failure::{Result, invalid};
use crate::options::{Noticed, Reading};
use crate::workers::{run, run_with_caller};

type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[pyclass(frozen, module = "fgt_transform._native")]
pub(crate) struct Graph(pub(crate) fgt_transform::Graph);

fn narrowed(indices: &[i64]) -> Result<Vec<u32>> {
    let narrow = |&index: &i64| {
        u32::try_from(index)
            .map_err(|_| invalid(format!("the index {index} is not from 0 to {}", u32::MAX)))
    };
    indices.iter().map(narrow).collect()
}

/// `arrays` copies about `values` numbers.
fn take(
    py: Python<'_>,
    name: &'static str,
    values: usize,
    reading: Reading,
    arrays: impl FnOnce() -> Result<GraphArrays> + Send + 'static,
) -> Result<Noticed<Graph>> {
    run(py, move || {
        memory::ensure(16.0 * values as f64, || format!("a graph from {values} entries"))?;
        let arrays = arrays()?;
        reading.read(|reader| reader.take_graph(name, arrays).map(Graph))
    })
}

#[pymethods]
impl Graph {
    #[staticmethod]
    fn from_csr(
        py: Python<'_>,
        shape: [usize; 2],
        offsets: Borrowed<i64>,
        columns: Borrowed<i64>,
        weights: Borrowed<f64>,
        reading: Reading,
    ) -> Result<Noticed<Self>> {
        take(py, "adjacency", weights.len(), reading, move || {
            Ok(GraphArrays::Csr {
                shape,
                offsets: narrowed(&offsets)?,
                columns: narrowed(&columns)?,
                weights: weights.to_vec(),
            })
        })
    }

    #[staticmethod]
    fn from_coo(
        py: Python<'_>,
        shape: [usize; 2],
        rows: Borrowed<i64>,
        columns: Borrowed<i64>,
        weights: Borrowed<f64>,
        reading: Reading,
    ) -> Result<Noticed<Self>> {
        take(py, "adjacency", weights.len(), reading, move || {
            Ok(GraphArrays::Coo {
                shape,
                rows: narrowed(&rows)?,
                columns: narrowed(&columns)?,
                weights: weights.to_vec(),
            })
        })
    }

    #[staticmethod]
    fn from_dense(
        py: Python<'_>,
        shape: [usize; 2],
        weights: Borrowed<f64>,
        reading: Reading,
    ) -> Result<Noticed<Self>> {
        take(py, "adjacency", weights.len(), reading, move || {
            Ok(GraphArrays::Dense { shape, weights: weights.to_vec() })
        })
    }

    #[staticmethod]
    fn from_edges(
        py: Python<'_>,
        sources: Borrowed<i64>,
        targets: Borrowed<i64>,
        weights: Option<Borrowed<f64>>,
        vertices: Option<usize>,
        reading: Reading,
    ) -> Result<Noticed<Self>> {
        take(py, "edges", sources.len(), reading, move || {
            let weights = weights.map(|weights| weights.to_vec());
            Ok(GraphArrays::Edges {
                vertices,
                sources: narrowed(&sources)?,
                targets: narrowed(&targets)?,
                weights,
            })
        })
    }

    #[staticmethod]
    fn from_points(
        py: Python<'_>,
        points: Borrowed<f64>,
        dimensions: usize,
        great_circle: bool,
        neighbours: usize,
    ) -> Result<Self> {
        let distance =
            if great_circle { Distance::GreatCircle } else { Distance::Euclidean(dimensions) };
        run_with_caller(py, move |caller| {
            Ok(Self(graph_from_points(&points, distance, neighbours, &caller)?))
        })
    }

    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn edge_count(&self, py: Python<'_>) -> usize {
        py.detach(|| self.0.edge_count())
    }

    /// Copies of the offsets, the columns and the weights.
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
