//! The chains of `pairs`.
//!
//! A spectrum does not hold its chain, so it opens only while a spec and a seed give the same one.
//! Each line of `chains.txt` has a graph, a spec, a seed, the ratio of one level's size to the next
//! finer one's, and the size and checksum of each level.

use fgt_chain::{Chain, Clusterer, Coarsening, Graph, Pairs, Partition, parse_clusterer};

use crate::graphs::graph;

const MORE_LEVELS_THAN_NEEDED: usize = 100;

fn checksum(partition: &Partition) -> String {
    let add = |sum: u64, &label: &u32| (sum * 1_000_003 + u64::from(label)) % 0xFFFF_FFFB;
    format!("{}:{:08x}", partition.count(), partition.labels().iter().fold(1, add))
}

/// The coarse levels, finest first.
fn levels(graph: &Graph, clusterer: &dyn Clusterer, seed: u64, ratio: f64) -> String {
    let to_root = Coarsening::ratio(ratio, Some(MORE_LEVELS_THAN_NEEDED)).unwrap();
    let chain = Chain::build(graph, clusterer, &to_root, seed).unwrap();
    let checksums = (1..=chain.finest()).rev().map(|level| checksum(chain.parents(level)));
    checksums.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_spec_and_a_seed_give_the_same_chain() {
    let recorded = include_str!("chains.txt");
    assert!(!recorded.is_empty());
    for line in recorded.lines() {
        let words: Vec<&str> = line.split(' ').collect();
        let [name, spec, seed, ratio, ..] = words[..] else { panic!("{line} is too short") };
        let clusterer = parse_clusterer(spec).unwrap();
        let found =
            levels(&graph(name), &*clusterer, seed.parse().unwrap(), ratio.parse().unwrap());
        assert_eq!(format!("{name} {spec} {seed} {ratio} {found}"), line);
    }
}

#[test]
fn one_level_alone_is_the_same() {
    let partition = Pairs::default().cluster(&graph("hubs"), 100, 3).unwrap();
    assert_eq!(checksum(&partition), "100:d375eda1");
}

#[test]
fn the_builder_gives_the_chains_of_the_specs() {
    let graph = graph("hubs");
    let of_spec = |spec: &str| levels(&graph, &*parse_clusterer(spec).unwrap(), 0, 0.4);
    let balanced: Pairs = Pairs::default().balance(2.0f64);
    assert_eq!(levels(&graph, &Pairs::default(), 0, 0.4), of_spec("pairs"));
    assert_eq!(levels(&graph, &balanced, 0, 0.4), of_spec("pairs:balance=2"));
    // Else the limit would never bind, and the recorded chains would say nothing about it.
    assert_ne!(of_spec("pairs:balance=2"), of_spec("pairs:balance=1000"));
}
