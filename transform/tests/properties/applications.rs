//! Denoising and compression.

use crate::{noise, relative_error};
use fgt_transform::*;

/// A geometric graph, with a ramp that has a raised disc on it.
fn scene() -> (Graph, Vec<f64>) {
    let made = "geometric".parse::<GraphFamily>().unwrap().generate(2000, 1).unwrap();
    let signal = made
        .coordinates
        .unwrap()
        .iter()
        .map(|[x, y]| x + f64::from((x - 0.5).hypot(y - 0.5) < 0.3))
        .collect();
    (made.graph, signal)
}

fn noisy(clean: &[f64], sigma: f64) -> Vec<f64> {
    clean.iter().zip(noise(clean.len(), 9)).map(|(value, noise)| value + sigma * noise).collect()
}

#[test]
fn every_rule_removes_noise_and_more_chains_remove_more() {
    let (graph, clean) = scene();
    let noisy = noisy(&clean, 0.4);
    let error = |denoiser: Denoiser| {
        relative_error(&denoiser.denoise(&graph, &noisy, 1, 0).unwrap().signal, &clean)
    };
    for rule in [Rule::JamesStein, Rule::Soft, Rule::Hard] {
        let denoiser = Denoiser::default().rule(rule).wiener(false);
        let one = error(denoiser.clone().chains(1));
        let many = error(denoiser);
        assert!(many < one && one < 0.6 * relative_error(&noisy, &clean), "{rule:?}: {one} {many}");
    }
}

#[test]
fn each_channel_gets_the_basis_that_suits_it() {
    let made = "geometric".parse::<GraphFamily>().unwrap().generate(3000, 1).unwrap();
    let (graph, points) = (made.graph, made.coordinates.unwrap());
    let waves: Vec<f64> = points.iter().map(|[x, y]| (9.0 * x).sin() * (7.0 * y).cos()).collect();
    let disc: Vec<f64> =
        points.iter().map(|[x, y]| f64::from((x - 0.5).hypot(y - 0.5) < 0.3)).collect();
    let denoiser = Denoiser::default().sigma(0.1);
    let haar = denoiser.plan(&graph, &Matching::default(), &Coarsening::to_root(), 0).unwrap();
    for (clean, shares, most_error) in [(waves, 0.6..=1.0, 0.8), (disc, 0.0..=0.15, 1.05)] {
        let noisy = noisy(&clean, 0.1);
        let both = denoiser.denoise(&graph, &noisy, 1, 0).unwrap();
        let alone = denoiser.apply(&haar, &noisy, 1).unwrap();
        let ratio = relative_error(&both.signal, &clean) / relative_error(&alone.signal, &clean);
        assert!(
            shares.contains(&both.smooth_share) && ratio < most_error,
            "{} {ratio}",
            both.smooth_share
        );
        assert_eq!(alone.smooth_share, 0.0);
    }
}

#[test]
fn sparse_counts_are_doubted_as_gaussian_and_give_their_rates_as_poisson() {
    let (graph, scene) = scene();
    let rates: Vec<f64> = scene.iter().map(|value| 0.02 + 0.2 * value).collect();
    // Half the sum of two squared normal values is exponential, and so a wait between events.
    let normals = noise(16 * rates.len(), 3);
    let count = |(rate, normals): (&f64, &[f64])| {
        let mut time = 0.0;
        let arrivals = normals.chunks(2).map(|pair| {
            time += (pair[0] * pair[0] + pair[1] * pair[1]) / 2.0;
            time
        });
        arrivals.filter(|arrival| arrival < rate).count() as f64
    };
    let counts: Vec<f64> = rates.iter().zip(normals.chunks(16)).map(count).collect();
    let poisson = Denoiser::default().noise(Noise::Poisson);
    let denoised = poisson.denoise(&graph, &counts, 1, 0).unwrap();
    assert!(relative_error(&denoised.signal, &rates) < 0.3 * relative_error(&counts, &rates));
    let total = |values: &[f64]| values.iter().sum::<f64>();
    assert!(
        (total(&denoised.signal) / total(&counts) - 1.0).abs() < 0.05 && denoised.is_reliable()
    );

    let sparse: Vec<f64> = (0..2000).map(|vertex| f64::from(vertex % 37 == 0)).collect();
    assert!(!Denoiser::default().denoise(&graph, &sparse, 1, 0).unwrap().is_reliable());
    assert!(
        poisson
            .denoise(&graph, &noisy(&rates, 1.0), 1, 0)
            .unwrap_err()
            .to_string()
            .contains("for counts")
    );
}

#[test]
fn sigma_is_estimated_in_redundant_frames_too() {
    let (graph, clean) = scene();
    let chain = Chain::build(&graph, &Matching::default(), &Coarsening::to_root(), 0).unwrap();
    let noisy = noisy(&clean, 0.4);
    for bank in [Bank::sharp(), Bank::paper(2)] {
        let denoised = Denoiser::default()
            .apply(&[Transform::haar(&chain, &bank).unwrap()], &noisy, 1)
            .unwrap();
        assert!((denoised.sigmas[0] / 0.4 - 1.0).abs() < 0.1);
        assert!(relative_error(&denoised.signal, &clean) < 0.6 * relative_error(&noisy, &clean));
    }
}

#[test]
fn sigma_is_not_corrected_away_on_a_small_graph() {
    let graph = "grid".parse::<GraphFamily>().unwrap().generate(400, 0).unwrap().graph;
    let clean: Vec<f64> = (0..400)
        .map(|vertex| f64::from(vertex % 20) / 5.0 + 4.0 * f64::from(vertex > 170))
        .collect();
    assert!(
        (Denoiser::default().denoise(&graph, &noisy(&clean, 0.8), 1, 0).unwrap().sigmas[0] / 0.8
            - 1.0)
            .abs()
            < 0.15
    );
}

#[test]
fn channels_are_independent_and_keep_their_means() {
    let (graph, clean) = scene();
    let first = noisy(&clean, 0.4);
    let signal: Vec<f64> =
        first.iter().flat_map(|&value| [value, 1e200 * value, 0.1, 0.0]).collect();
    let denoise = |denoiser: Denoiser, signal: &[f64], channels| {
        denoiser.chains(3).denoise(&graph, signal, channels, 0).unwrap().signal
    };
    let all = denoise(Denoiser::default(), &signal, 4);
    let alone = denoise(Denoiser::default(), &first, 1);
    for (row, alone) in all.chunks(4).zip(&alone) {
        assert_eq!([row[0], row[2], row[3]], [*alone, 0.1, 0.0]);
        assert!((row[1] / 1e200 - alone).abs() < 1e-12);
    }
    assert!((alone.iter().sum::<f64>() - first.iter().sum::<f64>()).abs() < 1e-9);
    assert_eq!(denoise(Denoiser::default().sigma(0.0), &signal, 4), signal);
    assert!(Denoiser::default().sigma(f64::NAN).denoise(&graph, &first, 1, 0).is_err());
}

#[test]
fn compression_reports_its_true_error_and_keeps_the_fewest_terms() {
    let (graph, signal) = scene();
    let haar =
        Haar::new(&Chain::build(&graph, &Matching::default(), &Coarsening::to_root(), 0).unwrap());
    let by_share = compress(&haar, &signal, 1, Budget::Share(0.05)).unwrap();
    assert_eq!(by_share.spectrum.iter().filter(|&&value| value != 0.0).count(), 100);
    assert!((by_share.relative_error - relative_error(&by_share.signal, &signal)).abs() < 1e-14);

    let by_error = compress(&haar, &signal, 1, Budget::RelativeError(0.02)).unwrap();
    let one_fewer =
        compress(&haar, &signal, 1, Budget::Share((by_error.kept[0] - 1) as f64 / 2000.0)).unwrap();
    assert!(
        relative_error(&by_error.signal, &signal) <= 0.02
            && relative_error(&one_fewer.signal, &signal) > 0.02
    );
    assert_eq!(compress(&haar, &[0.0; 2000], 1, Budget::Share(0.1)).unwrap().relative_error, 0.0);
}

#[test]
fn the_chains_of_pairs_compress_about_as_well_as_those_of_matching() {
    let (graph, signal) = scene();
    let error = |clusterer: &dyn Clusterer| -> f64 {
        let of_seed = |seed| {
            let haar =
                Haar::new(&Chain::build(&graph, clusterer, &Coarsening::to_root(), seed).unwrap());
            compress(&haar, &signal, 1, Budget::Share(0.02)).unwrap().relative_error
        };
        (0..16).map(of_seed).sum()
    };
    let ratio = error(&Pairs::default()) / error(&Matching::default());
    assert!(ratio < 1.05, "{ratio}");
}
