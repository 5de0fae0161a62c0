//! Harmonic interpolation: each missing value becomes the weighted mean of its neighbours' values.
//!
//! For example, the values 0, ?, ?, 3 on a path with equal weights become 0, 1, 2, 3.
//!
//! This is a linear [`System`] whose unknowns are the missing values. An edge to a given value adds
//! its weight to the diagonal, and its weight times that value to the right-hand side.

use crate::solvers::system::System;
use crate::sparse::rows::OwnedRows;
use crate::{Cancellation, Error, Graph};

/// Replaces each NaN among `values`, of which some must be finite and none infinite.
///
/// A component without any given value is filled with the mean of all given values. Returns the
/// number of vertices that were filled in this way.
///
/// # Errors
/// Returns [`Error::Interpolation`] if the solver does not converge, and [`Error::Cancelled`] if
/// the work is cancelled.
pub fn interpolate(graph: &Graph, values: &mut [f64]) -> Result<usize, Error> {
    Cancellation::check()?;
    let given = || values.iter().copied().filter(|value| !value.is_nan());
    let count = given().count() as f64;
    let mean: f64 = given().map(|value| value / count).sum();
    let low = given().reduce(f64::min).unwrap_or(0.0);
    let high = given().reduce(f64::max).unwrap_or(0.0);
    let mean = mean.clamp(low, high);
    // The system is solved for values centred and scaled to within ±1. Halving them first keeps
    // their differences from overflowing.
    let unit = (high / 2.0 - low / 2.0).max(f64::MIN_POSITIVE);
    let centred = |value: f64| (value / 2.0 - mean / 2.0) / unit;

    let components = graph.components();
    let given_counts = components.totals(values.iter().map(|value| u32::from(!value.is_nan())));
    let is_reached = |vertex: &usize| given_counts[components.labels()[*vertex] as usize] > 0;
    let gaps = (0..values.len()).filter(|&vertex| values[vertex].is_nan());
    let (unknowns, unreached): (Vec<usize>, Vec<usize>) = gaps.partition(is_reached);
    let mut places = vec![0; values.len()];
    unknowns.iter().zip(0..).for_each(|(&vertex, place)| places[vertex] = place);

    // Self-loops are skipped, since they cancel in a Laplacian.
    let edges = |vertex: usize| graph.neighbours(vertex).filter(move |edge| edge.0 != vertex);
    // The weights are scaled up as far as is safe, so that the flows along the lightest do not
    // underflow.
    let scale = (1e300 / graph.volume()).clamp(1.0, 1e300);
    let mut links = OwnedRows::with_capacity(unknowns.len(), 0);
    let mut boundary = vec![0.0; unknowns.len()];
    let mut right_side = boundary.clone();
    for (place, &vertex) in unknowns.iter().enumerate() {
        for (other, weight) in edges(vertex) {
            let weight = scale * weight;
            if values[other].is_nan() {
                links.push(places[other], weight);
            } else {
                boundary[place] += weight;
                right_side[place] += weight * centred(values[other]);
            }
        }
        links.end_row();
    }
    let solution = System { links, boundary, right_side }.solve()?;
    for (vertex, value) in unknowns.into_iter().zip(solution) {
        values[vertex] = (2.0 * (mean / 2.0 + value * unit)).clamp(low, high);
    }
    unreached.iter().for_each(|&vertex| values[vertex] = mean);
    Ok(unreached.len())
}
