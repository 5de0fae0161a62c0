//! Guided denoising, and estimates that admit their limits.

use crate::gaps::{STEPS, half_hidden, noisy, places, wave};
use crate::{noise, relative_error};
use fgt_transform::*;

fn disc(points: &[[f64; 2]]) -> Vec<f64> {
    points.iter().map(|[x, y]| f64::from((x - 0.5).hypot(y - 0.5) < 0.3)).collect()
}

/// The guided estimate's error, as a share of the plain one's.
fn guided_error(denoiser: &Denoiser, graph: &Graph, given: &[f64], clean: &[f64]) -> f64 {
    let channels = given.len() / graph.vertex_count();
    let [plain, guided] = [false, true].map(|guided| {
        let denoised = denoiser.clone().guided(guided).denoise(graph, given, channels, 0).unwrap();
        relative_error(&denoised.signal, clean)
    });
    guided / plain
}

#[test]
fn guiding_gains_at_jumps_and_costs_a_smooth_signal_little() {
    let (graph, points) = places(2000);
    let waves: Vec<f64> = points.iter().map(|[x, y]| (9.0 * x).sin() * (7.0 * y).cos()).collect();
    for (clean, most) in [(disc(&points), 0.75), (waves, 1.035)] {
        let ratio = guided_error(&Denoiser::default(), &graph, &noisy(&clean, 0.15), &clean);
        assert!(ratio < most, "{ratio}");
    }
}

#[test]
fn guiding_works_with_gaps_and_through_time() {
    let (graph, points) = places(1000);
    let clean = disc(&points);
    let given = half_hidden(&noisy(&clean, 0.15));
    let denoised = [false, true].map(|guided| {
        let signal =
            Denoiser::default().guided(guided).denoise(&graph, &given, 1, 0).unwrap().signal;
        // The error in a gap at the disc's rim would hide that of the readings.
        let errors = (0..1000).filter(|&vertex| !given[vertex].is_nan());
        errors.map(|vertex| (signal[vertex] - clean[vertex]).powi(2)).sum::<f64>()
    });
    assert!(denoised[1] < 0.8 * denoised[0], "{denoised:?}");

    let swings = noise(8, 2);
    let clean: Vec<f64> =
        clean.iter().flat_map(|inside| swings.iter().map(move |swing| inside * swing)).collect();
    let ratio = guided_error(&Denoiser::default().time(true), &graph, &noisy(&clean, 0.3), &clean);
    assert!(ratio < 0.8, "{ratio}");
}

#[test]
fn a_guided_denoiser_keeps_any_scale_and_takes_no_transforms() {
    let (graph, points) = places(300);
    let (denoiser, given) =
        (Denoiser::default().guided(true).chains(2), noisy(&disc(&points), 0.2));
    let plain = denoiser.denoise(&graph, &given, 1, 0).unwrap().signal;
    for scale in [2f64.powi(-900), 2f64.powi(900)] {
        let scaled: Vec<f64> = given.iter().map(|value| scale * value).collect();
        let found = denoiser.denoise(&graph, &scaled, 1, 0).unwrap().signal;
        let found: Vec<f64> = found.iter().map(|value| value / scale).collect();
        assert!(relative_error(&found, &plain) < 1e-12);
    }
    assert_eq!(denoiser.clone().sigma(0.0).denoise(&graph, &given, 1, 0).unwrap().signal, given);
    let transforms = denoiser.plan(&graph, &Pairs::default(), &Coarsening::to_root(), 0).unwrap();
    assert!(denoiser.apply(&transforms, &given, 1).unwrap_err().to_string().contains("guided"));
}

#[test]
fn an_event_far_beyond_the_noise_passes_through_time() {
    let (graph, points) = places(100);
    let (mut given, event) = (noisy(&wave(&points), 0.1), 40 * STEPS + 11);
    given[event] += 2.0;
    let denoised = Denoiser::default().time(true).denoise(&graph, &given, STEPS, 0).unwrap().signal;
    assert!((denoised[event] - given[event]).abs() < 0.1);
    assert_eq!(denoised.iter().zip(&given).filter(|pair| pair.0 == pair.1).count(), 1);
}

#[test]
fn a_few_scattered_readings_give_no_reliable_sigma() {
    let (graph, points) = places(2000);
    let mut given = noisy(&Vec::from_iter(points.iter().map(|[x, _]| (12.0 * x).sin())), 0.02);
    (0..2000).filter(|vertex| vertex % 65 != 0).for_each(|vertex| given[vertex] = f64::NAN);
    assert!(!Denoiser::default().denoise(&graph, &given, 1, 0).unwrap().is_reliable());
    assert!(Denoiser::default().sigma(0.02).denoise(&graph, &given, 1, 0).unwrap().is_reliable());
}

#[test]
fn a_day_that_is_dry_everywhere_else_is_filled_dry() {
    let ((graph, _), days) = (places(8), 400);
    let (storms, local) = (noise(days, 5), noise(8 * days, 6));
    let rain = |index: usize| 8.0 * (storms[index % days] - 0.3).max(0.0) * local[index].exp();
    let is_gap = |index: usize| index < 150 || index >= 8 * days - 200;
    let given = Vec::from_iter(
        (0..8 * days).map(|index| if is_gap(index) { f64::NAN } else { rain(index) }),
    );
    let filled = Filler::default().time(true).fill(&graph, &given, days, 0).unwrap().signal;
    for index in (0..8 * days).filter(|&index| is_gap(index)) {
        assert_eq!(filled[index] < 1e-12, rain(index) == 0.0, "{index}: {}", filled[index]);
    }
}
