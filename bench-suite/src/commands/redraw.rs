use std::path::PathBuf;

use anyhow::Result;

use super::Output;
use super::options::{FigureOptions, folder_output};
use crate::report::redraw_all;

/// Draw a study's figures again from its stored tables, without running the study
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fgt redraw reports/complexity --width 88 --font-size 8 --format pdf"
)]
pub(super) struct Args {
    /// A study's folder, or a folder of such folders. For the latter, the index page is written too
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Draw only these panels of each figure, by their letters. A figure that has none of them is
    /// drawn whole
    #[arg(long, value_name = "a,c,…", value_delimiter = ',', value_parser = panel, help_heading = "Figures")]
    panels: Vec<usize>,
    #[command(flatten)]
    figures: FigureOptions,
}

impl Args {
    pub(super) fn run(self) -> Result<Output> {
        let mut style = self.figures.style.get()?;
        style.panels = self.panels;
        let files = redraw_all(&self.folder, &self.figures.formats, &style)?;
        Ok(folder_output(Default::default(), "", &self.folder, &files))
    }
}

fn panel(text: &str) -> Result<usize, &'static str> {
    match text.as_bytes() {
        [letter @ b'a'..=b'z'] => Ok(usize::from(letter - b'a')),
        _ => Err("a panel is a letter from a to z"),
    }
}
