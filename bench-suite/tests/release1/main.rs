//! The guard on release 1 (commit bfa2a8f): what programs, scripts and stored spectra rely on.
//!
//! Nothing in this folder is ever edited or regenerated. It passes on release 1 itself, so a failure
//! here means that a change breaks a user, and the change has to go another way. It checks that what
//! was offered is still there, and so allows any addition.

mod api;
mod commands;
mod flags;
mod results;

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

/// The words of `line` are the arguments; none holds a space.
fn fgt(folder: &Path, line: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fgt"));
    command.args(line.split_whitespace()).current_dir(folder).output().unwrap()
}

/// Runs a command that must succeed, and gives what it prints with `--json`.
#[track_caller]
fn json_of(folder: &Path, line: &str) -> Value {
    let output = fgt(folder, &format!("{line} --json"));
    assert!(output.status.success(), "fgt {line}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// A temporary folder that holds a copy of `inputs`.
fn folder_with_inputs() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let inputs = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release1/inputs");
    for file in inputs.read_dir().unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    folder
}

/// The records of a file with one JSON value on each line.
fn records(lines: &str) -> impl Iterator<Item = Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap())
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|item| item.as_f64().unwrap()).collect()
}

/// Recorded values have twelve decimals, and are at most a few hundred.
#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}");
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() < 1e-10, "{what}, value {index}: {found}, not {expected}");
    }
}
