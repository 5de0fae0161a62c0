//! Builds a decimated or an undecimated transform from its options.

use std::path::{Path, PathBuf};

use fgt_formats::{Ids, Reader};
use fgt_transform::filters::Tables;
use fgt_transform::internal::{Gains, Purpose, plan_functions};
use fgt_transform::{
    Accuracy, Band, Bank, Domain, Dyadic, FilterBank, Graph, LaplacianKind, Transform,
};

use crate::chain::warn_if_eigenvectors_are_slow;
use crate::error::{exclude, invalid};
use crate::{ChainOptions, Depth, Error, FrontEnd, Result};

/// The default number of detail bands at each level or scale.
pub const DEFAULT_HIGH_PASSES: usize = 2;
/// The default number of scales of undecimated framelets.
pub const DEFAULT_SCALES: usize = 4;
/// The ε of the `general` bank.
const DEFAULT_EPSILON: f64 = 0.5;
/// A warning is given if decomposing and reconstructing may have a relative error above this.
const NOTABLE_ERROR: f64 = 1e-9;

/// A filter bank that has a name.
pub(crate) struct NamedBank {
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    /// Makes the bank from an ε, which only the general construction uses.
    build: fn(f64) -> Bank,
    has_crossovers: bool,
}

/// The named banks, the default first.
pub(crate) const BANKS: &[NamedBank] = &[
    NamedBank {
        name: "paper",
        help: "the bank that the paper prints",
        build: |_| Bank::paper(DEFAULT_HIGH_PASSES),
        has_crossovers: true,
    },
    NamedBank {
        name: "authors",
        help: "the bank of the authors' released code",
        build: |_| Bank::authors(DEFAULT_HIGH_PASSES),
        has_crossovers: true,
    },
    NamedBank {
        name: "general",
        help: "the paper's general construction",
        build: |epsilon| Bank::general(DEFAULT_HIGH_PASSES, epsilon),
        has_crossovers: true,
    },
    NamedBank {
        name: "sharp",
        help: "one band for each scale, without overlap; use it to analyse a signal in the Haar or \
               the smooth basis",
        build: |_| Bank::sharp(),
        has_crossovers: false,
    },
];

/// The options of decimated framelets. `None`, or an empty list, is an option that was not given.
pub struct DecimatedOptions {
    /// A bank's name, or a file of filters.
    pub bank: Option<PathBuf>,
    /// The number of high-pass filters: one number for all levels, or one for each.
    pub high_passes: Vec<usize>,
    /// Where each crossover, the transition from one filter to the next, starts. The `general` bank
    /// takes the first as its ε.
    pub zeta: Vec<f64>,
    /// The order of the crossovers' smooth step.
    pub smoothness: Option<usize>,
    /// The level whose approximation is kept.
    pub stop_level: usize,
    /// What indexes the coefficients.
    pub domain: Domain,
}

impl DecimatedOptions {
    /// The transform on `graph`. The `reader` reads a bank from a file.
    pub fn plan(
        &self,
        graph: &Graph,
        chain: &ChainOptions,
        seed: u64,
        mut reader: Reader,
        front: &dyn FrontEnd,
    ) -> Result<Transform> {
        let path = self.bank.as_deref().unwrap_or(Path::new(BANKS[0].name));
        let named = BANKS.iter().find(|bank| path == Path::new(bank.name));
        let basis = || chain.basis(graph, Depth::Paper, seed, front);
        let transform = if let Some(named) = named {
            Transform::decimated_to(basis()?, &self.adjusted(named), self.stop_level)?
        } else {
            self.check_bank_file(path, front)?;
            let basis = basis()?;
            let filters = reader.read_bank(path, basis.sizes())?;
            reader.take_notices().into_iter().for_each(|notice| front.warn(notice));
            Transform::with_filters(basis, &filters, self.stop_level)?
        };
        if let Some(NamedBank { name, has_crossovers: false, .. }) = named
            && (!self.zeta.is_empty() || self.smoothness.is_some())
        {
            let [zeta, smoothness] = ["zeta", "smoothness"].map(|name| front.option(name));
            front.warn(format!(
                "the {name} bank has no crossovers, so {zeta} and {smoothness} have no effect"
            ));
        }
        if self.bank.is_none() && !chain.basis.unwrap_or_default().is_dense() {
            front.warn(format!(
                "on the Haar and smooth bases the default bank, paper, splits each scale by region, not by frequency; to analyse a signal, use {}",
                front.setting("bank", "sharp")
            ));
        }
        Ok(transform.in_domain(self.domain)?)
    }

    /// The transform with the user's own `masks` for each step, finest first.
    pub fn plan_masks(
        &self,
        masks: Vec<Tables>,
        graph: &Graph,
        chain: &ChainOptions,
        front: &dyn FrontEnd,
    ) -> Result<Transform> {
        self.check_no_design("a function", front)?;
        let basis = chain.basis(graph, Depth::Paper, 0, front)?;
        let filters = FilterBank::from_masks(basis.sizes(), masks)?;
        Ok(Transform::with_filters(basis, &filters, self.stop_level)?.in_domain(self.domain)?)
    }

    fn adjusted(&self, named: &NamedBank) -> Bank {
        let mut bank = (named.build)(self.zeta.first().copied().unwrap_or(DEFAULT_EPSILON));
        if !self.high_passes.is_empty() {
            bank = bank.high_passes(&self.high_passes[..]);
        }
        if !self.zeta.is_empty() {
            bank = bank.zeta(&self.zeta[..]);
        }
        if let Some(order) = self.smoothness {
            bank = bank.smoothness(order);
        }
        bank
    }

    fn check_bank_file(&self, path: &Path, front: &dyn FrontEnd) -> Result<()> {
        let bank = front.setting("bank", &path.to_string_lossy());
        if !path.exists() {
            let names = Vec::from_iter(BANKS.iter().map(|bank| bank.name)).join(", ");
            return Err(invalid(format!("{bank}: this is not a file, and not one of {names}")));
        }
        self.check_no_design(&format!("{bank}: a file"), front)
    }

    /// Refuses the options of a named bank, for a bank that comes from `source`.
    fn check_no_design(&self, source: &str, front: &dyn FrontEnd) -> Result<()> {
        if !self.high_passes.is_empty() || !self.zeta.is_empty() || self.smoothness.is_some() {
            let [high_passes, zeta, smoothness] =
                ["high-passes", "zeta", "smoothness"].map(|name| front.option(name));
            return Err(invalid(format!(
                "{source} fixes its own filters; leave out {high_passes}, {zeta} and {smoothness}"
            )));
        }
        Ok(())
    }
}

/// The options of undecimated framelets.
pub struct UndecimatedOptions {
    /// The number of scales.
    pub scales: usize,
    /// The number of high-pass filters at every scale, as a list of at most one number.
    pub high_passes: Vec<usize>,
    /// Whether to use the paper's band-limited filters instead of B-splines.
    pub band_limited: bool,
    /// Whether to use the Laplacian's eigenvectors instead of Chebyshev polynomials.
    pub exact: bool,
    /// The error that the polynomials may have in each band.
    pub tolerance: Option<f64>,
    /// The polynomials' degree.
    pub degree: Option<usize>,
    /// The Laplacian whose eigenvalues the filters are functions of.
    pub laplacian: LaplacianKind,
    /// What indexes the coefficients.
    pub domain: Domain,
}

impl UndecimatedOptions {
    /// The transform on `graph`. Only band-limited filters can use a chain. With other filters, the
    /// chain's options cause a warning.
    pub fn plan(
        &self,
        graph: &Graph,
        chain: &ChainOptions,
        seed: u64,
        front: &dyn FrontEnd,
    ) -> Result<Transform> {
        let accuracy = self.accuracy(front)?;
        let high_passes = match self.high_passes[..] {
            [] => DEFAULT_HIGH_PASSES,
            [count] => count,
            _ => {
                let cause = "undecimated framelets have one number of high passes for all scales";
                return Err(invalid(cause.into()));
            }
        };
        let design = if self.band_limited { Dyadic::band_limited } else { Dyadic::spline };
        let filters = design(high_passes, self.scales)?;
        if chain.is_given() {
            if self.band_limited && !self.exact {
                if self.laplacian != LaplacianKind::default() {
                    let [laplacian, exact] = ["laplacian", "exact"].map(|name| front.option(name));
                    return Err(Error::Conflict(format!(
                        "band-limited filters in a chain's basis use no Laplacian; leave out {laplacian}, or add {exact}"
                    )));
                }
                let basis = chain.basis(graph, Depth::Paper, seed, front)?;
                return Ok(Transform::undecimated(basis, &filters)?.in_domain(self.domain)?);
            }
            // The chain is not used, but conflicts among its options are still errors.
            chain.coarsening(Depth::Paper, front)?;
            let [band_limited, exact] = ["band-limited", "exact"].map(|name| front.option(name));
            front.warn(format!(
                "these framelets use the graph's Laplacian, not a chain; {band_limited} without {exact} uses the chain's basis"
            ));
        }
        let accuracy = self.resolved(accuracy, graph, front);
        self.finished(Transform::undecimated_of(graph, &filters, self.laplacian, accuracy)?, front)
    }

    /// The filter or the frame of the user's own functions, which replace the scales.
    pub fn plan_functions(
        &self,
        gains: Gains<'_>,
        purpose: Purpose,
        graph: &Graph,
        front: &dyn FrontEnd,
    ) -> Result<Transform> {
        let accuracy = self.resolved(self.accuracy(front)?, graph, front);
        let transform = plan_functions(graph, gains, purpose, self.laplacian, accuracy)?;
        if purpose == Purpose::Frame { self.finished(transform, front) } else { Ok(transform) }
    }

    /// The `given` accuracy, or else the one that the other options imply.
    fn resolved(&self, given: Option<Accuracy>, graph: &Graph, front: &dyn FrontEnd) -> Accuracy {
        if given.is_none() && (self.exact || self.band_limited || self.domain == Domain::Spectral) {
            warn_if_eigenvectors_are_slow(graph, front);
            return Accuracy::Exact;
        }
        given.unwrap_or_default()
    }

    /// Puts a frame in its domain, and warns if its polynomials are not tight.
    fn finished(&self, transform: Transform, front: &dyn FrontEnd) -> Result<Transform> {
        let transform = transform.in_domain(self.domain)?;
        let (lower, upper) = transform.frame_bounds();
        let slack = f64::max(1.0 - lower, upper - 1.0);
        if slack > NOTABLE_ERROR {
            let [degree, tolerance] = ["degree", "tolerance"].map(|name| front.option(name));
            front.warn(format!(
                "with these polynomials a round trip may be off by {slack:.0e}; raise {degree} or lower {tolerance} for an exact one"
            ));
        }
        Ok(transform)
    }

    fn accuracy(&self, front: &dyn FrontEnd) -> Result<Option<Accuracy>> {
        let degree = ("degree", self.degree.is_some());
        exclude(front, ("tolerance", self.tolerance.is_some()), &[degree])?;
        let accuracy =
            self.degree.map(Accuracy::Degree).or(self.tolerance.map(Accuracy::Tolerance));
        if accuracy.is_some() && (self.exact || self.band_limited) {
            let [tolerance, degree, exact, band_limited] =
                ["tolerance", "degree", "exact", "band-limited"].map(|name| front.option(name));
            return Err(Error::Conflict(format!(
                "{tolerance} and {degree} are for polynomials, which {exact} and {band_limited} do not use"
            )));
        }
        Ok(accuracy)
    }
}

/// The band of this name, with its number of rows.
pub fn find_band(transform: &Transform, name: &str) -> Result<(Band, usize)> {
    transform.bands().find(|(band, _)| band.to_string() == name).ok_or_else(|| {
        let names: Vec<String> = transform.bands().map(|(band, _)| band.to_string()).collect();
        invalid(format!("there is no band '{name}', only {}", names.join(", ")))
    })
}

/// The row of `node` in a band of this name. Where the band has a row for each vertex, `node` is
/// one of the vertices' `ids`, or else a number from 0. In other bands it is a number.
pub fn find_row(transform: &Transform, band: &str, node: &str, ids: &Ids) -> Result<(Band, usize)> {
    let (band, rows) = find_band(transform, band)?;
    let is_on_vertices = rows == ids.count() && transform.domain() == Domain::Vertex;
    let vertex = if is_on_vertices { ids.finder()(node) } else { None };
    match vertex.or_else(|| node.parse().ok().filter(|&row| row < rows)) {
        Some(row) => Ok((band, row)),
        None => Err(invalid(format!(
            "{band} has no node '{node}'; it must be {}a number from 0 to {}",
            if is_on_vertices { "a vertex's id or " } else { "" },
            rows - 1
        ))),
    }
}
