//! The data elements of a MATLAB file: each is a tag, with a type and a size, followed by its
//! bytes.

use std::io::Read;

use fgt_runtime::memory;
use flate2::read::ZlibDecoder;

use crate::Error;
use crate::binary::Array;
use crate::binary::scalar::Scalar;
use crate::error::Result;

const DOUBLE: u32 = 9;
pub(super) const MATRIX: u32 = 14;
pub(super) const COMPRESSED: u32 = 15;

pub(super) fn damaged() -> Error {
    Error::new("the .mat file is damaged or cut short")
}

/// Inflates the element within `compressed`. Its tag is inflated first, to check that its size fits
/// in memory.
pub(super) fn inflate(compressed: Elements<'_>) -> Result<Vec<u8>> {
    let mut stream = ZlibDecoder::new(compressed.bytes);
    let mut bytes = vec![0; 8];
    stream.read_exact(&mut bytes).map_err(|_| damaged())?;
    let claimed = u64::from(Elements { bytes: &bytes[4..], ..compressed }.word()?);
    memory::ensure(3.0 * claimed as f64, || "a compressed variable, once inflated,".into())?;
    // Read past the padding, so that the checksum is verified.
    let found = stream.take(claimed + 16).read_to_end(&mut bytes).map_err(|_| damaged())?;
    if found as u64 > claimed + 8 { Err(damaged()) } else { Ok(bytes) }
}

/// A run of tagged data elements.
#[derive(Clone, Copy)]
pub(super) struct Elements<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) big_endian: bool,
}

impl Elements<'_> {
    pub(super) fn word(&mut self) -> Result<u32> {
        let (&raw, rest) = self.bytes.split_first_chunk().ok_or_else(damaged)?;
        self.bytes = rest;
        Ok(if self.big_endian { u32::from_be_bytes(raw) } else { u32::from_le_bytes(raw) })
    }

    /// Moves past an element, and returns its type and its content.
    pub(super) fn next(&mut self) -> Result<(u32, Self)> {
        let tag = self.word()?;
        // A small element packs its size into the tag.
        let (kind, size, alignment) =
            if tag >> 16 != 0 { (tag & 0xffff, tag >> 16, 4) } else { (tag, self.word()?, 8) };
        let content = self.bytes.get(..size as usize).ok_or_else(damaged)?;
        let padded = content.len().next_multiple_of(if kind == COMPRESSED { 1 } else { alignment });
        self.bytes = self.bytes.get(padded..).unwrap_or_default();
        Ok((kind, Self { bytes: content, ..*self }))
    }

    pub(super) fn numbers(&mut self) -> Result<Vec<f64>> {
        let (element, content) = self.next()?;
        let (kind, size) = match element {
            // Signed and unsigned in turn, of 1, 2 and 4 bytes.
            1..=6 => (if element % 2 == 1 { 'i' } else { 'u' }, 1 << ((element - 1) / 2)),
            7 => ('f', 4),
            DOUBLE => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => return Err(damaged()),
        };
        Scalar { kind, size, big_endian: self.big_endian }.convert(content.bytes)
    }

    pub(super) fn indices(&mut self) -> Result<Vec<u32>> {
        Array { values: self.numbers()?, ..Array::default() }.indices("").map_err(|_| damaged())
    }

    /// Reads the first `count` entries. If they are `complex`, real and imaginary parts alternate
    /// in the result.
    pub(super) fn entries(&mut self, count: usize, complex: bool) -> Result<Vec<f64>> {
        let mut part = || {
            let mut values = self.numbers()?;
            values.truncate(count);
            if values.len() == count { Ok(values) } else { Err(damaged()) }
        };
        let real = part()?;
        if !complex {
            return Ok(real);
        }
        Ok(real.into_iter().zip(part()?).flat_map(<[f64; 2]>::from).collect())
    }

    /// The `count` entries of a sparse logical matrix. MATLAB stores bytes, but calls them doubles.
    pub(super) fn logicals(&mut self, count: usize, capacity: usize) -> Result<Vec<f64>> {
        let (kind, content) = self.clone().next()?;
        let are_bytes = content.bytes.len() < 8 * count || content.bytes.len() == capacity;
        let values = match content.bytes.get(..count) {
            Some(bytes) if kind == DOUBLE && are_bytes => {
                bytes.iter().map(|&byte| byte.into()).collect()
            }
            _ => self.entries(count, false)?,
        };
        Ok(values.into_iter().map(|value| f64::from(value != 0.0)).collect())
    }
}
