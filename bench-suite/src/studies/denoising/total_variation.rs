//! Graph total variation: the x that minimises ½‖x − y‖² + λ·Σ w·|x(i) − x(j)|. Here y is the noisy
//! signal, and the sum is over the edges (i, j) with their weights w.
//!
//! It is found by accelerated projected gradient steps on the dual problem. That problem has one
//! variable for each edge, a *flow* of magnitude at most λ·w, and x is y minus the net flow out of
//! each vertex.

use fgt_transform::Graph;

use super::methods::minimise;
use crate::studies::signals::{norm, relative_error};

const MAX_ITERATIONS: usize = 2000;
/// The duality gap is checked at this interval.
const CHECKED_EVERY: usize = 20;
/// The gap bounds ½‖x − exact‖², and must fall to this share of ½‖x − y‖².
const TOLERANCE: f64 = 1e-3;
/// λ times the mean degree, over the noise's deviation, is sought between these powers of ten.
const LOG_RANGE: (f64, f64) = (-1.5, 1.5);

struct Edge {
    ends: [usize; 2],
    weight: f64,
    /// The gradient's step size: 1 over the sum of the two ends' numbers of edges, which is small
    /// enough to converge on any graph.
    step: f64,
}

pub(super) struct TotalVariation {
    edges: Vec<Edge>,
    mean_degree: f64,
}

impl TotalVariation {
    pub(super) fn new(graph: &Graph) -> Self {
        let counts: Vec<usize> =
            (0..graph.vertex_count()).map(|vertex| graph.neighbours(vertex).count()).collect();
        let edge = |(from, to, weight): (usize, usize, f64)| Edge {
            ends: [from, to],
            weight,
            step: 1.0 / (counts[from] + counts[to]) as f64,
        };
        let edges = graph.edges().filter(|edge| edge.0 != edge.1).map(edge).collect();
        Self { edges, mean_degree: (graph.volume() / counts.len() as f64).max(1e-300) }
    }

    pub(super) fn smooth(&self, lambda: f64, noisy: &[f64]) -> Vec<f64> {
        self.solve(lambda, noisy, &mut vec![0.0; self.edges.len()])
    }

    /// The λ whose result comes closest to `clean`.
    pub(super) fn best_parameter(&self, noisy: &[f64], clean: &[f64]) -> f64 {
        let sigma = relative_error(noisy, clean) * norm(clean) / (clean.len() as f64).sqrt();
        let lambda = |power: f64| 10f64.powf(power) * sigma / self.mean_degree;
        // Each solve starts from the flows of the one before.
        let mut flows = vec![0.0; self.edges.len()];
        lambda(minimise(LOG_RANGE, |power| {
            relative_error(&self.solve(lambda(power), noisy, &mut flows), clean)
        }))
    }

    fn solve(&self, lambda: f64, noisy: &[f64], flows: &mut [f64]) -> Vec<f64> {
        let mut signal = noisy.to_vec();
        // The flows extrapolated by the momentum, which is where the gradient is taken.
        let mut ahead = flows.to_vec();
        for iteration in 1..=MAX_ITERATIONS {
            self.subtract_flows(noisy, &ahead, &mut signal);
            let momentum = (iteration - 1) as f64 / (iteration + 2) as f64;
            for ((edge, flow), ahead) in self.edges.iter().zip(&mut *flows).zip(&mut ahead) {
                let limit = lambda * edge.weight;
                let next = (*ahead + edge.step * (signal[edge.ends[0]] - signal[edge.ends[1]]))
                    .min(limit)
                    .max(-limit);
                *ahead = next + momentum * (next - *flow);
                *flow = next;
            }
            if iteration % CHECKED_EVERY == 0 {
                self.subtract_flows(noisy, flows, &mut signal);
                let removed: f64 =
                    signal.iter().zip(noisy).map(|(value, given)| (value - given).powi(2)).sum();
                if self.duality_gap(lambda, flows, &signal) <= TOLERANCE * removed / 2.0 {
                    break;
                }
            }
        }
        signal
    }

    /// Sets `signal` to `noisy` minus the net flow out of each vertex.
    fn subtract_flows(&self, noisy: &[f64], flows: &[f64], signal: &mut [f64]) {
        signal.copy_from_slice(noisy);
        for (edge, flow) in self.edges.iter().zip(flows) {
            signal[edge.ends[0]] -= flow;
            signal[edge.ends[1]] += flow;
        }
    }

    fn duality_gap(&self, lambda: f64, flows: &[f64], signal: &[f64]) -> f64 {
        let of_edge = |(edge, flow): (&Edge, &f64)| {
            let difference = signal[edge.ends[0]] - signal[edge.ends[1]];
            lambda * edge.weight * difference.abs() - flow * difference
        };
        self.edges.iter().zip(flows).map(of_edge).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::{Graph, TotalVariation};

    #[test]
    fn a_jump_on_a_path_is_worked_out() {
        // Each plateau stays flat, and moves towards the other by λ·w over its length.
        let graph = Graph::from_edges(5, (0..4).map(|vertex| (vertex, vertex + 1, 2.0))).unwrap();
        let baseline = TotalVariation::new(&graph);
        let (noisy, expected) = ([0.0, 0.0, 0.0, 10.0, 10.0], [2.0, 2.0, 2.0, 7.0, 7.0]);
        for (found, expected) in baseline.smooth(3.0, &noisy).iter().zip(expected) {
            assert!((found - expected).abs() < 0.02, "{found}");
        }
        assert!((baseline.best_parameter(&noisy, &expected) / 3.0 - 1.0).abs() < 0.05);
    }
}
