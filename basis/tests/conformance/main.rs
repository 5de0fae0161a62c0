//! Every kernel, variant, precision and channel count against a dense oracle and the theorems.

mod smooth;

use fgt_basis::internal::floor::{self, Route};
use fgt_basis::{
    Basis, BasisKind, Error, Fourier, Haar, HaarVariant, Kernel, Laplacian, Real, TreeLevel, spoc,
};
use fgt_chain::{
    Chain, Clusterer, Coarsening, Graph, GraphFamily, Matching, Partition, Random, derive_seed,
};
use proptest::prelude::*;

const VARIANTS: [HaarVariant; 3] =
    [HaarVariant::VertexMasses, HaarVariant::Printed, HaarVariant::Authors];

fn noise(len: usize, seed: u64) -> Vec<f64> {
    (0..len as u64).map(|index| derive_seed(seed, index) as f64 / u64::MAX as f64 - 0.3).collect()
}

/// Summed in pairs, so that the test's own rounding stays far below the tolerance.
fn energy(values: &[f64]) -> f64 {
    match values.len() {
        ..=8 => values.iter().map(|value| value * value).sum(),
        len => energy(&values[..len / 2]) + energy(&values[len / 2..]),
    }
}

fn relative_error(found: &[f64], expected: &[f64]) -> f64 {
    let difference: Vec<f64> = found.iter().zip(expected).map(|(a, b)| a - b).collect();
    (energy(&difference) / energy(expected)).sqrt()
}

/// Uneven clusters: each level draws its labels from `spread` times as many as it has nodes.
fn uneven_chain(vertices: usize, spreads: &[f64], seed: u64) -> Chain {
    let graph = "preferential:edges=2"
        .parse::<GraphFamily>()
        .unwrap()
        .generate(vertices, seed)
        .unwrap()
        .graph;
    let mut nodes = vertices;
    let mut parents = Vec::new();
    for (level, spread) in spreads.iter().enumerate() {
        let choices = (nodes as f64 * spread).ceil() as u64;
        let partition = Partition::by_first_appearance(
            (0..nodes as u64).map(|node| derive_seed(seed + level as u64, node) % choices),
        );
        nodes = partition.count();
        parents.push(partition.labels().to_vec());
    }
    Chain::from_parents(&graph, parents).unwrap()
}

/// The default Haar basis of every level, coarsest first, straight from its definition.
fn dense_bases(chain: &Chain) -> Vec<Vec<Vec<f64>>> {
    let degrees = chain.graph(chain.finest()).degrees();
    let mut bases = Vec::new();
    let mut vectors = vec![vec![1.0]];
    let mut order = vec![0];
    for level in 0..=chain.finest() {
        let size = chain.size(level);
        let members = chain.clusters(level).members();
        let parent =
            |node: usize| if level == 0 { 0 } else { chain.parents(level).labels()[node] as usize };
        let mass =
            |nodes: &[usize]| nodes.iter().map(|&node| members.of(node).len() as f64).sum::<f64>();
        let degree = |node: usize| {
            members.of(node).iter().map(|&vertex| degrees[vertex as usize] as i64).sum::<i64>()
        };
        let family = |of: usize| {
            let mut family: Vec<usize> = (0..size).filter(|&node| parent(node) == of).collect();
            family.sort_by_key(|&node| (-degree(node), members.of(node)[0]));
            family
        };
        let shares: Vec<f64> =
            (0..size).map(|node| (mass(&[node]) / mass(&family(parent(node)))).sqrt()).collect();
        vectors = vectors
            .iter()
            .map(|vector| (0..size).map(|node| vector[parent(node)] * shares[node]).collect())
            .collect();
        for family in order.iter().map(|&of| family(of)) {
            for i in 0..family.len() - 1 {
                let a = mass(&family[i..=i]);
                let b = mass(&family[i + 1..]);
                let mut vector = vec![0.0; size];
                vector[family[i]] = (b / (a + b)).sqrt();
                family[i + 1..]
                    .iter()
                    .for_each(|&node| vector[node] = -(mass(&[node]) * a / (b * (a + b))).sqrt());
                vectors.push(vector);
            }
        }
        order = order.iter().flat_map(|&of| family(of)).collect();
        bases.push(vectors.clone());
    }
    bases
}

/// Runs with NaN in the output and the scratch space, which shows up anything left or read there.
fn apply<T: Real>(fourier: Fourier<'_>, adjoint: bool, input: &[f64], channels: usize) -> Vec<f64> {
    let input: Vec<T> = input.iter().map(|&value| T::from_f64(value)).collect();
    let mut output = vec![T::from_f64(f64::NAN); input.len()];
    let mut scratch = fourier.scratch(channels);
    scratch.fill(f64::NAN);
    let run = if adjoint { Fourier::adft_into } else { Fourier::dft_into };
    run(&fourier, &input, channels, &mut output, &mut scratch).unwrap();
    output.into_iter().map(Into::into).collect()
}

fn assert_orthonormal(basis: &dyn Basis, channels: usize, tolerance: f64) {
    for level in 0..basis.sizes().len() {
        let fourier = Fourier::at_level(basis, level).unwrap();
        for signal in [noise(fourier.size() * channels, 1), vec![0.1; fourier.size() * channels]] {
            let spectrum = apply::<f64>(fourier, false, &signal, channels);
            assert!(
                (energy(&spectrum) / energy(&signal) - 1.0).abs() < tolerance,
                "Parseval at level {level}"
            );
            assert!(
                relative_error(&apply::<f64>(fourier, true, &spectrum, channels), &signal)
                    < tolerance,
                "level {level}"
            );
        }
    }
}

#[test]
fn every_kernel_matches_the_definition() {
    for vertices in (1..=40).chain([97, 300]) {
        for spreads in [&[][..], &[0.4, 0.4], &[0.08, 50.0, 0.001], &[0.003]] {
            let chain = uneven_chain(vertices, spreads, vertices as u64);
            let kernels: Vec<Haar> = Kernel::available()
                .into_iter()
                .map(|kernel| Haar::new(&chain).with_kernel(kernel).unwrap())
                .collect();
            for (level, vectors) in dense_bases(&chain).into_iter().enumerate() {
                let sparse =
                    Fourier::at_level(&kernels[0], level).unwrap().sparse_matrix().unwrap();
                assert!(
                    relative_error(sparse.to_dense().as_slice().unwrap(), &vectors.concat())
                        < 1e-14
                );
                for channels in [1, 2, 23] {
                    let signal = noise(vectors.len() * channels, 7);
                    let product = |vector: &[f64], channel| {
                        vector
                            .iter()
                            .zip(signal.chunks(channels))
                            .map(|(v, row)| v * row[channel])
                            .sum()
                    };
                    let spectrum: Vec<f64> = vectors
                        .iter()
                        .flat_map(|vector| (0..channels).map(|channel| product(vector, channel)))
                        .collect();
                    for fourier in
                        kernels.iter().map(|haar| Fourier::at_level(haar, level).unwrap())
                    {
                        for (adjoint, input, expected) in
                            [(false, &signal, &spectrum), (true, &spectrum, &signal)]
                        {
                            let double = apply::<f64>(fourier, adjoint, input, channels);
                            assert!(relative_error(&double, expected) < 1e-14);
                            let single = apply::<f32>(fourier, adjoint, input, channels);
                            assert!(relative_error(&single, expected) < 2e-7);
                        }
                    }
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn haar_is_orthonormal_across_tiles(
        vertices in prop_oneof![1..4usize, 1..20_000usize],
        spreads in prop::collection::vec(prop::sample::select(vec![1e-9, 0.002, 0.1, 0.4, 0.4, 0.7, 1e6]), 0..9),
        channels in prop::sample::select(vec![1, 1, 3]),
    ) {
        let chain = uneven_chain(vertices, &spreads, 3);
        for variant in VARIANTS {
            for kernel in Kernel::available() {
                assert_orthonormal(&Haar::with_variant(&chain, variant).with_kernel(kernel).unwrap(), channels, 1e-13);
            }
        }
    }

    #[test]
    fn smooth_is_orthonormal(
        vertices in prop_oneof![1..4usize, 1..10_000usize],
        spreads in prop::collection::vec(prop::sample::select(vec![1e-9, 0.002, 0.1, 0.4, 0.4, 0.7, 1e6]), 0..9),
        channels in 1..12usize,
    ) {
        assert_orthonormal(&*BasisKind::Smooth.build(&uneven_chain(vertices, &spreads, 3)).unwrap(), channels, 1e-13);
    }

    #[test]
    fn laplacian_is_orthonormal(vertices in 1..150usize, spreads in prop::collection::vec(0.01..2.0, 0..4), channels in 1..4usize) {
        let chain = uneven_chain(vertices, &spreads, 5);
        for kind in [BasisKind::Laplacian, BasisKind::LaplacianPrinted] {
            assert_orthonormal(&*kind.build(&chain).unwrap(), channels, 1e-13);
        }
    }
}

#[test]
fn one_cluster_of_100_000_loses_no_digits() {
    let graph = Graph::from_edges(100_007, []).unwrap();
    let chain = Chain::from_parents(
        &graph,
        vec![(0..100_007u32).map(|vertex| vertex.saturating_sub(99_999)).collect()],
    )
    .unwrap();
    for (variant, kernel) in VARIANTS
        .into_iter()
        .flat_map(|variant| Kernel::available().into_iter().map(move |kernel| (variant, kernel)))
    {
        let haar = Haar::with_variant(&chain, variant).with_kernel(kernel).unwrap();
        [1, 2].into_iter().for_each(|channels| assert_orthonormal(&haar, channels, 1e-13));
    }
}

/// The DFT of the default variant by its definition, level by level, in linear time.
fn plain_dft(tree: &[TreeLevel], signal: &[f64]) -> Vec<f64> {
    let finest = &tree[tree.len() - 1].order;
    let mut nodes: Vec<_> = finest.iter().map(|&vertex| (1.0, signal[vertex as usize])).collect();
    let mut reversed = Vec::new();
    for level in tree.iter().rev() {
        let mut parents = Vec::new();
        for &size in level.family_sizes.iter().rev() {
            let (mut b, mut later): (f64, f64) = nodes.pop().unwrap();
            for _ in 1..size {
                let (a, own) = nodes.pop().unwrap();
                reversed.push((a * b / (a + b)).sqrt() * (own / a - later / b));
                b += a;
                later += own;
            }
            parents.push((b, later));
        }
        nodes = parents.into_iter().rev().collect();
    }
    reversed.push(nodes[0].1 / nodes[0].0.sqrt());
    reversed.into_iter().rev().collect()
}

fn assert_plain(haar: &Haar, channels: usize) {
    let signal = noise(haar.sizes()[0] * channels, 2);
    let last =
        |values: &[f64]| values.chunks(channels).map(|row| row[channels - 1]).collect::<Vec<_>>();
    let expected = plain_dft(&haar.tree(), &last(&signal));
    let spectrum = apply::<f64>(Fourier::new(haar), false, &signal, channels);
    assert!(relative_error(&last(&spectrum), &expected) < 1e-14);
    assert!(
        relative_error(&apply::<f64>(Fourier::new(haar), true, &spectrum, channels), &signal)
            < 1e-14
    );
    assert!(
        relative_error(&apply::<f32>(Fourier::new(haar), false, &signal, channels), &spectrum)
            < 2e-7
    );
    assert!(
        relative_error(&apply::<f32>(Fourier::new(haar), true, &spectrum, channels), &signal)
            < 2e-7
    );
}

/// Past the dense oracle's sizes lie several tiles and stages, prefetching and the plan for rows.
#[test]
fn every_kernel_matches_the_definition_across_tiles() {
    for spreads in [&[0.4; 8][..], &[0.02, 0.7, 1e-9], &[0.5, 1e-9, 1e-9]] {
        let haar = Haar::new(&uneven_chain(70_001, spreads, 4));
        for kernel in Kernel::available() {
            let haar = haar.clone().with_kernel(kernel).unwrap();
            [1, 3].into_iter().for_each(|channels| assert_plain(&haar, channels));
        }
    }
}

#[test]
fn every_kernel_and_thread_count_gives_the_same_bits_on_a_large_chain() {
    let chain = uneven_chain(600_001, &[9.0, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4], 1);
    let haar = Haar::new(&chain);
    assert_plain(&haar, 1);
    for (level, channels) in [(7, 1), (6, 1), (5, 3)] {
        let input = noise(chain.size(level) * channels, 2);
        let run = |haar: &Haar, threads, adjoint| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let fourier = Fourier::at_level(haar, level).unwrap();
            pool.install(|| apply::<f64>(fourier, adjoint, &input, channels))
        };
        for adjoint in [false, true] {
            let alone = run(&haar, 1, adjoint);
            for (kernel, threads) in Kernel::available().into_iter().zip(2..) {
                assert!(alone == run(&haar.clone().with_kernel(kernel).unwrap(), threads, adjoint));
            }
        }
    }

    // The tree is the chain's, and a vector's squares fall on the vector.
    let tree = haar.tree();
    let parents = chain.parents(7).labels();
    let families = tree[6].order.iter().zip(&tree[7].family_sizes);
    let expected = families.flat_map(|(&parent, &size)| std::iter::repeat_n(parent, size as usize));
    assert!(tree[7].order.iter().map(|&vertex| parents[vertex as usize]).eq(expected));
    let mut unit = vec![0.0; chain.size(6)];
    unit[50_000] = 1.0;
    let vector = Fourier::at_level(&haar, 6).unwrap().vector(50_000).unwrap();
    let squares: Vec<f64> = vector.iter().map(|entry| entry * entry).collect();
    assert!(relative_error(&haar.weighted_squares(6, &unit), &squares) < 1e-14);
}

#[test]
fn each_of_many_channels_gets_the_bits_that_it_gets_alone() {
    let chain = uneven_chain(9_001, &[0.4, 0.3, 0.4], 1);
    for kind in BasisKind::ALL.iter().filter(|kind| !kind.is_dense()) {
        let basis = kind.build(&chain).unwrap();
        let fourier = Fourier::new(&*basis);
        for channels in (2..=13).chain([16, 35, 47, 76]) {
            let input = noise(9_001 * channels, 3);
            let threads = 1 + channels % 3;
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            for adjoint in [false, true] {
                let together = pool.install(|| apply::<f64>(fourier, adjoint, &input, channels));
                for channel in [0, channels / 2, channels - 1] {
                    let column = |all: &[f64]| {
                        Vec::from_iter(all[channel..].iter().step_by(channels).copied())
                    };
                    assert!(
                        column(&together) == apply::<f64>(fourier, adjoint, &column(&input), 1)
                    );
                }
            }
        }
    }
}

#[test]
fn each_floor_moves_every_value_and_moves_it_back() {
    for (vertices, channels) in [(5_003, 1), (2_000, 11), (13, 1)] {
        let haar = Haar::new(&uneven_chain(vertices, &[0.4], 1));
        let signal: Vec<f32> = (0..vertices * channels).map(|index| index as f32).collect();
        for route in [Route::Plain, Route::Prefetched] {
            let mut ordered = vec![f32::NAN; signal.len()];
            let mut back = ordered.clone();
            floor::gather(&haar, route, 1, &signal, channels, &mut ordered).unwrap();
            floor::scatter(&haar, route, 1, &mut back, channels, &ordered).unwrap();
            assert!(back == signal && ordered != signal);
        }
    }
}

#[test]
fn vectors_are_constant_on_clusters_and_haar_has_spoc_two() {
    // A grid has repeated eigenvalues; the extra vertices are isolated.
    let grid = "grid".parse::<GraphFamily>().unwrap().generate(100, 0).unwrap().graph;
    let chain = Chain::build(
        &Graph::from_edges(110, grid.edges()).unwrap(),
        &Matching::default(),
        &Coarsening::default(),
        0,
    )
    .unwrap();
    let haar = Haar::new(&chain);
    let laplacian = Laplacian::new(&chain).unwrap();
    assert_orthonormal(&laplacian, 1, 1e-13);
    assert!((0..110).all(|index| spoc(&Fourier::new(&haar).vector(index).unwrap()) <= 2));
    for (basis, level) in [&haar as &dyn Basis, &laplacian]
        .into_iter()
        .flat_map(|basis| (0..3).map(move |level| (basis, level)))
    {
        for vector in (0..chain.size(level)).map(|index| Fourier::new(basis).vector(index).unwrap())
        {
            let constant = |members: &[u32]| {
                members.iter().all(|&vertex| vector[vertex as usize] == vector[members[0] as usize])
            };
            assert!(chain.clusters(level).members().iter().all(constant));
        }
    }
}

#[test]
fn users_eigenvectors_must_span_their_level() {
    let chain = uneven_chain(20, &[0.4], 1);
    let identity = |level| {
        Ok((0..chain.size(level).pow(2))
            .map(|index| f64::from(index % (chain.size(level) + 1) == 0))
            .collect())
    };
    assert_orthonormal(
        &Laplacian::from_eigenvectors(&chain, HaarVariant::VertexMasses, identity).unwrap(),
        1,
        1e-13,
    );
    let repeated = Laplacian::from_eigenvectors(&chain, HaarVariant::VertexMasses, |level| {
        Ok(vec![1.0; chain.size(level).pow(2)])
    });
    assert!(repeated.unwrap_err().to_string().contains("do not span"));
}

#[test]
fn bad_calls_are_refused() {
    let huge = Graph::from_edges(2_000_000, []).unwrap();
    let halves = Random::default().cluster(&huge, 2, 0).unwrap();
    assert!(matches!(
        Laplacian::new(&Chain::from_partitions(&huge, &[halves]).unwrap()),
        Err(Error::TooLarge(_))
    ));

    let haar = Haar::new(&uneven_chain(10, &[0.4], 1));
    let fourier = Fourier::new(&haar);
    assert!(matches!(fourier.dft(&[0.0; 9], 1), Err(Error::Length { found: 9, rows: 10, .. })));
    assert!(matches!(fourier.dft::<f64>(&[], 0), Err(Error::NoChannels)));
    assert!(matches!(
        fourier.dft_into(&[0.0; 10], 1, &mut [0.0; 10], &mut []),
        Err(Error::Scratch { .. })
    ));
    assert!(matches!(Fourier::at_level(&haar, 2), Err(Error::Level { level: 2, finest: 1 })));
    let mut tree = haar.tree();
    tree[1].order[0] = tree[1].order[1];
    assert!(Haar::from_tree(HaarVariant::VertexMasses, tree).is_err());
}
