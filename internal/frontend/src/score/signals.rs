//! The seeded signals on which chains are scored.

use fgt_transform::chain::internal::normal_values;
use fgt_transform::chain::{Cancellation, Graph, derive_seed};

const MAX_DIFFUSION_STEPS: usize = 300;

/// A kind of signal on which chains are scored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SignalKind {
    /// Diffused noise.
    Smooth,
    /// Diffused noise with a jump.
    PiecewiseSmooth,
    /// The user's own.
    Given,
}

impl SignalKind {
    /// Its name in tables and figures.
    pub fn name(self) -> &'static str {
        match self {
            Self::Smooth => "smooth",
            Self::PiecewiseSmooth => "piecewise smooth",
            Self::Given => "given",
        }
    }

    /// The name of the score that is its error.
    pub fn score(self) -> &'static str {
        match self {
            Self::Smooth => "smooth_error",
            Self::PiecewiseSmooth => "piecewise_error",
            Self::Given => "signal_error",
        }
    }

    /// The kind whose error has this name, if any has.
    pub fn of_score(score: &str) -> Option<Self> {
        let all = [Self::Smooth, Self::PiecewiseSmooth, Self::Given];
        all.into_iter().find(|kind| kind.score() == score)
    }
}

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
