//! Figures. Each study's module here turns its tables into [`Figure`]s and summaries; `fgt-plot`
//! draws them.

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
    /// What a run ends with. Without them, it prints all summaries and the method.
    pub(crate) findings: Option<Findings>,
}

/// A study's results in a few lines.
pub(crate) struct Findings {
    /// The name of a summary that is printed before them.
    pub(crate) summary: Option<&'static str>,
    /// A finding in each line, in whole sentences.
    pub(crate) lines: Vec<String>,
    /// The name of the figure to open first.
    pub(crate) figure: String,
}

/// Works from the tables alone, so that a stored study can be redrawn.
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
