//! Graphs from dense and sparse matrices, and from NumPy's and SciPy's files of them.

use fgt_runtime::pages;
use fgt_transform::Graph;
use fgt_transform::chain::internal::graph_from_symmetric_rows;

use super::weights::{validate_matrix, zeros_are_distances};
use super::{Entries, Entry, GraphFile, Listing, edge_index};
use crate::binary::{Archive, Array, Sparse, expand_offsets};
use crate::error::{Result, refuse, shown};
use crate::mesh;
use crate::{Reader, Weights, foreign};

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
            refuse!(
                "entry ({}, {}) is out of range for {vertices} vertices",
                from + first,
                to + first
            );
        }
        Ok(Entry { from: from as u32, to: to as u32, weight })
    };
    let mut batches = vec![entries.map(entry).collect::<Result<_>>()?];
    validate_matrix(&mut batches, first, reader).map_err(|fault| fault.error)?;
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
    if let [rows, columns] = array.shape[..]
        && rows != columns
        && rows.min(columns) == 2
    {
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
    let (values, indices) = {
        let mut other = archive.clone();
        rayon::join(|| other.list("data"), || index_arrays(&mut archive, &format))
    };
    let values = values?;
    let [outer, inner] = indices?;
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
