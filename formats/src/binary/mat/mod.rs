//! The numeric and sparse variables of a MATLAB file of version 5 to 7.
//!
//! The crates for this format either drop sparse variables or panic on a file that is cut short.

mod elements;
mod matrix;

use self::elements::{COMPRESSED, Elements, damaged, inflate};
use self::matrix::Place;
use super::{Array, Sparse};
use crate::error::{Result, listed, refuse, shown};
use crate::{Error, Reader};

const HEADER_BYTES: usize = 128;

pub(crate) enum Value {
    Dense(Array),
    Sparse(Sparse),
    /// Not read: more than two dimensions, a cell, or an array of structs.
    Other,
}

pub(crate) struct Variable {
    /// A field of a struct is `struct.field`.
    pub(crate) name: String,
    shape: Vec<usize>,
    pub(crate) value: Value,
}

impl Variable {
    pub(crate) fn matrix_shape(&self) -> Option<[usize; 2]> {
        self.shape[..].try_into().ok().filter(|_| !matches!(self.value, Value::Other))
    }
}

/// Whether `head` starts a file that MATLAB or Octave saved, in any version that says so.
pub(crate) fn is_mat(head: &[u8]) -> bool {
    matches!(
        head.get(HEADER_BYTES - 4..HEADER_BYTES),
        Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I'])
    ) || [&b"MATLAB 5.0 MAT"[..], b"MATLAB 7.3 MAT", b"\x89HDF", b"# Created by Octave"]
        .iter()
        .any(|start| head.starts_with(start))
}

pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Variable>> {
    let big_endian = match bytes.get(HEADER_BYTES - 4..HEADER_BYTES) {
        _ if bytes.starts_with(b"\x89HDF") => refuse!(
            "this is an HDF5 or NetCDF-4 file, which is not read; open it with h5py or xarray, and save it as .npy or .csv, or in Octave with save -v7"
        ),
        _ if bytes.starts_with(b"MATLAB 7.3") => {
            refuse!(
                "this is a version 7.3 (HDF5) file; save it again in MATLAB with save('FILE.mat', 'A', '-v7')"
            )
        }
        Some([0, 1, b'I', b'M']) => false,
        Some([1, 0, b'M', b'I']) => true,
        _ if bytes.starts_with(b"MATLAB 5") => return Err(damaged()),
        _ => refuse!(
            "this is not a .mat file of version 5 to 7; save it again in MATLAB or Octave with save('FILE.mat', 'A', '-v7')"
        ),
    };
    let mut elements = Elements { bytes: &bytes[HEADER_BYTES..], big_endian };
    let mut variables = Vec::new();
    while !elements.bytes.is_empty() {
        if elements.clone().word()? == COMPRESSED {
            let bytes = &inflate(elements.next()?.1)?;
            matrix::read(&mut Elements { bytes, big_endian }, (Place::Top, 0), &mut variables)?;
        } else {
            matrix::read(&mut elements, (Place::Top, 0), &mut variables)?;
        }
    }
    Ok(variables)
}

/// The index of the matrix called `name`. If there is none, the error lists the variables.
pub(crate) fn find(variables: &[Variable], name: &str) -> Result<usize> {
    let found = variables.iter().position(|own| own.name == name && own.matrix_shape().is_some());
    let (name, all) = (shown(name), list(variables));
    found.ok_or_else(|| {
        Error::new(format!(
            "there is no numeric variable {name} of two dimensions; the file has {all}"
        ))
    })
}

/// Leaves a notice of which variable was `chosen`, if another that is not a scalar could have been
/// meant.
pub(crate) fn report_choice(
    variables: &[Variable],
    chosen: usize,
    could_be_meant: fn(&Variable) -> bool,
    reader: &mut Reader,
) {
    let is_alternative = |(index, other): (usize, &Variable)| {
        index != chosen && other.matrix_shape() != Some([1, 1]) && could_be_meant(other)
    };
    if variables.iter().enumerate().any(is_alternative) {
        let (all, name) = (list(variables), shown(&variables[chosen].name));
        reader.notice(format!(
            "of the variables {all}, {name} was read; FILE.mat:NAME picks another"
        ));
    }
}

pub(crate) fn list(variables: &[Variable]) -> String {
    let describe = |variable: &Variable| {
        let sizes: Vec<String> = variable.shape.iter().take(8).map(usize::to_string).collect();
        format!("{} ({})", shown(&variable.name), sizes.join(" × "))
    };
    if variables.is_empty() { "none".into() } else { listed(variables.iter().map(describe), 12) }
}
