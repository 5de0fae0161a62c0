//! The guard on what release 3 (commit 6200ef3) added to release 2.
//!
//! Nothing in this folder is ever edited or regenerated. It passes on release 3 itself, so a
//! failure here means that a change breaks a user. Any addition is allowed. The estimates of
//! `denoise` and `fill`, the scores of the studies, messages, timings and the look of figures may
//! improve, so none of them is held.

mod api;
mod chains;
mod commands;
mod graphs;
mod spectra;

use std::path::Path;

use tempfile::TempDir;

/// A temporary folder with the inputs of all three releases.
fn workspace() -> TempDir {
    let folder = TempDir::new().unwrap();
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    for inputs in ["release1/inputs", "release2/inputs", "release3/inputs"] {
        copy_all(&tests.join(inputs), folder.path());
    }
    folder
}

fn copy_all(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap() {
        let entry = entry.unwrap();
        let (source, copy) = (entry.path(), to.join(entry.file_name()));
        if source.is_dir() {
            copy_all(&source, &copy);
        } else {
            std::fs::copy(source, copy).unwrap();
        }
    }
}
