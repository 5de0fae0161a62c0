//! A fingerprint of a transform, which its coefficients carry so that another transform refuses
//! them.
//!
//! Two transforms can have bands of the same sizes, as those of two seeds do, and reconstructing
//! with the wrong one would silently give nonsense. A hash would not do, since a transform that was
//! stored and rebuilt may differ by rounding. So the fingerprint is a number, the *probe*: a fixed
//! pseudo-random vector goes through every level of the basis, and the results and the filters are
//! summed with pseudo-random weights. Rounding moves the probe far less than another cluster or
//! filter does.
//!
//! Chebyshev polynomials have no basis to probe, and must also match the exact transform that they
//! approximate. These two are compared by xᵀLy, for the Laplacian L and two pseudo-random vectors x
//! and y, and by their gains at some eigenvalues.

use std::sync::Arc;

use fgt_basis::internal::{Bands, as_eigenbasis};
use fgt_basis::{Eigenbasis, Fourier};

use crate::Error;
use crate::polynomial::{Polynomial, chebyshev_sum};
use crate::recipe::{Engine, Recipe};

/// Fingerprints that differ by less than this are equal.
const TOLERANCE: f64 = 1e-7;
/// Exact filters are compared with polynomials at this many eigenvalues.
const SAMPLES: usize = 16;
/// Polynomials of a useful degree come closer than this to their own filters, but not to those of
/// another bank.
const GAIN_TOLERANCE: f64 = 0.1;

/// Polynomials are taken to miss their filters by at most this multiple of what shows in them.
const ERROR_FACTOR: f64 = 10.0;

/// The transform that coefficients belong to. Two are equal if either inverts the other.
#[derive(Debug, Clone)]
pub(crate) enum Origin {
    /// The probe of a transform in any basis but the Laplacian's own eigenvectors.
    Chain(f64),
    Exact(Arc<Exact>),
    Polynomials(Arc<Polynomials>),
}

/// The fingerprint of a transform in the Laplacian's eigenvectors. The Laplacian is divided by its
/// trace here, since scaling a graph's weights changes no framelet.
#[derive(Debug)]
pub(crate) struct Exact {
    probe: f64,
    /// xᵀLy, for two fixed pseudo-random vectors.
    laplacian: f64,
    /// Some eigenvalues, each with every band's gain at it.
    gains: Vec<(f64, Vec<f64>)>,
}

/// The fingerprint of a Chebyshev transform, whose Laplacian is scaled as in [`Exact`].
#[derive(Debug)]
pub(crate) struct Polynomials {
    laplacian: f64,
    bound: f64,
    series: Vec<Vec<f64>>,
    /// A generous estimate of how far the polynomials are from the filters that they stand for.
    error: f64,
}

fn is_close(one: f64, other: f64) -> bool {
    one.to_bits() == other.to_bits() || (one - other).abs() < TOLERANCE
}

impl PartialEq for Origin {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Chain(one), Self::Chain(other)) => is_close(*one, *other),
            (Self::Exact(one), Self::Exact(other)) => is_close(one.probe, other.probe),
            (Self::Polynomials(one), Self::Polynomials(other)) if Arc::ptr_eq(one, other) => true,
            (Self::Polynomials(one), Self::Polynomials(other)) => {
                is_close(one.laplacian / one.bound, other.laplacian / other.bound)
                    && one.agree_with(other)
            }
            (Self::Exact(exact), Self::Polynomials(polynomials))
            | (Self::Polynomials(polynomials), Self::Exact(exact)) => polynomials.approach(exact),
            _ => false,
        }
    }
}

impl Origin {
    pub(crate) fn of(recipe: &Recipe) -> Result<Self, Error> {
        Ok(match recipe.engine() {
            Engine::Bands(bands) => match as_eigenbasis(bands.basis) {
                Some(basis) => Self::Exact(Exact::new(bands, basis)?.into()),
                None => Self::Chain(probe(bands)?),
            },
            Engine::Polynomial(polynomial) => {
                Self::Polynomials(Polynomials::new(polynomial).into())
            }
        })
    }
}

impl Exact {
    fn new(bands: Bands<'_>, basis: &Eigenbasis) -> Result<Self, Error> {
        let largest = basis.values().iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let trace =
            basis.values().iter().map(|value| value / largest).sum::<f64>().max(f64::MIN_POSITIVE);
        let shares: Vec<f64> = basis.values().iter().map(|value| value / largest / trace).collect();
        let vector = |stream| Vec::from_iter((0..shares.len()).map(|vertex| noise(stream, vertex)));
        let spectrum = |stream: usize| Fourier::new(basis).dft(&vector(stream), 1);
        let (left, right) = (spectrum(0)?, spectrum(1)?);
        let laplacian =
            (0..shares.len()).map(|index| left[index] * shares[index] * right[index]).sum();
        let generators: Vec<Vec<f64>> =
            bands.generators.iter().map(|(_, generator)| generator.values()).collect();
        let sample =
            |index: usize| (shares[index], generators.iter().map(|gains| gains[index]).collect());
        let gains =
            (0..shares.len()).rev().step_by(shares.len().div_ceil(SAMPLES)).map(sample).collect();
        Ok(Self { probe: probe(bands)?, laplacian, gains })
    }
}

impl Polynomials {
    fn new(polynomial: Polynomial<'_>) -> Self {
        let Polynomial { graph, bound, series, .. } = polynomial;
        let factors = polynomial.laplacian.factors(graph);
        let factor = |vertex: usize| factors.as_ref().map_or(1.0, |factors| factors[vertex]);
        let (mut trace, mut laplacian) = (f64::MIN_POSITIVE, 0.0);
        for (from, to, weight) in graph.edges().filter(|edge| edge.0 != edge.1) {
            let [at_from, at_to] = [from, to].map(|end| (weight / bound).sqrt() * factor(end));
            let difference =
                |stream: usize| at_from * noise(stream, from) - at_to * noise(stream, to);
            trace += at_from * at_from + at_to * at_to;
            laplacian += difference(0) * difference(1);
        }
        let series: Vec<_> = series.iter().map(|(_, series)| series.clone()).collect();
        // Polynomials that miss their filters end in large terms, or are not tight.
        let tail =
            fgt_runtime::largest(series.iter().flat_map(|series| series.iter().rev().take(2)));
        let slack =
            polynomial.energies().iter().fold(0.0, |slack, energy| (energy - 1.0).abs().max(slack));
        let error = TOLERANCE + ERROR_FACTOR * (tail + slack);
        Self { laplacian: laplacian / trace, bound: 1.0 / trace, series, error }
    }

    /// Whether both stand for the same filters, to whatever degree.
    fn agree_with(&self, other: &Self) -> bool {
        let allowed = self.error + other.error;
        self.series.iter().zip(&other.series).all(|(one, other)| {
            let term = |series: &[f64], order: usize| series.get(order).copied().unwrap_or(0.0);
            let orders = 0..one.len().max(other.len());
            orders.into_iter().all(|order| (term(one, order) - term(other, order)).abs() < allowed)
        })
    }

    /// Whether these polynomials approximate `exact`: the Laplacian is the same, and the gains are
    /// close.
    fn approach(&self, exact: &Exact) -> bool {
        let allowed = GAIN_TOLERANCE.min(self.error);
        let fits = |(eigenvalue, gains): &(f64, Vec<f64>)| {
            let x = 2.0 * eigenvalue / self.bound - 1.0;
            let mut pairs = self.series.iter().zip(gains);
            pairs.all(|(series, gain)| (chebyshev_sum(series, x) - gain).abs() < allowed)
        };
        is_close(self.laplacian, exact.laplacian) && exact.gains.iter().all(fits)
    }
}

/// The probe: a sum, with pseudo-random weights, of each level's adjoint DFT of a pseudo-random
/// spectrum, and of each generator.
fn probe(bands: Bands<'_>) -> Result<f64, Error> {
    let against = |stream: usize, values: Vec<f64>| -> f64 {
        values.iter().enumerate().map(|(index, value)| value * noise(stream, index)).sum()
    };
    let levels = bands.basis.sizes().len();
    let mut sum = 0.0;
    for level in 0..levels {
        let fourier = Fourier::at_level(bands.basis, level)?;
        let spectrum: Vec<f64> = (0..fourier.size()).map(|index| noise(0, index)).collect();
        sum += against(1 + level, fourier.adft(&spectrum, 1)?);
    }
    for (stream, (_, generator)) in (1 + levels..).zip(bands.generators) {
        sum += against(stream, generator.values());
    }
    Ok(sum)
}

/// A value from −1 to 1 that has no pattern along `index` or across streams.
fn noise(stream: usize, index: usize) -> f64 {
    let mixed = ((stream as u64) << 32 | (index as u64 + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32;
    f64::from(bits as i32) / 2f64.powi(31)
}
