//! Tightness, the paper's formulas, and the checks on users' tables.

use std::f64::consts::FRAC_PI_2;

use fgt_filters::{Band, Bank, Dyadic, Error, Filter, FilterBank, Stretch, Tables, smooth_step};
use proptest::prelude::*;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_bank_is_tight(mut sizes in prop::collection::vec(1..200usize, 1..6), passes in 1..7usize, zeta in 0.0..0.99, order in 1..20usize) {
        sizes.sort_by(|a, b| b.cmp(a));
        for bank in [Bank::sharp(), Bank::paper(passes), Bank::authors(passes.min(3)), Bank::general(passes, zeta)] {
            let filters = bank.zeta([zeta]).smoothness(order).sample(&sizes).unwrap();
            let (lower, upper) = filters.frame_bounds();
            prop_assert!(1.0 - lower < 1e-14 && upper - 1.0 < 1e-14);
            let masks = (1..sizes.len()).rev().map(|level| filters.masks(level)).collect();
            let again = FilterBank::from_masks(&sizes, masks).unwrap();
            prop_assert!(filters.bands(0).into_iter().all(|band| again.generator(band) == filters.generator(band)));
        }
    }

    #[test]
    fn the_step_is_symmetric(order in 1..30usize, t in 0.0..1.0) {
        prop_assert!((smooth_step(order, t) + smooth_step(order, 1.0 - t) - 1.0).abs() < 1e-14);
    }

    #[test]
    fn a_filter_gives_its_values_back(runs in prop::collection::vec((0..3usize, 0..40usize), 0..8)) {
        let values: Vec<f64> = runs.into_iter().flat_map(|(kind, length)| vec![[0.0, 1.0, 0.5][kind]; length]).collect();
        prop_assert_eq!(Filter::new(&values).values(), values);
    }

    #[test]
    fn undecimated_filters_are_tight(passes in 1..6usize, scales in 1..7usize, share in 0.0..=1.0, bound in 0.01..100.0) {
        for dyadic in [Dyadic::spline(passes, scales), Dyadic::band_limited(passes, scales)] {
            let energy: f64 = dyadic.unwrap().generators(share * bound, bound).iter().map(|g| g * g).sum();
            prop_assert!((energy - 1.0).abs() < 1e-14);
        }
    }
}

fn fall(x: f64, start: f64, end: f64) -> f64 {
    (FRAC_PI_2 * smooth_step(4, (x - start) / (end - start))).cos()
}

#[test]
fn the_general_bank_is_the_papers_construction() {
    let filters = Bank::partitioned(0.5, [(0.6, 0.1)]).sample(&[1000, 400, 100]).unwrap();
    let values = |pass| filters.generator(Band::High { level: 0, pass }).unwrap().values();
    for (index, (first, second)) in values(1).into_iter().zip(values(2)).enumerate() {
        let xi = index as f64;
        let gap = fall(xi / 400.0, 0.5, 1.0).powi(2) - fall(xi / 100.0, 0.5, 1.0).powi(2);
        let gamma = fall(xi / 400.0, 0.5, 0.7).powi(2);
        assert!(
            (first * first - gap * gamma).abs() < 1e-14
                && (second * second - gap * (1.0 - gamma)).abs() < 1e-14
        );
    }
}

#[test]
fn the_band_limited_low_pass_is_alpha_at_the_coarsest_scale() {
    // 5/2⁴ ≤ ½ makes the finest j 4, and two scales end at j = 2.
    for frequency in [0.0, 1.9, 2.5, 3.3, 5.0] {
        let low = Dyadic::band_limited(2, 2).unwrap().generators(frequency, 5.0)[0];
        assert!((low - fall(frequency / 4.0, 0.5, 1.0)).abs() < 1e-15);
    }
}

#[test]
fn every_band_limited_band_is_used() {
    let dyadic = Dyadic::band_limited(3, 3).unwrap();
    let samples: Vec<_> =
        (0..=800).map(|step| dyadic.generators(f64::from(step) / 100.0, 8.0)).collect();
    assert!(
        (0..dyadic.bands().len())
            .all(|band| samples.iter().any(|generators| generators[band] > 0.1))
    );
}

#[test]
fn polynomials_meet_their_tolerance() {
    for (passes, scales, tolerance) in [(1, 1, 1e-3), (2, 4, 1e-6), (2, 4, 1e-12), (3, 7, 1e-11)] {
        let dyadic = Dyadic::spline(passes, scales).unwrap();
        let series = dyadic.chebyshev(tolerance).unwrap();
        for x in (0..=200).map(|step| f64::from(step) / 200.0) {
            for (series, exact) in series.iter().zip(dyadic.generators(x, 1.0)) {
                let value: f64 = series
                    .iter()
                    .zip(0..)
                    .map(|(c, k)| c * (f64::from(k) * (2.0 * x - 1.0).acos()).cos())
                    .sum();
                assert!((value - exact).abs() <= tolerance, "{passes} {scales} {x}");
            }
        }
    }
    assert!(Dyadic::spline(2, 30).unwrap().chebyshev(1e-6).is_err());
}

#[test]
fn bad_tables_are_named_by_level_and_index() {
    let check = |low: [f64; 3], high: [f64; 3]| {
        FilterBank::from_masks(&[3, 2], vec![Tables { low: low.into(), high: vec![high.into()] }])
    };
    assert!(matches!(
        check([1.0, 0.5, 0.0], [0.0, 0.5, 1.0]),
        Err(Error::NotTight { level: 1, index: 1, .. })
    ));
    assert!(matches!(
        check([1.0, f64::NAN, 0.0], [0.0, 0.0, 1.0]),
        Err(Error::NotTight { index: 1, .. })
    ));
    assert!(matches!(
        check([1.0, 1.0, 1.0], [0.0; 3]),
        Err(Error::Aliasing { level: 1, index: 2, .. })
    ));
    let loose = Tables { low: vec![1.0, 0.5], high: vec![vec![1.0, 0.5]] };
    assert_eq!(loose.frame_bounds(), (0.5, 2.0));
}

#[test]
fn bad_parameters_are_refused() {
    let banks = [
        Bank::paper(0),
        Bank::authors(4),
        Bank::paper(2).zeta([f64::NAN]),
        Bank::paper(2).smoothness(0),
        Bank::paper(2).high_passes([1, 2, 3]),
    ];
    assert!(banks.iter().all(|bank| bank.sample(&[9, 4, 2]).is_err()));
    assert!(Bank::default().sample(&[4, 9]).is_err());
    assert_eq!(Bank::paper(2).high_passes([3, 1]).coefficient_count(&[9, 4, 2]), Ok(27 + 4 + 2));
}

#[test]
fn a_compacted_filter_keeps_its_values_however_they_are_asked_for() {
    let filters = Bank::paper(3).sample(&[40_000, 16_000, 6_400]).unwrap();
    let irregular: Vec<f64> = (0..500).map(|index| f64::from(index * index).sin()).collect();
    let generators =
        filters.bands(0).into_iter().map(|band| filters.generator(band).unwrap().clone());
    for filter in generators.chain([Filter::new(&irregular)]) {
        let compacted = fgt_filters::internal::compacted(&filter);
        let values = compacted.values();
        assert!(values.iter().zip(filter.values()).all(|(a, b)| (a - b).abs() < 1e-15));
        assert_eq!(compacted, Filter::new(&values));
        let size = filter.size();
        for within in [0..size, size / 3..size / 3 + 1, size / 7..size / 2, size - 70..size + 9] {
            let expand = |range: std::ops::Range<usize>, stretch: Stretch<'_>| match stretch {
                Stretch::Zeros => vec![0.0; range.len()],
                Stretch::Ones => vec![1.0; range.len()],
                Stretch::Values(stored) => stored.to_vec(),
            };
            let mut visited = Vec::new();
            fgt_filters::internal::for_each_stretch(
                &compacted,
                within.clone(),
                |range, stretch| {
                    assert_eq!(range.start, within.start + visited.len());
                    visited.extend(expand(range, stretch));
                },
            );
            let lent = compacted
                .stretches(within.clone())
                .flat_map(|(range, stretch)| expand(range, stretch));
            assert_eq!(lent.collect::<Vec<_>>(), visited);
            assert_eq!(visited, values[within.start..within.end.min(size)]);
        }
    }
}
