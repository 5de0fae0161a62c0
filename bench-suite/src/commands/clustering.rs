use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use fgt_frontend::ChainOptions;
use fgt_frontend::score::{DEFAULT_REPEATS, DEFAULT_SCORED_SHARE, Entrant, Rules};
use fgt_transform::BasisKind;

use super::options::{
    InputOptions, LevelOptions, Sizes, StudyCommand, StudyOptions, Terminal, basis_names, count,
    distinct, distinct_backends, exit_on_conflict, parse_named_backend, usage_error, within,
};
use crate::backend::Backend;
use crate::report::Study;
use crate::studies::clustering::{Plan, Subject};
use crate::tables::{Tables, named_channels};

/// Compare clusterers by their time, the quality of their cuts, and approximation errors
///
/// A chain's depth changes its errors far more than its clusterer does. So errors are taken on
/// complete chains: built-in clusterers go on to one node, and other chains are completed.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt clustering --quick\n  fgt clustering roads.csv --no-built-in --clusterer matching --clusterer 'Louvain=cmd:python3 louvain.py' --chain districts.csv"
)]
pub(super) struct Args {
    /// Graphs of your own, in addition to the Minnesota road network and six random graphs
    #[arg(value_name = "GRAPH")]
    graphs: Vec<PathBuf>,
    /// A signal of your own, whose approximation error is measured too. Name exactly one graph with
    /// it
    #[arg(long, value_name = "FILE", requires = "graphs")]
    signal: Option<PathBuf>,
    /// Study only the graphs that you name, and time the clusterers only at given --vertices
    #[arg(long, requires = "graphs")]
    no_built_in: bool,
    /// A ready hierarchy on your one graph, as `fgt chain` writes it; may be repeated
    #[arg(long = "chain", value_name = "[NAME=]FILE", requires = "graphs")]
    chains: Vec<String>,
    /// A table of your one graph's x and y, for the map of clusters [default: the graph file's
    /// coordinates, or else a computed layout]
    #[arg(long, value_name = "FILE", requires = "graphs")]
    coords: Option<PathBuf>,
    /// A clusterer, as for `fgt chain`, with its name in tables and figures; may be repeated. The
    /// others are compared with the first [default: all built-in ones, some also with balance=4]
    #[arg(long = "clusterer", value_name = "[NAME=]SPEC", value_parser = parse_named_backend)]
    backends: Vec<Backend>,
    /// A basis in which to approximate the signals; may be repeated
    #[arg(long = "basis", value_name = "BASIS", default_value = "haar", value_delimiter = ',', value_parser = basis_names())]
    bases: Vec<BasisKind>,
    /// The share of the terms that approximate a signal
    #[arg(long, value_name = "SHARE", default_value_t = DEFAULT_SCORED_SHARE, value_parser = within(1e-9, 0.999))]
    keep: f64,
    /// The number of chains that each clusterer builds on each graph. Every repeat has a new seed
    /// and new test signals
    #[arg(long, value_name = "R", default_value_t = DEFAULT_REPEATS, value_parser = count)]
    repeats: usize,
    /// The numbers of vertices at which the clusterers are timed. FIRST..LAST stands for a range,
    /// with three sizes for each factor of 10 [default: from 1000 up to 30000, 100000 or 250000,
    /// depending on the clusterer]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    vertices: Vec<Sizes>,
    /// Score the chains as they come. --sizes and --levels do so too
    #[arg(long, help_heading = "Chain")]
    no_complete: bool,
    /// The number of nodes on each coarse level, largest first, instead of --ratio and --levels
    #[arg(long, value_delimiter = ',', help_heading = "Chain")]
    sizes: Vec<usize>,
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
        let levels = ChainOptions {
            sizes: Some(self.sizes.clone()).filter(|sizes| !sizes.is_empty()),
            complete: !self.no_complete,
            ..self.levels.get()
        };
        let mut rules = exit_on_conflict(Rules::new(&levels, self.keep, seed, &Terminal))?;
        rules.bases = distinct(&self.bases, |&basis| basis);
        rules.repeats = self.repeats;
        let mut plan = Plan::new(distinct_backends(&self.backends), rules, self.study.quick)?;
        plan.has_built_in = !self.no_built_in;
        plan.vertices = Sizes::merge(&self.vertices);
        plan.timed_levels = self.levels.coarsening()?;
        let needs_one = self.signal.is_some() || self.coords.is_some() || !self.chains.is_empty();
        if self.graphs.len() > 1 && needs_one {
            usage_error("--signal, --chain and --coords need exactly one graph");
        }
        for (named_graph, number) in self.input.named_graphs(&self.graphs)?.into_iter().zip(1..) {
            let is_minnesota = named_graph.name == "minnesota";
            if is_minnesota && self.input.adds_isolated {
                usage_error(
                    "--isolated add cannot add vertices to the built-in graph minnesota in this study",
                );
            }
            let map = if is_minnesota { "clusters".into() } else { format!("clusters-{number}") };
            let mut subject = Subject::new(named_graph, Some(map));
            self.read_onto(&mut subject, &plan.names())?;
            plan.graphs.push(subject);
        }
        plan.run()
    }
}

impl Args {
    /// Reads the signal, the coordinates and the ready chains, whose names must not be `taken`.
    fn read_onto(&self, subject: &mut Subject, taken: &[&str]) -> Result<()> {
        let file = &mut subject.named_graph.file;
        if let Some(path) = &self.signal {
            let channels = named_channels(&self.input.signal(path, file)?);
            subject.channels = channels.into_iter().map(|(_, values)| values).collect();
        }
        self.input.add_coordinates(&mut subject.named_graph, self.coords.as_deref())?;
        let file = &subject.named_graph.file;
        for text in &self.chains {
            // A file's own name may hold an =.
            let named = text.split_once('=').filter(|_| !Path::new(text).exists());
            let (name, path) = named.unwrap_or((text, text));
            let is_taken =
                taken.contains(&name) || subject.ready.iter().any(|own| own.name == name);
            if name.is_empty() || is_taken {
                usage_error(&format!(
                    "--chain {text}: give it a name that no other clusterer or chain has"
                ));
            }
            let chain = self.input.read(|reader| reader.read_chain(Path::new(path), file))?;
            subject.ready.push(Arc::new(Entrant::ready(name, Arc::new(chain))));
        }
        Ok(())
    }
}
