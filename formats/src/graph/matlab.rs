//! Which variable of a MATLAB file is the graph.

use super::GraphFile;
use super::arrays::{from_dense, from_sparse};
use crate::Reader;
use crate::binary::mat::{self, Value, Variable};
use crate::coordinates::pairs;
use crate::error::{Result, refuse, shown};

/// Of several square matrices, one with such a name is the graph.
const USUAL_NAMES: [&str; 5] = ["A", "W", "adj", "adjacency", "Problem.A"];
const COORDINATES: &str = "xy";

pub(super) fn read(bytes: &[u8], name: Option<&str>, reader: &mut Reader) -> Result<GraphFile> {
    let mut variables = mat::read(bytes)?;
    let index = match name {
        Some(name) => mat::find(&variables, name)?,
        None => choose(&variables, reader)?,
    };
    let chosen = variables.remove(index);
    let graph = match chosen.value {
        Value::Dense(array) => from_dense(array, 1, reader),
        Value::Sparse(matrix) => from_sparse(matrix, 1, reader),
        Value::Other => unreachable!("only a matrix is chosen or found"),
    };
    let graph = graph.map_err(|error| error.about(&format!("variable {}", shown(&chosen.name))))?;
    let points = |variable: Variable| match (variable.matrix_shape()?, variable.value) {
        ([rows, width @ (2 | 3)], Value::Dense(array))
            if variable.name == COORDINATES && rows == graph.vertex_count() && !array.complex =>
        {
            array.values.iter().all(|value| value.is_finite()).then(|| pairs(&array.values, width))
        }
        _ => None,
    };
    Ok(GraphFile {
        coordinates: variables.into_iter().find_map(points),
        ..GraphFile::counted(graph, 1)
    })
}

/// The one square matrix, or else the one of them with a usual name.
fn choose(variables: &[Variable], reader: &mut Reader) -> Result<usize> {
    // A scalar is a square matrix too, but a graph only if it stands alone.
    let is_square = |&index: &usize| {
        let fits =
            |[rows, columns]: [usize; 2]| rows == columns && (rows > 1 || variables.len() == 1);
        variables[index].name != COORDINATES && variables[index].matrix_shape().is_some_and(fits)
    };
    let is_usual = |&index: &usize| USUAL_NAMES.contains(&variables[index].name.as_str());
    let squares: Vec<usize> = (0..variables.len()).filter(is_square).collect();
    let usual: Vec<usize> = squares.iter().copied().filter(is_usual).collect();
    let all = mat::list(variables);
    let chosen = match (&squares[..], &usual[..]) {
        ([], _) => {
            refuse!("no variable is a graph's adjacency matrix; these are not square: {all}")
        }
        (&[only], _) | (_, &[only]) => only,
        _ => refuse!("there are several square matrices among {all}; pick one with FILE.mat:NAME"),
    };
    mat::report_choice(variables, chosen, |other| other.name != COORDINATES, reader);
    Ok(chosen)
}
