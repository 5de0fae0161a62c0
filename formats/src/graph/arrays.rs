//! Graphs from dense and sparse matrices: in NumPy's and SciPy's files, or in another library's
//! memory.

use std::path::Path;

use fgt_runtime::pages;
use fgt_transform::Graph;
use fgt_transform::chain::internal::graph_from_symmetric_rows;

use super::edge_index::from_ends;
use super::weights::{validate_matrix, zeros_are_distances};
use super::{Entries, Entry, GraphFile, Listing, edge_index};
use crate::binary::{Archive, Array, Sparse, expand_offsets};
use crate::error::{Result, refuse, shown};
use crate::{Error, Reader, Weights, foreign, mesh};

pub(super) fn square_size(shape: &[usize]) -> Result<usize> {
    match *shape {
        [rows, columns] if rows == columns => {
            Graph::ensure_fits(rows, 0)?;
            Ok(rows)
        }
        [rows, columns] => refuse!(
            "the matrix is {rows} × {columns}, not square, so it is not a graph's adjacency matrix"
        ),
        _ => refuse!("an array of shape {shape:?} is not a square matrix"),
    }
}

fn real_weights(array: Array, reader: &Reader) -> Result<Vec<f64>> {
    if !array.complex {
        return Ok(array.values);
    }
    let pairs = array.values.chunks_exact(2);
    match reader.weights {
        _ if pairs.clone().all(|pair| pair[1] == 0.0) => Ok(pairs.map(|pair| pair[0]).collect()),
        Weights::Given | Weights::Inverse | Weights::Gaussian => refuse!(
            "the weights are complex; use --weights abs for their moduli, or --weights unit"
        ),
        _ => Ok(pairs.map(|pair| pair[0].hypot(pair[1])).collect()),
    }
}

/// Builds the graph from a matrix's `(row, column, value)` entries. `first` is the id of the first
/// row, for messages.
fn from_entries(
    vertices: usize,
    entries: impl Iterator<Item = (usize, usize, f64)>,
    first: usize,
    reader: &mut Reader,
) -> Result<Graph> {
    let entry = |(from, to, weight): (usize, usize, f64)| {
        if from.max(to) >= vertices {
            let (row, column) = (from + first, to + first);
            refuse!("entry ({row}, {column}) is out of range for {vertices} vertices");
        }
        Ok(Entry { from: from as u32, to: to as u32, weight })
    };
    let mut batches = vec![entries.map(entry).collect::<Result<_>>()?];
    validate_matrix(&mut batches, first, reader).map_err(|(_, error)| error)?;
    Entries { vertices, batches, weighted: true, listing: Listing::BothWays }.into_graph(reader)
}

pub(super) fn from_dense(array: Array, first: usize, reader: &mut Reader) -> Result<Graph> {
    let size = square_size(&array.shape)?;
    let values = real_weights(array, reader)?;
    let keeps_zeros = reader.weights.are_distances() && zeros_are_distances(&values, size);
    let zeros = (0..values.len()).filter(|&index| values[index] == 0.0 && index % (size + 1) != 0);
    if reader.weights.are_distances() && !keeps_zeros && zeros.count() > 0 {
        reader.notice("the matrix's zeros were taken as absent edges; if absent edges are written as inf, a zero is read as a distance");
    }
    let entries = values.into_iter().enumerate().filter(|entry| keeps_zeros || entry.1 != 0.0);
    let entries = entries.map(|(index, value)| (index / size, index % size, value));
    from_entries(size, entries, first, reader)
}

pub(super) fn from_sparse(matrix: Sparse, first: usize, reader: &mut Reader) -> Result<Graph> {
    let size = square_size(&matrix.shape)?;
    let weights = real_weights(matrix.values, reader)?;
    if matrix.rows.len() != weights.len() || matrix.columns.len() != weights.len() {
        refuse!("the sparse matrix is damaged: its indices and values differ in number");
    }
    let indices = matrix.rows.into_iter().zip(matrix.columns);
    let entries =
        indices.zip(weights).map(|((from, to), value)| (from as usize, to as usize, value));
    from_entries(size, entries, first, reader)
}

pub(super) fn from_npy(array: Array, reader: &mut Reader) -> Result<GraphFile> {
    if edge_index::is_edge_index(&array, reader) {
        return edge_index::read(&array, None, None, reader);
    }
    if let [rows @ 2, columns @ (3..)] | [rows @ (3..), columns @ 2] = array.shape[..] {
        refuse!(
            "the matrix is {rows} × {columns}, not square; if it lists the ends of edges, say so with --graph-format edges"
        );
    }
    Ok(GraphFile::counted(from_dense(array, 0, reader)?, 0))
}

pub(super) fn from_npz(mut archive: Archive, reader: &mut Reader) -> Result<GraphFile> {
    if archive.has_array("edge_index") {
        return edge_index::from_archive(&mut archive, reader);
    }
    if !archive.has_array("format") && archive.has_array("faces") {
        return mesh::from_archive(&mut archive, None, reader);
    }
    if !archive.has_array("format") {
        let names = archive.names();
        foreign::refuse_archive(&names)?;
        let [only] = &names[..] else {
            refuse!(
                "this archive is not a sparse matrix from scipy.sparse.save_npz, nor a single array, and it has no edge_index or faces"
            )
        };
        return from_npy(archive.array(only.trim_end_matches(".npy"))?, reader);
    }
    let shape: Vec<usize> =
        archive.array("shape")?.values.into_iter().map(|size| size as usize).collect();
    let size = square_size(&shape)?;
    let format = archive.string("format")?;
    let mut other = archive.clone();
    let (values, indices) =
        rayon::join(|| other.list("data"), || index_arrays(&mut archive, &format));
    let (values, [outer, inner]) = (values?, indices?);
    let graph = match format.as_str() {
        "coo" => {
            from_sparse(Sparse { shape: [size; 2], rows: outer, columns: inner, values }, 0, reader)
        }
        format => from_compressed(size, [outer, inner], values, format == "csr", reader),
    };
    if archive.has_array("faces") {
        return mesh::from_archive(&mut archive, Some(graph?), reader);
    }
    Ok(GraphFile::counted(graph?, 0))
}

/// Builds the graph from compressed rows, or from compressed columns unless `by_rows` is set. If
/// they already form a valid symmetric graph, their buffers are reused. Otherwise they are expanded
/// into entries and merged.
pub(super) fn from_compressed(
    size: usize,
    [offsets, mut inner]: [Vec<u32>; 2],
    mut values: Array,
    by_rows: bool,
    reader: &mut Reader,
) -> Result<Graph> {
    if reader.weights == Weights::Given && !values.complex && offsets.len() == size + 1 {
        let offsets = pages::mapped(&offsets, |&offset| offset as usize);
        match graph_from_symmetric_rows((offsets, inner, values.values)) {
            Ok(graph) => return Ok(graph),
            Err(parts) => (_, inner, values.values) = parts,
        }
    }
    let outer = expand_offsets(&offsets, size, inner.len())?;
    let (rows, columns) = if by_rows { (outer, inner) } else { (inner, outer) };
    from_sparse(Sparse { shape: [size; 2], rows, columns, values }, 0, reader)
}

/// The offsets and the inner indices; for `coo`, the rows and the columns.
fn index_arrays(archive: &mut Archive, format: &str) -> Result<[Vec<u32>; 2]> {
    Ok(match format {
        "csr" | "csc" => [archive.indices("indptr")?, archive.indices("indices")?],
        "coo" if archive.has_array("coords") => {
            let mut rows = archive.indices("coords")?;
            let columns = rows.split_off(rows.len() / 2);
            [rows, columns]
        }
        "coo" => [archive.indices("row")?, archive.indices("col")?],
        other => refuse!(
            "the sparse format {} is not read; save the matrix again after .tocsr()",
            shown(other)
        ),
    })
}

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
        self.in_file(Path::new(name), |reader| match arrays {
            GraphArrays::Csr { shape, offsets, columns, weights } => {
                let values = Array::real(Vec::new(), weights);
                from_compressed(square_size(&shape)?, [offsets, columns], values, true, reader)
            }
            GraphArrays::Coo { shape, rows, columns, weights } => {
                let values = Array::real(Vec::new(), weights);
                from_sparse(Sparse { shape, rows, columns, values }, 0, reader)
            }
            GraphArrays::Dense { shape, weights } => {
                if shape[0].checked_mul(shape[1]) != Some(weights.len()) {
                    refuse!("{} values do not fill the shape {shape:?}", weights.len());
                }
                from_dense(Array::real(shape.into(), weights), 0, reader)
            }
            GraphArrays::Edges { vertices, sources, targets, weights } => {
                from_ends(&sources, &targets, weights.as_deref(), vertices, reader)
            }
        })
    }
}
