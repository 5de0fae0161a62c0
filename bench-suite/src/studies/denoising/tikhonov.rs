//! Tikhonov smoothing: the x that minimises ‖x − y‖² + τ·xᵀLx, where y is the noisy signal and L is
//! the graph's Laplacian.

use fgt_transform::Graph;
pub(super) use fgt_transform::chain::internal::tikhonov as smooth;

use super::methods::minimise;
use crate::studies::signals::relative_error;

/// τ times the mean degree is sought between these powers of ten.
const LOG_RANGE: (f64, f64) = (-3.0, 4.0);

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
