//! A file of values on the vertices, as an array or as text, and the signal that an array holds.

use std::path::Path;

use super::Signal;
use crate::binary::mat::{self, Value};
use crate::binary::{Archive, Array, npy};
use crate::error::{Result, refuse, shown};
use crate::gaps::Gaps;
use crate::graph::matrix_market;
use crate::ids::first_number;
use crate::input::{Input, extension, split_variable};
use crate::mesh::Vertices;
use crate::table::default_names;
use crate::text::decode;
use crate::{Axis, Ids, Reader, foreign, gaps, mesh};

pub(crate) enum Source {
    Array(Array),
    Text(String),
    /// The vertices of a PLY or OBJ file.
    Vertices(Vertices),
}

impl Reader {
    /// Opens `path`, which may name MATLAB or PLY variables, and passes its content to `read`. Errors and
    /// notices get the file's name.
    pub(crate) fn with_source<T>(
        &mut self,
        path: &Path,
        ids: &Ids,
        read: impl FnOnce(Source, &mut Self) -> Result<T>,
    ) -> Result<T> {
        let (file, variable) = split_variable(path);
        self.in_file(&file, |reader| {
            let bytes = Input::open(&file)?.bytes()?;
            let source = if mat::is_mat(&bytes) {
                Source::Array(mat_variable(&bytes, variable.as_deref(), ids.count(), reader)?)
            } else if mesh::is_mesh(&bytes, &extension(&file)) {
                let chosen = variable.iter().flat_map(|names| names.split(',').map(String::from));
                let mut vertices = mesh::parse(&bytes, &extension(&file))?.vertices;
                vertices.chosen = chosen.collect();
                Source::Vertices(vertices)
            } else if variable.is_some() {
                refuse!("only a .mat or .ply file has variables to pick with FILE:NAME");
            } else if bytes.starts_with(npy::MAGIC) || extension(&file) == "npy" {
                Source::Array(npy::read(&bytes)?)
            } else if Archive::is_archive(&bytes) {
                foreign::refuse_archive(&Archive::new(bytes)?.names())?;
                refuse!("this is an .npz archive; save the one array as .npy");
            } else {
                foreign::refuse_binary(&bytes)?;
                let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]);
                foreign::refuse_mesh(&head, &extension(&file))?;
                let text = decode(bytes, reader)?;
                match matrix_market::has_banner(text.as_bytes()) {
                    true => Source::Array(matrix_market::read_array(&text)?),
                    false => Source::Text(text),
                }
            };
            read(source, reader)
        })
    }
}

fn mat_variable(
    bytes: &[u8],
    name: Option<&str>,
    vertices: usize,
    reader: &mut Reader,
) -> Result<Array> {
    let mut variables = mat::read(bytes)?;
    let matrices: Vec<usize> =
        (0..variables.len()).filter(|&index| variables[index].matrix_shape().is_some()).collect();
    let index = match (name, &matrices[..]) {
        (Some(name), _) => mat::find(&variables, name)?,
        (None, &[only]) => {
            mat::report_choice(&variables, only, |_| true, reader);
            only
        }
        _ => refuse!("pick a variable with FILE.mat:NAME; the file has {}", mat::list(&variables)),
    };
    match variables.swap_remove(index).value {
        Value::Dense(array) if array.shape == [1, vertices] => {
            Ok(Array { shape: vec![vertices], ..array })
        }
        Value::Dense(array) => Ok(array),
        _ => refuse!("the variable is sparse; save full(NAME) instead"),
    }
}

pub(super) fn signal_of_array(
    mut array: Array,
    names: Option<Vec<String>>,
    vertices: &mut super::Vertices<'_>,
    reader: &mut Reader,
) -> Result<Signal> {
    if reader.vertices_in == Some(Axis::Columns) {
        array.shape.reverse();
        array = Array::from_column_major(array.shape, array.complex, array.values);
    }
    let (rows, columns) = match array.shape[..] {
        [rows] => (rows, 1),
        [rows, columns @ (1..)] => (rows, columns),
        _ => refuse!("a signal has the shape (N,) or (N, d), not {:?}", array.shape),
    };
    // An edge index does not state its number of vertices, so it may lack isolated ones at the end.
    let trailing_ids = |ids: &Ids| {
        let numbers = first_number(ids).map_or(0..0, |first| first + ids.count()..first + rows);
        Ok(numbers.map(|number| number.to_string()).collect())
    };
    vertices.add(trailing_ids, reader)?;
    let ids = vertices.ids();
    if rows != ids.count() {
        let hint = match columns == ids.count() {
            true => "; transpose the array, or use --vertices-in columns",
            false => "",
        };
        refuse!("the signal has {rows} rows, but the graph has {} vertices{hint}", ids.count());
    }
    let names = names.filter(|own| own.len() == columns).unwrap_or_else(|| default_names(columns));
    let mut signal = Signal {
        values: array.values,
        names,
        complex: array.complex,
        two_dimensional: array.shape.len() == 2,
        given: None,
    }
    .select(&reader.signal_columns)?;
    let gaps = Gaps::of(reader);
    let channels = signal.channels();
    for (index, value) in signal.values.iter_mut().enumerate() {
        let fault = match gaps.is_gap(*value) {
            true if gaps.are_allowed => {
                *value = f64::NAN;
                continue;
            }
            true => format!("which marks it as missing; {}", gaps::ADVICE),
            false if value.is_finite() => continue,
            false => "not a finite number".into(),
        };
        refuse!("the value at vertex {} is {value}, {fault}", shown(&ids.get(index / channels)));
    }
    Ok(signal)
}
