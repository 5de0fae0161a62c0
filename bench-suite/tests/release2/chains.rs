//! The chains of `balance=B`, which only `matching` and `kmedoids` take.
//!
//! A spectrum does not hold its chain, so it opens only while a spec and a seed give the same one.
//! Each line of `chains.txt` has a graph, a spec, a seed, and the size and checksum of each level.

use fgt_chain::{Chain, Clusterer, Coarsening, Graph, KMedoids, Matching, parse_clusterer};

/// Exact in binary, so that no weight depends on the platform's mathematics.
fn weight(vertex: usize) -> f64 {
    0.5 + (vertex * 37 % 101) as f64 / 32.0
}

/// A tree whose early vertices are hubs, with a chord at every fifth vertex. The k-th vertex has
/// the number k·`stride`, modulo their count.
fn hubs(size: usize, stride: usize) -> Graph {
    let tree = (1..size).map(|vertex| (vertex, vertex / (7 + vertex % 23), weight(vertex)));
    let chords = (5..size).step_by(5).map(|vertex| (vertex, vertex - 1, weight(vertex + 1)));
    let renumber = |(from, to, weight)| (from * stride % size, to * stride % size, weight);
    Graph::from_edges(size, tree.chain(chords).map(renumber)).unwrap()
}

fn graph(name: &str) -> Graph {
    match name {
        "hubs" => hubs(600, 1),
        // Large enough to be renumbered and shared among threads.
        "scattered" => hubs(140_000, 7919),
        // Equal weights: the rules for ties decide everything.
        "star" => Graph::from_edges(200, (1..200).map(|leaf| (0, leaf, 1.0))).unwrap(),
        // Two stars, a loop and isolated vertices, so that clusters merge regardless of the graph.
        "parts" => {
            let stars = (2..150).map(|leaf| (usize::from(leaf % 5 == 0), leaf, weight(leaf)));
            Graph::from_edges(200, stars.chain([(3, 3, 2.0)])).unwrap()
        }
        _ => panic!("there is no graph {name}"),
    }
}

/// The coarse levels, finest first.
fn levels(graph: &Graph, clusterer: &dyn Clusterer, seed: u64) -> String {
    let chain = Chain::build(graph, clusterer, &Coarsening::to_root(), seed).unwrap();
    let level = |level: usize| {
        let add = |sum: u64, &label: &u32| (sum * 1_000_003 + u64::from(label)) % 0xFFFF_FFFB;
        let checksum = chain.parents(level).labels().iter().fold(1, add);
        format!("{}:{checksum:08x}", chain.size(level - 1))
    };
    (1..=chain.finest()).rev().map(level).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_spec_and_a_seed_give_the_same_chain() {
    let recorded: Vec<&str> = include_str!("chains.txt").lines().collect();
    let rebuild = |line: &&str| {
        let words: Vec<&str> = line.split(' ').collect();
        let [name, spec, seed, ..] = words[..] else { panic!("{line} is too short") };
        let found = levels(&graph(name), &*parse_clusterer(spec).unwrap(), seed.parse().unwrap());
        format!("{name} {spec} {seed} {found}")
    };
    assert_eq!(recorded.iter().map(rebuild).collect::<Vec<_>>(), recorded);
}

#[test]
fn the_builders_give_the_chains_of_the_specs() {
    let graph = graph("hubs");
    let matching: Matching = Matching::default().balance(2.0f64);
    let kmedoids: KMedoids = KMedoids::default().balance(2.0f64);
    let of_spec = |spec: &str| levels(&graph, &*parse_clusterer(spec).unwrap(), 0);
    assert_eq!(levels(&graph, &matching, 0), of_spec("matching:balance=2"));
    assert_eq!(levels(&graph, &kmedoids, 0), of_spec("kmedoids:balance=2"));
    // Else the limit would never bind, and the recorded chains would say nothing about it.
    assert_ne!(levels(&graph, &matching, 0), of_spec("matching"));
    assert_ne!(levels(&graph, &kmedoids, 0), of_spec("kmedoids"));
}
