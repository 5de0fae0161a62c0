//! Graphs from another library's arrays, by the rules for files.

use std::path::Path;

use fgt_transform::Graph;

use super::arrays::{from_compressed, from_dense, from_sparse, square_size};
use super::edge_index::from_ends;
use crate::binary::{Array, Sparse};
use crate::error::refuse;
use crate::{Error, Reader};

/// A graph as SciPy, NumPy or PyTorch Geometric holds it.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum GraphArrays {
    /// Compressed sparse rows, in any order within a row.
    Csr { shape: [usize; 2], offsets: Vec<u32>, columns: Vec<u32>, weights: Vec<f64> },
    /// A sparse matrix's entries, in any order.
    Coo { shape: [usize; 2], rows: Vec<u32>, columns: Vec<u32>, weights: Vec<f64> },
    /// Every entry, row by row.
    Dense { shape: [usize; 2], weights: Vec<f64> },
    /// Each edge once, or once in each direction. If `vertices` is `None`, the largest end is the
    /// last vertex.
    Edges {
        vertices: Option<usize>,
        sources: Vec<u32>,
        targets: Vec<u32>,
        weights: Option<Vec<f64>>,
    },
}

impl Reader {
    /// As [`Reader::read_graph`], from `arrays` that messages call `name`. Compressed rows that are
    /// symmetric and positive are taken over without a copy.
    ///
    /// ```
    /// use fgt_formats::{GraphArrays, Reader};
    ///
    /// let arrays = GraphArrays::Csr { shape: [2, 2], offsets: vec![0, 1, 2], columns: vec![1, 0], weights: vec![3.0; 2] };
    /// assert_eq!(Reader::default().take_graph("matrix", arrays)?.degrees(), [3.0, 3.0]);
    /// # Ok::<(), fgt_formats::Error>(())
    /// ```
    ///
    /// # Errors
    /// Returns an error if the arrays are inconsistent or do not fit in memory, or if a weight is
    /// negative or not finite and [`Reader::weights`] does not allow for that.
    pub fn take_graph(&mut self, name: &str, arrays: GraphArrays) -> Result<Graph, Error> {
        let array =
            |shape: &[usize], values| Array { shape: shape.into(), values, ..Array::default() };
        self.in_file(Path::new(name), |reader| match arrays {
            GraphArrays::Csr { shape, offsets, columns, weights } => from_compressed(
                square_size(&shape)?,
                [offsets, columns],
                array(&[], weights),
                true,
                reader,
            ),
            GraphArrays::Coo { shape, rows, columns, weights } => {
                from_sparse(Sparse { shape, rows, columns, values: array(&[], weights) }, 0, reader)
            }
            GraphArrays::Dense { shape, weights } => {
                if shape[0].checked_mul(shape[1]) != Some(weights.len()) {
                    refuse!("{} values do not fill the shape {shape:?}", weights.len());
                }
                from_dense(array(&shape, weights), 0, reader)
            }
            GraphArrays::Edges { vertices, sources, targets, weights } => {
                from_ends(&sources, &targets, weights.as_deref(), vertices, reader)
            }
        })
    }
}
