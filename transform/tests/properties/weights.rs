//! Filling gaps on graphs whose weights span many orders of magnitude.

use crate::gaps::{STEPS, half_hidden, noisy, places, wave};
use crate::{noise, relative_error};
use fgt_transform::*;

/// ln(eᵃ + eᵇ).
fn log_sum(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low < high - 40.0 || low == f64::NEG_INFINITY {
        high
    } else {
        high + (low - high).exp().ln_1p()
    }
}

/// Dense elimination that never subtracts, so that every weight keeps its digits. It works in
/// logarithms, so that none underflows. A gap that no value reaches stays NaN.
fn eliminated(graph: &Graph, given: &[f64]) -> Vec<f64> {
    const NO_EDGE: f64 = f64::NEG_INFINITY;
    let size = given.len();
    let mut logs = vec![vec![NO_EDGE; size]; size];
    for (from, to, weight) in graph.edges() {
        (logs[from][to], logs[to][from]) = (weight.ln(), weight.ln());
    }
    let gaps: Vec<usize> = (0..size).filter(|&vertex| given[vertex].is_nan()).collect();
    let mut steps = Vec::new();
    for (done, &gap) in gaps.iter().enumerate() {
        logs[gap][gap] = NO_EDGE;
        let total = logs[gap].iter().copied().fold(NO_EDGE, log_sum);
        let edges = logs[gap].iter().enumerate().filter(|edge| *edge.1 > NO_EDGE);
        let shares: Vec<(usize, f64)> = edges.map(|(other, log)| (other, log - total)).collect();
        for &later in &gaps[done + 1..] {
            let tie = std::mem::replace(&mut logs[later][gap], NO_EDGE);
            if tie > NO_EDGE {
                for &(other, share) in &shares {
                    logs[later][other] = log_sum(logs[later][other], tie + share);
                }
            }
        }
        steps.push((gap, shares));
    }
    let mut values = given.to_vec();
    for (gap, shares) in steps.into_iter().rev().filter(|step| !step.1.is_empty()) {
        values[gap] = shares.iter().map(|&(other, share)| share.exp() * values[other]).sum();
    }
    values
}

fn assert_fills_as_elimination(graph: &Graph, given: &[f64], case: &str) {
    let filled = Filler::default().fill(graph, given, 1, 0).expect(case).signal;
    for (found, exact) in filled.iter().zip(eliminated(graph, given)) {
        assert!(exact.is_nan() || (found - exact).abs() < 1e-8, "{case}: {found}, not {exact}");
    }
}

/// Values from 0 to 1.
fn uniform(len: usize, seed: u64) -> Vec<f64> {
    (0..len as u64).map(|index| chain::derive_seed(seed, index) as f64 / u64::MAX as f64).collect()
}

/// A graph in which each vertex chooses three neighbours at random.
fn random_graph(vertices: usize, seed: u64) -> Graph {
    let ends = uniform(3 * vertices, seed).into_iter().map(|end| (end * vertices as f64) as usize);
    Graph::from_edges(vertices, ends.enumerate().map(|(edge, end)| (edge / 3, end, 1.0))).unwrap()
}

const WEIGHT_LAWS: [&str; 6] = ["uniform", "two", "log-normal", "graded", "gaussian", "one heavy"];

/// The edges of `shape`, with weights from 10^−`orders` to 10^`orders` that follow a `law`.
fn with_weights(shape: &Graph, law: &str, orders: f64, seed: u64) -> Graph {
    let count = shape.edges().count();
    let (draws, normal) = (uniform(count, seed), noise(count, seed));
    let positions = uniform(shape.vertex_count(), seed);
    let edges = shape.edges().enumerate().map(|(edge, (from, to, _))| {
        let exponent: f64 = match law {
            "uniform" => 2.0 * draws[edge] - 1.0,
            "two" => (draws[edge] - 0.6).signum(),
            "log-normal" => normal[edge] / 4.0,
            "graded" => 1.0 - 2.0 * from as f64 / positions.len() as f64,
            "gaussian" => -(positions[from] - positions[to]).powi(2),
            _ => f64::from(edge == count / 2),
        };
        (from, to, 10f64.powf(orders * exponent.clamp(-1.0, 1.0)))
    });
    Graph::from_edges(shape.vertex_count(), edges).unwrap()
}

/// Random values at the first vertex and at this `share` of the others.
fn readings(vertices: usize, share: f64, seed: u64) -> Vec<f64> {
    let mut values = noise(vertices, seed);
    for (value, draw) in values[1..].iter_mut().zip(uniform(vertices, !seed)) {
        if draw > share {
            *value = f64::NAN;
        }
    }
    values
}

#[test]
fn weights_of_any_size_give_the_values_of_exact_elimination() {
    // The mildest weights go to multigrid, which has several levels at the larger sizes.
    for (vertices, seeds) in [(9, 0..20), (49, 20..24), (256, 24..25)] {
        for seed in seeds {
            let grid = "grid".parse::<GraphFamily>().unwrap().generate(vertices, 0).unwrap().graph;
            for shape in [grid, places(vertices).0, random_graph(vertices, seed)] {
                for law in WEIGHT_LAWS {
                    for orders in [1.0, 3.0, 8.0, 30.0, 300.0] {
                        let graph = with_weights(&shape, law, orders, seed + 100);
                        for share in [0.03, 0.4] {
                            let case =
                                format!("{law}, {orders} orders, {share} given, seed {seed}");
                            let given = readings(vertices, share, seed + 200);
                            assert_fills_as_elimination(&graph, &given, &case);
                        }
                    }
                }
            }
        }
    }
}

#[test]
fn narrow_gaussian_weights_give_the_values_of_exact_elimination() {
    for seed in 0..30 {
        let points = noise(300, seed);
        let nearest = Graph::from_points(&points, chain::Distance::Euclidean(2), 6).unwrap();
        // The narrowest kernels reach the subnormal weights, and lose some edges altogether.
        let width = 0.3 * 0.88f64.powi(seed as i32);
        let edges = nearest.edges().map(|(from, to, _)| {
            let [x, y] = [0, 1].map(|axis| points[2 * from + axis] - points[2 * to + axis]);
            (from, to, (-(x * x + y * y) / (width * width)).exp())
        });
        let graph = Graph::from_edges(150, edges).unwrap();
        for share in [0.03, 0.4] {
            let case = format!("width {width}, {share} given");
            assert_fills_as_elimination(&graph, &readings(150, share, seed + 100), &case);
        }
    }
}

/// Fills and denoises `given`, alone and as a series that stays the same, to `expected`.
fn assert_every_method_gives(graph: &Graph, given: &[f64], expected: &[f64]) {
    for (time, steps) in [(false, 1), (true, 8)] {
        let signal: Vec<f64> = given.iter().flat_map(|&value| vec![value; steps]).collect();
        let expected: Vec<f64> = expected.iter().flat_map(|&value| vec![value; steps]).collect();
        let filled = Filler::default().time(time).fill(graph, &signal, steps, 0).unwrap();
        let denoiser = Denoiser::default().time(time);
        let estimated = denoiser.denoise(graph, &signal, steps, 0).unwrap();
        assert!(estimated.signal.iter().all(|value| value.is_finite()));
        let denoised = denoiser.sigma(0.0).denoise(graph, &signal, steps, 0).unwrap();
        for found in [filled.signal, denoised.signal] {
            assert!(relative_error(&found, &expected) < 1e-10, "{time}: {found:?}");
        }
    }
}

#[test]
fn a_product_of_weights_may_underflow() {
    let edges = [
        (0, 3, 1e-6),
        (0, 6, 1e-288),
        (1, 5, 1e-7),
        (2, 5, 1e-4),
        (2, 6, 1e-152),
        (4, 5, 1e-40),
        (4, 6, 1e-78),
    ];
    let mut given = [f64::NAN; 7];
    (given[1], given[3]) = (21.0, 21.0);
    assert_every_method_gives(&Graph::from_edges(7, edges).unwrap(), &given, &[21.0; 7]);
}

#[test]
fn a_ratio_of_weights_may_underflow() {
    let graph = Graph::from_edges(4, [(0, 1, 1e-200), (0, 2, 1e-150), (2, 3, 1e200)]).unwrap();
    let given = [f64::NAN, 0.0, f64::NAN, 100.0];
    assert_every_method_gives(&graph, &given, &[100.0, 0.0, 100.0, 100.0]);
    assert_fills_as_elimination(&graph, &given, "a path");
}

#[test]
fn subnormal_weights_are_refused_only_beside_the_very_largest() {
    let fill = |heavy: f64| {
        let graph = Graph::from_edges(3, [(0, 1, 5e-324), (1, 2, 15e-324), (0, 2, heavy)]).unwrap();
        Filler::default().fill(&graph, &[0.0, f64::NAN, 4.0], 1, 0)
    };
    assert!((fill(1e280).unwrap().signal[1] - 3.0).abs() < 1e-12);
    assert!(matches!(fill(1e300), Err(Error::Chain(chain::Error::Interpolation))));
}

#[test]
fn time_steps_and_noise_may_come_with_weights_of_any_size() {
    let (shape, points) = places(100);
    let clean = wave(&points);
    let given = half_hidden(&noisy(&clean, 0.1));
    for law in WEIGHT_LAWS {
        let graph = with_weights(&shape, law, 300.0, 1);
        let filled = Filler::default().time(true).fill(&graph, &given, STEPS, 0).unwrap();
        assert!(filled.validation_rmse.unwrap() < 0.5, "{law}: {:?}", filled.validation_rmse);
        assert!(relative_error(&filled.signal, &clean) < 0.2, "{law}");
        for time in [false, true] {
            let denoised = Denoiser::default().time(time).denoise(&graph, &given, STEPS, 0);
            let error = relative_error(&denoised.unwrap().signal, &clean);
            assert!(error < 0.5, "{law}, {time}: {error}");
        }
    }
}

#[test]
fn large_graphs_with_uneven_weights_are_filled_with_their_neighbours_means() {
    let grid = "grid".parse::<GraphFamily>().unwrap().generate(4900, 0).unwrap().graph;
    for shape in [grid, random_graph(4900, 0)] {
        let given = readings(4900, 0.005, 2);
        for (law, orders) in [
            ("one heavy", 7.0),
            ("two", 7.5),
            ("log-normal", 7.0),
            ("uniform", 300.0),
            ("graded", 300.0),
        ] {
            let graph = with_weights(&shape, law, orders, 1);
            let filled = Filler::default().fill(&graph, &given, 1, 0).unwrap().signal;
            for vertex in (0..4900).filter(|&vertex| given[vertex].is_nan()) {
                let degree = graph.degrees()[vertex];
                let terms = graph.neighbours(vertex).map(|edge| edge.1 / degree * filled[edge.0]);
                assert!((terms.sum::<f64>() - filled[vertex]).abs() < 1e-8, "{law}");
            }
        }
    }
}

#[test]
fn dead_outposts_get_the_values_of_exact_elimination() {
    let mut least_weight: f64 = 1.0;
    for seed in 0..40 {
        // A town with gaps, and groups of dead sensors ever farther out, each too small to keep to itself.
        let random = noise(1000, seed);
        let mut points = random[..600].to_vec();
        for (group, random) in random[600..].chunks(20).take(1 + seed as usize % 6).enumerate() {
            let distance = 3.0 + (0.5 + 0.05 * seed as f64) * group as f64 + 0.1 * seed as f64;
            let spread = 0.02 + 0.3 * random[19].abs();
            for pair in random[..10].chunks(2) {
                points.extend([distance + spread * pair[0], spread * pair[1]]);
            }
        }
        let graph = Graph::from_points(&points, chain::Distance::Euclidean(2), 8).unwrap();
        least_weight = graph.edges().map(|edge| edge.2).fold(least_weight, f64::min);
        let height = |(vertex, point): (usize, &[f64])| {
            if vertex < 300 && vertex % 3 > 0 { point[0] + point[1].sin() } else { f64::NAN }
        };
        let given: Vec<f64> = points.chunks(2).enumerate().map(height).collect();
        assert_fills_as_elimination(&graph, &given, &format!("seed {seed}"));
    }
    assert!(least_weight < 1e-30);
}

#[test]
fn a_large_dead_region_may_hang_on_weights_of_any_size() {
    let grid = "grid".parse::<GraphFamily>().unwrap().generate(2500, 0).unwrap().graph;
    for tie in [1e-5, 1e-9, 1e-17, 1e-100] {
        // The region is nearly constant, so it gets the ties' weighted mean.
        let ties = [(0, 2500, tie), (2499, 2501, 3.0 * tie)];
        let graph = Graph::from_edges(2502, grid.edges().chain(ties)).unwrap();
        let given = [vec![f64::NAN; 2500], vec![0.0, 4.0]].concat();
        let filled = Filler::default().fill(&graph, &given, 1, 0).unwrap().signal;
        assert!(
            filled[..2500].iter().all(|value| (value - 3.0).abs() < 1e-8 + 20.0 * tie),
            "{tie}"
        );
    }
}

#[test]
fn a_long_path_with_very_uneven_weights_is_filled_by_its_resistances() {
    let weight = |end: usize| 1.5f64.powi((end % 30) as i32);
    let graph = Graph::from_edges(6000, (1..6000).map(|end| (end - 1, end, weight(end)))).unwrap();
    let mut given = vec![f64::NAN; 6000];
    (given[0], given[5999]) = (0.0, 1.0);
    let filled = Filler::default().fill(&graph, &given, 1, 0).unwrap().signal;
    let resistance = |to: usize| (1..=to).map(|end| 1.0 / weight(end)).sum::<f64>();
    for vertex in [1, 2345, 5000] {
        assert!((filled[vertex] - resistance(vertex) / resistance(5999)).abs() < 1e-8);
    }
}
