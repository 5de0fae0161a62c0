use std::path::PathBuf;

use anyhow::Result;

use super::options::{InputOptions, Sizes, StudyCommand, StudyOptions, count, distinct};
use crate::report::Study;
use crate::studies::NamedFamily;
use crate::studies::speed::Plan;
use crate::tables::Tables;

/// Time the transforms, and compare them with a plain copy and with a sparse matrix product
///
/// Each kernel (the code for one instruction set) is timed. The report's "floor" is the time just
/// to move the same data through memory, without any arithmetic.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt speed --quick\n  fgt speed --vertices 1e7 --family geometric"
)]
pub(super) struct Args {
    /// The numbers of vertices. FIRST..LAST stands for a range, with three sizes for each factor of
    /// 10 [default: 3000, 3e4, 1e5 and 1e6]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    vertices: Vec<Sizes>,
    /// The numbers of channels in the signal [default: 1, and also 64 on graphs of 1e5 vertices]
    #[arg(long, value_delimiter = ',', value_parser = count)]
    channels: Vec<usize>,
    /// A family of random graphs, as for `fgt generate`; may be repeated
    #[arg(long = "family", value_name = "SPEC", default_values = ["geometric", "geometric:order=shuffled"])]
    families: Vec<NamedFamily>,
    /// A graph of your own, instead of the random graphs
    #[arg(long, value_name = "FILE", conflicts_with_all = ["vertices", "families"])]
    graph: Option<PathBuf>,
    /// A signal on that graph, instead of random values
    #[arg(long, value_name = "FILE", requires = "graph", conflicts_with = "channels")]
    signal: Option<PathBuf>,
    #[command(flatten)]
    study: StudyOptions,
    #[command(flatten)]
    input: InputOptions,
}

impl StudyCommand for Args {
    const STUDY: Study = Study::Speed;

    fn options(&self) -> &StudyOptions {
        &self.study
    }

    fn measure(&self, seed: u64) -> Result<Tables> {
        let mut graph = self.graph.as_ref().map(|path| self.input.named_graph(path)).transpose()?;
        let signal = match (&self.signal, &mut graph) {
            (Some(path), Some(graph)) => Some(self.input.signal(path, &mut graph.file)?),
            _ => None,
        };
        Plan {
            vertices: Sizes::merge(&self.vertices),
            channels: distinct(&self.channels, |&channels| channels),
            families: distinct(&self.families, |family| family.family.clone()),
            graph: graph.map(|graph| (graph, signal)),
            quick: self.study.quick,
            seed,
        }
        .run()
    }
}
