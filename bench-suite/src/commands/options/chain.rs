//! Where the chain and the basis come from.

use std::path::PathBuf;

use anyhow::Result;
use fgt_formats::GraphFile;
use fgt_options::Depth;
use fgt_transform::{BasisKind, Coarsening};

use super::{InputOptions, Terminal, basis_names, count, parse_backend, settled, within};
use crate::backend::Backend;

#[derive(clap::Args)]
#[command(next_help_heading = "Chain")]
pub(in crate::commands) struct LevelOptions {
    /// The share of its nodes that each level keeps [default: 0.4]
    #[arg(long, value_parser = within(1e-9, 0.999))]
    ratio: Option<f64>,
    /// The number of levels, the graph included [default: 4 to 6 by size; for denoise and compress, down to one node]
    #[arg(long, value_parser = count)]
    levels: Option<usize>,
}

impl LevelOptions {
    fn get(&self) -> fgt_options::ChainOptions {
        fgt_options::ChainOptions { ratio: self.ratio, levels: self.levels, ..Default::default() }
    }

    pub(in crate::commands) fn coarsening(&self) -> Result<Coarsening> {
        settled(self.get().coarsening(Depth::Paper, &Terminal))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Chain")]
pub(in crate::commands) struct ChainOptions {
    /// matching, pairs, metis, kmedoids, spectral, random, NAME:KEY=VALUE,… (as in matching:balance=4) or 'cmd:PROGRAM ARG…' [default: matching]
    #[arg(long, value_name = "SPEC", value_parser = parse_backend)]
    clusterer: Option<Backend>,
    /// The coarse levels' sizes, finer first
    #[arg(long, value_delimiter = ',')]
    sizes: Vec<usize>,
    #[command(flatten)]
    levels: LevelOptions,
    /// A chain from a file, as `fgt chain` writes it
    #[arg(long, value_name = "FILE")]
    chain: Option<PathBuf>,
}

impl ChainOptions {
    pub(in crate::commands) fn is_given(&self) -> bool {
        self.clusterer.is_some()
            || self.chain.is_some()
            || !self.sizes.is_empty()
            || self.levels.ratio.is_some()
            || self.levels.levels.is_some()
    }

    /// As [`Backend::machine_dependence`]. Neither a stored chain nor the default has any.
    pub(in crate::commands) fn machine_dependence(&self) -> Option<&'static str> {
        self.clusterer.as_ref()?.machine_dependence()
    }

    /// The options for the graph in `file`, with any stored chain read.
    pub(in crate::commands) fn get(
        &self,
        basis: Option<BasisKind>,
        file: &GraphFile,
        input: &InputOptions,
    ) -> Result<fgt_options::ChainOptions> {
        let read = |path: &PathBuf| input.read(|reader| reader.read_chain(path, file));
        Ok(fgt_options::ChainOptions {
            chain: self.chain.as_ref().map(read).transpose()?.map(Into::into),
            clusterer: self.clusterer.as_ref().map(|backend| backend.on(&file.ids)).transpose()?,
            sizes: Some(self.sizes.clone()).filter(|sizes| !sizes.is_empty()),
            basis,
            ..self.levels.get()
        })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Chain")]
pub(in crate::commands) struct BasisOption {
    /// The orthonormal basis on the chain [default: haar]
    #[arg(id = "basis", long = "basis", value_name = "BASIS", value_parser = basis_names())]
    pub(in crate::commands) kind: Option<BasisKind>,
}
