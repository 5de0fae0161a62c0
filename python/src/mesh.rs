//! Meshes from arrays, and back.

use std::sync::Arc;

use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::{Copied, Indices};
use crate::failure::{Result, invalid};
use crate::graph::Graph;
use crate::workers::run;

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
            Ok(Self(
                fgt_formats::Mesh::new(faces, points.map(|own| own.0.as_chunks().0.into()))?.into(),
            ))
        })
    }

    fn graph(&self, py: Python<'_>) -> Result<Graph> {
        let mesh = self.0.clone();
        run(py, move || Ok(Graph(mesh.graph()?)))
    }

    /// The corners and the sizes, as the constructor takes them.
    fn faces<'py>(&self, py: Python<'py>) -> [Bound<'py, PyArray1<i64>>; 2] {
        let corners = self.0.faces().flatten().map(|&corner| corner.into());
        [
            PyArray1::from_iter(py, corners),
            PyArray1::from_iter(py, self.0.faces().map(|face| face.len() as i64)),
        ]
    }
}
