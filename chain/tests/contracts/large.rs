//! What only large graphs reach: threads, renumbering and inherited components.

use crate::generate;
use fgt_chain::internal::graph_from_symmetric_rows;
use fgt_chain::{Chain, Coarsening, Graph, Matching};

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// The digests are those of release 1's chains.
#[test]
fn large_matching_chains_stay_the_same_on_any_number_of_threads() {
    for (family, expected) in [
        ("geometric:degree=6,order=shuffled", 1119409790585580019),
        ("preferential:edges=2", 16799602868343157087),
    ] {
        for threads in [1, 3] {
            let chain = on_threads(threads, || {
                let graph = generate(family, 140_000, 0);
                Chain::build(&graph, &Matching::default(), &Coarsening::default(), 0).unwrap()
            });
            let labels = (1..=chain.finest()).flat_map(|level| chain.parents(level).labels());
            let digest = labels
                .fold(0_u64, |digest, &label| digest.wrapping_mul(31).wrapping_add(label.into()));
            assert_eq!(digest, expected, "{family} on {threads}");
        }
    }
}

#[test]
fn coarse_graphs_inherit_the_components_that_they_have() {
    let graph = generate("geometric:degree=3", 3000, 0);
    let chain = Chain::build(&graph, &Matching::default(), &Coarsening::to_root(), 0).unwrap();
    for coarse in (0..chain.finest()).map(|level| chain.graph(level)) {
        let afresh = Graph::from_edges(coarse.vertex_count(), coarse.edges()).unwrap();
        assert_eq!(coarse.components(), afresh.components());
    }
}

#[test]
fn rows_are_taken_over_only_if_they_are_a_graph() {
    let take = |columns: [u32; 4], weights: [f64; 4]| {
        graph_from_symmetric_rows((vec![0, 1, 3, 4], columns.into(), weights.into())).ok()
    };
    let path = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 2.0)]).unwrap();
    assert_eq!(take([1, 2, 0, 1], [1.0, 2.0, 1.0, 2.0]), Some(path));
    for (columns, weights) in [
        ([1, 0, 2, 1], [1.0, 1.0, 2.0, 2.5]),
        ([1, 0, 2, 0], [1.0; 4]),
        ([1, 0, 0, 2], [1.0; 4]),
        ([1, 0, 3, 1], [1.0; 4]),
        ([1, 0, 2, 1], [0.0, 0.0, 1.0, 1.0]),
        ([1, 0, 2, 1], [1.0, 1.0, f64::NAN, f64::NAN]),
    ] {
        assert_eq!(take(columns, weights), None, "{columns:?} {weights:?}");
    }
}
