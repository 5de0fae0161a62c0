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
    #[command(flatten)]
    figures: FigureOptions,
}

impl Args {
    pub(super) fn run(self) -> Result<Output> {
        let files = redraw_all(&self.folder, &self.figures.formats, &self.figures.style.get()?)?;
        Ok(folder_output(Default::default(), "", &self.folder, &files))
    }
}
