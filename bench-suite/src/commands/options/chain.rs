//! Where the chain and the basis come from.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use fgt_formats::GraphFile;
use fgt_transform::{Basis, BasisKind, Chain, Clusterer, Coarsening, Matching};

use super::{InputOptions, basis_names, count, parse_backend, within};
use crate::backend::Backend;
use crate::system::console::warn;

/// From this size on, cubic set-up takes over a minute.
const SLOW_DENSE_VERTICES: usize = 6000;

pub(super) fn warn_if_slow(vertices: usize) {
    if vertices >= SLOW_DENSE_VERTICES {
        warn(format!(
            "the Laplacian's eigenvectors take cubic time: expect minutes at {vertices} vertices"
        ));
    }
}

fn warn_if_collapsed(chain: &Chain) {
    if let Some(level) = chain.collapsed_level() {
        warn(format!(
            "one of the {} clusters of level {level} holds {:.0}% of the vertices; --clusterer matching:balance=4 or kmedoids:balance=4 keeps clusters even",
            chain.size(level),
            100.0 * chain.largest_shares()[level]
        ));
    }
}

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
    pub(in crate::commands) fn coarsening(&self, to_root: bool) -> Result<Coarsening> {
        Ok(Coarsening::ratio(
            self.ratio.unwrap_or(0.4),
            self.levels.or(to_root.then_some(usize::MAX)),
        )?)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Chain")]
pub(in crate::commands) struct ChainOptions {
    /// matching, metis, kmedoids, spectral, random, NAME:KEY=VALUE,… (as in matching:balance=4) or 'cmd:PROGRAM ARG…' [default: matching]
    #[arg(long, value_name = "SPEC", value_parser = parse_backend)]
    clusterer: Option<Backend>,
    /// The coarse levels' sizes, finer first
    #[arg(long, value_delimiter = ',', conflicts_with_all = ["ratio", "levels"])]
    sizes: Vec<usize>,
    #[command(flatten)]
    levels: LevelOptions,
    /// A chain from a file, as `fgt chain` writes it
    #[arg(long, value_name = "FILE", conflicts_with_all = ["clusterer", "sizes", "ratio", "levels"])]
    pub(in crate::commands) chain: Option<PathBuf>,
}

/// A chain that has been read, or all that building one needs.
pub(in crate::commands) enum ChainSource {
    Stored(Chain),
    Built(fgt_transform::Graph, Arc<dyn Clusterer>, Coarsening),
}

impl ChainSource {
    pub(in crate::commands) fn chain(
        &self,
        seed: u64,
    ) -> Result<Chain, fgt_transform::chain::Error> {
        match self {
            Self::Stored(chain) => Ok(chain.clone()),
            Self::Built(graph, clusterer, coarsening) => {
                Chain::build(graph, &**clusterer, coarsening, seed)
            }
        }
    }

    /// One chain, with a warning if it has other sizes than were asked for, or has collapsed.
    pub(in crate::commands) fn single(&self, seed: u64) -> Result<Chain> {
        let chain = self.chain(seed)?;
        if let Self::Built(graph, _, coarsening) = self {
            let asked = coarsening.resolve(graph.vertex_count())?;
            if asked != chain.sizes() {
                warn(format!("the clusterer gave the sizes {:?}, not {asked:?}", chain.sizes()));
            }
            warn_if_collapsed(&chain);
        }
        Ok(chain)
    }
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

    /// `to_root` goes down to one node, unless the options say otherwise.
    pub(in crate::commands) fn source(
        &self,
        file: &GraphFile,
        input: &InputOptions,
        to_root: bool,
    ) -> Result<ChainSource> {
        if let Some(path) = &self.chain {
            return input.read(|reader| reader.read_chain(path, file)).map(ChainSource::Stored);
        }
        let clusterer: Arc<dyn Clusterer> = match &self.clusterer {
            Some(backend) => backend.on(&file.ids)?,
            None => Arc::new(Matching::default()),
        };
        let coarsening = if self.sizes.is_empty() {
            self.levels.coarsening(to_root)?
        } else {
            Coarsening::sizes(self.sizes.clone())
        };
        Ok(ChainSource::Built(file.graph.clone(), clusterer, coarsening))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Chain")]
pub(in crate::commands) struct BasisOption {
    /// The orthonormal basis on the chain [default: haar]
    #[arg(long, value_parser = basis_names())]
    pub(in crate::commands) basis: Option<BasisKind>,
}

impl BasisOption {
    /// The kind, refused or warned of before any chain is built.
    pub(in crate::commands) fn kind(&self, file: &GraphFile) -> Result<BasisKind> {
        let kind = self.basis.unwrap_or_default();
        let vertices = file.graph.vertex_count();
        kind.ensure_fits(vertices, 1)?;
        if kind.is_dense() {
            warn_if_slow(vertices);
        }
        Ok(kind)
    }

    pub(in crate::commands) fn build(
        &self,
        file: &GraphFile,
        source: &ChainSource,
        seed: u64,
    ) -> Result<Arc<dyn Basis>> {
        Ok(self.kind(file)?.build(&source.single(seed)?)?)
    }
}
