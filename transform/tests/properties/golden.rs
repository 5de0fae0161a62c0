//! The expected numbers in `golden/`, which come from an independent dense implementation.

use std::sync::Arc;

use fgt_transform::basis::Eigenbasis;
use fgt_transform::filters::Tables;
use fgt_transform::*;
use serde_json::Value;

const CASES: [&str; 2] =
    [include_str!("../golden/uneven.json"), include_str!("../golden/mirror.json")];

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

fn rows(value: &Value) -> Vec<Vec<f64>> {
    value.as_array().unwrap().iter().map(numbers).collect()
}

fn load(text: &str) -> (Value, Chain) {
    let case: Value = serde_json::from_str(text).unwrap();
    let parents: Vec<Vec<u32>> = serde_json::from_value(case["parents"].clone()).unwrap();
    let edges =
        rows(&case["edges"]).into_iter().map(|edge| (edge[0] as usize, edge[1] as usize, edge[2]));
    let graph = Graph::from_edges(parents[0].len(), edges).unwrap();
    (case, Chain::from_parents(&graph, parents).unwrap())
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}");
    assert!(
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance),
        "{what}: {found:?} is not {expected:?}"
    );
}

/// The signs of Laplacian vectors are free, so their spectral values compare by absolute value.
#[track_caller]
fn assert_matches(found: &[f64], expected: &Value, kind: BasisKind, domain: Domain, what: &str) {
    let free_sign = kind.is_dense() && domain == Domain::Spectral;
    let fold = |values: &[f64]| {
        values.iter().map(|value| if free_sign { value.abs() } else { *value }).collect::<Vec<_>>()
    };
    assert_close(
        &fold(found),
        &fold(&numbers(expected)),
        if kind.is_dense() { 1e-9 } else { 1e-12 },
        what,
    );
}

#[test]
fn the_smooth_spectrum() {
    let (case, chain) = load(include_str!("../golden/smooth.json"));
    let spectrum =
        Fourier::new(&Smooth::new(&chain).unwrap()).dft(&numbers(&case["signal"]), 1).unwrap();
    assert_close(&spectrum, &numbers(&case["dft"]), 1e-12, "smooth");
}

#[test]
fn spectra() {
    for (case, chain) in CASES.map(load) {
        for &kind in BasisKind::ALL.iter().filter(|&&kind| kind != BasisKind::Smooth) {
            let spectrum = Fourier::new(&*kind.build(&chain).unwrap())
                .dft(&numbers(&case["signal"]), 1)
                .unwrap();
            assert_matches(
                &spectrum,
                &case["dft"][kind.name()],
                kind,
                Domain::Spectral,
                kind.name(),
            );
        }
    }
}

#[test]
fn decimated_decompositions() {
    for (case, chain) in CASES.map(load) {
        for expected in case["decompositions"].as_array().unwrap() {
            let kind: BasisKind = expected["basis"].as_str().unwrap().parse().unwrap();
            let bank = if expected["bank"] == "paper" { Bank::paper } else { Bank::authors }(
                expected["high_passes"].as_u64().unwrap() as usize,
            );
            let domain =
                if expected["domain"] == "vertex" { Domain::Vertex } else { Domain::Spectral };
            let transform = Transform::decimated(kind.build(&chain).unwrap(), &bank)
                .unwrap()
                .in_domain(domain)
                .unwrap();
            let coefficients = transform.decompose(&numbers(&case["signal"]), 1).unwrap();
            assert_eq!(coefficients.bands().len(), expected["bands"].as_object().unwrap().len());
            for (band, values) in coefficients.bands() {
                assert_matches(
                    values,
                    &expected["bands"][band.to_string()],
                    kind,
                    domain,
                    &format!("{kind} {bank:?} {band}"),
                );
            }
        }
    }
}

#[test]
fn undecimated_decompositions() {
    for (case, chain) in CASES.map(load) {
        let (expected, graph) = (&case["undecimated"], chain.graph(chain.finest()));
        let count = |key: &str| expected[key].as_u64().unwrap() as usize;
        let (family, bound) = (
            Dyadic::spline(count("high_passes"), count("scales")).unwrap(),
            expected["bound"].as_f64().unwrap(),
        );
        let basis = Arc::new(Eigenbasis::new(graph).unwrap());
        let exact =
            Transform::undecimated_with_frequencies(basis.clone(), basis.values(), bound, &family);
        let series = family.bands().into_iter().zip(family.chebyshev(1e-13).unwrap()).collect();
        for transform in [
            exact,
            Transform::from_recipe(Recipe::Chebyshev { graph: graph.clone(), bound, series }),
        ] {
            for (band, values) in
                transform.unwrap().decompose(&numbers(&case["signal"]), 1).unwrap().bands()
            {
                assert_close(
                    values,
                    &numbers(&expected["bands"][band.to_string()]),
                    1e-12,
                    &band.to_string(),
                );
            }
        }
    }
}

#[test]
fn the_worked_example() {
    let (toy, chain) = load(include_str!("../golden/toy.json"));
    for (level, expected) in (0..3).rev().zip(toy["coarse_weights"].as_array().unwrap()) {
        let found: Vec<f64> = chain.graph(level).adjacency().to_dense().into_iter().collect();
        assert_close(&found, &rows(expected).concat(), 1e-12, "coarse weights");
    }
    let haar = Arc::new(Haar::new(&chain));
    for (index, expected) in rows(&toy["haar_vectors"]).iter().enumerate() {
        assert_close(&Fourier::new(&*haar).vector(index).unwrap(), expected, 1e-12, "Haar vector");
    }
    let table = |name: String| numbers(&toy["generators"][name]);
    let step = |(level, passes)| Tables {
        low: table(format!("phi{level}")),
        high: (1..=passes).map(|pass| table(format!("psi{level}_{pass}"))).collect(),
    };
    let filters =
        FilterBank::from_generators(&chain.sizes(), [(2, 2), (1, 1), (0, 1)].map(step).into())
            .unwrap();
    for (name, expected) in toy["framelets"].as_object().unwrap() {
        let band: Band = name.replace("phi", "v").replace("psi", "w").parse().unwrap();
        let (Band::Low { level } | Band::High { level, .. }) = band;
        let transform = Transform::with_filters(haar.clone(), &filters, level).unwrap();
        for (node, expected) in rows(expected).iter().enumerate() {
            assert_close(&transform.framelet(band, node).unwrap(), expected, 1e-12, name);
        }
    }
}
