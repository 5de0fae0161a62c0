//! A file of values on the vertices, as an array or as text.

use std::path::Path;

use crate::binary::mat::{self, Value};
use crate::binary::{Archive, Array, npy};
use crate::error::{Result, refuse};
use crate::graph::matrix_market;
use crate::input::{Input, extension, split_variable};
use crate::mesh::{self, Vertices};
use crate::text::decode;
use crate::{Ids, Reader, foreign};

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
                Source::Vertices(
                    mesh::parse(&bytes, &extension(&file))?.vertices.choosing(chosen.collect()),
                )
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
