use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use fgt_formats::internal::Content;
use fgt_formats::write_chain;
use fgt_frontend::Depth;
use fgt_transform::chain::Quality;
use serde_json::json;

use super::Output;
use super::options::{ChainOptions, Destination, InputOptions, Terminal, exit_on_conflict};

/// Cluster a graph into a chain, and write each vertex's cluster on every level
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt chain minnesota --clusterer metis --sizes 1000,300,100 -o chain.csv"
)]
pub(super) struct Args {
    /// A graph file, or the name of a built-in graph: minnesota or toy
    graph: PathBuf,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    chain: ChainOptions,
    #[command(flatten)]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self, seed: u64) -> Result<Output> {
        self.destination.check_for(Content::Chain)?;
        let file = self.input.graph(&self.graph)?;
        let options = self.chain.get(None, &file, &self.input)?;
        let start = Instant::now();
        let chain = exit_on_conflict(options.chain(&file.graph, Depth::Paper, seed, &Terminal))?;
        let seconds = start.elapsed().as_secs_f64();
        let quality =
            Quality::measure(&file.graph, &chain.clusters(chain.finest().saturating_sub(1)))?;
        let output = self.destination.write(|path| write_chain(path, &chain, &file.ids))?;
        Ok(Output::new(
            json!({ "sizes": chain.sizes(), "seconds": seconds, "kept_weight": quality.kept_weight, "output": output }),
        ))
    }
}
