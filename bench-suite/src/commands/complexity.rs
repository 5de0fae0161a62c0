use std::path::PathBuf;

use anyhow::Result;
use fgt_transform::BasisKind;

use super::options::{
    InputOptions, LevelOptions, Sizes, StudyCommand, StudyOptions, basis_names, count, distinct,
    distinct_backends, parse_named_backend,
};
use crate::backend::Backend;
use crate::report::Study;
use crate::studies::NamedFamily;
use crate::studies::complexity::Plan;
use crate::tables::Tables;

/// Measure how the transforms' time grows with the number of vertices, as in the paper
///
/// The study fits a power law to the times, and also counts additions and multiplications. An
/// exponent of 1 means linear time.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt complexity\n  fgt complexity --clusterer metis --clusterer matching --graph roads.csv\n  fgt complexity --family grid --clusterer matching --vertices 1e4..1e8 --out reports/scale"
)]
pub(super) struct Args {
    /// The numbers of vertices. FIRST..LAST stands for a range, with three sizes for each factor of
    /// 10 [default: 16 sizes from 500 to 30000]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    vertices: Vec<Sizes>,
    /// A family of random graphs, as for `fgt generate`; may be repeated [default: uniform, and
    /// also uniform:keep=all for up to 4000 vertices]
    #[arg(long = "family", value_name = "SPEC")]
    families: Vec<NamedFamily>,
    /// A graph of your own; may be repeated. Like the Minnesota road network, it appears in the
    /// charts as a single point, and is not fitted
    #[arg(long = "graph", value_name = "FILE")]
    graphs: Vec<PathBuf>,
    /// Leave out Minnesota, and the default family unless --vertices is given
    #[arg(long)]
    no_built_in: bool,
    /// A clusterer, as for `fgt chain`, with its name in tables and figures; may be repeated
    #[arg(long = "clusterer", value_name = "[NAME=]SPEC", default_value = "metis", value_parser = parse_named_backend)]
    backends: Vec<Backend>,
    /// A basis; may be repeated. The Laplacian bases take cubic time, so their default sizes are
    /// smaller
    #[arg(long = "basis", value_name = "BASIS", default_value = "haar", value_delimiter = ',', value_parser = basis_names())]
    bases: Vec<BasisKind>,
    /// The number of high-pass filters at each level. With a list, each number gets its own curve
    #[arg(long, value_name = "R", default_value = "2", value_delimiter = ',', value_parser = count)]
    high_passes: Vec<usize>,
    /// The number of channels in the signal. With a list, each number gets its own curve
    #[arg(long, value_name = "D", default_value = "1", value_delimiter = ',', value_parser = count)]
    channels: Vec<usize>,
    #[command(flatten)]
    levels: LevelOptions,
    #[command(flatten)]
    study: StudyOptions,
    #[command(flatten)]
    input: InputOptions,
}

impl StudyCommand for Args {
    const STUDY: Study = Study::Complexity;

    fn options(&self) -> &StudyOptions {
        &self.study
    }

    fn measure(&self, seed: u64) -> Result<Tables> {
        let is_empty =
            self.graphs.is_empty() && self.families.is_empty() && self.vertices.is_empty();
        if self.no_built_in && is_empty {
            super::options::usage_error("--no-built-in needs --graph, --family or --vertices");
        }
        let mut graphs = self.input.named_graphs(&self.graphs)?;
        graphs.retain(|named_graph| self.no_built_in || named_graph.name != "minnesota");
        Plan {
            vertices: Sizes::merge(&self.vertices),
            families: distinct(&self.families, |family| family.family.clone()),
            graphs,
            has_built_in: !self.no_built_in,
            backends: distinct_backends(&self.backends),
            bases: distinct(&self.bases, |&basis| basis),
            high_passes: distinct(&self.high_passes, |&count| count),
            channels: distinct(&self.channels, |&count| count),
            coarsening: self.levels.coarsening()?,
            quick: self.study.quick,
            seed,
        }
        .run()
    }
}
