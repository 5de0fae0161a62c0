//! The options that choose the chain and its basis.

use std::path::PathBuf;

use anyhow::Result;
use fgt_formats::GraphFile;
use fgt_frontend::{Depth, names, warn_of_missing_levels};
use fgt_transform::{BasisKind, Coarsening};

use super::{InputOptions, Terminal, basis_names, count, exit_on_conflict, parse_backend, within};
use crate::backend::Backend;

#[derive(clap::Args)]
#[command(next_help_heading = "Chain")]
pub(crate) struct LevelOptions {
    /// The size of each coarser level, as a fraction of the level before it [default: 0.4]
    #[arg(long, value_parser = within(1e-9, 0.999))]
    ratio: Option<f64>,
    /// The number of levels, counting the graph itself [default: 4 to 6, depending on the graph's
    /// size; denoise and compress go on until one node is left]
    #[arg(long, value_parser = count)]
    levels: Option<usize>,
}

impl LevelOptions {
    pub(crate) fn get(&self) -> fgt_frontend::ChainOptions {
        fgt_frontend::ChainOptions { ratio: self.ratio, levels: self.levels, ..Default::default() }
    }

    pub(crate) fn coarsening(&self) -> Result<Coarsening> {
        exit_on_conflict(self.get().coarsening(Depth::Paper, &Terminal))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Chain")]
pub(crate) struct ChainOptions {
    #[arg(long, value_name = "SPEC", value_parser = parse_backend, help = clusterer_help())]
    clusterer: Option<Backend>,
    /// The number of nodes on each coarse level, largest first, instead of --ratio and --levels
    #[arg(long, value_delimiter = ',')]
    sizes: Vec<usize>,
    #[command(flatten)]
    levels: LevelOptions,
    /// Read the chain from a file that `fgt chain` wrote, instead of building one
    #[arg(long, value_name = "FILE")]
    chain: Option<PathBuf>,
    /// Add the levels that the chain lacks, between its own and up to one node. Use it with
    /// communities, an atlas or any other chain of few levels
    #[arg(long)]
    complete: bool,
    /// Give an outside program the coarse graphs' weights as plain sums. By default they are scaled
    /// to sum to 1, which stops a method with a threshold after one level
    #[arg(long)]
    plain_weights: bool,
}

impl ChainOptions {
    pub(crate) fn is_given(&self) -> bool {
        self.clusterer.is_some()
            || self.chain.is_some()
            || self.complete
            || self.plain_weights
            || !self.sizes.is_empty()
            || self.levels.ratio.is_some()
            || self.levels.levels.is_some()
    }

    /// Why the chain may differ on another machine, if it may. A stored chain and the default
    /// clusterer's are the same everywhere.
    pub(crate) fn machine_dependence(&self) -> Option<&'static str> {
        self.clusterer.as_ref()?.machine_dependence()
    }

    /// Converts these options for the graph in `file`, and reads the stored chain if there is one.
    pub(crate) fn get(
        &self,
        basis: Option<BasisKind>,
        file: &GraphFile,
        input: &InputOptions,
    ) -> Result<fgt_frontend::ChainOptions> {
        let read = |path: &PathBuf| input.read(|reader| reader.read_chain(path, file));
        let chain = self.chain.as_ref().map(read).transpose()?;
        if let Some(chain) = chain.as_ref().filter(|_| !self.complete) {
            warn_of_missing_levels(chain, &Terminal);
        }
        let clusterer = self.clusterer.as_ref().map(|own| own.on(&file.ids)).transpose()?;
        Ok(fgt_frontend::ChainOptions {
            chain: chain.map(Into::into),
            is_outside: self.clusterer.as_ref().is_some_and(Backend::is_outside),
            plain_weights: self.plain_weights,
            complete: self.complete,
            clusterer,
            sizes: Some(self.sizes.clone()).filter(|sizes| !sizes.is_empty()),
            basis,
            ..self.levels.get()
        })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Chain")]
pub(crate) struct BasisOption {
    /// The orthonormal basis to build on the chain [default: haar; denoise combines haar and smooth
    /// unless --chain is given]
    #[arg(id = "basis", long = "basis", value_name = "BASIS", value_parser = basis_names())]
    pub(crate) kind: Option<BasisKind>,
}

fn clusterer_help() -> String {
    format!(
        "The clustering algorithm. Options follow a colon, as in matching:balance=4. 'cmd:PROGRAM \
         ARG…' runs a program of your own [default: matching; denoise uses pairs unless an option \
         under this heading is given]\n{}",
        names::clusterer_list()
    )
}
