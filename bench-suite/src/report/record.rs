//! `run.json`: how a study was run.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::report::Study;
use crate::system::machine;

pub(super) const FILE: &str = "run.json";
const FORMAT_VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct Record {
    format_version: u64,
    pub(super) study: Study,
    pub(super) command: String,
    version: String,
    machine: String,
    threads: usize,
    seed: u64,
    pub(super) tables: Vec<String>,
    /// Whether something failed or was interrupted.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) partial: bool,
}

impl Record {
    /// A record of this process's command line.
    pub(crate) fn new(study: Study, seed: u64) -> Self {
        let mut arguments = std::env::args_os();
        let program =
            arguments.next().and_then(|path| Some(Path::new(&path).file_stem()?.to_owned()));
        Self::of_command(
            study,
            seed,
            program.into_iter().chain(arguments).map(|word| word.to_string_lossy().into_owned()),
        )
    }

    pub(crate) fn of_command(study: Study, seed: u64, words: impl Iterator<Item = String>) -> Self {
        let plain = |word: &str| {
            !word.is_empty()
                && word
                    .chars()
                    .all(|letter| letter.is_ascii_alphanumeric() || "-_./,:=".contains(letter))
        };
        let quote = |word: String| {
            if plain(&word) {
                word
            } else {
                shlex::try_quote(&word).map_or_else(|_| String::new(), Into::into)
            }
        };
        Self {
            format_version: FORMAT_VERSION,
            study,
            command: words.map(quote).collect::<Vec<_>>().join(" "),
            version: env!("CARGO_PKG_VERSION").into(),
            machine: machine::describe(),
            threads: rayon::current_num_threads(),
            seed,
            tables: Vec::new(),
            partial: false,
        }
    }

    pub(super) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        let bytes = std::fs::read(&path).with_context(|| {
            format!("{} is not a study's folder: cannot read its {FILE}", folder.display())
        })?;
        let parse = || {
            let value: serde_json::Value = serde_json::from_slice(&bytes)?;
            let version = &value["format_version"];
            ensure!(
                *version == FORMAT_VERSION,
                "the format version is {version}, but this fgt reads only {FORMAT_VERSION}; use a newer fgt"
            );
            let record: Self = serde_json::from_value(value)?;
            ensure!(
                record.tables.iter().all(|name| Path::new(name).file_name() == Some(name.as_ref())),
                "it names a table outside the study's folder"
            );
            Ok(record)
        };
        parse().with_context(|| path.display().to_string())
    }

    /// A sentence with the version, seed, threads and machine of the run.
    pub(super) fn circumstances(&self) -> String {
        let Self { version, seed, threads, machine, .. } = self;
        let plural = if *threads == 1 { "" } else { "s" };
        format!("Run with fgt {version}, seed {seed} and {threads} thread{plural}, on {machine}.")
    }
}
