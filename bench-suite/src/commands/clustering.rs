use std::path::PathBuf;

use anyhow::Result;
use fgt_transform::BasisKind;
use fgt_transform::internal::DEFAULT_REPEATS;

use super::options::{
    InputOptions, LevelOptions, Sizes, StudyCommand, StudyOptions, basis_names, count, distinct,
    parse_backend,
};
use super::wrong_call;
use crate::backend::Backend;
use crate::studies::Subject;
use crate::studies::clustering::Plan;
use crate::tables::{Study, Tables, named_channels};

/// Compare clustering back ends: time, cut quality and approximation error
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt clustering --quick\n  fgt clustering roads.csv --clusterer matching --clusterer 'cmd:python3 louvain.py'"
)]
pub(super) struct Args {
    /// Graphs of your own, beside Minnesota and the six families
    #[arg(value_name = "GRAPH")]
    graphs: Vec<PathBuf>,
    /// A signal on the one graph named, on which to score the chains too
    #[arg(long, value_name = "FILE", requires = "graphs")]
    signal: Option<PathBuf>,
    /// A clusterer; may be repeated. The others are compared with the first [default: every built-in one, and the balanced forms]
    #[arg(long = "clusterer", value_name = "SPEC", value_parser = parse_backend)]
    backends: Vec<Backend>,
    /// A basis in which to approximate the signals; may be repeated
    #[arg(long = "basis", value_name = "BASIS", default_value = "haar", value_parser = basis_names())]
    bases: Vec<BasisKind>,
    /// How many chains each clusterer builds on a graph, each with a new seed and new signals
    #[arg(long, value_name = "R", default_value_t = DEFAULT_REPEATS, value_parser = count)]
    repeats: usize,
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
        if let Some(path) = &self.signal {
            if self.graphs.len() > 1 {
                wrong_call("--signal needs exactly one graph");
            }
            // Minnesota is in the study anyway, and so not among the graphs.
            if plan.graphs.is_empty() && self.input.adds_isolated {
                wrong_call("--isolated add cannot add vertices to the study's own Minnesota");
            }
            let mut minnesota = Subject::minnesota()?;
            let subject = plan.graphs.first_mut().unwrap_or(&mut minnesota);
            let channels = named_channels(&self.input.signal(path, &mut subject.file)?);
            let values = channels.into_iter().map(|(_, values)| values).collect();
            plan.signal = Some((subject.name.clone(), values));
        }
        plan.vertices = Sizes::merge(&self.vertices);
        plan.coarsening = self.levels.coarsening()?;
        plan.bases = distinct(&self.bases, |&basis| basis);
        plan.repeats = self.repeats;
        plan.run()
    }
}
