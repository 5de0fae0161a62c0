//! The table of studies: what a report needs to know of each.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::figures::{
    Presentation, classification, clustering, complexity, denoising, paper, speed,
};
use crate::tables::Tables;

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
