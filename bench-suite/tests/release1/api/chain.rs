use std::fmt::Debug;
use std::str::FromStr;

use fgt_chain::memory::OutOfMemory;
use fgt_chain::{
    Chain, Clusterer, Coarsening, Error, Family, Generated, Graph, KMedoids, Matching, Members,
    Metis, Partition, Quality, Random, Spectral, derive_seed, parse_clusterer,
};

use super::{Outcome, halves, path};

#[test]
fn graphs() -> Outcome {
    implements!(Graph, Family => Debug + Clone + PartialEq);
    implements!(Generated => Debug + Clone);
    implements!(Family => FromStr<Err = Error>);
    assert!([Graph::MAX_VERTICES, Graph::MAX_EDGES].iter().all(|&most| most >= i32::MAX as usize));

    let _: fn(usize, usize) -> Result<(), Error> = Graph::ensure_fits;
    let lower: Result<Graph, Error> =
        Graph::from_lower_triangle(&[0usize, 0, 1, 2, 3], &[0u32, 1, 2], &[2.0f64, 1.0, 2.0]);
    let graph = lower?;
    assert_eq!(graph, path());
    let counts: [usize; 3] = [graph.vertex_count(), graph.edge_count(), graph.loop_count()];
    assert_eq!(counts, [4, 3, 0]);
    let adjacency: sprs::CsMatViewI<'_, f64, u32, usize> = graph.adjacency();
    assert_eq!(adjacency.nnz(), 6);
    let edges: Vec<(usize, usize, f64)> = graph.edges().collect();
    assert_eq!(Graph::from_edges(4, edges)?, graph);
    let neighbours = graph.neighbours(1);
    assert_eq!(neighbours.clone().collect::<Vec<(usize, f64)>>(), [(0, 2.0), (2, 1.0)]);
    assert_eq!(neighbours.len(), 2);
    let degrees: &[f64] = graph.degrees();
    assert_eq!((degrees, graph.volume()), (&[2.0, 3.0, 3.0, 2.0][..], 10.0f64));
    let masses: Vec<u32> = graph.masses();
    assert_eq!(masses, [1; 4]);
    let components: Partition = graph.components();
    assert_eq!(components.count(), 1);

    let family: Family = "grid".parse()?;
    let () = family.ensure_fits(9usize)?;
    let Generated { graph, coordinates, .. } = family.generate(9usize, 0u64)?;
    let coordinates: Option<Vec<[f64; 2]>> = coordinates;
    assert_eq!((graph.edge_count(), coordinates.unwrap().len()), (12, 9));
    Ok(())
}

#[test]
fn partitions() -> Outcome {
    implements!(Partition => Debug + Clone + Eq);
    implements!(Members => Debug + Clone);
    implements!(Quality => Debug + Copy + PartialEq);

    let partition = Partition::new(vec![0u32, 0, 1, 1])?;
    assert_eq!(partition, Partition::by_first_appearance::<&str>(["b", "b", "a", "a"]));
    let (labels, sizes): (&[u32], Vec<usize>) = (partition.labels(), partition.sizes());
    assert_eq!((labels, partition.count(), sizes), (&[0, 0, 1, 1][..], 2usize, vec![2, 2]));
    assert_eq!(partition.totals::<i64>([1, 2, 3, 4]), vec![3, 7]);
    let members: Members = partition.members();
    let second: &[u32] = members.of(1usize);
    assert_eq!((members.iter().len(), members.iter().last()), (2, Some(second)));

    let Quality {
        kept_weight, normalised_cut, size_spread, largest_cluster, connected_share, ..
    } = Quality::measure(&path(), &partition)?;
    let scores: [f64; 4] = [kept_weight, normalised_cut, size_spread, connected_share];
    assert!(scores.iter().all(|score| (0.0..=1.0).contains(score)));
    assert_eq!((kept_weight, largest_cluster), (0.8, 2usize));
    Ok(())
}

struct Runs;

impl Clusterer for Runs {
    fn cluster(&self, graph: &Graph, count: usize, _seed: u64) -> Result<Partition, Error> {
        let size = graph.vertex_count();
        Partition::new((0..size).map(|vertex| (vertex * count / size) as u32).collect())
    }
}

#[test]
fn clusterers() -> Outcome {
    implements!(KMedoids, Matching, Metis, Random, Spectral => Clusterer + Debug + Clone + Default);
    implements!(dyn Clusterer => Clusterer);
    let clusterers: [Box<dyn Clusterer>; 8] = [
        Box::new(KMedoids::default().weight_as_length().random_start()),
        Box::new(KMedoids::default().centres([0usize, 3])),
        Box::new(Matching::default()),
        Box::new(Metis::default()),
        Box::new(Random::default()),
        Box::new(Spectral::default()),
        Box::new(Runs),
        parse_clusterer("matching:jitter=0")?,
    ];
    for clusterer in clusterers {
        assert_eq!(clusterer.cluster(&path(), 2, 0)?.count(), 2);
    }
    let derive: fn(u64, u64) -> u64 = derive_seed;
    assert_ne!(derive(0, 1), derive(1, 0));
    Ok(())
}

#[test]
fn chains() -> Outcome {
    implements!(Chain => Debug + Clone);
    implements!(Coarsening => Debug + Clone + PartialEq + Default);
    let sizes: Vec<usize> = Coarsening::default().resolve(400usize)?;
    assert_eq!(sizes, [400, 160, 64, 26]);
    assert_eq!(Coarsening::to_root().resolve(10)?, [10, 4, 2, 1]);
    assert_eq!(Coarsening::ratio(0.5f64, Some(2usize))?.resolve(10)?, [10, 5]);

    let chain = Chain::build(&path(), &Runs, &Coarsening::sizes([2usize]), 0u64)?;
    let (finest, size, sizes): (usize, usize, Vec<usize>) =
        (chain.finest(), chain.size(0usize), chain.sizes());
    assert_eq!((finest, size, sizes), (1, 2, vec![4, 2]));
    let coarse: &Graph = chain.graph(0usize);
    assert_eq!(coarse.degrees(), [0.5, 0.5]);
    let (parents, clusters): (&Partition, Partition) = (chain.parents(1usize), chain.clusters(0));
    assert_eq!(parents, &clusters);
    assert_eq!(Chain::from_partitions(&path(), &[clusters])?.parents(1), halves().parents(1));
    Ok(())
}

#[test]
fn errors() {
    implements!(Error => std::error::Error + From<OutOfMemory> + 'static);
    implements!(OutOfMemory => std::error::Error + Clone + 'static);
    let _: fn(OutOfMemory) -> Error = Error::OutOfMemory;
    let n: usize = 1;
    for error in [
        Error::VertexCount(n),
        Error::EdgeCount(n),
        Error::VertexOutOfRange { vertex: n, vertices: n },
        Error::Weight { from: n, to: n, weight: -1.0f64 },
        Error::WeightOverflow,
        Error::Matrix(String::from("text")),
        Error::ClusterCount { clusters: n, nodes: n },
        Error::LabelCount { labels: n, nodes: n },
        Error::EmptyCluster { cluster: n },
        Error::NoCoarsening { nodes: n },
        Error::NotNested { first: n, second: n, column: n },
        Error::Parameter(String::from("text")),
        Error::Backend(Box::<dyn std::error::Error + Send + Sync>::from("text")),
    ] {
        assert!(!error.to_string().is_empty());
    }
    assert!(matches!(Graph::from_edges(2, [(0, 1, -1.0)]), Err(Error::Weight { .. })));
    assert!(matches!(Graph::from_edges(2, [(0, 2, 1.0)]), Err(Error::VertexOutOfRange { .. })));
    assert!(matches!(Partition::new(vec![0, 2, 2]), Err(Error::EmptyCluster { cluster: 1 })));
    assert!(matches!(Matching::default().cluster(&path(), 5, 0), Err(Error::ClusterCount { .. })));
    assert!(matches!(parse_clusterer("no-such-name"), Err(Error::Parameter(_))));
}
