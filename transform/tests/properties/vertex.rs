//! Vertex coefficients made a tile at a time, against the same bands made one by one.

use std::sync::Arc;

use fgt_transform::basis::Kernel;
use fgt_transform::chain::derive_seed;
use fgt_transform::*;

fn noise(len: usize, seed: u64) -> Vec<f64> {
    (0..len as u64).map(|index| derive_seed(seed, index) as f64 / u64::MAX as f64 - 0.3).collect()
}

#[track_caller]
fn assert_near<T: Real>(found: &[T], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let largest = expected.iter().fold(1.0, |largest, value| value.abs().max(largest));
    assert!(found.iter().zip(expected).all(|(&a, b)| (a.into() - b).abs() <= tolerance * largest));
}

/// Both directions, with NaN wherever they must write before they read.
fn both_ways<T: Real>(transform: &Transform, signal: &[f64], bands: &[f64]) -> [Vec<T>; 2] {
    let narrow =
        |values: &[f64]| values.iter().map(|&value| T::from_f64(value)).collect::<Vec<_>>();
    let channels = signal.len() / transform.vertex_count();
    let mut scratch = transform.scratch(channels);
    let mut coefficients = transform.zeros(channels).unwrap();
    scratch.fill(f64::NAN);
    coefficients.values_mut().fill(T::from_f64(f64::NAN));
    transform.decompose_into(&narrow(signal), &mut coefficients, &mut scratch).unwrap();
    let decomposed = coefficients.values().to_vec();
    let mut rebuilt = vec![T::from_f64(f64::NAN); signal.len()];
    scratch.fill(f64::NAN);
    coefficients.values_mut().copy_from_slice(&narrow(bands));
    transform.reconstruct_into(&coefficients, &mut rebuilt, &mut scratch).unwrap();
    [decomposed, rebuilt]
}

/// The bands to reconstruct are noise, so a fault cannot hide behind one in the decomposition.
fn assert_as_one_by_one(haar: &Haar, bank: &Bank, channels: usize) {
    let filters = bank.sample(haar.sizes()).unwrap();
    let signal = noise(haar.sizes()[0] * channels, 1);
    let spectrum = Fourier::new(haar).dft(&signal, channels).unwrap();
    let mut decomposed = Vec::new();
    let mut bands = Vec::new();
    let mut sum = vec![0.0; signal.len()];
    for band in filters.bands(0) {
        let fourier = Fourier::at_level(haar, band.node_level()).unwrap();
        let gains = filters.generator(band).unwrap().values();
        let filter = |spectrum: &[f64]| -> Vec<f64> {
            (0..gains.len() * channels)
                .map(|index| gains[index / channels] * spectrum[index])
                .collect()
        };
        decomposed.extend(fourier.adft(&filter(&spectrum), channels).unwrap());
        let values = noise(gains.len() * channels, bands.len() as u64);
        let part = filter(&fourier.dft(&values, channels).unwrap());
        sum.iter_mut().zip(part).for_each(|(sum, value)| *sum += value);
        bands.extend(values);
    }
    let expected = [decomposed, Fourier::new(haar).adft(&sum, channels).unwrap()];

    let mut first = None;
    // Every kernel runs on one thread, and the first on three as well, so there are always two results.
    let kernels = Kernel::available();
    for (kernel, threads) in kernels.iter().map(|&kernel| (kernel, 1)).chain([(kernels[0], 3)]) {
        let basis = Arc::new(haar.clone().with_kernel(kernel).unwrap());
        let transform = Transform::decimated(basis, bank).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let found = pool.install(|| both_ways::<f64>(&transform, &signal, &bands));
        let narrow = pool.install(|| both_ways::<f32>(&transform, &signal, &bands));
        for direction in 0..2 {
            assert_near(&found[direction], &expected[direction], 1e-14);
            assert_near(&narrow[direction], &expected[direction], 1e-6);
        }
        assert!(
            *first.get_or_insert_with(|| found.clone()) == found,
            "{kernel:?} on {threads} thread(s) gives other bits"
        );
    }
}

fn haar(family: &str, vertices: usize, clusterer: &dyn Clusterer, coarsening: &Coarsening) -> Haar {
    let graph = family.parse::<GraphFamily>().unwrap().generate(vertices, 0).unwrap().graph;
    Haar::new(&Chain::build(&graph, clusterer, coarsening, 0).unwrap())
}

#[test]
fn every_bank_across_tiles() {
    let matching = Matching::default();
    let bases = [
        haar("geometric", 20_000, &matching, &Coarsening::to_root()),
        haar("preferential", 9_000, &matching, &Coarsening::default()),
        // Long families, a level that merges nothing, and a first stage that stops short.
        haar("grid", 40_000, &Random::default(), &Coarsening::sizes([900, 900, 300, 1])),
        haar("grid", 100, &matching, &Coarsening::default()),
    ];
    // The last has more bands than one sweep takes.
    for bank in [Bank::sharp(), Bank::paper(2), Bank::authors(3), Bank::general(7, 0.5)] {
        for (haar, channels) in bases.iter().flat_map(|haar| [(haar, 1), (haar, 7)]) {
            assert_as_one_by_one(haar, &bank, channels);
        }
    }
}

#[test]
fn large_scattered_levels() {
    let sizes = Coarsening::sizes([530_000, 200_000, 20_000, 500]);
    assert_as_one_by_one(&haar("grid", 600_000, &Random::default(), &sizes), &Bank::paper(2), 1);
}
