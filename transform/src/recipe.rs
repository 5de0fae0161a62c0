//! The data that define a transform, and the checks on them.

use std::collections::HashSet;
use std::sync::Arc;

use fgt_basis::Basis;
use fgt_basis::internal::Bands;
use fgt_chain::Graph;
use fgt_filters::{Band, Filter};

use crate::coefficients::{Layout, layout};
use crate::error::{check_finite, check_length};
use crate::laplacian::NORMALISED_BOUND;
use crate::polynomial::{MIN_BOUND, Polynomial};
use crate::{Domain, Error, LaplacianKind};

/// How far the generators' squares may add up to something other than 1. Filter tables that are
/// given to twelve digits stay within this over a whole chain.
const TIGHTNESS: f64 = 1e-8;

/// Everything that fixes a [`Transform`](crate::Transform): what to store in order to have it
/// again.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Recipe {
    /// Each band's generator has a value for each basis vector of the band's own level.
    Decimated { basis: Arc<dyn Basis>, generators: Vec<(Band, Filter)>, domain: Domain },
    /// Each band's generator has a value for each basis vector of the finest level.
    Undecimated { basis: Arc<dyn Basis>, generators: Vec<(Band, Filter)>, domain: Domain },
    /// Each band is Σ cₖ Tₖ(2L/bound − I) applied to the signal, with its series of cₖ. No
    /// eigenvalue may exceed the bound, which cannot be checked.
    Chebyshev { graph: Graph, bound: f64, series: Vec<(Band, Vec<f64>)> },
    /// Each band is Σ cₖ Tₖ(L − I) applied to the signal, for the normalised Laplacian L.
    NormalisedChebyshev { graph: Graph, series: Vec<(Band, Vec<f64>)> },
}

/// A recipe, borrowed in the form that computes: filters in a basis, or polynomials of the
/// Laplacian.
pub(crate) enum Engine<'a> {
    Bands(Bands<'a>),
    Polynomial(Polynomial<'a>),
}

impl Recipe {
    pub(crate) fn engine(&self) -> Engine<'_> {
        match self {
            Self::Decimated { basis, generators, domain }
            | Self::Undecimated { basis, generators, domain } => Engine::Bands(Bands {
                basis: &**basis,
                generators,
                is_spectral: *domain == Domain::Spectral,
                is_decimated: matches!(self, Self::Decimated { .. }),
            }),
            Self::Chebyshev { graph, bound, series } => {
                let laplacian = LaplacianKind::Combinatorial;
                Engine::Polynomial(Polynomial { graph, laplacian, bound: *bound, series })
            }
            Self::NormalisedChebyshev { graph, series } => {
                let laplacian = LaplacianKind::Normalised;
                Engine::Polynomial(Polynomial { graph, laplacian, bound: NORMALISED_BOUND, series })
            }
        }
    }

    pub(crate) fn layout(&self) -> Layout {
        match self.engine() {
            Engine::Bands(bands) => {
                layout(bands.generators.iter().map(|(band, generator)| (*band, generator.size())))
            }
            Engine::Polynomial(polynomial) => layout(
                polynomial.series.iter().map(|(band, _)| (*band, polynomial.graph.vertex_count())),
            ),
        }
    }

    /// Checks a recipe from outside. Its bands must be distinct and its numbers finite, and
    /// generators must fit their basis.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let (layout, mut seen) = (self.layout(), HashSet::new());
        if layout.is_empty() || !layout.iter().all(|(band, _)| seen.insert(*band)) {
            return Err(Error::Parameter("a transform needs bands, each named once".into()));
        }
        match self.engine() {
            Engine::Bands(bands) => {
                for (band, generator) in bands.generators {
                    let values = generator.values();
                    check_length("generator", &values, bands.fourier(*band)?.size(), 1)?;
                    check_finite(&values)?;
                }
                Ok(())
            }
            Engine::Polynomial(polynomial) => {
                if !(polynomial.bound >= MIN_BOUND && polynomial.bound.is_finite()) {
                    return Err(Error::Parameter(format!(
                        "the bound on the eigenvalues must be positive, not {}",
                        polynomial.bound
                    )));
                }
                polynomial.series.iter().try_for_each(|(_, series)| check_finite(series))
            }
        }
    }

    /// Checks that generators are tight. Polynomials are only as tight as their degree allows.
    pub(crate) fn check_tightness(&self) -> Result<(), Error> {
        let Engine::Bands(_) = self.engine() else { return Ok(()) };
        let (lower, upper) = self.frame_bounds();
        if f64::max(1.0 - lower, upper - 1.0) > TIGHTNESS {
            return Err(Error::Parameter(format!(
                "the generators' squares add up to between {lower} and {upper}, not to 1"
            )));
        }
        Ok(())
    }

    pub(crate) fn frame_bounds(&self) -> (f64, f64) {
        let energies = match self.engine() {
            Engine::Bands(bands) => bands.energies(),
            Engine::Polynomial(polynomial) => polynomial.energies(),
        };
        energies.into_iter().fold((f64::INFINITY, 0.0), |(lower, upper), energy| {
            (lower.min(energy), upper.max(energy))
        })
    }
}
