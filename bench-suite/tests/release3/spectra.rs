//! Spectra in the smooth basis, on graphs that are too large to record every value.
//!
//! A spectrum does not hold its basis, so it opens only while a chain gives the same one. Each line
//! of `spectra.txt` has a graph, the way to its chain, and a checksum of a spectrum on each level,
//! finest first. `smooth.jsonl` has whole spectra of a small graph.

use fgt_basis::{Basis, Fourier, Kernel, Real, Smooth};
use fgt_chain::{Chain, Coarsening, Pairs};

use crate::graphs::graph;

const DOUBLE_PRECISION: f64 = 1e-10;
const SINGLE_PRECISION: f64 = 1e-4;

/// Each recorded line's words before the checksums, with its basis and those checksums.
fn recorded() -> impl Iterator<Item = (&'static str, Smooth, Vec<f64>)> {
    include_str!("spectra.txt").lines().map(|line| {
        let (case, checksums) = line.split_once(": ").unwrap();
        (case, basis(case), checksums.split(' ').map(|word| word.parse().unwrap()).collect())
    })
}

fn basis(case: &str) -> Smooth {
    let (name, way) = case.split_once(' ').unwrap();
    let graph = graph(name);
    let chain = match way {
        "pairs" => Chain::build(&graph, &Pairs::default(), &Coarsening::to_root(), 0),
        // Families of every size from 1 to 24, and one of 300, below a level of several nodes.
        "uneven" => {
            let small = (1..=24).flat_map(|size| std::iter::repeat_n(size, size as usize));
            let parents = std::iter::repeat_n(0, 300).chain(small).collect();
            Chain::from_parents(&graph, vec![parents, (0..25).map(|node| node % 4).collect()])
        }
        _ => panic!("there is no way {way}"),
    };
    Smooth::new(&chain.unwrap()).unwrap()
}

/// Irregular values from −1 to 1, which are exact in single precision.
fn noise(index: usize, seed: u64) -> f64 {
    let mixed = (index as u64 + seed).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 53) as f64 / 1024.0 - 1.0
}

/// The k-th channel is k times the first, counted from 1, so one checksum serves them all.
fn signal<T: Real>(size: usize, channels: usize) -> Vec<T> {
    let value = |index: usize| noise(index / channels, 1) * (1 + index % channels) as f64;
    (0..size * channels).map(|index| T::from_f64(value(index))).collect()
}

/// A product with irregular weights, so that any coefficient's value, sign or place changes it.
fn checksum<T: Real>(spectrum: &[T], channels: usize, channel: usize) -> f64 {
    let values = spectrum[channel..].iter().step_by(channels).map(|&value| value.into());
    let terms = values.enumerate().map(|(row, value): (usize, f64)| value * noise(row, 1 << 40));
    terms.sum::<f64>() / ((spectrum.len() / channels) as f64).sqrt() / (1 + channel) as f64
}

fn assert_spectrum<T: Real>(fourier: Fourier<'_>, channels: usize, expected: f64, case: &str) {
    let tolerance = if size_of::<T>() == 4 { SINGLE_PRECISION } else { DOUBLE_PRECISION };
    let what = format!("{case}, {} nodes, {channels} channels", fourier.size());
    let signal = signal::<T>(fourier.size(), channels);
    let spectrum = fourier.dft(&signal, channels).unwrap();
    for channel in 0..channels {
        let found = checksum(&spectrum, channels, channel);
        assert!((found - expected).abs() < tolerance, "{what}: {found}, not {expected}");
    }
    for (rebuilt, given) in fourier.adft(&spectrum, channels).unwrap().into_iter().zip(signal) {
        let (rebuilt, given): (f64, f64) = (rebuilt.into(), given.into());
        assert!((rebuilt - given).abs() < tolerance * channels as f64, "{what}: no round trip");
    }
}

#[test]
fn a_chain_gives_the_same_spectra_on_every_level() {
    for (case, basis, checksums) in recorded() {
        assert_eq!(basis.sizes().len(), checksums.len(), "{case}");
        for (level, &expected) in checksums.iter().rev().enumerate() {
            assert_spectrum::<f64>(Fourier::at_level(&basis, level).unwrap(), 1, expected, case);
        }
    }
}

#[test]
fn neither_the_kernel_nor_the_channels_nor_the_precision_change_them() {
    for (case, basis, checksums) in recorded() {
        let is_large = Fourier::new(&basis).size() > 1000;
        let counts: &[usize] = if is_large { &[3, 9] } else { &[1, 2, 3, 4, 7, 8, 9, 16, 17, 64] };
        for kernel in Kernel::available() {
            let basis = basis.clone().with_kernel(kernel).unwrap();
            let case = format!("{case}, {kernel:?}");
            for &channels in counts {
                assert_spectrum::<f64>(Fourier::new(&basis), channels, checksums[0], &case);
                assert_spectrum::<f32>(Fourier::new(&basis), channels, checksums[0], &case);
            }
        }
    }
}
