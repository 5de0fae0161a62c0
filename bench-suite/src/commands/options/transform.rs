//! Which transform to plan.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};
use fgt_formats::GraphFile;
use fgt_transform::{Accuracy, Bank, Basis, Domain, Dyadic, Transform};

use super::chain::warn_if_slow;
use super::{BasisOption, ChainOptions, InputOptions, count, one_of};
use crate::system::console::warn;

const DEFAULT_HIGH_PASSES: usize = 2;
/// A round trip that may be off by more than this gets a warning.
const NOTABLE_ERROR: f64 = 1e-9;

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
    bank: Option<String>,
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
    #[arg(long, default_value = "vertex", value_parser = one_of(&[("vertex", Domain::Vertex), ("spectral", Domain::Spectral)]), help_heading = "Filters")]
    domain: Domain,

    /// Undecimated framelets: every band has a value at every vertex
    #[arg(long, help_heading = "Undecimated framelets")]
    undecimated: bool,
    /// The number of scales
    #[arg(
        long,
        default_value_t = 4,
        requires = "undecimated",
        help_heading = "Undecimated framelets"
    )]
    scales: usize,
    /// The paper's band-limited filters instead of B-splines: on the chain's basis if --basis or a chain is given, else on the Laplacian's eigenvectors
    #[arg(long, requires = "undecimated", conflicts_with_all = ["tolerance", "degree"], help_heading = "Undecimated framelets")]
    band_limited: bool,
    /// Use the Laplacian's eigenvectors instead of Chebyshev polynomials; cubic in N
    #[arg(long, requires = "undecimated", conflicts_with_all = ["tolerance", "degree"], help_heading = "Undecimated framelets")]
    exact: bool,
    /// The polynomials' error in each band [default: 1e-12]
    #[arg(long, requires = "undecimated", help_heading = "Undecimated framelets")]
    tolerance: Option<f64>,
    /// The polynomials' degree, instead of a tolerance
    #[arg(
        long,
        requires = "undecimated",
        conflicts_with = "tolerance",
        help_heading = "Undecimated framelets"
    )]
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
        let basis = || self.basis.build(file, &self.chain.source(file, input, false)?, seed);
        let transform = if self.undecimated {
            self.undecimated(file, basis)?
        } else {
            self.decimated(input, basis)?
        };
        Ok(transform.in_domain(self.domain)?)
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

    /// Warns if the default bank meets a Haar basis, where its bands are not scales.
    pub(in crate::commands) fn advise_on_bank(&self) {
        if self.bank.is_none()
            && !self.undecimated
            && !self.basis.basis.unwrap_or_default().is_dense()
        {
            warn(
                "on a Haar basis the default bank, paper, splits each scale by region, not by frequency; to analyse a signal, use --bank sharp",
            );
        }
    }

    fn decimated(
        &self,
        input: &InputOptions,
        basis: impl Fn() -> Result<Arc<dyn Basis>>,
    ) -> Result<Transform> {
        let name = self.bank.as_deref().unwrap_or("paper");
        if let Some(bank) = Bank::named(name, &self.high_passes, &self.zeta, self.smoothness) {
            return Ok(Transform::decimated_to(basis()?, &bank, self.stop_level)?);
        }
        ensure!(
            Path::new(name).exists(),
            "--bank {name}: this is no file, and not one of paper, authors, general and sharp"
        );
        let designed =
            !self.high_passes.is_empty() || !self.zeta.is_empty() || self.smoothness.is_some();
        ensure!(
            !designed,
            "--bank {name}: a file fixes its own filters; leave out --high-passes, --zeta and --smoothness"
        );
        let basis = basis()?;
        let filters = input.read(|reader| reader.read_bank(Path::new(name), basis.sizes()))?;
        Ok(Transform::with_filters(basis, &filters, self.stop_level)?)
    }

    fn undecimated(
        &self,
        file: &GraphFile,
        basis: impl Fn() -> Result<Arc<dyn Basis>>,
    ) -> Result<Transform> {
        ensure!(
            self.high_passes.len() <= 1,
            "undecimated framelets have one number of high passes for all scales"
        );
        let passes = self.high_passes.first().copied().unwrap_or(DEFAULT_HIGH_PASSES);
        let filters = if self.band_limited {
            Dyadic::band_limited(passes, self.scales)
        } else {
            Dyadic::spline(passes, self.scales)
        }?;
        let on_chain = self.chain.is_given() || self.basis.basis.is_some();
        if on_chain && self.band_limited && !self.exact {
            return Ok(Transform::undecimated(basis()?, &filters)?);
        }
        if on_chain {
            warn(
                "these framelets use the graph's Laplacian, not a chain; --band-limited without --exact uses the chain's basis",
            );
        }
        let accuracy =
            self.degree.map(Accuracy::Degree).or(self.tolerance.map(Accuracy::Tolerance));
        let needs_eigenvectors = self.exact
            || self.band_limited
            || (self.domain == Domain::Spectral && accuracy.is_none());
        if needs_eigenvectors {
            warn_if_slow(file.graph.vertex_count());
            return Ok(Transform::undecimated_exact(&file.graph, &filters)?);
        }
        let transform =
            Transform::undecimated_chebyshev(&file.graph, &filters, accuracy.unwrap_or_default())?;
        let (lower, upper) = transform.frame_bounds();
        let slack = f64::max(1.0 - lower, upper - 1.0);
        if slack > NOTABLE_ERROR {
            warn(format!(
                "with these polynomials a round trip may be off by {slack:.0e}; raise --degree or lower --tolerance for an exact one"
            ));
        }
        Ok(transform)
    }
}
