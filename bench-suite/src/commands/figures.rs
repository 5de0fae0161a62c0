use anyhow::Result;

use super::options::{StudyCommand, StudyOptions};
use crate::report::Study;
use crate::studies::paper::{self, Topic};
use crate::tables::Tables;

/// Draw the paper's figures and some related ones, and write their data as CSV
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt figures\n  fgt figures filters --width 140 --font-size 8 --format pdf"
)]
pub(super) struct Args {
    /// The figures to draw [default: all]
    #[arg(value_name = "FIGURE")]
    topics: Vec<Topic>,
    #[command(flatten)]
    study: StudyOptions,
}

impl StudyCommand for Args {
    const STUDY: Study = Study::Figures;

    fn options(&self) -> &StudyOptions {
        &self.study
    }

    fn measure(&self, seed: u64) -> Result<Tables> {
        paper::run(&self.topics, self.study.quick, seed)
    }
}
