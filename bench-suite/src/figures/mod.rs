//! Turns each study's tables into [`Figure`]s, summaries and text. `fgt-plot` does the drawing.
//!
//! Throughout, a series' *look* is the number that selects its colour and marker in `fgt-plot`.

mod bands;
mod bases;
pub(crate) mod classification;
pub(crate) mod clustering;
pub(crate) mod complexity;
pub(crate) mod denoising;
mod figure;
mod fits;
pub(crate) mod paper;
mod peers;
pub(crate) mod plot;
pub(crate) mod spectrum;
pub(crate) mod speed;
mod toy;
pub(crate) mod words;

use self::figure::{Figure, map_panel, panel_from};
pub(crate) use self::figure::{draw, export};
use crate::tables::Summary;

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
