//! The command, run as users run it.

mod all_studies;
#[cfg(feature = "gnn")]
mod classify;
#[cfg(unix)]
mod fair_studies;
mod figures;
mod files;
mod labels;
mod layout;
mod manual;
#[cfg(unix)]
mod outside_programs;
mod sensors;
mod studies;
mod surfaces;
#[cfg(unix)]
mod surroundings;
mod tables;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// An empty folder to run the command in.
struct Session(tempfile::TempDir);

impl Session {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Copies a file or folder of the repository here, under the same path.
    fn copy(&self, path: &str) {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path);
        std::fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        match source.read_dir() {
            Ok(entries) => entries.for_each(|entry| {
                self.copy(&format!("{path}/{}", entry.unwrap().file_name().display()))
            }),
            Err(_) => drop(std::fs::copy(source, self.path(path)).unwrap()),
        }
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fgt"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path());
        command
    }

    /// Runs a command that must succeed, and gives its JSON.
    #[track_caller]
    fn run(&self, line: &str) -> Value {
        let assert =
            assert_cmd::Command::from(self.command(&format!("{line} --json"))).assert().success();
        serde_json::from_slice(&assert.get_output().stdout).unwrap()
    }

    /// Runs a command that must succeed, and gives what it wrote to stderr.
    #[track_caller]
    fn warnings(&self, line: &str) -> String {
        let assert = assert_cmd::Command::from(self.command(line)).assert().success();
        String::from_utf8_lossy(&assert.get_output().stderr).into_owned()
    }

    /// Runs a command that must fail with `status`, print nothing, and name `cause`.
    #[track_caller]
    fn fails(&self, line: &str, status: i32, cause: &str) {
        let assert = assert_cmd::Command::from(self.command(line)).assert().code(status).stdout("");
        let message = String::from_utf8_lossy(&assert.get_output().stderr);
        assert!(message.contains(cause), "{line}: {message}");
    }

    /// The values of a written table, row by row.
    fn values(&self, name: &str) -> Vec<f64> {
        self.read(name)
            .lines()
            .skip(1)
            .flat_map(|line| line.split(',').skip(1).map(|cell| cell.parse().unwrap()))
            .collect()
    }
}
