//! Which transform to plan.

use std::path::PathBuf;

use anyhow::Result;
use fgt_formats::GraphFile;
use fgt_options::{DEFAULT_SCALES, DecimatedOptions, UndecimatedOptions, names};
use fgt_transform::{Domain, Transform};

use super::{BasisOption, ChainOptions, InputOptions, Terminal, count, one_of, settled};

#[derive(clap::Args)]
pub(in crate::commands) struct TransformOptions {
    /// High passes at each level; or one number for each step of the chain, finest first [default: 2]
    #[arg(
        long,
        value_name = "R",
        value_delimiter = ',', value_parser = count, help_heading = "Filters"
    )]
    high_passes: Vec<usize>,
    /// paper, authors, general, sharp, or a file of masks or generators; on a Haar basis, sharp gives one band for each scale [default: paper]
    #[arg(
        long,
        value_name = "NAME|FILE",
        conflicts_with = "undecimated",
        help_heading = "Filters"
    )]
    bank: Option<PathBuf>,
    /// Where each crossover starts, as a share of its interval; for the general bank, its epsilon [default: 0.25; 0.5]
    #[arg(long, value_delimiter = ',', conflicts_with = "undecimated", help_heading = "Filters")]
    zeta: Vec<f64>,
    /// The order of the crossovers' smooth step [default: 4]
    #[arg(long, value_name = "M", value_parser = count, conflicts_with = "undecimated", help_heading = "Filters")]
    smoothness: Option<usize>,
    /// The level to stop at, 0 being the coarsest
    #[arg(
        long,
        value_name = "LEVEL",
        default_value_t = 0,
        conflicts_with = "undecimated",
        help_heading = "Filters"
    )]
    stop_level: usize,
    /// Index the coefficients by node or by basis vector
    #[arg(long, default_value = "vertex", value_parser = one_of(names::DOMAINS), help_heading = "Filters")]
    domain: Domain,

    /// Undecimated framelets: every band has a value at every vertex
    #[arg(long, help_heading = "Undecimated framelets")]
    undecimated: bool,
    /// The number of scales
    #[arg(
        long,
        default_value_t = DEFAULT_SCALES,
        requires = "undecimated",
        help_heading = "Undecimated framelets"
    )]
    scales: usize,
    /// The paper's band-limited filters instead of B-splines: on the chain's basis if --basis or a chain is given, else on the Laplacian's eigenvectors
    #[arg(long, requires = "undecimated", help_heading = "Undecimated framelets")]
    band_limited: bool,
    /// Use the Laplacian's eigenvectors instead of Chebyshev polynomials; cubic in N
    #[arg(long, requires = "undecimated", help_heading = "Undecimated framelets")]
    exact: bool,
    /// The polynomials' error in each band [default: 1e-12]
    #[arg(long, requires = "undecimated", help_heading = "Undecimated framelets")]
    tolerance: Option<f64>,
    /// The polynomials' degree, instead of a tolerance
    #[arg(long, requires = "undecimated", help_heading = "Undecimated framelets")]
    degree: Option<usize>,

    #[command(flatten)]
    pub(in crate::commands) chain: ChainOptions,
    #[command(flatten)]
    pub(in crate::commands) basis: BasisOption,
}

impl TransformOptions {
    pub(in crate::commands) fn plan(
        &self,
        file: &GraphFile,
        input: &InputOptions,
        seed: u64,
    ) -> Result<Transform> {
        let chain = self.chain.get(self.basis.kind, file, input)?;
        let Self { scales, band_limited, exact, tolerance, degree, domain, .. } = *self;
        if self.undecimated {
            let high_passes = self.high_passes.clone();
            let options = UndecimatedOptions {
                scales,
                high_passes,
                band_limited,
                exact,
                tolerance,
                degree,
                domain,
            };
            return settled(options.plan(&file.graph, &chain, seed, &Terminal));
        }
        let options = DecimatedOptions {
            bank: self.bank.clone(),
            high_passes: self.high_passes.clone(),
            zeta: self.zeta.clone(),
            smoothness: self.smoothness,
            stop_level: self.stop_level,
            domain,
        };
        settled(options.plan(&file.graph, &chain, seed, input.reader(), &Terminal))
    }

    /// Whether any option differs from its default, other than the chain's and the basis's.
    pub(in crate::commands) fn has_filters(&self) -> bool {
        self.undecimated
            || self.bank.is_some()
            || self.smoothness.is_some()
            || !self.high_passes.is_empty()
            || !self.zeta.is_empty()
            || self.stop_level > 0
            || self.domain != Domain::default()
    }
}
