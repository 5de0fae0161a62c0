//! Zip archives, and the `.npz` files that are zips of `.npy` arrays.

use std::io;
use std::io::{BufWriter, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use fgt_runtime::memory;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::{Array, npy};
use crate::Error;
use crate::error::{Result, refuse};

#[derive(Clone)]
pub(crate) struct Archive(ZipArchive<Store>);

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("the archive is damaged or cut short ({error})"))
}

fn wrong_size(name: &str) -> Error {
    damaged(format!("{name} is not of its stated size"))
}

impl Archive {
    pub(crate) fn is_archive(head: &[u8]) -> bool {
        matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
    }

    pub(crate) fn new(bytes: Vec<u8>) -> Result<Self> {
        Self::of(Cursor::new(bytes))
    }

    pub(crate) fn of(content: impl Read + Seek + Send + 'static) -> Result<Self> {
        ZipArchive::new(Store { content: Arc::new(Mutex::new(content)), position: 0 })
            .map(Self)
            .map_err(damaged)
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.0.file_names().flatten().map(Into::into).collect()
    }

    pub(crate) fn has_array(&self, name: &str) -> bool {
        self.0.index_for_name(&format!("{name}.npy")).is_some()
    }

    pub(crate) fn bytes(&mut self, name: &str) -> Result<Vec<u8>> {
        let entry = self.0.by_name(name).map_err(damaged)?;
        let size = entry.size();
        memory::ensure(3.0 * size as f64, || format!("the archive's {name}, once inflated,"))?;
        let mut bytes = Vec::new();
        // Asking for one byte more verifies the checksum, and exposes an entry that is larger than
        // it claims.
        entry.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        (bytes.len() as u64 == size).then_some(bytes).ok_or_else(|| wrong_size(name))
    }

    fn parse<T>(&mut self, name: &str, parse: fn(&[u8]) -> Result<T>) -> Result<T> {
        if !self.has_array(name) {
            refuse!("the array '{name}' is missing");
        }
        parse(&self.bytes(&format!("{name}.npy"))?)
            .map_err(|error| error.about(&format!("array '{name}'")))
    }

    pub(crate) fn array(&mut self, name: &str) -> Result<Array> {
        self.parse(name, npy::read)
    }

    pub(crate) fn indices(&mut self, name: &str) -> Result<Vec<u32>> {
        let narrow = |array: Array| array.indices(&format!("the array '{name}'"));
        self.streamed(name, narrow)?.map_or_else(|| narrow(self.array(name)?), Ok)
    }

    /// As [`Archive::array`], for a long list whose shape does not matter.
    pub(crate) fn list(&mut self, name: &str) -> Result<Array> {
        match self.streamed(name, |block| Ok(block.values))? {
            Some(values) => Ok(Array::real(vec![values.len()], values)),
            None => self.array(name),
        }
    }

    /// Reads an array of real numbers in row order a block at a time, so that its bytes are never
    /// all in memory. Returns `None` for any other array, and for one that is missing or has a
    /// faulty header. The caller then reads it whole, which reports any error.
    fn streamed<T>(
        &mut self,
        name: &str,
        convert: impl Fn(Array) -> Result<Vec<T>>,
    ) -> Result<Option<Vec<T>>> {
        const BLOCK_BYTES: u64 = 1 << 17;
        let Ok(entry) = self.0.by_name(&format!("{name}.npy")) else { return Ok(None) };
        let size = entry.size();
        // One byte more, as in `bytes`.
        let mut entry = entry.take(size.saturating_add(1));
        let mut block = Vec::new();
        let mut read_block = |block: &mut Vec<u8>| {
            entry.by_ref().take(BLOCK_BYTES).read_to_end(block).map_err(damaged)
        };
        read_block(&mut block)?;
        let Some((scalar, start, count)) = npy::plain_layout(&block, size) else { return Ok(None) };
        let bytes = count as f64 * size_of::<T>() as f64;
        memory::ensure(bytes, || format!("the archive's array '{name}'"))?;
        let mut values = Vec::with_capacity(count);
        block.drain(..start);
        loop {
            let whole = block.len() / scalar.size * scalar.size;
            values.extend(convert(Array::real(Vec::new(), scalar.convert(&block[..whole])?))?);
            block.drain(..whole);
            if read_block(&mut block)? == 0 {
                break;
            }
        }
        let is_whole = values.len() == count && block.is_empty();
        if is_whole { Ok(Some(values)) } else { Err(wrong_size(name)) }
    }

    /// Reads an array that holds one whole number.
    pub(crate) fn scalar(&mut self, name: &str) -> Result<u32> {
        match self.indices(name)?[..] {
            [value] => Ok(value),
            _ => refuse!("the array '{name}' must hold one number"),
        }
    }

    pub(crate) fn strings(&mut self, name: &str) -> Result<Vec<String>> {
        self.parse(name, npy::read_strings)
    }

    pub(crate) fn string(&mut self, name: &str) -> Result<String> {
        Ok(self.strings(name)?.concat())
    }
}

/// A file, or bytes in memory.
pub(crate) trait Sink: Write + Seek {}

impl<T: Write + Seek> Sink for T {}

pub(crate) struct ArchiveWriter<'a>(ZipWriter<BufWriter<Box<dyn Sink + 'a>>>);

impl<'a> ArchiveWriter<'a> {
    pub(crate) fn new(sink: impl Sink + 'a) -> Self {
        Self(ZipWriter::new(BufWriter::new(Box::new(sink))))
    }

    pub(crate) fn array(
        &mut self,
        name: &str,
        shape: &[usize],
        data: npy::Data<'_>,
    ) -> io::Result<()> {
        // Stored, as `numpy.savez` does: floats hardly compress.
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .large_file(true);
        self.0.start_file(format!("{name}.npy"), options)?;
        npy::write(&mut self.0, shape, data)
    }

    pub(crate) fn scalar(&mut self, name: &str, value: u32) -> io::Result<()> {
        self.array(name, &[], npy::Data::Whole(&[value]))
    }

    pub(crate) fn reals(&mut self, name: &str, values: &[f64]) -> io::Result<()> {
        self.array(name, &[values.len()], npy::Data::Real(values))
    }

    pub(crate) fn indices(&mut self, name: &str, values: &[u32]) -> io::Result<()> {
        self.array(name, &[values.len()], npy::Data::Whole(values))
    }

    pub(crate) fn strings(&mut self, name: &str, texts: &[String]) -> io::Result<()> {
        self.array(name, &[texts.len()], npy::Data::Text(texts))
    }

    pub(crate) fn string(&mut self, name: &str, text: &str) -> io::Result<()> {
        self.array(name, &[], npy::Data::Text(&[text.to_owned()]))
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        self.0.finish()?.flush()
    }
}

trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// Bytes that several threads can read at once. Each clone has a position of its own.
#[derive(Clone)]
struct Store {
    content: Arc<Mutex<dyn Seekable>>,
    position: u64,
}

impl Store {
    fn at_position<T>(
        &mut self,
        act: impl FnOnce(&mut dyn Seekable) -> io::Result<T>,
    ) -> io::Result<T> {
        let mut content = self.content.lock().unwrap_or_else(PoisonError::into_inner);
        content.seek(SeekFrom::Start(self.position))?;
        act(&mut *content)
    }
}

impl Read for Store {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.at_position(|content| content.read(buffer))
            .inspect(|&count| self.position += count as u64)
    }
}

impl Seek for Store {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.at_position(|content| content.seek(to)).inspect(|&position| self.position = position)
    }
}
