use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::Error;

/// Writes a file whole or not at all: `fill` writes a temporary file beside `path`, which then
/// takes its place. A name that ends in `.gz` is compressed.
///
/// # Errors
/// Whatever `fill` or the file system reports; an earlier file at `path` is then untouched.
pub fn write_whole(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let write = |file: &File| {
        let mut buffered = BufWriter::with_capacity(1 << 16, file);
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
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

pub(crate) fn replace(
    path: &Path,
    write: impl FnOnce(&File) -> io::Result<()>,
) -> Result<(), Error> {
    let attempt = || {
        let existing = fs::metadata(path).ok();
        if let Some(stream) = existing.as_ref().and_then(own_stream) {
            return write(&stream);
        }
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            // A device or a pipe cannot be replaced, only written.
            return write(&File::options().write(true).open(path)?);
        }
        // Through a link, the file that it points to is the one to replace, and never the link.
        let target = if path.is_symlink() { fs::canonicalize(path)? } else { path.to_owned() };
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(io::Error::other(format!("there is no folder {}", folder.display())));
        }
        // Created as an ordinary file, so that it gets the usual permissions.
        let temporary = tempfile::Builder::new()
            .prefix(".fgt-")
            .make_in(folder, |path| File::create_new(path))?;
        if let Some(existing) = existing {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        write(temporary.as_file())?;
        temporary.persist(target).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|error| Error::new(format!("cannot write: {error}")).in_file(path))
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
