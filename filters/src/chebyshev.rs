//! Chebyshev series of functions on [0, 1].

use std::f64::consts::PI;

/// The coefficients cₖ of each function's interpolant Σ cₖ Tₖ(2x − 1), of degree `nodes − 1`.
/// `functions` returns the values of all the functions at one x.
pub(crate) fn interpolate(functions: impl Fn(f64) -> Vec<f64>, nodes: usize) -> Vec<Vec<f64>> {
    // Angles are reduced as integers, which keeps high terms as accurate as low ones.
    let cosines: Vec<f64> =
        (0..4 * nodes).map(|step| (PI * step as f64 / (2 * nodes) as f64).cos()).collect();
    let samples: Vec<Vec<f64>> =
        (0..nodes).map(|node| functions((cosines[2 * node + 1] + 1.0) / 2.0)).collect();
    let coefficient = |function: usize, order: usize| {
        let terms = samples
            .iter()
            .enumerate()
            .map(|(node, values)| values[function] * cosines[order * (2 * node + 1) % (4 * nodes)]);
        terms.sum::<f64>() * if order == 0 { 1.0 } else { 2.0 } / nodes as f64
    };
    (0..samples[0].len())
        .map(|function| (0..nodes).map(|order| coefficient(function, order)).collect())
        .collect()
}

/// Coefficients below this are the rounding of the samples, not part of the function.
const NOISE: f64 = 2e-15;

/// Drops the last terms while their absolute sum, which bounds the error, is within `tolerance`.
pub(crate) fn truncate(series: &mut Vec<f64>, tolerance: f64) {
    let mut dropped = 0.0;
    while let [_, .., last] = series[..] {
        dropped += if last.abs() > NOISE { last.abs() } else { 0.0 };
        if dropped > tolerance {
            break;
        }
        series.pop();
    }
}
