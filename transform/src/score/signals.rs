//! The seeded signals on which chains are scored.

use fgt_chain::internal::normal_values;
use fgt_chain::{Cancellation, Graph, derive_seed};

const MAX_DIFFUSION_STEPS: usize = 300;

/// Noise diffused by a lazy random walk, with a mean square of 1 and no mean on any component.
pub(super) fn smooth(graph: &Graph, seed: u64) -> Vec<f64> {
    let size = graph.vertex_count();
    let degrees = graph.degrees();
    let components = graph.components();
    let sizes = components.sizes();
    let mut values = normal_values(size, seed);
    let steps = (size / 10).clamp(1, MAX_DIFFUSION_STEPS);
    for _ in (0..steps).take_while(|_| Cancellation::check().is_ok()) {
        let step = |vertex: usize| {
            let share = |(other, weight): (usize, f64)| weight / degrees[vertex] * values[other];
            values[vertex] + graph.neighbours(vertex).map(share).sum::<f64>()
        };
        values = (0..size).map(step).collect();
        let sums = components.totals(values.iter().copied());
        for (value, &component) in values.iter_mut().zip(components.labels()) {
            *value -= sums[component as usize] / sizes[component as usize] as f64;
        }
        let squares: f64 = values.iter().map(|value| value * value).sum();
        let scale = (size as f64).sqrt() / squares.sqrt().max(1e-100);
        values.iter_mut().for_each(|value| *value *= scale);
    }
    values
}

/// A smooth signal with a jump of 2 where another changes sign.
pub(super) fn piecewise_smooth(graph: &Graph, seed: u64) -> Vec<f64> {
    let sides = smooth(graph, derive_seed(seed, 1));
    let values = smooth(graph, derive_seed(seed, 2));
    values.into_iter().zip(sides).map(|(value, side)| 0.5 * value + side.signum()).collect()
}
