//! The options that choose a framelet transform and its filters.

use std::path::PathBuf;

use anyhow::Result;
use fgt_formats::GraphFile;
use fgt_frontend::{DEFAULT_SCALES, DecimatedOptions, UndecimatedOptions, names};
use fgt_transform::{Domain, LaplacianKind, Transform};

use super::{BasisOption, ChainOptions, InputOptions, Terminal, count, exit_on_conflict, one_of};

const UNDECIMATED: &str = "Undecimated framelets";

#[derive(clap::Args)]
#[command(next_help_heading = "Filters")]
pub(crate) struct TransformOptions {
    /// The number of high-pass filters, and so of detail bands, at each level. A list gives one
    /// number for each step between two levels, finest first [default: 2, or 1 for the sharp bank]
    #[arg(long, value_name = "R", value_delimiter = ',', value_parser = count)]
    high_passes: Vec<usize>,
    #[arg(long, value_name = "NAME|FILE", help = format!("The filter bank, or a file of masks or generators [default: paper]\n{}", names::bank_list()), conflicts_with = "undecimated")]
    bank: Option<PathBuf>,
    /// Where the transition from one filter to the next starts, as a fraction (at least 0 and less
    /// than 1) of the interval available to it. A list gives one value for each transition. The
    /// general bank takes the first value as its epsilon [default: 0.25, or 0.5 for the general
    /// bank]
    #[arg(long, value_delimiter = ',', conflicts_with = "undecimated")]
    zeta: Vec<f64>,
    /// The order of the smooth step that shapes the transitions between filters [default: 4]
    #[arg(long, value_name = "M", value_parser = count, conflicts_with = "undecimated")]
    smoothness: Option<usize>,
    /// The level at which the decomposition stops; 0 is the coarsest
    #[arg(long, value_name = "LEVEL", default_value_t = 0, conflicts_with = "undecimated")]
    stop_level: usize,
    /// Whether a band has a coefficient for each node of its level (vertex) or for each basis
    /// vector (spectral)
    #[arg(long, default_value = "vertex", value_parser = one_of(names::DOMAINS))]
    domain: Domain,

    /// Use undecimated framelets, whose bands all have a value at every vertex
    #[arg(long, help_heading = UNDECIMATED)]
    undecimated: bool,
    /// The number of scales
    #[arg(long, default_value_t = DEFAULT_SCALES, requires = "undecimated", help_heading = UNDECIMATED)]
    scales: usize,
    /// Use the paper's band-limited filters instead of B-spline filters. They work in the chain's
    /// basis if an option under "Chain" is given without --exact, and otherwise in the Laplacian's
    /// eigenvectors
    #[arg(long, requires = "undecimated", help_heading = UNDECIMATED)]
    band_limited: bool,
    /// Compute the filters from the Laplacian's eigenvectors, instead of approximating them by
    /// Chebyshev polynomials. The time is cubic in the number of vertices
    #[arg(long, requires = "undecimated", help_heading = UNDECIMATED)]
    exact: bool,
    /// The error that the Chebyshev polynomials may have in each band [default: 1e-12]
    #[arg(long, requires = "undecimated", help_heading = UNDECIMATED)]
    tolerance: Option<f64>,
    /// The degree of the Chebyshev polynomials, instead of --tolerance
    #[arg(long, requires = "undecimated", help_heading = UNDECIMATED)]
    degree: Option<usize>,
    /// The Laplacian whose eigenvalues the filters are functions of. The normalised one has
    /// eigenvalues up to 2, however large the hubs
    #[arg(long, default_value = "combinatorial", value_parser = one_of(names::LAPLACIANS), requires = "undecimated", help_heading = UNDECIMATED)]
    laplacian: LaplacianKind,

    #[command(flatten)]
    pub(crate) chain: ChainOptions,
    #[command(flatten)]
    pub(crate) basis: BasisOption,
}

impl TransformOptions {
    pub(crate) fn plan(
        &self,
        file: &GraphFile,
        input: &InputOptions,
        seed: u64,
    ) -> Result<Transform> {
        let chain = self.chain.get(self.basis.kind, file, input)?;
        let Self { scales, band_limited, exact, tolerance, degree, laplacian, domain, .. } = *self;
        if self.undecimated {
            let high_passes = self.high_passes.clone();
            let options = UndecimatedOptions {
                scales,
                high_passes,
                band_limited,
                exact,
                tolerance,
                degree,
                laplacian,
                domain,
            };
            return exit_on_conflict(options.plan(&file.graph, &chain, seed, &Terminal));
        }
        let options = DecimatedOptions {
            bank: self.bank.clone(),
            high_passes: self.high_passes.clone(),
            zeta: self.zeta.clone(),
            smoothness: self.smoothness,
            stop_level: self.stop_level,
            domain,
        };
        exit_on_conflict(options.plan(&file.graph, &chain, seed, input.reader(), &Terminal))
    }

    /// Whether any option differs from its default, other than the chain's and the basis's.
    pub(crate) fn has_filters(&self) -> bool {
        self.undecimated
            || self.bank.is_some()
            || self.smoothness.is_some()
            || !self.high_passes.is_empty()
            || !self.zeta.is_empty()
            || self.stop_level > 0
            || self.domain != Domain::default()
    }
}
