//! Test signals, and the distances between them.

use anyhow::{Result, ensure};
use fgt_drawing::limits::range;
use fgt_runtime::largest;
pub(super) use fgt_transform::chain::internal::normal_values as noise;

/// A relative error beyond this is a fault, not rounding.
pub(super) const ROUNDING_LIMIT: f64 = 1e-11;

pub(super) fn norm(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>().sqrt()
}

/// ‖found − expected‖ / ‖expected‖.
pub(super) fn relative_error(found: &[f64], expected: &[f64]) -> f64 {
    let unit = largest(expected);
    let squares = |(sum, total): (f64, f64), (found, expected): (&f64, &f64)| {
        (sum + ((found - expected) / unit).powi(2), total + (expected / unit).powi(2))
    };
    let (error, total) = found.iter().zip(expected).fold((0.0, 0.0), squares);
    (error / total.max(f64::MIN_POSITIVE)).sqrt()
}

/// The relative error of `rebuilt`. Returns an error if that is too large to be rounding.
pub(super) fn check_round_trip(rebuilt: &[f64], signal: &[f64]) -> Result<f64> {
    let error = relative_error(rebuilt, signal);
    ensure!(
        error <= ROUNDING_LIMIT,
        "a transform and its inverse did not rebuild the signal: the relative error is \
         {error:e}, on {} values",
        signal.len()
    );
    Ok(error)
}

/// Three test signals that are functions of the vertices' coordinates, with their names: smooth,
/// piecewise smooth and piecewise constant.
pub(super) fn from_coordinates(points: &[[f64; 2]]) -> [(&'static str, Vec<f64>); 3] {
    let ranges = [0, 1].map(|axis| range(points.iter().map(|point| point[axis])));
    let scaled = |value: f64, [low, high]: [f64; 2]| (value - low) / (high - low);
    let sample = |signal: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|&[x, y]| signal(scaled(x, ranges[0]), scaled(y, ranges[1]))).collect()
    };
    let wave = |x: f64, y: f64| (4.0 * x).sin() * (3.0 * y).cos() + 0.5 * y;
    let disc = |x: f64, y: f64| f64::from((x - 0.42).hypot(y - 0.33) < 0.19);
    let north = |x: f64, y: f64| f64::from(y > 0.55 + 0.3 * x);
    [
        ("smooth", sample(&wave)),
        ("piecewise smooth", sample(&|x, y| wave(x, y) - 1.5 * disc(x, y) + north(x, y))),
        ("piecewise constant", sample(&|x, y| 1.0 - 2.0 * disc(x, y) - north(x, y))),
    ]
}
