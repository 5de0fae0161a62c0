//! Tightness, adjointness and the identities between operators.

use std::sync::Arc;

use crate::{dot, noise, relative_error};
use fgt_transform::basis::Eigenbasis;
use fgt_transform::*;
use proptest::prelude::*;

fn graph(family: &str, vertices: usize) -> Graph {
    family.parse::<GraphFamily>().unwrap().generate(vertices, 1).unwrap().graph
}

fn chain(vertices: usize) -> Chain {
    Chain::build(&graph("geometric", vertices), &Matching::default(), &Coarsening::default(), 0)
        .unwrap()
}

/// Round trip, Parseval and adjointness, with NaN in every buffer that should be overwritten.
fn assert_tight(transform: &Transform, channels: usize, tolerance: f64) {
    let (lower, upper) = transform.frame_bounds();
    assert!(1.0 - lower < tolerance && upper - 1.0 < tolerance);
    let signal = noise(transform.vertex_count() * channels, 1);
    let mut coefficients = transform.zeros(channels).unwrap();
    let mut scratch = transform.scratch(channels);
    let mut rebuilt = vec![f64::NAN; signal.len()];
    coefficients.values_mut().fill(f64::NAN);
    scratch.fill(f64::NAN);
    transform.decompose_into(&signal, &mut coefficients, &mut scratch).unwrap();
    scratch.fill(f64::NAN);
    transform.reconstruct_into(&coefficients, &mut rebuilt, &mut scratch).unwrap();
    assert!(relative_error(&rebuilt, &signal) < tolerance);
    assert!(
        (dot(coefficients.values(), coefficients.values()) / dot(&signal, &signal) - 1.0).abs()
            < tolerance
    );

    let mut other = coefficients.clone();
    other.values_mut().copy_from_slice(&noise(coefficients.values().len(), 2));
    let gap = dot(coefficients.values(), other.values())
        - dot(&signal, &transform.reconstruct(&other).unwrap());
    assert!(
        gap.abs() < 1e-13 * (dot(&signal, &signal) * dot(other.values(), other.values())).sqrt()
    );

    let narrow: Vec<f32> = signal.iter().map(|&value| value as f32).collect();
    let rebuilt = transform.reconstruct(&transform.decompose(&narrow, channels).unwrap()).unwrap();
    assert!(
        relative_error(&rebuilt.into_iter().map(f64::from).collect::<Vec<_>>(), &signal) < 1e-6
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn decimated_frames_are_tight(
        vertices in prop_oneof![1..3usize, 1..100usize, 1..9000usize],
        shares in prop::collection::vec(prop::sample::select(vec![0.0, 0.1, 0.4, 0.9, 1.0]), 0..6),
        (passes, channels, stop) in (1..6usize, 1..4usize, 0..3usize),
    ) {
        let sizes = shares.iter().scan(vertices, |size, share| { *size = ((*size as f64 * share) as usize).max(1); Some(*size) });
        let chain = Chain::build(&graph("preferential", vertices), &Matching::default(), &Coarsening::sizes(sizes.collect::<Vec<_>>()), 0).unwrap();
        for kind in BasisKind::ALL.iter().filter(|kind| vertices < 100 || !kind.is_dense()) {
            let basis = kind.build(&chain).unwrap();
            for (bank, domain) in [(Bank::paper(passes), Domain::Vertex), (Bank::paper(passes), Domain::Spectral), (Bank::authors(passes.min(3)), Domain::Vertex)] {
                let transform = Transform::with_filters(basis.clone(), &bank.sample(&chain.sizes()).unwrap(), stop.min(chain.finest()));
                assert_tight(&transform.unwrap().in_domain(domain).unwrap(), channels, 1e-13);
            }
        }
    }

    #[test]
    fn undecimated_frames_are_tight(vertices in 1..80usize, passes in 1..4usize, scales in 1..6usize, channels in 1..4usize) {
        let chain = chain(vertices);
        let graph = chain.graph(chain.finest());
        let spline = Dyadic::spline(passes, scales).unwrap();
        let limited = Dyadic::band_limited(passes, scales).unwrap();
        assert_tight(&Transform::undecimated_chebyshev(graph, &spline, Accuracy::default()).unwrap(), channels, 1e-10);
        for transform in [Transform::undecimated_exact(graph, &spline), Transform::undecimated_exact(graph, &limited), Transform::undecimated(Arc::new(Haar::new(&chain)), &limited)] {
            assert_tight(&transform.unwrap(), channels, 1e-13);
        }
    }
}

#[test]
fn one_cluster_of_100_000_is_tight() {
    let chain = Chain::from_parents(&graph("grid", 100_000), vec![vec![0; 100_000]]).unwrap();
    for domain in [Domain::Vertex, Domain::Spectral] {
        assert_tight(
            &Transform::haar(&chain, &Bank::default()).unwrap().in_domain(domain).unwrap(),
            1,
            1e-13,
        );
    }
}

#[test]
fn threads_do_not_change_the_coefficients() {
    let chain = chain(100_000);
    let chebyshev = Transform::undecimated_chebyshev(
        chain.graph(chain.finest()),
        &Dyadic::spline(1, 1).unwrap(),
        Accuracy::default(),
    );
    let haar = Transform::haar(&chain, &Bank::default()).unwrap();
    let signal = noise(300_000, 0);
    for transform in [haar.clone().in_domain(Domain::Spectral).unwrap(), haar, chebyshev.unwrap()] {
        assert_tight(&transform, 3, 1e-10);
        let run = |threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let coefficients = transform.decompose(&signal, 3).unwrap();
                (transform.reconstruct(&coefficients).unwrap(), coefficients)
            })
        };
        assert!(run(1) == run(3));
    }
}

#[test]
fn chebyshev_agrees_with_the_exact_form_to_its_tolerance() {
    for graph in [
        graph("preferential", 150),
        graph("grid", 100),
        Graph::from_edges(3, [(0, 0, 1e12), (0, 1, 1.0)]).unwrap(),
    ] {
        assert!(
            Eigenbasis::new(&graph)
                .unwrap()
                .values()
                .iter()
                .all(|&value| value <= eigenvalue_bound(&graph) * (1.0 + 1e-14))
        );
        let dyadic = Dyadic::spline(2, 4).unwrap();
        let signal = noise(graph.vertex_count(), 3);
        let exact =
            Transform::undecimated_exact(&graph, &dyadic).unwrap().decompose(&signal, 1).unwrap();
        for tolerance in [1e-3, 1e-8, 1e-12] {
            let found =
                Transform::undecimated_chebyshev(&graph, &dyadic, Accuracy::Tolerance(tolerance))
                    .unwrap()
                    .decompose(&signal, 1)
                    .unwrap();
            for ((_, found), (_, exact)) in found.bands().zip(exact.bands()) {
                assert!(
                    relative_error(found, exact) * dot(exact, exact).sqrt()
                        <= tolerance * dot(&signal, &signal).sqrt()
                );
            }
        }
    }
}

#[test]
fn scattered_vertex_numbers_do_not_change_the_polynomials() {
    // Degree 1 is a + b·L, which is easy to check on a graph large enough to be renumbered.
    let graph = graph("geometric:order=shuffled", 140_000);
    let dyadic = Dyadic::spline(1, 1).unwrap();
    let series = dyadic.chebyshev_of_degree(1).unwrap();
    let bound = eigenvalue_bound(&graph);
    let signal = noise(280_000, 1);
    let expected = |index: usize| {
        let flow: f64 = graph
            .neighbours(index / 2)
            .map(|(other, weight)| weight * (signal[index] - signal[2 * other + index % 2]))
            .sum();
        series[0][0] * signal[index] + series[0][1] * (2.0 * flow / bound - signal[index])
    };
    let found = Transform::undecimated_chebyshev(&graph, &dyadic, Accuracy::Degree(1))
        .unwrap()
        .decompose(&signal, 2)
        .unwrap();
    assert!(
        relative_error(
            found.band(Band::Low { level: 0 }).unwrap(),
            &(0..280_000).map(expected).collect::<Vec<_>>()
        ) < 1e-14
    );
    assert_tight(
        &Transform::undecimated_chebyshev(&graph, &dyadic, Accuracy::default()).unwrap(),
        1,
        1e-10,
    );
}

#[test]
fn composed_operators_give_the_fast_transform() {
    let chain = chain(120);
    let filters = Bank::paper(2).high_passes([3, 1, 2]).sample(&chain.sizes()).unwrap();
    for basis in BasisKind::ALL.iter().map(|kind| kind.build(&chain).unwrap()) {
        let signal = noise(240, 4);
        let fast = Transform::with_filters(basis.clone(), &filters, 0)
            .unwrap()
            .decompose(&signal, 2)
            .unwrap();
        let convolve = |level, mask: &[f64], values: &[f64]| {
            operators::convolve(&*basis, level, mask, values, 2).unwrap()
        };
        let mut finer = signal.clone();
        for level in (1..=chain.finest()).rev() {
            let masks = filters.masks(level);
            let coarser =
                operators::downsample(&*basis, level, &convolve(level, &masks.low, &finer), 2)
                    .unwrap();
            let mut rebuilt = convolve(
                level,
                &masks.low,
                &operators::upsample(&*basis, level - 1, &coarser, 2).unwrap(),
            );
            for (mask, pass) in masks.high.iter().zip(1..) {
                let details = fast.band(Band::High { level: level - 1, pass }).unwrap();
                assert!(
                    convolve(level, mask, &finer)
                        .iter()
                        .zip(details)
                        .all(|(a, b)| (a - b).abs() < 1e-13)
                );
                rebuilt
                    .iter_mut()
                    .zip(convolve(level, mask, details))
                    .for_each(|(sum, value)| *sum += value);
            }
            assert!(relative_error(&rebuilt, &finer) < 1e-13);
            let pooling = Pooling::new(&chain, basis.clone(), &filters, level - 1).unwrap();
            assert!(relative_error(&pooling.pool(&signal, 2).unwrap(), &coarser) < 1e-13);
            assert!(
                (dot(&pooling.unpool(&coarser, 2).unwrap(), &signal) / dot(&coarser, &coarser)
                    - 1.0)
                    .abs()
                    < 1e-13
            );
            finer = coarser;
        }
        assert!(relative_error(&finer, fast.band(Band::Low { level: 0 }).unwrap()) < 1e-13);
    }
}

#[test]
fn norms_are_those_of_the_framelets_and_components_add_up() {
    let chain = chain(70);
    let mut transforms: Vec<_> = BasisKind::ALL
        .iter()
        .map(|kind| Transform::decimated(kind.build(&chain).unwrap(), &Bank::default()).unwrap())
        .collect();
    transforms.push(transforms[0].clone().in_domain(Domain::Spectral).unwrap());
    transforms.push(
        Transform::undecimated_chebyshev(
            chain.graph(chain.finest()),
            &Dyadic::spline(1, 2).unwrap(),
            Accuracy::default(),
        )
        .unwrap(),
    );
    for transform in transforms {
        let signal = noise(70, 5);
        let mut sum = vec![0.0; 70];
        let coefficients = transform.decompose(&signal, 1).unwrap();
        for (band, norms) in transform.norms().unwrap().bands() {
            for (node, norm) in norms.iter().enumerate() {
                let framelet = transform.framelet(band, node).unwrap();
                assert!((dot(&framelet, &framelet) - norm * norm).abs() < 1e-13);
            }
            sum.iter_mut()
                .zip(transform.component(&coefficients, band).unwrap())
                .for_each(|(sum, value)| *sum += value);
        }
        assert!(relative_error(&sum, &signal) < 1e-11);
    }
}

#[test]
fn the_collapsed_convolution_is_decompose_multiply_reconstruct() {
    let transform =
        Transform::haar(&chain(200), &Bank::paper(3)).unwrap().in_domain(Domain::Spectral).unwrap();
    let convolution = Convolution::new(&transform).unwrap();
    let signal = noise(600, 1);
    let kernel = noise(200, 2);
    let long_way = |gains: &[f64]| {
        let mut coefficients = transform.decompose(&signal, 3).unwrap();
        coefficients
            .values_mut()
            .iter_mut()
            .enumerate()
            .for_each(|(index, value)| *value *= gains[index / 3]);
        transform.reconstruct(&coefficients).unwrap()
    };
    let gains = noise(transform.coefficient_count(), 3);
    assert!(
        relative_error(&convolution.apply(&gains, &signal, 3).unwrap(), &long_way(&gains)) < 1e-13
    );
    let of_kernel = long_way(transform.decompose(&kernel, 1).unwrap().values());
    assert!(
        relative_error(&convolution.of_signals(&kernel, &signal, 3).unwrap(), &of_kernel) < 1e-13
    );
}

#[test]
fn gradients_match_finite_differences() {
    let transform = Transform::haar(&chain(60), &Bank::paper(3)).unwrap();
    let convolution = Convolution::new(&transform).unwrap();
    let arguments = [noise(transform.coefficient_count(), 1), noise(120, 2)];
    let upstream = noise(120, 3);
    let gradients = convolution.gradients(&arguments[0], &arguments[1], &upstream, 2).unwrap();
    for (which, gradient) in [gradients.gains, gradients.signal].into_iter().enumerate() {
        for (index, slope) in gradient.into_iter().enumerate() {
            let loss = |step: f64| {
                let mut moved = arguments.clone();
                moved[which][index] += step;
                dot(&convolution.apply(&moved[0], &moved[1], 2).unwrap(), &upstream)
            };
            assert!(((loss(0.01) - loss(-0.01)) / 0.02 - slope).abs() < 1e-10);
        }
    }
}

#[test]
fn coefficients_of_another_transform_are_refused() {
    let transform = Transform::haar(&chain(30), &Bank::default()).unwrap();
    let coefficients = transform.decompose(&noise(30, 0), 1).unwrap();
    for other in
        [Transform::haar(&chain(30), &Bank::paper(1)), transform.in_domain(Domain::Spectral)]
    {
        assert!(matches!(other.unwrap().reconstruct(&coefficients), Err(Error::OtherTransform)));
    }
}
