//! The contract that every built-in clusterer keeps.

use crate::generate;
use fgt_chain::internal::{CLUSTERERS, registered};
use fgt_chain::{
    Chain, Clusterer, Coarsening, Graph, KMedoids, Matching, Partition, Quality, parse_clusterer,
};

const STRUCTURED: [&str; 4] = ["matching", "metis", "kmedoids", "spectral"];

/// Every registered clusterer, alone and with each of its tested options.
fn specs() -> Vec<String> {
    let mut specs = Vec::new();
    for entry in CLUSTERERS {
        specs.push(entry.name.to_owned());
        specs.extend(entry.tested_options.iter().map(|option| format!("{}:{option}", entry.name)));
    }
    specs
}

fn cluster(spec: &str, graph: &Graph, count: usize, seed: u64) -> Partition {
    parse_clusterer(spec).unwrap().cluster(graph, count, seed).unwrap()
}

fn star(n: usize) -> Graph {
    Graph::from_edges(n, (1..n).map(|i| (0, i, 1.0))).unwrap()
}

fn awkward_graphs(n: usize) -> Vec<(&'static str, Graph)> {
    let graph = |edges: Vec<(usize, usize, f64)>| Graph::from_edges(n, edges).unwrap();
    let extreme = |i: usize| 10f64.powi((i * 7 % 25) as i32 - 12);
    vec![
        ("path", graph((1..n).map(|i| (i - 1, i, 1.0)).collect())),
        ("star", star(n)),
        ("complete", graph((0..n).flat_map(|i| (0..i).map(move |j| (i, j, 1.0))).collect())),
        (
            "components",
            graph((1..n).filter(|i| i % 7 != 0 && i % 5 != 0).map(|i| (i - 1, i, 1.0)).collect()),
        ),
        ("no edges", graph(vec![])),
        ("only loops", graph((0..n).map(|i| (i, i, 1.0)).collect())),
        ("loops", graph((1..n).flat_map(|i| [(i, i, 5.0), (i / 2, i, 1.0)]).collect())),
        (
            "extreme",
            graph(
                (1..n).flat_map(|i| [(i - 1, i, extreme(i)), (i / 3, i, extreme(i + 9))]).collect(),
            ),
        ),
        ("tiny", graph((1..n).map(|i| (i / 2, i, 1e-310)).collect())),
        (
            "huge",
            graph((1..n).map(|i| (i / 2, i, if i % 2 == 0 { 1e300 } else { 1e-300 })).collect()),
        ),
    ]
}

#[test]
fn every_count_is_met_exactly() {
    for n in [1, 2, 3, 4, 9, 33, 300] {
        let counts: Vec<usize> =
            if n < 100 { (1..=n).collect() } else { vec![2, 7, 40, 120, 150, 151, 299] };
        for (name, graph) in awkward_graphs(n) {
            for spec in &specs() {
                for &count in &counts {
                    let found = cluster(spec, &graph, count, count as u64);
                    let checked = Partition::new(found.labels().to_vec()).unwrap();
                    assert_eq!(
                        (checked.labels().len(), checked.count()),
                        (n, count),
                        "{spec} on {name}"
                    );
                }
            }
        }
    }
}

/// METIS writes through C's stdout, which only another process can watch.
#[test]
fn nothing_is_printed() {
    let mut rerun = std::process::Command::new(std::env::current_exe().unwrap());
    let output = rerun
        .args(["--exact", "clusterers::metis_meets_counts_near_the_size", "--nocapture", "--quiet"])
        .output()
        .unwrap();
    let stdout = String::from_utf8(output.stdout).unwrap();
    assert!(stdout.contains("1 passed"), "{stdout}");
    let harness =
        |line: &str| ["running", "test result"].iter().any(|start| line.starts_with(start));
    assert_eq!(stdout.lines().find(|line| line.len() > 1 && !harness(line)), None);
}

#[test]
fn metis_meets_counts_near_the_size() {
    for n in (5..60).chain([257, 700]) {
        let random = ["preferential", "geometric"].map(|family| (family, generate(family, n, 1)));
        for (name, graph) in awkward_graphs(n).into_iter().chain(random) {
            for count in [n / 3, n * 2 / 5, n / 2, n / 2 + 1, n - 1] {
                assert_eq!(cluster("metis", &graph, count, n as u64).count(), count, "{name}");
            }
        }
    }
}

#[test]
fn impossible_counts_are_named() {
    for spec in &specs() {
        for count in [0, 11] {
            let message = parse_clusterer(spec)
                .unwrap()
                .cluster(&star(10), count, 0)
                .unwrap_err()
                .to_string();
            assert!(message.contains(&format!("{count} clusters from 10 nodes")), "{message}");
        }
    }
}

#[test]
fn threads_do_not_change_the_chain() {
    for spec in &specs() {
        let graph = generate("geometric", registered(spec).unwrap().threaded_size, 3);
        let build = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let coarsening = Coarsening::ratio(0.4, Some(3)).unwrap();
            let chain = pool
                .install(|| Chain::build(&graph, &*parse_clusterer(spec).unwrap(), &coarsening, 5))
                .unwrap();
            (chain.clusters(0), chain.graph(1).clone())
        };
        assert!(build(1) == build(3), "{spec}");
    }
}

#[test]
fn planted_blocks_are_recovered() {
    for (blocks, size) in [(2, 31), (3, 40), (4, 25), (5, 101), (8, 50), (40, 15)] {
        let planted =
            Partition::by_first_appearance((0..blocks * size).map(|vertex| vertex / size));
        for seed in 0..4 {
            let graph = generate(&format!("blocks:count={blocks}"), blocks * size, seed);
            for spec in STRUCTURED {
                let found =
                    Partition::by_first_appearance(cluster(spec, &graph, blocks, seed).labels());
                assert!(found == planted, "{spec}, {blocks} blocks of {size}, seed {seed}");
            }
        }
    }
}

#[test]
fn an_unweighted_ring_of_cliques_is_recovered() {
    for (cliques, size) in [(4, 10), (6, 25), (3, 7)] {
        let n = cliques * size;
        let inside = (0..n).flat_map(|i| (i / size * size..i).map(move |j| (i, j, 1.0)));
        let ring = (0..cliques).map(|c| (c * size, (c * size + size + 1) % n, 1.0));
        let graph = Graph::from_edges(n, inside.chain(ring)).unwrap();
        let planted = Partition::by_first_appearance((0..n).map(|vertex| vertex / size));
        for (spec, seed) in
            STRUCTURED.into_iter().flat_map(|spec| (0..8).map(move |seed| (spec, seed)))
        {
            let found =
                Partition::by_first_appearance(cluster(spec, &graph, cliques, seed).labels());
            assert!(found == planted, "{spec}, {cliques} cliques of {size}, seed {seed}");
        }
    }
}

#[test]
fn isolated_vertices_do_not_collapse_a_component() {
    let graph = Graph::from_edges(3000, generate("grid", 500, 0).edges()).unwrap();
    for spec in ["matching", "kmedoids", "spectral"] {
        let found = cluster(spec, &graph, 1200, 0);
        assert_eq!(Partition::by_first_appearance(&found.labels()[..500]).count(), 200, "{spec}");
    }
}

#[test]
fn matching_makes_no_giant_cluster_around_hubs() {
    for graph in [star(20_000), generate("preferential:edges=1", 20_000, 0)] {
        let chain =
            Chain::build(&graph, &*parse_clusterer("matching").unwrap(), &Coarsening::to_root(), 0)
                .unwrap();
        for level in 1..=chain.finest() {
            let largest =
                Quality::measure(chain.graph(level), chain.parents(level)).unwrap().largest_cluster;
            assert!(largest <= 16, "a cluster of {largest} at level {level}");
        }
    }
}

#[test]
fn matching_gives_different_good_chains_for_different_seeds() {
    let graph = generate("geometric", 3000, 0);
    let kept = |partition: &Partition| Quality::measure(&graph, partition).unwrap().kept_weight;
    let first = cluster("matching", &graph, 1200, 1);
    let second = cluster("matching", &graph, 1200, 2);
    assert_ne!(first, second);
    assert!(kept(&first).min(kept(&second)) >= 0.95 * kept(&cluster("metis", &graph, 1200, 0)));
}

#[test]
fn matching_is_as_good_on_scattered_vertex_numbers() {
    let kept = |family| {
        let graph = generate(family, 140_000, 0);
        Quality::measure(&graph, &cluster("matching", &graph, 56_000, 0)).unwrap().kept_weight
    };
    assert!((kept("geometric:order=shuffled") / kept("geometric") - 1.0).abs() < 0.01);
}

#[test]
fn kmedoids_gives_the_worked_example() {
    let edges = [(0, 1), (0, 2), (2, 3), (2, 4), (2, 5), (3, 4)].map(|(i, j)| (i, j, 1.0));
    let toy = Graph::from_edges(6, edges).unwrap();
    for spec in ["kmedoids:centres=0,2,5", "kmedoids:centres=0,2,5,length=weight"] {
        assert_eq!(cluster(spec, &toy, 3, 0).labels(), [0, 0, 1, 1, 1, 2]);
    }
    assert!(parse_clusterer("kmedoids:centres=0,0,5").unwrap().cluster(&toy, 3, 0).is_err());
}

#[test]
fn kmedoids_ends_at_a_fixed_point_of_the_dense_algorithm() {
    let graph = generate("uniform:keep=3", 80, 2);
    let mut distance = vec![vec![f64::INFINITY; 80]; 80];
    (0..80).for_each(|i| distance[i][i] = 0.0);
    graph
        .edges()
        .for_each(|(i, j, weight)| (distance[i][j], distance[j][i]) = (1.0 / weight, 1.0 / weight));
    for (k, i, j) in
        (0..80).flat_map(|k| (0..80).flat_map(move |i| (0..80).map(move |j| (k, i, j))))
    {
        distance[i][j] = distance[i][j].min(distance[i][k] + distance[k][j]);
    }
    let found = cluster("kmedoids", &graph, 6, 0);
    let medoid = |members: &[u32]| {
        let total = |i: u32| members.iter().map(|&j| distance[i as usize][j as usize]).sum::<f64>();
        *members.iter().min_by(|&&a, &&b| total(a).total_cmp(&total(b))).unwrap() as usize
    };
    let medoids: Vec<usize> = found.members().iter().map(medoid).collect();
    for (vertex, &label) in found.labels().iter().enumerate() {
        assert!(
            medoids.iter().all(|&other| distance[vertex][medoids[label as usize]]
                <= distance[vertex][other] + 1e-12)
        );
    }
}

#[test]
fn mistyped_specs_get_advice() {
    let message = |spec| parse_clusterer(spec).err().unwrap().to_string();
    assert!(message("mathcing").contains("did you mean 'matching'"));
    assert!(message("kmedoids:lenght=weight").contains("did you mean 'length'"));
    assert!(message("matching:jitter=NaN").contains("not 'NaN'"));
}

#[test]
fn a_balance_holds_on_every_level_with_the_counts_asked_for() {
    let mut graphs = awkward_graphs(300);
    graphs.push(("hubs", generate("hubs", 2000, 0)));
    for (name, graph) in &graphs {
        let sizes = Coarsening::to_root().resolve(graph.vertex_count()).unwrap();
        for method in specs().iter().filter_map(|spec| spec.strip_suffix(":balance=2")) {
            for ratio in [2.0, 4.0] {
                let clusterer = parse_clusterer(&format!("{method}:balance={ratio}")).unwrap();
                let chain = Chain::build(graph, &*clusterer, &Coarsening::to_root(), 0).unwrap();
                assert_eq!(chain.sizes(), sizes);
                for level in 0..chain.finest() {
                    let largest = chain.clusters(level).sizes().into_iter().max().unwrap() as f64;
                    let mean = sizes[0] as f64 / chain.size(level) as f64;
                    assert!(largest <= ratio * mean, "{method} on {name}, level {level}");
                    assert_eq!(chain.largest_shares()[level], largest / sizes[0] as f64);
                }
            }
        }
    }
}

#[test]
fn a_balance_keeps_weight_changes_nothing_needlessly_and_can_be_impossible() {
    let hubs = generate("hubs", 2000, 0);
    let kept = |spec| Quality::measure(&hubs, &cluster(spec, &hubs, 800, 0)).unwrap().kept_weight;
    assert!(kept("matching:balance=4").min(kept("kmedoids:balance=4")) > 0.8 * kept("metis"));

    let grid = generate("grid", 400, 0);
    assert_eq!(cluster("matching:balance=4", &grid, 160, 0), cluster("matching", &grid, 160, 0));
    let too_tight = parse_clusterer("matching:balance=1").unwrap().cluster(&grid, 160, 0);
    assert!(matches!(too_tight, Err(fgt_chain::Error::Balance { limit: 2, .. })));
    assert!(parse_clusterer("kmedoids:balance=0.5").is_err());
}

#[test]
fn a_balance_set_in_rust_is_the_one_that_a_spec_sets() {
    let hubs = generate("hubs", 2000, 0);
    let balanced: [(&str, &dyn Clusterer); 2] = [
        ("matching", &Matching::default().balance(2.0)),
        ("kmedoids", &KMedoids::default().balance(2.0)),
    ];
    for (method, clusterer) in balanced {
        let clusters = clusterer.cluster(&hubs, 800, 0).unwrap();
        assert_eq!(clusters, cluster(&format!("{method}:balance=2"), &hubs, 800, 0));
        assert_ne!(clusters, cluster(method, &hubs, 800, 0));
    }
}
