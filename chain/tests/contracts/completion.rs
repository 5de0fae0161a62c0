//! Completed chains, plain weights, and the cuts of a dendrogram.

use std::sync::Mutex;

use fgt_chain::{Chain, Clusterer, Coarsening, Error, Graph, Partition, derive_seed};
use proptest::prelude::*;

use crate::generate;

fn path(vertices: usize) -> Graph {
    Graph::from_edges(vertices, (1..vertices).map(|end| (end - 1, end, 1.0))).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    /// The given clusters are scattered, so nearly none of them is connected.
    #[test]
    fn any_levels_are_kept_and_the_gaps_between_them_are_filled(
        family in prop::sample::select(&["geometric", "grid", "hubs", "blocks"][..]),
        vertices in 40..900usize,
        (fine, coarse) in (1..200u64, 1..6u64),
        ratio in 0.2..0.8,
        seed: u64,
    ) {
        let graph = generate(family, vertices, seed);
        let labels = || (0..graph.vertex_count() as u64).map(|vertex| derive_seed(seed, vertex) % fine);
        let levels = [
            Partition::by_first_appearance(labels()),
            Partition::by_first_appearance(labels().map(|label| label % coarse)),
        ];
        let chain = Chain::from_partitions(&graph, &levels).unwrap().completed(ratio, seed).unwrap();
        let all: Vec<Partition> = (0..=chain.finest()).map(|level| chain.clusters(level)).collect();
        prop_assert!(levels.iter().all(|level| all.contains(level)) && chain.size(0) == 1);
        for step in chain.sizes().windows(2) {
            prop_assert!(step[1] as f64 + 1.0 >= ratio.powf(1.5) * (step[0] as f64 - 1.0), "{:?}", chain.sizes());
        }
    }
}

#[test]
fn new_clusters_follow_the_edges_and_a_seed_fixes_them_for_good() {
    let thirds = Chain::from_parents(&path(24), vec![(0..24).map(|vertex| vertex / 8).collect()]);
    let chain = thirds.unwrap().completed(0.4, 0).unwrap();
    assert_eq!(chain.sizes(), [24, 8, 3, 1]);
    assert_eq!(
        chain.clusters(2).labels(),
        [0, 0, 0, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7]
    );
    assert!(chain.completed(1.0, 0).is_err());
    assert_eq!(chain.completed(0.4, 1).unwrap().sizes(), chain.sizes());
}

/// Merges neighbours in pairs, and notes the weight between the first two nodes.
struct Halves(Mutex<Vec<f64>>);

impl Clusterer for Halves {
    fn cluster(&self, graph: &Graph, _: usize, _: u64) -> Result<Partition, Error> {
        self.0.lock().unwrap().push(graph.neighbours(0).find(|edge| edge.0 == 1).unwrap().1);
        Partition::new((0..graph.vertex_count() as u32).map(|node| node / 2).collect())
    }
}

#[test]
fn plain_weights_are_exact_sums() {
    let seen = |coarsening: Coarsening| {
        let halves = Halves(Mutex::default());
        Chain::build(&path(16), &halves, &coarsening, 0).unwrap();
        halves.0.into_inner().unwrap()
    };
    assert_eq!(seen(Coarsening::sizes([8, 4, 2]).plain_weights()), [1.0; 3]);
    assert_eq!(seen(Coarsening::sizes([8, 4])), [1.0, 1.0 / 30.0]);
}

#[test]
fn a_linkage_is_cut_after_its_first_merges_and_a_false_one_is_refused() {
    let cut = |merges: &[[usize; 2]]| {
        Chain::from_linkage(&path(5), merges, &Coarsening::sizes([3, 2, 1]))
    };
    let chain = cut(&[[3, 4], [0, 1], [2, 5], [6, 7]]).unwrap();
    assert_eq!(chain.clusters(2).labels(), [0, 0, 1, 2, 2]);
    assert_eq!(chain.clusters(1).labels(), [0, 0, 1, 1, 1]);
    assert!(cut(&[[3, 4], [0, 1], [2, 5]]).is_err());
    assert!(cut(&[[3, 4], [0, 3], [2, 5], [6, 7]]).is_err());
    assert!(cut(&[[3, 5], [0, 1], [2, 4], [6, 7]]).is_err());
}
