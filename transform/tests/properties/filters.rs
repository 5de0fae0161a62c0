//! Users' own filters on graphs large enough for waves and threads, against plain sparse products.

use fgt_transform::{Accuracy, Filter, Graph, GraphFamily, LaplacianKind, Transform};

fn laplacian_times(graph: &Graph, kind: LaplacianKind, signal: &[f64]) -> Vec<f64> {
    let degree = |vertex| graph.neighbours(vertex).map(|edge| edge.1).sum::<f64>();
    let factors: Vec<f64> = (0..signal.len())
        .map(|vertex| match kind {
            LaplacianKind::Combinatorial => 1.0,
            _ if degree(vertex) == 0.0 => 0.0,
            _ => degree(vertex).powf(-0.5),
        })
        .collect();
    let scaled = |vertex: usize| factors[vertex] * signal[vertex];
    let row = |vertex| {
        let flows = graph
            .neighbours(vertex)
            .map(|(other, weight)| weight * (scaled(vertex) - scaled(other)));
        factors[vertex] * flows.sum::<f64>()
    };
    (0..signal.len()).map(row).collect()
}

fn on_threads<R: Send>(count: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(work)
}

fn large_graphs() -> Vec<Graph> {
    let families =
        [("geometric:order=shuffled", 70_001), ("grid", 40_000), ("preferential", 20_003)];
    let generate = |(family, size): (&str, usize)| {
        family.parse::<GraphFamily>().unwrap().generate(size, 0).unwrap().graph
    };
    let path = Graph::from_edges(50_000, (1..49_000).map(|end| (end - 1, end, 1.0))).unwrap();
    families.into_iter().map(generate).chain([path]).collect()
}

#[test]
fn a_power_of_the_laplacian_is_its_repeated_product() {
    for graph in large_graphs() {
        let signal: Vec<f64> = (0..graph.vertex_count()).map(|at| (at as f64).sin()).collect();
        for kind in [LaplacianKind::Combinatorial, LaplacianKind::Normalised] {
            let (bound, mut expected) = (kind.bound(&graph), signal.clone());
            for power in 0..=17 {
                if [0, 1, 8, 9, 17].contains(&power) {
                    let gain = |x: f64| (1.0 - 2.0 * x / bound).powi(power);
                    let filter = Filter::new(&graph, gain, kind, Accuracy::default()).unwrap();
                    assert_eq!(filter.degree(), Some(power as usize));
                    let found = on_threads(3, || filter.apply(&signal, 1).unwrap());
                    assert!(found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-12));
                }
                let product = laplacian_times(&graph, kind, &expected);
                expected
                    .iter_mut()
                    .zip(product)
                    .for_each(|(value, term)| *value -= 2.0 * term / bound);
            }
        }
    }
}

#[test]
fn a_frame_of_functions_inverts_and_has_the_same_bits_on_any_number_of_threads() {
    let filters: [&dyn Fn(f64) -> f64; 2] = [&|x| (-x).exp(), &|x| x];
    for (graph, channels) in large_graphs().iter().zip([1, 2, 3, 5]) {
        let (kind, accuracy) = (LaplacianKind::Normalised, Accuracy::default());
        let frame = Transform::undecimated_from_fns(graph, &filters, kind, accuracy).unwrap();
        let signal: Vec<f64> =
            (0..graph.vertex_count() * channels).map(|at| (at as f64).sin()).collect();
        let round_trip = || {
            let bands = frame.decompose_slice(&signal, channels).unwrap();
            (frame.reconstruct_slice(&bands, channels).unwrap(), bands)
        };
        let alone = on_threads(1, round_trip);
        assert!(alone.0.iter().zip(&signal).all(|(a, b)| (a - b).abs() < 1e-10));
        assert!([2, 3, 7].into_iter().all(|count| on_threads(count, round_trip) == alone));
    }
}
