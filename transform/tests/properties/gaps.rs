//! Signals with gaps, time steps, and noise that is hard to judge.

use crate::{noise, relative_error};
use fgt_transform::*;

pub(crate) const STEPS: usize = 32;

pub(crate) fn places(vertices: usize) -> (Graph, Vec<[f64; 2]>) {
    let made = "geometric".parse::<GraphFamily>().unwrap().generate(vertices, 1).unwrap();
    (made.graph, made.coordinates.unwrap())
}

/// A travelling wave, on a level of each vertex's own.
pub(crate) fn wave(points: &[[f64; 2]]) -> Vec<f64> {
    let row = |&[x, y]: &[f64; 2]| {
        (0..STEPS).map(move |step| 2.0 * y + (3.0 * x + 0.7 * step as f64).sin())
    };
    points.iter().flat_map(row).collect()
}

pub(crate) fn noisy(clean: &[f64], sigma: f64) -> Vec<f64> {
    clean.iter().zip(noise(clean.len(), 9)).map(|(value, noise)| value + sigma * noise).collect()
}

pub(crate) fn half_hidden(values: &[f64]) -> Vec<f64> {
    values
        .iter()
        .zip(noise(values.len(), 4))
        .map(|(&value, coin)| if coin > 0.0 { f64::NAN } else { value })
        .collect()
}

#[test]
fn each_filled_value_is_its_neighbours_mean_even_in_a_large_hole() {
    let (graph, points) = places(5000);
    let height = |[x, y]: [f64; 2]| (5.0 * x).sin() + y * y;
    let hole: Vec<f64> =
        points.iter().map(|&point| if point[0] < 0.8 { f64::NAN } else { height(point) }).collect();
    let scattered = half_hidden(&points.iter().copied().map(height).collect::<Vec<_>>());
    for given in [hole, scattered] {
        let filled = Filler::default().fill(&graph, &given, 1, 0).unwrap().signal;
        for (vertex, (&given, &value)) in given.iter().zip(&filled).enumerate() {
            let flow: f64 = graph
                .neighbours(vertex)
                .map(|(other, weight)| weight * (filled[other] - value))
                .sum();
            assert!(if given.is_nan() { flow.abs() < 1e-8 } else { value == given });
        }
    }
}

#[test]
fn a_long_path_is_filled_with_a_straight_line_at_any_scale() {
    let size = 20_000;
    for (weight, top) in [(1.0, 1.0), (1e-300, 1e308), (1e290, 1e-300)] {
        let path =
            Graph::from_edges(size + 1, (0..size).map(|vertex| (vertex, vertex + 1, weight)))
                .unwrap();
        let mut given = vec![f64::NAN; size + 1];
        given[0] = 0.0;
        given[size] = top;
        let filled = Filler::default().fill(&path, &given, 1, 0).unwrap().signal;
        assert!(
            filled
                .iter()
                .enumerate()
                .all(|(vertex, value)| (value / top - vertex as f64 / size as f64).abs() < 1e-8)
        );
    }
}

#[test]
fn rainfall_is_never_negative() {
    let (graph, points) = places(60);
    let rain: Vec<f64> =
        noisy(&wave(&points), 0.3).iter().map(|value| (value - 1.5).max(0.0)).collect();
    let given = half_hidden(&rain);
    let most = given.iter().copied().fold(0.0, f64::max);
    let is_in_range = |values: Vec<f64>| values.iter().all(|value| (0.0..=most).contains(value));
    for time in [false, true] {
        assert!(is_in_range(
            Filler::default().time(time).fill(&graph, &given, STEPS, 0).unwrap().signal
        ));
        let denoiser = Denoiser::default().time(time).sigma(0.3);
        assert!(is_in_range(denoiser.denoise(&graph, &given, STEPS, 0).unwrap().signal));
    }
}

#[test]
fn what_no_value_reaches_gets_the_mean_and_an_empty_channel_is_refused() {
    let graph = Graph::from_edges(4, [(0, 1, 1.0), (2, 3, 1.0)]).unwrap();
    let filled = Filler::default().fill(&graph, &[1.0, 4.0, f64::NAN, f64::NAN], 1, 0).unwrap();
    assert_eq!((filled.signal, filled.filled, filled.unreached), (vec![1.0, 4.0, 2.5, 2.5], 2, 2));
    let one_empty = [[0.1, f64::NAN]; 4];
    assert!(matches!(
        Filler::default().fill(&graph, one_empty.as_flattened(), 2, 0),
        Err(Error::NoValues { channel: 1, .. })
    ));
    let in_time =
        Filler::default().time(true).fill(&graph, one_empty.as_flattened(), 2, 0).unwrap();
    assert!(in_time.signal.iter().all(|value| (value - 0.1).abs() < 1e-12));
}

#[test]
fn a_transform_of_another_graph_is_refused_with_gaps_as_without() {
    let denoiser = Denoiser::default().chains(1);
    let plan = |graph: &Graph| {
        denoiser.plan(graph, &Matching::default(), &Coarsening::to_root(), 0).unwrap()
    };
    let (graph, _) = places(200);
    let whole = noise(200, 1);
    for vertices in [100, 300] {
        let transforms = [plan(&graph), plan(&places(vertices).0)].concat();
        for signal in [&whole, &half_hidden(&whole)] {
            let error = denoiser.apply_with_gaps(&graph, &transforms, signal, 1, 0).unwrap_err();
            assert!(matches!(error, Error::Basis(basis::Error::Length { .. })), "{error}");
        }
    }
}

#[test]
fn time_fills_better_than_the_graph_alone_and_knows_its_error() {
    let (graph, points) = places(200);
    let levels = noise(points.len(), 2);
    let clean: Vec<f64> = wave(&points)
        .iter()
        .enumerate()
        .map(|(index, value)| value + 0.3 * levels[index / STEPS])
        .collect();
    let mut given = half_hidden(&clean);
    given[7 * STEPS..8 * STEPS].fill(f64::NAN);
    let [alone, in_time] = [false, true]
        .map(|time| Filler::default().time(time).fill(&graph, &given, STEPS, 0).unwrap());
    let rmse = |filled: &Filled| {
        (filled.signal.iter().zip(&clean).map(|(a, b)| (a - b).powi(2)).sum::<f64>()
            / filled.filled as f64)
            .sqrt()
    };
    assert!(rmse(&in_time) < 0.3 * rmse(&alone), "{} {}", rmse(&in_time), rmse(&alone));
    assert!((0.8..1.25).contains(&(alone.validation_rmse.unwrap() / rmse(&alone))));
    assert!((0.4..2.5).contains(&(in_time.validation_rmse.unwrap() / rmse(&in_time))));
    assert!(
        given.iter().zip(&in_time.signal).all(|(given, value)| given.is_nan() || given == value)
    );
}

#[test]
fn time_denoises_better_and_gaps_do_not_lower_sigma() {
    let (graph, points) = places(600);
    let clean = wave(&points);
    let whole = noisy(&clean, 0.5);
    let mut errors = Vec::new();
    for signal in [&whole, &half_hidden(&whole)] {
        for time in [false, true] {
            let denoised =
                Denoiser::default().chains(4).time(time).denoise(&graph, signal, STEPS, 0).unwrap();
            let sigma = denoised.sigmas.iter().sum::<f64>() / STEPS as f64;
            assert!((sigma / 0.5 - 1.0).abs() < 0.15, "{time}: {sigma}");
            errors.push(relative_error(&denoised.signal, &clean) / relative_error(&whole, &clean));
        }
    }
    assert!(errors[1] < 0.8 * errors[0] && errors.iter().all(|&error| error < 0.65), "{errors:?}");
}

#[test]
fn roughness_is_flagged_and_flat_regions_are_no_evidence() {
    let (graph, points) = places(3000);
    let denoise =
        |signal: &[f64]| Denoiser::default().chains(4).denoise(&graph, signal, 1, 0).unwrap();
    let smooth: Vec<f64> = points.iter().map(|[x, y]| (9.0 * x).sin() + y).collect();
    assert_eq!(
        [0.001, 1.0].map(|sigma| denoise(&noisy(&smooth, sigma)).reliable[0]),
        [false, true]
    );

    let masked: Vec<f64> = noisy(&vec![3.0; 3000], 0.5)
        .iter()
        .zip(&points)
        .map(|(value, point)| if point[0] < 0.7 { 0.0 } else { *value })
        .collect();
    let denoised = denoise(&masked);
    assert!((denoised.sigmas[0] / 0.5 - 1.0).abs() < 0.15, "{}", denoised.sigmas[0]);
    let zeros: Vec<f64> = (0..3000)
        .filter(|&vertex| points[vertex][0] < 0.5)
        .map(|vertex| denoised.signal[vertex])
        .collect();
    let deviation =
        (zeros.iter().map(|value| value * value).sum::<f64>() / zeros.len() as f64).sqrt();
    assert!(deviation < 0.01, "{deviation}");

    let steps: Vec<f64> = points.iter().map(|point| (4.0 * point[0]).floor()).collect();
    assert_eq!(denoise(&steps).signal, steps);
}

#[test]
fn wide_blocks_give_what_single_channels_do_among_hubs() {
    let graph = "hubs".parse::<GraphFamily>().unwrap().generate(1500, 0).unwrap().graph;
    let signal: Vec<f64> = noisy(
        &(0..1500 * 9)
            .map(|index| f64::from(index % 9) * graph.degrees()[index as usize / 9].ln())
            .collect::<Vec<_>>(),
        1.0,
    );
    let denoiser = Denoiser::default().chains(3);
    let together = denoiser.denoise(&graph, &signal, 9, 0).unwrap().signal;
    for channel in [0, 5, 8] {
        let column = |all: &[f64]| all[channel..].iter().step_by(9).copied().collect::<Vec<_>>();
        let alone = denoiser.denoise(&graph, &column(&signal), 1, 0).unwrap().signal;
        assert!(relative_error(&column(&together), &alone) < 1e-12);
    }
}

#[test]
fn a_large_shuffled_graph_is_denoised_in_its_own_order() {
    let made = "geometric:order=shuffled,degree=7"
        .parse::<GraphFamily>()
        .unwrap()
        .generate(140_000, 0)
        .unwrap();
    let clean: Vec<f64> =
        made.coordinates.unwrap().iter().map(|point| (6.0 * point[0]).sin()).collect();
    let noisy = noisy(&clean, 0.5);
    let denoised = Denoiser::default().chains(5).denoise(&made.graph, &noisy, 1, 0).unwrap();
    assert!(relative_error(&denoised.signal, &clean) < 0.3 * relative_error(&noisy, &clean));
}

#[test]
fn a_straight_line_is_filled_exactly_beside_an_outage() {
    let graph = Graph::from_edges(4, (0..3).map(|vertex| (vertex, vertex + 1, 1.0))).unwrap();
    let clean: Vec<f64> = (0..4 * 48).map(|index| f64::from(index / 48 + index % 48)).collect();
    let is_gap = |index: usize| index == 10 || (11..23).contains(&(index % 48));
    let given: Vec<f64> =
        (0..clean.len()).map(|index| if is_gap(index) { f64::NAN } else { clean[index] }).collect();
    let filled = Filler::default().time(true).fill(&graph, &given, 48, 0).unwrap();
    assert!(relative_error(&filled.signal, &clean) < 1e-6, "{:?}", filled.methods);
}

#[test]
fn a_smooth_signal_with_gaps_still_gets_the_smooth_basis() {
    let (graph, points) = places(3000);
    let clean: Vec<f64> = points.iter().map(|[x, y]| (9.0 * x).sin() * (7.0 * y).cos()).collect();
    let whole = noisy(&clean, 0.2);
    let denoised = Denoiser::default().denoise(&graph, &half_hidden(&whole), 1, 0).unwrap();
    assert!(denoised.smooth_share > 0.4, "{}", denoised.smooth_share);
    assert!(relative_error(&denoised.signal, &clean) < 0.6 * relative_error(&whole, &clean));
}

#[test]
fn pure_noise_through_time_is_removed_with_its_means() {
    let (graph, _) = places(40);
    let signal = noisy(&[5.0; 40 * 256], 1.0);
    let denoised = Denoiser::default().time(true).denoise(&graph, &signal, 256, 0).unwrap();
    // Keeping each step's mean would leave a deviation of 1/√40, or 0.16.
    assert!(5.0 * relative_error(&denoised.signal, &[5.0; 40 * 256]) < 0.06);
    assert!(denoised.is_reliable() && (denoised.sigmas[0] - 1.0).abs() < 0.05);
}
