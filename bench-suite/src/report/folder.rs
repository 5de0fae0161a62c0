//! Writes a set of files into a folder, so that a failure while writing leaves the earlier files
//! intact.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fgt_formats::internal::check_replaceable;

use crate::system::{console, interrupt};

/// The last line of every generated page. A page without it is the user's own, and is never
/// replaced.
const SIGNATURE: &str = "<!-- Written by fgt, which replaces this file. -->\n";
const PAGES: [&str; 2] = ["README.md", "index.html"];

/// The names and contents of files.
pub(crate) type Files = Vec<(String, Vec<u8>)>;

/// Checks that files can be written into `folder`, without creating it. This lets a long study fail
/// at its start instead of at its end.
pub(crate) fn ensure_writable(folder: &Path) -> Result<()> {
    let existing = folder.ancestors().find(|path| path.exists()).unwrap_or(Path::new("."));
    let cannot = format!("cannot write into {}", folder.display());
    ensure!(existing.is_dir(), "{cannot}: {} is not a folder", existing.display());
    tempfile::tempfile_in(existing).map(drop).context(cannot)
}

/// Writes `files` into `folder`, and returns the names of those written.
///
/// All are first written in full to a temporary folder, and only then moved into place. Of two
/// files with the same name, the first is kept.
pub(super) fn commit(folder: &Path, mut files: Files) -> Result<Vec<String>> {
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(file.0.clone()));
    files.retain_mut(|(name, bytes)| {
        if !PAGES.contains(&name.as_str()) {
            return true;
        }
        bytes.extend(format!("\n{SIGNATURE}").bytes());
        let path = folder.join(&name);
        let is_signed = |old: &[u8]| String::from_utf8_lossy(old).contains(SIGNATURE.trim_end());
        let foreign = std::fs::read(&path).is_ok_and(|old| !is_signed(&old));
        if foreign {
            console::warn(format!(
                "{} was not written by fgt, and is left as it is",
                path.display()
            ));
        }
        !foreign
    });
    if folder.is_dir() {
        files.iter().try_for_each(|(name, _)| check_replaceable(&folder.join(name)))?;
    }
    interrupt::deferred(|| {
        let attempt = || {
            std::fs::create_dir_all(folder)?;
            let staging = tempfile::Builder::new().prefix(".fgt-").tempdir_in(folder)?;
            for (name, bytes) in &files {
                let mut file = std::fs::File::create(staging.path().join(name))?;
                file.write_all(bytes)?;
                file.sync_all()?;
            }
            files.iter().try_for_each(|(name, _)| {
                std::fs::rename(staging.path().join(name), folder.join(name))
            })
        };
        attempt().with_context(|| format!("cannot write into {}", folder.display()))
    })?;
    Ok(files.into_iter().map(|file| file.0).collect())
}
