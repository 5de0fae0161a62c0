//! The guard on what release 2 (commit 13adc1b) added to release 1.
//!
//! Nothing in this folder is ever edited or regenerated. It passes on release 2 itself, so a failure
//! here means that a change breaks a user. Any addition is allowed. The estimates of `denoise` and
//! `fill`, messages, timings and the look of figures may improve, so none of them is held.

mod api;
mod chains;
mod commands;

use std::path::Path;

use tempfile::TempDir;

/// A temporary folder with the inputs of both releases.
fn workspace() -> TempDir {
    let folder = TempDir::new().unwrap();
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    for inputs in ["release1/inputs", "release2/inputs"] {
        for entry in tests.join(inputs).read_dir().unwrap() {
            let entry = entry.unwrap();
            std::fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
    }
    folder
}
