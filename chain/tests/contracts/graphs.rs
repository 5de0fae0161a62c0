//! Graphs, generators, chains and scores, against dense oracles.

use crate::generate;
use fgt_chain::{
    Chain, Clusterer, Coarsening, Error, Graph, GraphFamily, Partition, Quality, Random,
};
use proptest::prelude::*;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn components_match_repeated_relaxation(edges in prop::collection::vec((0..900usize, 0..900usize), 0..1500)) {
        let mut least: Vec<usize> = (0..900).collect();
        while edges.iter().any(|&(i, j)| least[i] != least[j]) {
            edges.iter().for_each(|&(i, j)| (least[i], least[j]) = (least[i].min(least[j]), least[i].min(least[j])));
        }
        let graph = Graph::from_edges(900, edges.into_iter().map(|(i, j)| (i, j, 1.0))).unwrap();
        prop_assert_eq!(graph.components(), Partition::by_first_appearance(least));
    }

    #[test]
    fn coarse_weights_match_the_dense_sum(
        edges in prop::collection::vec((0..12usize, 0..12usize, 0.1..9.0f64), 1..40),
        count in 1..=12usize,
    ) {
        let graph = Graph::from_edges(12, edges.clone()).unwrap();
        let labels = Random::default().cluster(&graph, count, 0).unwrap().labels().to_vec();
        let mut dense = [[0.0; 12]; 12];
        for (i, j, weight) in edges {
            dense[labels[i] as usize][labels[j] as usize] += weight;
            if i != j {
                dense[labels[j] as usize][labels[i] as usize] += weight;
            }
        }
        let volume: f64 = dense.as_flattened().iter().sum();
        let chain = Chain::from_parents(&graph, vec![labels]).unwrap();
        for (p, q) in (0..count).flat_map(|p| (0..count).map(move |q| (p, q))) {
            let found = chain.graph(0).adjacency().get(p, q).copied().unwrap_or(0.0);
            prop_assert!((found - dense[p][q] / volume).abs() < 1e-14);
        }
    }
}

#[test]
fn bad_graphs_are_refused() {
    assert!(matches!(Graph::from_edges(0, []), Err(Error::VertexCount(0))));
    assert!(matches!(
        Graph::from_edges(2, [(0, 2, 1.0)]),
        Err(Error::VertexOutOfRange { vertex: 2, .. })
    ));
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Graph::from_edges(2, [(0, 1, weight)]), Err(Error::Weight { .. })));
    }
    assert!(matches!(Graph::from_edges(2, [(0, 1, f64::MAX)]), Err(Error::WeightOverflow)));
    assert!(matches!(Graph::from_lower_triangle(&[0, 1, 1], &[1], &[1.0]), Err(Error::Matrix(_))));
}

#[test]
fn uniform_keeps_the_heaviest_edges_of_the_whole_matrix() {
    let whole = generate("uniform:keep=all", 120, 4);
    let thinned = generate("uniform:keep=5", 120, 4);
    assert_eq!(whole.edge_count(), 120 * 119 / 2);
    let is_top = |vertex: usize, weight: f64| {
        whole.neighbours(vertex).filter(|edge| edge.1 > weight).count() < 5
    };
    let expected: Vec<_> =
        whole.edges().filter(|&(i, j, weight)| is_top(i, weight) || is_top(j, weight)).collect();
    assert_eq!(thinned.edges().collect::<Vec<_>>(), expected);
}

#[test]
fn a_matrix_too_large_is_refused_with_the_estimate() {
    let error =
        "uniform:keep=all".parse::<GraphFamily>().unwrap().generate(3_000_000, 0).unwrap_err();
    assert!(error.to_string().contains("180.0 TB"), "{error}");
}

#[test]
fn geometric_joins_exactly_the_near_pairs() {
    for order in ["spatial", "shuffled"] {
        let made = format!("geometric:order={order}")
            .parse::<GraphFamily>()
            .unwrap()
            .generate(700, 1)
            .unwrap();
        let points = made.coordinates.unwrap();
        let radius = (10.0 / (std::f64::consts::PI * 700.0)).sqrt();
        let near = |&(i, j): &(usize, usize)| {
            (points[i][0] - points[j][0]).hypot(points[i][1] - points[j][1]) < radius
        };
        let expected: Vec<_> =
            (0..700).flat_map(|i| (0..i).map(move |j| (i, j))).filter(near).collect();
        assert_eq!(made.graph.edges().map(|(i, j, _)| (i, j)).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn families_have_their_sizes_and_follow_the_seed() {
    assert_eq!(generate("grid", 100, 0).edge_count(), 180);
    assert_eq!(generate("preferential", 100, 0).edge_count(), 6 + 96 * 3);
    assert_eq!(generate("blocks:between=0", 100, 0).components().count(), 4);
    for family in ["uniform", "geometric", "blocks", "preferential"] {
        (1..6).for_each(|n| assert_eq!(generate(family, n, 0).vertex_count(), n));
        assert_eq!(generate(family, 200, 1), generate(family, 200, 1));
        assert_ne!(generate(family, 200, 1), generate(family, 200, 2));
    }
}

#[test]
fn the_default_sizes_follow_the_paper() {
    let sizes = |vertices| Coarsening::default().resolve(vertices).unwrap();
    assert_eq!(sizes(500), [500, 200, 80, 32]);
    assert_eq!([999, 1000, 2500, 2501].map(|vertices| sizes(vertices).len()), [4, 5, 5, 6]);
    assert_eq!(sizes(3), [3, 1]);
    assert!(Coarsening::sizes([5, 6]).resolve(10).is_err());
}

#[test]
fn partitions_must_be_nested() {
    let graph = generate("grid", 4, 0);
    let partitions =
        |columns: [[u32; 4]; 2]| columns.map(|labels| Partition::new(labels.to_vec()).unwrap());
    let chain = Chain::from_partitions(&graph, &partitions([[2, 2, 0, 1], [1, 1, 0, 0]])).unwrap();
    assert_eq!(chain.parents(1).labels(), [0, 0, 1]);
    let split = Chain::from_partitions(&graph, &partitions([[0, 0, 1, 2], [0, 1, 1, 1]]));
    assert!(matches!(split, Err(Error::NotNested { first: 0, second: 1, column: 1 })));
    assert!(matches!(Partition::new(vec![0, 7]), Err(Error::EmptyCluster { cluster: 1 })));
}

#[test]
fn scores_match_a_case_worked_out() {
    let path = Graph::from_edges(4, [(0, 1, 3.0), (1, 2, 1.0), (2, 3, 1.0)]).unwrap();
    let quality = Quality::measure(&path, &Partition::new(vec![0, 0, 1, 0]).unwrap()).unwrap();
    assert_eq!(quality.kept_weight, 0.6);
    assert_eq!(quality.normalised_cut, (2.0 / 8.0 + 1.0) / 2.0);
    assert_eq!(
        (quality.size_spread, quality.largest_cluster, quality.connected_share),
        (0.5, 3, 0.5)
    );
}
