//! The numeric and sparse variables of a MATLAB file of version 5 to 7.
//!
//! The crates for this format either drop sparse variables or panic on a file that is cut short.

use std::io::Read;

use fgt_transform::chain::memory;
use flate2::read::ZlibDecoder;

use super::scalar::Scalar;
use super::{Array, Sparse, expand_offsets};
use crate::Error;
use crate::error::{Result, refuse, shown};

const HEADER: usize = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const STRUCT_CLASS: u32 = 2;
const SPARSE_CLASS: u32 = 5;
const NUMERIC_CLASSES: std::ops::RangeInclusive<u32> = 6..=15;
const COMPLEX_FLAG: u32 = 0x800;
const LOGICAL_FLAG: u32 = 0x200;
/// Deep enough for the SuiteSparse collection's `Problem.aux.coord`.
const MAX_NESTING: usize = 3;

pub(crate) enum Value {
    Dense(Array),
    Sparse(Sparse),
}

pub(crate) struct Variable {
    /// A field of a struct is `struct.field`.
    pub(crate) name: String,
    pub(crate) shape: [usize; 2],
    pub(crate) value: Value,
}

/// Whether `head` starts a file that MATLAB or Octave saved, in any version that says so.
pub(crate) fn is_mat(head: &[u8]) -> bool {
    matches!(head.get(HEADER - 4..HEADER), Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I']))
        || [&b"MATLAB 5.0 MAT"[..], b"MATLAB 7.3 MAT", b"\x89HDF", b"# Created by Octave"]
            .iter()
            .any(|start| head.starts_with(start))
}

pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Variable>> {
    let big_endian = match bytes.get(HEADER - 4..HEADER) {
        _ if bytes.starts_with(b"MATLAB 7.3") || bytes.starts_with(b"\x89HDF") => {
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
    let (mut elements, mut variables) =
        (Elements { bytes: &bytes[HEADER..], big_endian }, Vec::new());
    while !elements.bytes.is_empty() {
        let inflated;
        let (mut kind, mut content) = elements.next()?;
        if kind == COMPRESSED {
            inflated = inflate(content)?;
            (kind, content) = Elements { bytes: &inflated, big_endian }.next()?;
        }
        if kind != MATRIX {
            return Err(damaged());
        }
        content.matrix(None, 0, &mut variables)?;
    }
    Ok(variables)
}

/// The variable called `name`, with the choices in the error.
pub(crate) fn find(variables: &[Variable], name: &str) -> Result<usize> {
    let missing = || {
        Error::new(format!(
            "there is no numeric variable {}; the file has {}",
            shown(name),
            list(variables.iter())
        ))
    };
    variables.iter().position(|variable| variable.name == name).ok_or_else(missing)
}

pub(crate) fn list<'a>(variables: impl Iterator<Item = &'a Variable>) -> String {
    let described: Vec<_> = variables
        .map(|variable| {
            format!("{} ({} × {})", shown(&variable.name), variable.shape[0], variable.shape[1])
        })
        .collect();
    if described.is_empty() { "none".into() } else { described.join(", ") }
}

fn damaged() -> Error {
    Error::new("the .mat file is damaged or cut short")
}

fn inflate(compressed: Elements<'_>) -> Result<Vec<u8>> {
    let (mut stream, mut bytes) = (ZlibDecoder::new(compressed.bytes), vec![0; 8]);
    stream.read_exact(&mut bytes).map_err(|_| damaged())?;
    let claimed = u64::from(Elements { bytes: &bytes[4..], ..compressed }.word()?);
    memory::ensure(3.0 * claimed as f64, || "a compressed variable, once inflated,".into())?;
    // Beyond the padding, so that the checksum is reached.
    let found = stream.take(claimed + 16).read_to_end(&mut bytes).map_err(|_| damaged())?;
    if found as u64 > claimed + 8 { Err(damaged()) } else { Ok(bytes) }
}

/// A run of tagged data elements.
#[derive(Clone, Copy)]
struct Elements<'a> {
    bytes: &'a [u8],
    big_endian: bool,
}

impl Elements<'_> {
    fn word(&mut self) -> Result<u32> {
        let (&raw, rest) = self.bytes.split_first_chunk().ok_or_else(damaged)?;
        self.bytes = rest;
        Ok(if self.big_endian { u32::from_be_bytes(raw) } else { u32::from_le_bytes(raw) })
    }

    fn next(&mut self) -> Result<(u32, Self)> {
        let tag = self.word()?;
        // A small element packs its size into the tag.
        let (kind, size, alignment) =
            if tag >> 16 != 0 { (tag & 0xffff, tag >> 16, 4) } else { (tag, self.word()?, 8) };
        let content = self.bytes.get(..size as usize).ok_or_else(damaged)?;
        let padded = if kind == COMPRESSED {
            content.len()
        } else {
            content.len().next_multiple_of(alignment)
        };
        self.bytes = self.bytes.get(padded..).unwrap_or_default();
        Ok((kind, Self { bytes: content, ..*self }))
    }

    fn numbers(&mut self) -> Result<Vec<f64>> {
        let (element, content) = self.next()?;
        let (kind, size) = match element {
            1..=6 => (if element % 2 == 1 { 'i' } else { 'u' }, 1 << ((element - 1) / 2)),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => return Err(damaged()),
        };
        Scalar { kind, size, big_endian: self.big_endian }.convert(content.bytes)
    }

    fn indices(&mut self) -> Result<Vec<u32>> {
        Array { values: self.numbers()?, ..Array::default() }.indices("").map_err(|_| damaged())
    }

    /// At least `count` entries, with their imaginary parts interleaved.
    fn entries(&mut self, count: usize, complex: bool) -> Result<Vec<f64>> {
        let mut part = || {
            let mut values = self.numbers()?;
            values.truncate(count);
            if values.len() == count { Ok(values) } else { Err(damaged()) }
        };
        let real = part()?;
        Ok(if complex {
            real.into_iter().zip(part()?).flat_map(<[f64; 2]>::from).collect()
        } else {
            real
        })
    }

    /// Collects the matrices in this matrix element. Cells, text and objects are passed over.
    fn matrix(
        mut self,
        field: Option<String>,
        depth: usize,
        variables: &mut Vec<Variable>,
    ) -> Result<()> {
        if self.bytes.is_empty() {
            return Ok(());
        }
        let flags = self.next()?.1.word()?;
        let (class, complex) = (flags & 0xff, flags & COMPLEX_FLAG != 0);
        if ![STRUCT_CLASS, SPARSE_CLASS].contains(&class) && !NUMERIC_CLASSES.contains(&class) {
            return Ok(());
        }
        let [rows, columns] = self.indices()?[..] else { return Ok(()) };
        let shape = [rows as usize, columns as usize];
        let own_name = String::from_utf8_lossy(self.next()?.1.bytes).into_owned();
        let name = field.unwrap_or(own_name);
        let value = match class {
            STRUCT_CLASS if shape == [1, 1] && depth < MAX_NESTING => {
                return self.fields(&name, depth, variables);
            }
            STRUCT_CLASS => return Ok(()),
            SPARSE_CLASS => {
                let mut rows = self.indices()?;
                let columns = expand_offsets(&self.indices()?, shape[1], rows.len())?;
                rows.truncate(columns.len());
                // MATLAB mislabels the type of a logical matrix's entries, which are all true.
                let logical = flags & LOGICAL_FLAG != 0;
                let values = if logical {
                    vec![1.0; rows.len()]
                } else {
                    self.entries(rows.len(), complex)?
                };
                Value::Sparse(Sparse {
                    shape,
                    values: Array { shape: vec![rows.len()], complex: complex && !logical, values },
                    rows,
                    columns,
                })
            }
            _ => Value::Dense(Array::from_column_major(
                shape.to_vec(),
                complex,
                self.entries(shape[0].saturating_mul(shape[1]), complex)?,
            )),
        };
        variables.push(Variable { name, shape, value });
        Ok(())
    }

    fn fields(mut self, name: &str, depth: usize, variables: &mut Vec<Variable>) -> Result<()> {
        let width = (self.next()?.1.word()? as usize).max(1);
        for padded in self.next()?.1.bytes.chunks(width) {
            let field =
                String::from_utf8_lossy(padded.split(|&byte| byte == 0).next().unwrap_or_default());
            self.next()?.1.matrix(Some(format!("{name}.{field}")), depth + 1, variables)?;
        }
        Ok(())
    }
}
