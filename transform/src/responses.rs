//! The bands' frequency responses, sampled for a figure.

use fgt_basis::internal::as_eigenbasis;

use crate::Transform;
use crate::polynomial::chebyshev_sum;
use crate::recipe::Engine;

/// Polynomials are sampled at this many eigenvalues at least.
const MIN_POINTS: usize = 1000;

/// The gains of a transform's bands.
pub struct Responses {
    /// Where the gains are sampled. It is `None` on a chain, where they are for each basis vector.
    pub eigenvalues: Option<Vec<f64>>,
    /// Each band's gains. A decimated band's end with the last vector of its level.
    pub gains: Vec<Vec<f64>>,
}

/// The responses of `transform`.
pub fn responses(transform: &Transform) -> Responses {
    match transform.recipe().engine() {
        Engine::Bands(bands) => Responses {
            eigenvalues: as_eigenbasis(bands.basis).map(|basis| basis.values().to_vec()),
            gains: bands.generators.iter().map(|(_, generator)| generator.values()).collect(),
        },
        Engine::Polynomial(polynomial) => {
            // Like a polynomial's oscillations, the points are densest at both ends.
            let points = MIN_POINTS.max(4 * polynomial.degree());
            let angle = |point: usize| std::f64::consts::PI * point as f64 / points as f64;
            let xs = || (0..=points).map(|point| -angle(point).cos());
            let gains = |series: &[f64]| xs().map(|x| chebyshev_sum(series, x)).collect();
            Responses {
                eigenvalues: Some(xs().map(|x| (x + 1.0) / 2.0 * polynomial.bound).collect()),
                gains: polynomial.series.iter().map(|(_, series)| gains(series)).collect(),
            }
        }
    }
}
