//! The text files of a TU data set, in a folder or a zip.

use std::path::{Path, PathBuf};

use crate::binary::Archive;
use crate::error::{Result, refuse, shown};
use crate::input::Input;
use crate::text::decode;
use crate::{Error, Reader};

const ADJACENCY: &str = "_A.txt";

pub(super) struct Files {
    /// The data set's name, which starts each file's.
    pub(super) name: String,
    /// A file's path up to `_A.txt` and the like, within the archive if there is one.
    stem: String,
    archive: Option<(PathBuf, Archive)>,
}

/// The text of one of the data set's files.
pub(super) struct TextFile {
    pub(super) path: PathBuf,
    text: String,
}

impl Files {
    pub(super) fn in_folder(folder: &Path) -> Result<Self> {
        let list = |folder: &Path| -> Vec<PathBuf> {
            folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect()
        };
        // Unzipping, and PyTorch Geometric, leave the files one folder down.
        let paths = list(folder)
            .into_iter()
            .flat_map(|path| if path.is_dir() { list(&path) } else { vec![path] });
        Self::new(paths.map(|path| path.to_string_lossy().into_owned()).collect(), None)
    }

    pub(super) fn in_archive(path: &Path, archive: Archive) -> Result<Self> {
        Self::new(archive.names(), Some((path.to_owned(), archive)))
    }

    fn new(paths: Vec<String>, archive: Option<(PathBuf, Archive)>) -> Result<Self> {
        let file_name = |path: &str| path.rsplit(['/', '\\']).next().unwrap_or(path).to_owned();
        // macOS adds a hidden file of metadata, `._NAME`, for each file in a zip.
        let stems: Vec<&str> = paths
            .iter()
            .filter_map(|path| path.strip_suffix(ADJACENCY))
            .filter(|stem| !file_name(stem).starts_with('.'))
            .collect();
        match stems[..] {
            [stem] if !file_name(stem).is_empty() => {
                Ok(Self { name: file_name(stem), stem: stem.to_owned(), archive })
            }
            [] | [_] => refuse!("this is not a TU data set: it has no file NAME{ADJACENCY}"),
            _ => refuse!("there are {} data sets here; name the folder of one", stems.len()),
        }
    }

    fn optional(&mut self, part: &str, reader: &mut Reader) -> Result<Option<TextFile>> {
        let name = format!("{}_{part}.txt", self.stem);
        let (path, bytes) = match &mut self.archive {
            Some((path, archive)) if archive.names().contains(&name) => {
                (path.join(&name), archive.bytes(&name))
            }
            None if Path::new(&name).exists() => {
                (PathBuf::from(&name), Input::open(Path::new(&name)).and_then(Input::bytes))
            }
            _ => return Ok(None),
        };
        let text =
            bytes.and_then(|bytes| decode(bytes, reader)).map_err(|error| error.in_file(&path))?;
        Ok(Some(TextFile { path, text }))
    }

    /// Parses a file with a line for each of `count` `things`. Without the file, the list is empty.
    pub(super) fn list<T>(
        &mut self,
        part: &str,
        (count, things): (usize, &str),
        reader: &mut Reader,
        parse: impl FnMut(&str) -> Result<T>,
    ) -> Result<Vec<T>> {
        let Some(file) = self.optional(part, reader)? else { return Ok(Vec::new()) };
        let parsed = file.parse(parse)?;
        let cause =
            format!("there are {} lines, but the data set has {count} {things}", parsed.len());
        if parsed.len() == count { Ok(parsed) } else { Err(Error::new(cause).in_file(&file.path)) }
    }

    pub(super) fn required(&mut self, part: &str, reader: &mut Reader) -> Result<TextFile> {
        match self.optional(part, reader)? {
            Some(part) => Ok(part),
            None => refuse!("the file {}_{part}.txt is missing", self.name),
        }
    }
}

impl TextFile {
    /// Parses each line that is not empty. An error names this file and that line.
    pub(super) fn parse<T>(&self, mut parse: impl FnMut(&str) -> Result<T>) -> Result<Vec<T>> {
        let lines = self.text.lines().map(str::trim).zip(1..).filter(|line| !line.0.is_empty());
        lines
            .map(|(text, line)| parse(text).map_err(|error| error.at(line).in_file(&self.path)))
            .collect()
    }
}

/// A number from 1 to `count`, as an index from 0.
pub(super) fn index(text: &str, count: usize, thing: &str) -> Result<usize> {
    match text.trim().parse::<usize>() {
        Ok(number) if (1..=count).contains(&number) => Ok(number - 1),
        _ => refuse!("{} is not a {thing} from 1 to {count}", shown(text.trim())),
    }
}
