use std::path::PathBuf;

use anyhow::Result;

use super::options::{
    InputOptions, LevelOptions, Sizes, StudyCommand, StudyOptions, distinct, parse_backend,
};
use crate::backend::Backend;
use crate::studies::clustering::Plan;
use crate::tables::{Study, Tables};

/// Compare clustering back ends: time, cut quality and approximation error
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt clustering --quick\n  fgt clustering roads.csv --clusterer matching --clusterer 'cmd:python3 louvain.py'"
)]
pub(super) struct Args {
    /// Graphs of your own, beside Minnesota and the five families
    #[arg(value_name = "GRAPH")]
    graphs: Vec<PathBuf>,
    /// A back end; may be repeated [default: every built-in one]
    #[arg(long = "clusterer", value_name = "SPEC", value_parser = parse_backend)]
    backends: Vec<Backend>,
    /// The sizes for time against N [default: from 1000 to what suits each back end]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    vertices: Vec<Sizes>,
    #[command(flatten)]
    levels: LevelOptions,
    #[command(flatten)]
    study: StudyOptions,
    #[command(flatten)]
    input: InputOptions,
}

impl StudyCommand for Args {
    const STUDY: Study = Study::Clustering;

    fn options(&self) -> &StudyOptions {
        &self.study
    }

    fn measure(&self, seed: u64) -> Result<Tables> {
        let mut plan = Plan::new(
            distinct(&self.backends, |backend| backend.name.clone()),
            self.study.quick,
            seed,
        )?;
        plan.graphs = self.input.subjects(&self.graphs)?;
        plan.vertices = Sizes::merge(&self.vertices);
        plan.coarsening = self.levels.coarsening(false)?;
        plan.run()
    }
}
