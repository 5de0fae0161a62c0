//! Graphs from the matrices of NumPy, SciPy and MATLAB.

use fgt_transform::Graph;

use super::{Entries, Entry, GraphFile, Listing};
use crate::binary::mat::{self, Value, Variable};
use crate::binary::{Archive, Array, Sparse, expand_offsets};
use crate::error::{Result, refuse, shown};
use crate::{Reader, Weights};

/// Of several square matrices, one with such a name is the graph.
const USUAL_NAMES: [&str; 5] = ["A", "W", "adj", "adjacency", "Problem.A"];

pub(super) fn square_size(shape: &[usize]) -> Result<usize> {
    match *shape {
        [rows, columns] if rows == columns => Ok(Graph::ensure_fits(rows, 0).map(|()| rows)?),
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
        Weights::Given => refuse!(
            "the weights are complex; use --weights abs for their moduli, or --weights unit"
        ),
        _ => Ok(pairs.map(|pair| pair[0].hypot(pair[1])).collect()),
    }
}

/// `first` is the id of the first row, for messages.
fn from_entries(
    vertices: usize,
    entries: impl Iterator<Item = (usize, usize, f64)>,
    first: usize,
    reader: &mut Reader,
) -> Result<Graph> {
    let entry = |(from, to, value): (usize, usize, f64)| {
        let place = || format!("entry ({}, {})", from + first, to + first);
        if from.max(to) >= vertices {
            refuse!("{} is out of range for {vertices} vertices", place());
        }
        let weight = reader.weights.admit(value).map_err(|error| error.about(&place()))?;
        Ok(Entry { from: from as u32, to: to as u32, weight })
    };
    let batches = vec![entries.map(entry).collect::<Result<_>>()?];
    Entries { vertices, batches, weighted: true, listing: Listing::BothWays }.into_graph(reader)
}

pub(super) fn from_dense(array: Array, first: usize, reader: &mut Reader) -> Result<Graph> {
    let size = square_size(&array.shape)?;
    let entries =
        real_weights(array, reader)?.into_iter().enumerate().filter(|entry| entry.1 != 0.0);
    from_entries(
        size,
        entries.map(|(index, value)| (index / size, index % size, value)),
        first,
        reader,
    )
}

fn from_sparse(matrix: Sparse, first: usize, reader: &mut Reader) -> Result<Graph> {
    let (size, weights) = (square_size(&matrix.shape)?, real_weights(matrix.values, reader)?);
    if matrix.rows.len() != weights.len() || matrix.columns.len() != weights.len() {
        refuse!("the sparse matrix is damaged: its indices and values differ in number");
    }
    let places = matrix.rows.into_iter().zip(matrix.columns);
    from_entries(
        size,
        places.zip(weights).map(|((from, to), value)| (from as usize, to as usize, value)),
        first,
        reader,
    )
}

pub(super) fn from_npz(mut archive: Archive, reader: &mut Reader) -> Result<GraphFile> {
    if !archive.has_array("format") {
        let names = archive.names();
        let [only] = &names[..] else {
            refuse!(
                "this archive is not a sparse matrix from scipy.sparse.save_npz, nor one dense matrix"
            )
        };
        return Ok(GraphFile::counted(
            from_dense(archive.array(only.trim_end_matches(".npy"))?, 0, reader)?,
            0,
        ));
    }
    let shape: Vec<usize> =
        archive.array("shape")?.values.into_iter().map(|size| size as usize).collect();
    let (size, values) = (square_size(&shape)?, archive.array("data")?);
    let (rows, columns) = match archive.string("format")?.as_str() {
        format @ ("csr" | "csc") => {
            let inner = archive.indices("indices")?;
            let outer = expand_offsets(&archive.indices("indptr")?, size, inner.len())?;
            if format == "csr" { (outer, inner) } else { (inner, outer) }
        }
        "coo" if archive.has_array("coords") => {
            let mut rows = archive.indices("coords")?;
            let columns = rows.split_off(rows.len() / 2);
            (rows, columns)
        }
        "coo" => (archive.indices("row")?, archive.indices("col")?),
        other => refuse!(
            "the sparse format {} is not read; save the matrix again after .tocsr()",
            shown(other)
        ),
    };
    Ok(GraphFile::counted(
        from_sparse(Sparse { shape: [size; 2], rows, columns, values }, 0, reader)?,
        0,
    ))
}

pub(super) fn from_mat(bytes: &[u8], name: Option<&str>, reader: &mut Reader) -> Result<GraphFile> {
    let mut variables = mat::read(bytes)?;
    let chosen = variables.remove(
        name.map_or_else(|| choose(&variables, reader), |name| mat::find(&variables, name))?,
    );
    let graph = match chosen.value {
        Value::Dense(array) => from_dense(array, 1, reader),
        Value::Sparse(matrix) => from_sparse(matrix, 1, reader),
    };
    let graph = graph.map_err(|error| error.about(&format!("variable {}", shown(&chosen.name))))?;
    let points = |variable: Variable| match (variable.value, variable.shape) {
        (Value::Dense(array), [rows, width @ (2 | 3)])
            if variable.name == "xy" && rows == graph.vertex_count() && !array.complex =>
        {
            array
                .values
                .iter()
                .all(|value| value.is_finite())
                .then(|| array.values.chunks(width).map(|point| [point[0], point[1]]).collect())
        }
        _ => None,
    };
    Ok(GraphFile {
        coordinates: variables.into_iter().find_map(points),
        ..GraphFile::counted(graph, 1)
    })
}

fn choose(variables: &[Variable], reader: &mut Reader) -> Result<usize> {
    // A scalar is a square matrix too, but a graph only if it stands alone.
    let is_square = |variable: &Variable| {
        variable.shape[0] == variable.shape[1]
            && variable.name != "xy"
            && (variable.shape[0] > 1 || variables.len() == 1)
    };
    let squares: Vec<usize> =
        (0..variables.len()).filter(|&index| is_square(&variables[index])).collect();
    let usual: Vec<usize> = squares
        .iter()
        .copied()
        .filter(|&index| USUAL_NAMES.contains(&variables[index].name.as_str()))
        .collect();
    let listed = || mat::list(squares.iter().map(|&index| &variables[index]));
    match (&squares[..], &usual[..]) {
        ([only], _) => Ok(*only),
        ([], _) => refuse!(
            "no variable is a graph's adjacency matrix; these are not square: {}",
            mat::list(variables.iter())
        ),
        (_, [only]) => {
            reader.notice(format!(
                "of the square matrices {}, {} was read; FILE.mat:NAME picks another",
                listed(),
                shown(&variables[*only].name)
            ));
            Ok(*only)
        }
        _ => {
            refuse!("there are several square matrices, {}; pick one with FILE.mat:NAME", listed())
        }
    }
}
