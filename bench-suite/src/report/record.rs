//! The table of studies, and `run.json`, which says how one was run.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::figures::{
    Presentation, classification, clustering, complexity, denoising, paper, speed,
};
use crate::system::machine;
use crate::tables::Tables;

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
        let words = program.into_iter().chain(arguments);
        Self::of_command(study, seed, words.map(|word| word.to_string_lossy().into_owned()))
    }

    pub(crate) fn of_command(study: Study, seed: u64, words: impl Iterator<Item = String>) -> Self {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_./,:=".contains(letter);
        let quote = |word: String| match !word.is_empty() && word.chars().all(is_plain) {
            true => word,
            false => shlex::try_quote(&word).map_or_else(|_| String::new(), Into::into),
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

/// The studies, in the order of the index page.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Study {
    Complexity,
    Speed,
    Clustering,
    Denoising,
    Figures,
    Classification,
}

/// The tables of an earlier run that a new run in the same folder keeps, unless it replaces them.
pub(super) enum Kept {
    Nothing,
    /// The other libraries' times, which a script measures.
    Peers,
    /// All, since a run may make only some.
    Everything,
}

/// Builds all that is shown of a study. It uses only the tables, so that a stored study can be
/// redrawn.
type Present = fn(&Tables) -> Result<Presentation>;

pub(super) struct Entry {
    pub(super) present: Present,
    pub(super) kept: Kept,
    /// The tables that `--json` prints.
    pub(super) printed: &'static [&'static str],
}

impl Study {
    /// Its folder under `reports`.
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub(super) fn entry(self) -> Entry {
        use Kept::{Everything, Nothing, Peers};
        let (present, kept, printed): (Present, _, &[&str]) = match self {
            Self::Complexity => (complexity::present, Nothing, &["timings", "fits", "counts"]),
            Self::Speed => (speed::present, Peers, &["speed"]),
            Self::Clustering => {
                (clustering::present, Nothing, &["fits", "clustering", "comparison", "scaling"])
            }
            Self::Denoising => (denoising::present, Nothing, &["denoising"]),
            Self::Figures => (paper::present, Everything, &[]),
            Self::Classification => (classification::present, Nothing, &["accuracy", "intervals"]),
        };
        Entry { present, kept, printed }
    }
}
