//! What the workspace's other crates use. It is not public, and may change in any release.

use fgt_basis::internal::{Cost, as_eigenbasis, facts_of};
use fgt_runtime::threads;

pub use crate::denoise::{basis_counts, in_two_passes, may_be_counts};
pub use crate::functions::{Gains, Purpose, plan as plan_functions};
use crate::polynomial::chebyshev_sum;
use crate::recipe::Engine;
pub use crate::shares::{energy_shares, variance_shares};
pub use crate::transform::Direction;
use crate::{Error, Real, Recipe, Transform};

/// The cost of a decomposition and of a reconstruction, for one channel; `None` for polynomials,
/// and for a basis of another crate.
pub fn costs(transform: &Transform) -> Option<[Cost; 2]> {
    let Engine::Bands(bands) = transform.recipe().engine() else { return None };
    bands.costs()
}

/// The greatest degree of a transform's polynomials, if it uses any.
pub fn degree(transform: &Transform) -> Option<usize> {
    let Engine::Polynomial(polynomial) = transform.recipe().engine() else { return None };
    Some(polynomial.degree())
}

/// As [`Transform::from_recipe`], for the recipe of a filter, which need not be tight.
///
/// # Errors
/// Returns an error if the recipe does not fit together.
pub fn filter_from_recipe(recipe: Recipe) -> Result<Transform, Error> {
    recipe.check()?;
    Ok(Transform::trusted(recipe))
}

/// Decomposes or reconstructs into a slice of the caller's.
///
/// # Errors
/// Returns an error if a slice has the wrong length, or if the work is cancelled.
pub fn apply_into<T: Real>(
    transform: &Transform,
    direction: Direction,
    input: &[T],
    channels: usize,
    output: &mut [T],
) -> Result<(), Error> {
    transform.apply_into(direction, input, channels, output)
}

/// Runs `work` with `length` values of the scratch space that `transform` keeps between calls.
pub fn with_scratch<R>(
    transform: &Transform,
    length: usize,
    work: impl FnOnce(&mut [f64]) -> R,
) -> R {
    transform.with_scratch(length, work)
}

/// The length of the scratch space that a call takes.
pub fn scratch_len(transform: &Transform, channels: usize) -> usize {
    transform.scratch_len(channels)
}

/// Whether applying all of `transforms` is so little work that a second thread would not help. That
/// needs bases whose transforms take linear time.
pub fn is_quick<'a>(transforms: impl Iterator<Item = &'a Transform>, channels: usize) -> bool {
    let mut work = 0;
    for transform in transforms {
        let Engine::Bands(bands) = transform.recipe().engine() else { return false };
        match facts_of(bands.basis) {
            Some(facts) if !facts.is_dense => {
                work += facts.work_per_value * transform.vertex_count()
            }
            _ => return false,
        }
    }
    threads::useful_count(work.saturating_mul(channels)) == 1
}

/// Checks that `transform` would take the coefficients of `other`.
///
/// # Errors
/// Returns [`Error::OtherTransform`] if it would not.
pub fn check_inverts(transform: &Transform, other: &Transform) -> Result<(), Error> {
    let is_alike = transform.bands().eq(other.bands()) && transform.domain() == other.domain();
    (is_alike && transform.origin()? == other.origin()?).then_some(()).ok_or(Error::OtherTransform)
}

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
