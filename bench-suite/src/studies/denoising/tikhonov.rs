//! Tikhonov smoothing: the x that minimises ‖x − y‖² + τ·xᵀLx, where y is the noisy signal and L is
//! the graph's Laplacian.

use fgt_transform::Graph;

use super::search::minimise;
use crate::studies::signals::relative_error;

const MAX_ITERATIONS: usize = 1000;
const TOLERANCE: f64 = 1e-5;
/// τ times the mean degree is sought between these powers of ten.
const LOG_RANGE: (f64, f64) = (-3.0, 4.0);

/// Solves (I + τL)·x = `noisy` by conjugate gradients.
pub(super) fn smooth(graph: &Graph, tau: f64, noisy: &[f64]) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (mut solution, mut residual, mut direction) =
        (vec![0.0; noisy.len()], noisy.to_vec(), noisy.to_vec());
    let (mut energy, start) = (dot(noisy, noisy), dot(noisy, noisy));
    for _ in 0..MAX_ITERATIONS {
        if energy <= TOLERANCE * TOLERANCE * start {
            break;
        }
        let laplacian = |vertex: usize| {
            graph
                .neighbours(vertex)
                .map(|(other, weight)| weight * (direction[vertex] - direction[other]))
                .sum::<f64>()
        };
        let image: Vec<f64> =
            (0..noisy.len()).map(|vertex| direction[vertex] + tau * laplacian(vertex)).collect();
        let step = energy / dot(&direction, &image);
        solution
            .iter_mut()
            .zip(&direction)
            .for_each(|(value, direction)| *value += step * direction);
        residual.iter_mut().zip(&image).for_each(|(value, image)| *value -= step * image);
        let previous = std::mem::replace(&mut energy, dot(&residual, &residual));
        direction
            .iter_mut()
            .zip(&residual)
            .for_each(|(value, residual)| *value = residual + energy / previous * *value);
    }
    solution
}

/// The τ whose result comes closest to `clean`.
pub(super) fn best_parameter(graph: &Graph, noisy: &[f64], clean: &[f64]) -> f64 {
    let mean_degree = (graph.volume() / graph.vertex_count() as f64).max(1e-300);
    let tau = |power: f64| 10f64.powf(power) / mean_degree;
    tau(minimise(LOG_RANGE, |power| relative_error(&smooth(graph, tau(power), noisy), clean)))
}

#[cfg(test)]
mod tests {
    use super::{Graph, best_parameter, smooth};

    #[test]
    fn two_vertices_worked_out() {
        // The difference shrinks by 1 + 2τ, so τ = 2 takes (5, −5) to (1, −1).
        let graph = Graph::from_edges(2, [(0, 1, 1.0)]).unwrap();
        assert!((smooth(&graph, 2.0, &[6.0, -4.0])[0] - 2.0).abs() < 1e-9);
        assert!((best_parameter(&graph, &[5.0, -5.0], &[1.0, -1.0]) / 2.0 - 1.0).abs() < 0.05);
    }
}
