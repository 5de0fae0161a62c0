//! Zip archives, and the `.npz` files that are zips of `.npy` arrays.

use std::fs::File;
use std::io::{self, BufWriter, Cursor, Read, Write};

use fgt_transform::chain::memory;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::{Array, npy};
use crate::Error;
use crate::error::{Result, refuse};

pub(crate) struct Archive(ZipArchive<Cursor<Vec<u8>>>);

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("the archive is damaged or cut short ({error})"))
}

impl Archive {
    pub(crate) fn is_archive(head: &[u8]) -> bool {
        matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
    }

    pub(crate) fn new(bytes: Vec<u8>) -> Result<Self> {
        ZipArchive::new(Cursor::new(bytes)).map(Self).map_err(damaged)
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
        // One byte more, to reach the checksum and to see an entry that inflates past its claim.
        entry.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 == size {
            Ok(bytes)
        } else {
            Err(damaged(format!("{name} is not of its stated size")))
        }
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
        self.array(name)?.indices(&format!("the array '{name}'"))
    }

    pub(crate) fn strings(&mut self, name: &str) -> Result<Vec<String>> {
        self.parse(name, npy::read_strings)
    }

    pub(crate) fn string(&mut self, name: &str) -> Result<String> {
        Ok(self.strings(name)?.concat())
    }
}

pub(crate) struct ArchiveWriter<'a>(ZipWriter<BufWriter<&'a File>>);

impl<'a> ArchiveWriter<'a> {
    pub(crate) fn new(file: &'a File) -> Self {
        Self(ZipWriter::new(BufWriter::new(file)))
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
