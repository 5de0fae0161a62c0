//! Puts a set of files into a folder together.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::system::{console, interrupt};

/// Ends each page that is generated here. A page without it is somebody's own, and is left alone.
const SIGNATURE: &str = "<!-- Written by fgt, which replaces this file. -->\n";
const PAGES: [&str; 2] = ["README.md", "index.html"];

pub(crate) type Files = Vec<(String, Vec<u8>)>;

/// Fails before a long study, not after it. Nothing is left behind.
pub(crate) fn ensure_writable(folder: &Path) -> Result<()> {
    let existing = folder.ancestors().find(|path| path.exists()).unwrap_or(Path::new("."));
    ensure!(
        existing.is_dir(),
        "cannot write into {}: {} is not a folder",
        folder.display(),
        existing.display()
    );
    tempfile::tempfile_in(existing)
        .map(drop)
        .with_context(|| format!("cannot write into {}", folder.display()))
}

/// Every file is written in full before any replaces an earlier one. Returns their names.
pub(super) fn commit(folder: &Path, mut files: Files) -> Result<Vec<String>> {
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(file.0.clone()));
    files.retain_mut(|(name, bytes)| {
        if !PAGES.contains(&name.as_str()) {
            return true;
        }
        bytes.extend(format!("\n{SIGNATURE}").bytes());
        let foreign = std::fs::read(folder.join(&name))
            .is_ok_and(|old| !String::from_utf8_lossy(&old).contains(SIGNATURE.trim_end()));
        if foreign {
            console::warn(format!(
                "{} was not written by fgt, and is left as it is",
                folder.join(&name).display()
            ));
        }
        !foreign
    });
    if folder.is_dir() {
        files.iter().try_for_each(|(name, _)| {
            fgt_formats::internal::check_replaceable(&folder.join(name))
        })?;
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
