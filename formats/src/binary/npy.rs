//! Reads and writes NumPy's `.npy`.
//!
//! The npyz crate is not used, since it trusts the sizes in a header and does not convert types.

use std::io::{self, Write};

use super::Array;
use super::scalar::Scalar;
use crate::error::{Result, refuse, shown};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

struct Header<'a> {
    scalar: Scalar,
    column_major: bool,
    shape: Vec<usize>,
    data: &'a [u8],
}

/// The header's `descr`, `fortran_order` and `shape`, and the bytes after it.
fn parse_header(bytes: &[u8]) -> Option<(&str, bool, Vec<usize>, &[u8])> {
    let (length, rest) = match bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, rest @ ..] => (usize::from(u16::from_le_bytes([*a, *b])), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]) as usize, rest),
        _ => return None,
    };
    let (text, data) = rest.split_at_checked(length)?;
    let text = std::str::from_utf8(text).ok()?;
    let value = |key: &str| Some(text.split_once(key)?.1.split_once(':')?.1.trim_start());
    let descr = value("descr")?
        .strip_prefix(['\'', '"'])
        .map_or("record", |rest| rest.split(['\'', '"']).next().unwrap_or(rest));
    let (tuple, _) = value("shape")?.strip_prefix('(')?.split_once(')')?;
    let sizes = tuple.split(',').map(str::trim).filter(|size| !size.is_empty());
    // Python 2 ends a long integer with L.
    let shape = sizes.map(|size| size.trim_end_matches('L').parse().ok()).collect::<Option<_>>()?;
    Some((descr, value("fortran_order")?.starts_with("True"), shape, data))
}

/// The type, the offset of the first number and their count, if a file of `file_bytes` that starts
/// with `head` holds real numbers in row order. Those can be converted a block at a time.
pub(super) fn plain_layout(head: &[u8], file_bytes: u64) -> Option<(Scalar, usize, usize)> {
    let Header { scalar, column_major, shape, data } =
        header(head, file_bytes.try_into().ok()?).ok()?;
    let is_plain = !column_major && "biuf".contains(scalar.kind) && scalar.size <= 8;
    is_plain.then(|| (scalar, head.len() - data.len(), shape.iter().product()))
}

/// The header of a file of `file_bytes`, of which `bytes` may be only the start.
fn header(bytes: &[u8], file_bytes: usize) -> Result<Header<'_>> {
    let Some((descr, column_major, shape, data)) = parse_header(bytes) else {
        refuse!("the .npy header is damaged or cut short")
    };
    let mut letters = descr.trim_start_matches(['<', '>', '|', '=']).chars();
    let (Some(kind), Ok(size)) = (letters.next(), letters.as_str().parse::<usize>()) else {
        refuse!(
            "the data type {} is not a number (Python objects are never loaded); save the array as float64",
            shown(descr)
        );
    };
    let item = if kind == 'U' { size.saturating_mul(4) } else { size };
    let claimed = shape.iter().try_fold(item, |bytes, &size| bytes.checked_mul(size));
    let data_bytes = file_bytes.saturating_sub(bytes.len() - data.len());
    if claimed != Some(data_bytes) || item == 0 {
        refuse!(
            "the header claims the shape {shape:?} of {}, which {data_bytes} bytes of data do not match; the file is damaged or cut short",
            shown(descr)
        );
    }
    let scalar = Scalar { kind, size, big_endian: descr.starts_with('>') };
    Ok(Header { scalar, column_major, shape, data })
}

pub(crate) fn read(bytes: &[u8]) -> Result<Array> {
    let Header { scalar, column_major, shape, data } = header(bytes, bytes.len())?;
    let complex = scalar.kind == 'c';
    let part = if complex { Scalar { kind: 'f', size: scalar.size / 2, ..scalar } } else { scalar };
    let values = part.convert(data)?;
    let array = match column_major {
        true => Array::from_column_major(shape, complex, values),
        false => Array { shape, complex, values, ..Array::default() },
    };
    Ok(Array { is_integer: matches!(scalar.kind, 'i' | 'u'), ..array })
}

pub(crate) fn read_strings(bytes: &[u8]) -> Result<Vec<String>> {
    let Header { scalar, data, .. } = header(bytes, bytes.len())?;
    let size = match scalar.kind {
        'S' => 1,
        'U' => 4,
        _ => refuse!("an array that should hold text holds numbers"),
    };
    let letters = Scalar { kind: 'u', size, ..scalar }.convert(data)?;
    let text = |codes: &[f64]| {
        let codes = codes.iter().take_while(|&&code| code != 0.0);
        codes.map(|&code| char::from_u32(code as u32).unwrap_or('\u{fffd}')).collect()
    };
    Ok(letters.chunks(scalar.size).map(text).collect())
}

/// What can be written. A complex entry is two values.
#[derive(Clone, Copy)]
pub(crate) enum Data<'a> {
    Real(&'a [f64]),
    Complex(&'a [f64]),
    Whole(&'a [u32]),
    Text(&'a [String]),
}

pub(crate) fn write(out: &mut dyn Write, shape: &[usize], data: Data<'_>) -> io::Result<()> {
    let longest =
        |texts: &[String]| texts.iter().map(|text| text.chars().count()).fold(1, usize::max);
    let descr = match data {
        Data::Real(_) => "<f8".into(),
        Data::Complex(_) => "<c16".into(),
        Data::Whole(_) => "<u4".into(),
        Data::Text(texts) => format!("<U{}", longest(texts)),
    };
    let sizes: String = shape.iter().map(|size| format!("{size},")).collect();
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({sizes}), }}");
    // The data starts at a multiple of 64 bytes.
    let length = (header.len() + 11).next_multiple_of(64) - 10;
    out.write_all(&[MAGIC, &[1, 0], &(length as u16).to_le_bytes()].concat())?;
    writeln!(out, "{header:<0$}", length - 1)?;
    match data {
        Data::Real(values) | Data::Complex(values) => {
            write_bytes(out, values.iter().map(|value| value.to_le_bytes()))
        }
        Data::Whole(values) => write_bytes(out, values.iter().map(|value| value.to_le_bytes())),
        Data::Text(texts) => {
            let width = longest(texts);
            let padded = texts
                .iter()
                .flat_map(|text| text.chars().chain(std::iter::repeat('\0')).take(width));
            write_bytes(out, padded.map(|letter| u32::from(letter).to_le_bytes()))
        }
    }
}

fn write_bytes<const N: usize>(
    out: &mut dyn Write,
    mut items: impl Iterator<Item = [u8; N]>,
) -> io::Result<()> {
    loop {
        let block: Vec<[u8; N]> = items.by_ref().take(1 << 14).collect();
        if block.is_empty() {
            return Ok(());
        }
        out.write_all(block.as_flattened())?;
    }
}
