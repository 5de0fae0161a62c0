//! Writes files atomically, so that a failure or a crash never leaves part of one, and only under a
//! name that suits their format.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::Error;
use crate::input::{extension, is_gzip};
use crate::text::heading::is_among;

/// The most symbolic links that are followed, as in Linux.
const MAX_LINKS: usize = 40;

/// Writes a file whole or not at all: `fill` writes a temporary file beside `path`, which is synced
/// and then takes its place. A name that ends in `.gz` is compressed, and a link is written
/// through.
///
/// # Errors
/// Returns an error if the file is read-only, or if `fill` or the file system reports one. An
/// earlier file at `path` is then untouched.
pub fn write_whole(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let write = |file: &File| {
        let mut buffered = BufWriter::with_capacity(1 << 16, file);
        if is_gzip(path) {
            let mut zipped = BufWriter::new(GzEncoder::new(&mut buffered, Compression::default()));
            fill(&mut zipped)?;
            zipped.into_inner()?.finish()?;
        } else {
            fill(&mut buffered)?;
        }
        buffered.flush()
    };
    replace(path, write)
}

/// Returns the error that writing `path` is sure to give, such as for a missing folder. A caller
/// can thus fail before doing long work.
pub fn check_replaceable(path: &Path) -> Result<(), Error> {
    target(path).map(drop).map_err(|error| cannot_write(path, &error))
}

fn cannot_write(path: &Path, error: &io::Error) -> Error {
    Error::io(error, format!("cannot write: {error}")).in_file(path)
}

/// As [`write_whole`], without compression. `write` gets a regular file, in which it can seek.
pub(crate) fn replace(
    path: &Path,
    write: impl FnOnce(&File) -> io::Result<()>,
) -> Result<(), Error> {
    let attempt = || match target(path)? {
        Target::File(target) => replace_file(&target, write),
        Target::Stream(own) => {
            let mut whole = tempfile::tempfile()?;
            write(&whole)?;
            whole.rewind()?;
            let mut stream = own.map_or_else(|| File::options().write(true).open(path), Ok)?;
            io::copy(&mut whole, &mut stream).map(drop)
        }
    };
    attempt().map_err(|error| cannot_write(path, &error))
}

enum Target {
    /// An ordinary file, which may not exist yet.
    File(PathBuf),
    /// A pipe or a device, which can be written but not replaced. The file is given if it is this
    /// process's stdout or stderr, which is open already.
    Stream(Option<File>),
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where the bytes for `path` go, once its links are followed.
fn target(path: &Path) -> io::Result<Target> {
    if let Ok(existing) = fs::metadata(path) {
        let own = own_stream(&existing);
        if existing.is_dir() {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "this is a folder"));
        } else if own.is_some() || !existing.is_file() {
            return Ok(Target::Stream(own));
        }
        // Renaming needs only the folder's permission, so the file's own is checked here.
        let is_denied = |error: io::Error| error.kind() == io::ErrorKind::PermissionDenied;
        if existing.permissions().readonly()
            || File::options().write(true).open(path).is_err_and(is_denied)
        {
            let cause = "the file is read-only; make it writable, or choose another name";
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, cause));
        }
    }
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    let mut steps = std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS);
    let Some(target) = steps.find(|step| !step.is_symlink()) else {
        return Err(io::Error::other("its symbolic links go round in a circle"));
    };
    if !folder_of(&target).is_dir() {
        let cause = format!("there is no folder {}", folder_of(&target).display());
        return Err(io::Error::new(io::ErrorKind::NotFound, cause));
    }
    Ok(Target::File(target))
}

fn replace_file(target: &Path, write: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let folder = folder_of(target);
    // Created as an ordinary file, so that it gets the usual permissions.
    let temporary =
        tempfile::Builder::new().prefix(".fgt-").make_in(folder, |path| File::create_new(path))?;
    if let Ok(existing) = fs::metadata(target) {
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    write(temporary.as_file())?;
    // Without this, a crash could leave the new name on content that never reached the disk.
    temporary.as_file().sync_all()?;
    temporary.persist(target).map_err(|failure| failure.error)?;
    // Not every system can sync a folder, and the file is whole either way.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Stdout or stderr, if it has been redirected to `file`. Replacing that would cut off the stream.
#[cfg(unix)]
fn own_stream(file: &fs::Metadata) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    let streams =
        [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    let is_file = |stream: &File| {
        stream.metadata().is_ok_and(|own| (own.dev(), own.ino()) == (file.dev(), file.ino()))
    };
    streams.into_iter().flatten().map(File::from).find(is_file)
}

#[cfg(not(unix))]
fn own_stream(_file: &fs::Metadata) -> Option<File> {
    None
}

/// Extensions that name a format. A file with any other extension gets its content's default
/// format.
const KNOWN_EXTENSIONS: &str = "csv tsv txt edges edgelist mtx mm npy npz mat graph metis \
    graphml gml gr gexf dot adjlist json xml html xlsx xls ods parquet feather h5 hdf5 nc pkl \
    pickle pt rds zip tar bz2 xz zst pdf png svg ply obj stl off";

/// What a file is to hold.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Content {
    Graph,
    Signal,
    Chain,
    Decomposition,
}

impl Content {
    /// Returns an error if the extension of `path` names a format that this content is not written
    /// in.
    pub fn check_name(self, path: &Path) -> Result<(), Error> {
        let (extensions, formats) = match self {
            Self::Graph => (
                "mtx mm npz csv tsv txt edges edgelist",
                "graphs are written as .mtx, .npz, .csv or .tsv",
            ),
            Self::Signal => ("npy csv tsv txt", "signals are written as .npy, .csv or .tsv"),
            Self::Chain => ("csv tsv txt", "chains are written as .csv or .tsv"),
            Self::Decomposition => ("npz zip", "decompositions are written as .npz"),
        };
        let extension = extension(path);
        let extension = extension.as_str();
        let cause = if is_among(extension, KNOWN_EXTENSIONS) && !is_among(extension, extensions) {
            formats
        } else if is_gzip(path) && (extension == "npz" || matches!(self, Self::Decomposition)) {
            "an .npz is an archive already, and is not gzipped; end the name in .npz"
        } else {
            return Ok(());
        };
        Err(Error::new(cause).in_file(path))
    }
}
