//! The chain of each clusterer and the bands of each bank, as release 1 gave them.
//!
//! A spectrum does not hold its chain, so it opens only while a spec and a seed give the same one.

use fgt_chain::{Chain, Coarsening, Graph, Partition, parse_clusterer};
use fgt_formats::Decomposition;

use crate::{assert_close, folder_with_inputs, json_of, numbers, records};

/// Numbers that owe nothing to the code under test, nor to the platform's mathematics.
fn scramble(index: usize) -> usize {
    let mixed = (index as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 40) as usize
}

fn uneven_weight(index: usize) -> f64 {
    0.25 + (scramble(index) % 4096) as f64 / 1024.0
}

/// A square mesh whose k-th vertex has the number k·`stride`, modulo their count.
fn mesh(side: usize, stride: usize, weight: fn(usize) -> f64) -> Graph {
    let size = side * side;
    let across = (0..size).filter(|vertex| (vertex + 1) % side != 0).map(|v| (v, v + 1));
    let down = (side..size).map(|vertex| (vertex - side, vertex));
    let edge = |(index, (from, to))| (from * stride % size, to * stride % size, weight(index));
    Graph::from_edges(size, across.chain(down).enumerate().map(edge)).unwrap()
}

fn graph(name: &str) -> Graph {
    match name {
        // Equal weights: the rules for ties decide everything.
        "tied" => mesh(24, 1, |_| 1.0),
        "uneven" => mesh(24, 1, uneven_weight),
        // Large enough to be renumbered, cut into blocks and shared among threads.
        "scattered" => mesh(400, 7919, uneven_weight),
        // A tree with strong hubs, a loop, some pairs and some isolated vertices.
        "hubs" => {
            let tree = (1..500).map(|v| (v, scramble(v) % v.min(1 + v % 7), 1.0 + (v % 3) as f64));
            let pairs = (500..540).step_by(2).map(|vertex| (vertex, vertex + 1, 1.0));
            Graph::from_edges(560, tree.chain(pairs).chain([(3, 3, 2.0)])).unwrap()
        }
        _ => panic!("there is no graph {name}"),
    }
}

/// FNV-1a, over whole labels.
fn fingerprint(partition: &Partition) -> String {
    let step = |hash: u64, &label: &u32| (hash ^ u64::from(label)).wrapping_mul(0x100_0000_01B3);
    format!("{:016x}", partition.labels().iter().fold(0xCBF2_9CE4_8422_2325, step))
}

/// The fingerprints of the parents on each level, finest first.
fn chain_of(graph_name: &str, spec: &str, sizes: Vec<usize>, seed: u64) -> Vec<String> {
    let coarsening =
        if sizes.is_empty() { Coarsening::to_root() } else { Coarsening::sizes(sizes) };
    let clusterer = parse_clusterer(spec).unwrap();
    let chain = Chain::build(&graph(graph_name), &*clusterer, &coarsening, seed).unwrap();
    let level = |level| match spec {
        // Rounding chooses among equal k-means runs, so only the clusters are fixed, not their numbers.
        "spectral" => fingerprint(&Partition::by_first_appearance(chain.parents(level).labels())),
        _ => fingerprint(chain.parents(level)),
    };
    (1..=chain.finest()).rev().map(level).collect()
}

fn assert_chains(clusterer: &str) {
    let mut count = 0;
    for record in records(include_str!("chains.jsonl")) {
        let spec = record["clusterer"].as_str().unwrap();
        if spec.split(':').next() == Some(clusterer) {
            let sizes = numbers(&record["sizes"]).into_iter().map(|size| size as usize).collect();
            let seed = record["seed"].as_u64().unwrap();
            let found = chain_of(record["graph"].as_str().unwrap(), spec, sizes, seed);
            assert_eq!(found, crate::strings(&record["parents"]), "{record}");
            count += 1;
        }
    }
    assert!(count >= 3);
}

#[test]
fn chains_of_matching() {
    assert_chains("matching");
}

#[test]
fn chains_of_kmedoids() {
    assert_chains("kmedoids");
}

#[test]
fn chains_of_random() {
    assert_chains("random");
}

/// Eigenvectors' last bits follow the processor. So these cases have few clusters, and keep them
/// when the weights move by 1e-10; with more, rounding decides ties.
#[test]
fn chains_of_spectral() {
    assert_chains("spectral");
}

/// METIS draws from the C library's generator, so its chains hold for one platform.
#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
#[test]
fn chains_of_metis() {
    assert_chains("metis");
}

#[test]
fn bands_of_each_bank_and_basis() {
    let folder = folder_with_inputs();
    let mut count = 0;
    for record in records(include_str!("bands.jsonl")) {
        let options = record["options"].as_str().unwrap();
        json_of(folder.path(), &format!("decompose roads.csv speeds.csv -o bands.npz {options}"));
        let stored = Decomposition::read(&folder.path().join("bands.npz")).unwrap();
        let expected = record["bands"].as_array().unwrap();
        assert_eq!(stored.coefficients().bands().len(), expected.len(), "{options}");
        for ((band, values), expected) in stored.coefficients().bands().zip(expected) {
            assert_eq!(band.to_string(), expected[0].as_str().unwrap(), "{options}");
            assert_close(values, &numbers(&expected[1]), &format!("{options}: {band}"));
        }
        count += 1;
    }
    assert_eq!(count, 29);
}
