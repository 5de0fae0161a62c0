//! What `pairs` promises beyond the contract of all clusterers.

use crate::generate;
use fgt_chain::{Chain, Clusterer, Coarsening, Graph, Pairs, Partition};

fn to_root(graph: &Graph) -> Chain {
    Chain::build(graph, &Pairs::default(), &Coarsening::to_root(), 0).unwrap()
}

fn path(vertices: usize, weight: impl Fn(usize) -> f64) -> Graph {
    Graph::from_edges(vertices, (1..vertices).map(|end| (end - 1, end, weight(end)))).unwrap()
}

#[test]
fn clusters_stay_even_around_hubs_and_beside_isolated_vertices() {
    let graphs = [
        Graph::from_edges(20_000, (1..20_000).map(|leaf| (0, leaf, 1.0))).unwrap(),
        generate("preferential:edges=1", 20_000, 0),
        generate("preferential", 20_000, 0),
        generate("hubs", 5000, 0),
        Graph::from_edges(3000, generate("grid", 500, 0).edges()).unwrap(),
    ];
    for (case, graph) in graphs.iter().enumerate() {
        let chain = to_root(graph);
        assert_eq!(chain.sizes(), Coarsening::to_root().resolve(graph.vertex_count()).unwrap());
        for (level, share) in chain.largest_shares().into_iter().enumerate() {
            assert!(
                share * chain.size(level) as f64 <= 4.0,
                "graph {case}, level {level}: {share}"
            );
        }
    }
}

/// Equal weights leave every choice to a tie, and steep ones leave one mutual pair.
#[test]
fn paths_are_cut_into_runs_whatever_their_weights() {
    for graph in [path(30_000, |_| 1.0), path(200, |end| 2f64.powi(end as i32))] {
        let chain = to_root(&graph);
        let clusters = chain.parents(chain.finest());
        let runs = clusters.labels().chunk_by(|a, b| a == b).count();
        assert!(runs as f64 <= 1.02 * clusters.count() as f64, "{runs} of {}", clusters.count());
    }
}

#[test]
fn a_chain_starts_with_the_clusters_of_one_level_and_may_repeat_a_size() {
    let graph = generate("geometric", 1000, 0);
    let chain =
        Chain::build(&graph, &Pairs::default(), &Coarsening::sizes([300, 300, 7]), 4).unwrap();
    assert_eq!(chain.sizes(), [1000, 300, 300, 7]);
    assert_eq!(*chain.parents(3), Pairs::default().cluster(&graph, 300, 4).unwrap());
    assert_ne!(*chain.parents(3), Pairs::default().cluster(&graph, 300, 5).unwrap());
}

/// Stored spectra open only while a seed gives the same chain, so these sums must never change.
#[test]
fn its_chains_are_fixed() {
    let sum = |clusters: Partition| {
        clusters
            .labels()
            .iter()
            .fold(0u64, |sum, &label| sum.wrapping_mul(1_000_003).wrapping_add(label.into()))
    };
    let ring = |step: usize| {
        (0..20_000)
            .map(move |vertex| (vertex, (vertex * step + 1) % 20_000, (1 + vertex % 7) as f64))
    };
    let star = (1..500).map(|leaf| (0, leaf, 1.0));
    let graphs = [
        Graph::from_edges(20_000, ring(1).chain(ring(37))).unwrap(),
        Graph::from_edges(600, star).unwrap(),
        path(200, |end| 2f64.powi(end as i32)),
    ];
    assert_eq!(
        graphs.map(|graph| sum(to_root(&graph).clusters(3))),
        [13330698299742073618, 15478896970538152035, 10305196545251232564]
    );
}
