//! The tests of the transforms and their uses. They are one program, which builds faster than many.

mod allocation;
mod applications;
mod cancellation;
mod estimates;
mod extremes;
mod filters;
mod gaps;
mod golden;
mod theorems;
mod vertex;
mod weights;

use fgt_transform::chain::derive_seed;

/// Standard normal values, by Box–Muller.
fn noise(len: usize, seed: u64) -> Vec<f64> {
    let uniform = |index: u64| (derive_seed(seed, index) as f64 + 1.0) / u64::MAX as f64;
    (0..len as u64)
        .map(|index| {
            (-2.0 * uniform(2 * index).ln()).sqrt()
                * (std::f64::consts::TAU * uniform(2 * index + 1)).cos()
        })
        .collect()
}

/// Summed in pairs, so that the test's own rounding stays far below the tolerance.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    match a.len() / 2 {
        ..8 => a.iter().zip(b).map(|(a, b)| a * b).sum(),
        half => dot(&a[..half], &b[..half]) + dot(&a[half..], &b[half..]),
    }
}

/// ‖found − expected‖ / ‖expected‖.
fn relative_error(found: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(found.len(), expected.len());
    let difference: Vec<f64> = found.iter().zip(expected).map(|(a, b)| a - b).collect();
    (dot(&difference, &difference) / dot(expected, expected).max(f64::MIN_POSITIVE)).sqrt()
}
