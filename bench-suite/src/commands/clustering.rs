use std::path::PathBuf;

use anyhow::Result;
use fgt_frontend::score::DEFAULT_REPEATS;
use fgt_transform::BasisKind;

use super::options::usage_error;
use super::options::{
    InputOptions, LevelOptions, Sizes, StudyCommand, StudyOptions, basis_names, count, distinct,
    parse_backend,
};
use crate::backend::Backend;
use crate::report::Study;
use crate::studies::NamedGraph;
use crate::studies::clustering::Plan;
use crate::tables::{Tables, named_channels};

/// Compare clusterers by their time, the quality of their cuts, and approximation errors
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt clustering --quick\n  fgt clustering roads.csv --clusterer matching --clusterer 'cmd:python3 louvain.py'"
)]
pub(super) struct Args {
    /// Graphs of your own, in addition to the Minnesota road network and six random graphs
    #[arg(value_name = "GRAPH")]
    graphs: Vec<PathBuf>,
    /// A signal of your own, whose approximation error is measured too. Name exactly one graph with
    /// it
    #[arg(long, value_name = "FILE", requires = "graphs")]
    signal: Option<PathBuf>,
    /// A clusterer, as for `fgt chain`; may be repeated. The others are compared with the first
    /// [default: all built-in ones, some also with balance=4]
    #[arg(long = "clusterer", value_name = "SPEC", value_parser = parse_backend)]
    backends: Vec<Backend>,
    /// A basis in which to approximate the signals; may be repeated
    #[arg(long = "basis", value_name = "BASIS", default_value = "haar", value_delimiter = ',', value_parser = basis_names())]
    bases: Vec<BasisKind>,
    /// The number of chains that each clusterer builds on each graph. Every repeat has a new seed
    /// and new test signals
    #[arg(long, value_name = "R", default_value_t = DEFAULT_REPEATS, value_parser = count)]
    repeats: usize,
    /// The numbers of vertices at which the clusterers are timed. FIRST..LAST stands for a range,
    /// with three sizes for each factor of 10 [default: from 1000 up to 30000, 100000 or 250000,
    /// depending on the clusterer]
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
        plan.graphs = self.input.named_graphs(&self.graphs)?;
        if let Some(path) = &self.signal {
            if self.graphs.len() > 1 {
                usage_error("--signal needs exactly one graph");
            }
            // Minnesota is always in the study, so it is never in `plan.graphs`. If that list is
            // empty, the user named Minnesota.
            if plan.graphs.is_empty() && self.input.adds_isolated {
                usage_error(
                    "--isolated add cannot add vertices to the built-in graph minnesota in \
                     this study",
                );
            }
            let mut minnesota = NamedGraph::minnesota()?;
            let named_graph = plan.graphs.first_mut().unwrap_or(&mut minnesota);
            let channels = named_channels(&self.input.signal(path, &mut named_graph.file)?);
            let values = channels.into_iter().map(|(_, values)| values).collect();
            plan.signal = Some((named_graph.name.clone(), values));
        }
        plan.vertices = Sizes::merge(&self.vertices);
        plan.coarsening = self.levels.coarsening()?;
        plan.bases = distinct(&self.bases, |&basis| basis);
        plan.repeats = self.repeats;
        plan.run()
    }
}
