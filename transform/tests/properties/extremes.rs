//! Values at the ends of the range, rounding at a threshold, and mistaken calls.

use crate::{noise, relative_error};
use fgt_transform::filters::Tables;
use fgt_transform::*;

fn ring(size: usize, weight: f64) -> Graph {
    Graph::from_edges(size, (0..size).map(|vertex| (vertex, (vertex + 1) % size, weight))).unwrap()
}

fn chain(size: usize, seed: u64) -> Chain {
    Chain::build(&ring(size, 1.0), &Matching::default(), &Coarsening::default(), seed).unwrap()
}

#[test]
fn every_even_ring_has_its_highest_frequency_in_the_finest_scale() {
    for size in [12, 16, 20, 24, 30, 40] {
        let dyadic = Dyadic::band_limited(1, 3).unwrap();
        let transform = Transform::undecimated_exact(&ring(size, 1.0), &dyadic).unwrap();
        let alternating: Vec<f64> = (0..size).map(|vertex| [1.0, -1.0][vertex % 2]).collect();
        let bands = transform.decompose(&alternating, 1).unwrap();
        assert!(relative_error(bands.band("w2_1".parse().unwrap()).unwrap(), &alternating) < 1e-12);
    }
}

#[test]
fn coefficients_are_rebuilt_only_by_an_equal_transform() {
    let signal = noise(200, 1);
    let plan = |seed, bank: Bank| Transform::haar(&chain(200, seed), &bank).unwrap();
    let mut bands = plan(0, Bank::paper(2)).decompose(&signal, 1).unwrap();
    assert!(relative_error(&plan(0, Bank::paper(2)).reconstruct(&bands).unwrap(), &signal) < 1e-14);
    for other in [plan(1, Bank::paper(2)), plan(0, Bank::authors(2))] {
        assert!(matches!(other.reconstruct(&bands), Err(Error::OtherTransform)));
    }
    // A buffer passes to the transform that fills it.
    let other = plan(1, Bank::paper(2));
    other.decompose_into(&signal, &mut bands, &mut other.scratch(1)).unwrap();
    assert!(relative_error(&other.reconstruct(&bands).unwrap(), &signal) < 1e-14);

    let dyadic = Dyadic::spline(2, 2).unwrap();
    let polynomials =
        |graph| Transform::undecimated_chebyshev(&graph, &dyadic, Accuracy::default()).unwrap();
    let bands = polynomials(ring(200, 1.0)).decompose(&signal, 1).unwrap();
    let exact = Transform::undecimated_exact(&ring(200, 1.0), &dyadic).unwrap();
    assert!(relative_error(&exact.reconstruct(&bands).unwrap(), &signal) < 1e-10);
    let path = Graph::from_edges(200, (1..200).map(|end| (end - 1, end, 1.0))).unwrap();
    assert!(matches!(polynomials(path.clone()).reconstruct(&bands), Err(Error::OtherTransform)));
    let limited = Dyadic::band_limited(2, 2).unwrap();
    for (graph, dyadic) in [(&path, &dyadic), (&ring(200, 1.0), &limited)] {
        let bands =
            Transform::undecimated_exact(graph, dyadic).unwrap().decompose(&signal, 1).unwrap();
        assert!(matches!(
            polynomials(ring(200, 1.0)).reconstruct(&bands),
            Err(Error::OtherTransform)
        ));
    }
}

#[test]
fn huge_values_compress_as_ordinary_ones() {
    let basis = Haar::new(&chain(10_000, 0));
    let signal: Vec<f64> = noise(10_000, 2).iter().map(|value| 1.0 + 0.05 * value).collect();
    let scale = 2f64.powi(1013);
    let huge: Vec<f64> = signal.iter().map(|value| value * scale).collect();
    let [plain, scaled] = [&signal, &huge]
        .map(|values| compress(&basis, values, 1, Budget::RelativeError(0.01)).unwrap());
    assert_eq!((&scaled.kept, scaled.relative_error), (&plain.kept, plain.relative_error));
    assert!(scaled.signal.iter().zip(&plain.signal).all(|(a, b)| *a == b * scale));
    assert_eq!(
        approximation_errors(&basis, &huge).unwrap(),
        approximation_errors(&basis, &signal).unwrap()
    );
}

#[test]
fn polynomials_do_not_depend_on_the_units_of_weights_or_values() {
    let bands = |weight: f64, unit: f64| {
        let dyadic = Dyadic::spline(2, 2).unwrap();
        let transform =
            Transform::undecimated_chebyshev(&ring(20, weight), &dyadic, Accuracy::default());
        let signal: Vec<f64> = noise(20, 3).iter().map(|value| value * unit).collect();
        let bands = transform.unwrap().decompose(&signal, 1).unwrap();
        bands.values().iter().map(|value| value / unit).collect::<Vec<_>>()
    };
    for (weight, unit) in [(1e-300, 1e-30), (1e300, 1e30)] {
        assert!(relative_error(&bands(weight, unit), &bands(1.0, 1.0)) < 1e-14);
    }
}

#[test]
fn a_table_that_holds_nan_has_no_bounds_and_is_refused() {
    let tables = Tables { low: vec![1.0, f64::NAN], high: vec![vec![0.0, 0.0, 1.0]] };
    let (lower, upper) = tables.frame_bounds();
    assert!(lower.is_nan() && upper.is_nan());
    assert!(FilterBank::from_masks(&[3, 2], vec![tables]).is_err());
}

#[test]
#[should_panic(expected = "level 0 is the coarsest")]
fn the_coarsest_level_has_no_parents() {
    chain(20, 0).parents(0);
}

#[test]
#[should_panic(expected = "level 0 is the coarsest")]
fn the_coarsest_level_has_no_masks() {
    Bank::sharp().sample(&[3, 2]).unwrap().masks(0);
}
