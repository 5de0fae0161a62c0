//! Opens files, undoes gzip, and reads them with checks that they fit in memory.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use fgt_runtime::memory;
use flate2::read::MultiGzDecoder;

use crate::Error;
use crate::binary::Archive;
use crate::error::{Result, refuse};

/// The number of leading bytes that suffices to recognise every binary format.
const HEAD: u64 = 1024;
/// A file's parsed form is expected to take up to this many times the file's size.
const EXPANSION: f64 = 4.0;

/// A file's content, unzipped if need be, with its first bytes at hand.
pub(crate) struct Input<'a> {
    pub(crate) head: Vec<u8>,
    rest: Box<dyn Read + Send + 'a>,
    /// The file itself, if it is a regular, uncompressed one, in which an archive can seek.
    file: Option<File>,
}

impl<'a> Input<'a> {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if path.is_dir() {
            let kind = io::ErrorKind::IsADirectory;
            return Err(Error::io(&kind.into(), "this is a folder, not a file"));
        }
        let file = File::open(path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Error::io(&error, "no such file"),
            _ => error.into(),
        })?;
        let plain_file = if file.metadata()?.is_file() { Some(file.try_clone()?) } else { None };
        Self::unzipped(Input { file: plain_file, ..Self::peek(Box::new(file))? })
    }

    pub(crate) fn new(source: impl Read + Send + 'a) -> Result<Self> {
        Self::unzipped(Self::peek(Box::new(source))?)
    }

    fn unzipped(mut input: Self) -> Result<Self> {
        if input.head.starts_with(&[0x1f, 0x8b]) {
            input = Self::peek(Box::new(Unzipped(MultiGzDecoder::new(input.stream()))))?;
        }
        if input.head.is_empty() {
            refuse!("the file is empty");
        }
        Ok(input)
    }

    fn peek(mut rest: Box<dyn Read + Send + 'a>) -> Result<Self> {
        let mut head = Vec::new();
        rest.by_ref().take(HEAD).read_to_end(&mut head)?;
        Ok(Self { head, rest, file: None })
    }

    pub(crate) fn stream(self) -> impl Read + Send + 'a {
        Cursor::new(self.head).chain(self.rest)
    }

    pub(crate) fn archive(mut self) -> Result<Archive> {
        self.file.take().map_or_else(|| Archive::new(self.bytes()?), Archive::of)
    }

    /// Reads to the end in growing steps, and checks the memory before each, since the size of a
    /// compressed stream is not known in advance.
    pub(crate) fn bytes(self) -> Result<Vec<u8>> {
        let (mut source, mut bytes) = (self.stream(), Vec::new());
        loop {
            let step = (bytes.len() / 2).max(1 << 17);
            memory::ensure(EXPANSION * (bytes.len() + step) as f64, || {
                format!("content of over {} MB", bytes.len() / 1_000_000)
            })?;
            if source.by_ref().take(step as u64).read_to_end(&mut bytes)? < step {
                return Ok(bytes);
            }
        }
    }
}

/// A gzip decoder whose errors say that the file is damaged.
struct Unzipped<R>(R);

impl<R: Read> Read for Unzipped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            io::Error::other(format!("the gzip data is damaged or cut short ({error})"))
        })
    }
}

/// Splits `FILE.mat:NAME`, unless a file has that very name.
pub(crate) fn split_variable(path: &Path) -> (PathBuf, Option<String>) {
    let has_variables = |file: &Path| ["mat", "ply"].contains(&&*extension(file)) || file.is_file();
    match path.to_str().and_then(|text| text.rsplit_once(':')).filter(|_| !path.exists()) {
        Some((file, name)) if has_variables(Path::new(file)) => (file.into(), Some(name.into())),
        _ => (path.to_owned(), None),
    }
}

/// The extension in lower case, ignoring a final `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |parts| parts.1).into()
}

pub(crate) fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}
