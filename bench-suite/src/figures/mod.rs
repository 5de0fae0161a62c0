//! Turns each study's tables into [`Figure`]s, summaries and text. `fgt-plot` does the drawing.
//!
//! Throughout, a series' *look* is the number that selects its colour and marker in `fgt-plot`.

mod bands;
mod bases;
mod classification;
mod clustering;
mod complexity;
mod denoising;
mod figure;
mod fits;
mod paper;
mod peers;
pub(crate) mod plot;
pub(crate) mod spectrum;
mod speed;
mod toy;
mod words;

use anyhow::Result;

pub(crate) use self::figure::export;
use self::figure::{Figure, map_panel};
use crate::tables::{Study, Summary, Tables};

/// All that is shown of a study.
#[derive(Default)]
pub(crate) struct Presentation {
    pub(crate) figures: Vec<Figure>,
    pub(crate) summaries: Vec<Summary>,
    /// What the paper claims, beside what was measured.
    pub(crate) claims: Vec<(String, String)>,
    /// How the numbers were made.
    pub(crate) method: String,
    /// What the terminal shows at the end of a run. If this is `None`, it shows all summaries and
    /// the method.
    pub(crate) findings: Option<Findings>,
}

/// A study's results in a few lines.
pub(crate) struct Findings {
    /// The name of a summary to print before the lines.
    pub(crate) summary: Option<&'static str>,
    /// A finding in each line, in whole sentences.
    pub(crate) lines: Vec<String>,
    /// The name of the figure to open first.
    pub(crate) figure: String,
}

/// Builds all that is shown of `study`. It uses only the tables, so that a stored study can be
/// redrawn.
pub(crate) fn present(study: Study, tables: &Tables) -> Result<Presentation> {
    match study {
        Study::Complexity => complexity::present(tables),
        Study::Speed => speed::present(tables),
        Study::Clustering => clustering::present(tables),
        Study::Denoising => denoising::present(tables),
        Study::Figures => paper::present(tables),
        Study::Classification => classification::present(tables),
    }
}
