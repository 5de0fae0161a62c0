//! The smooth basis against its definition, and on chains that are hard for it.

use std::collections::BTreeMap;

use fgt_basis::{Fourier, Haar, Kernel, Smooth};
use fgt_chain::{Chain, Coarsening, Graph, GraphFamily, Matching};

use crate::{apply, assert_orthonormal, noise, relative_error, uneven_chain};

/// A number for each of some clusters.
type Sparse = BTreeMap<usize, f64>;

fn combined(terms: [(f64, &Sparse); 2]) -> Sparse {
    let mut sum = Sparse::new();
    for (factor, values) in terms {
        values
            .iter()
            .for_each(|(&cluster, value)| *sum.entry(cluster).or_default() += factor * value);
    }
    sum
}

fn trimmed(shares: Sparse) -> Sparse {
    let mut sorted: Vec<f64> = shares.values().copied().collect();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let seventh = sorted.get(6).copied().unwrap_or(0.0);
    shares
        .into_iter()
        .map(|(cluster, share)| (cluster, share - seventh))
        .filter(|share| share.1 > 0.0)
        .collect()
}

/// The DFT from `level`, step by step as docs/mathematics.md defines it. The order of the rotations is
/// part of every stored spectrum, so the numbers that fix it are spelled out here again.
fn plain_dft(chain: &Chain, level: usize, signal: &[f64]) -> Vec<f64> {
    let tree = Haar::new(chain).tree();
    let mut values = signal.to_vec();
    let mut spectrum = Vec::new();
    for level in (0..=level).rev() {
        let masses: Vec<f64> =
            chain.clusters(level).sizes().iter().map(|&size| size as f64).collect();
        let parent_of =
            |node: usize| if level == 0 { 0 } else { chain.parents(level).labels()[node] as usize };
        let mut coarse_masses = vec![0.0; tree[level].family_sizes.len()];
        (0..masses.len()).for_each(|node| coarse_masses[parent_of(node)] += masses[node]);
        let shares_of = |node: usize| {
            let ties = || chain.graph(level).neighbours(node).filter(move |tie| tie.0 != node);
            let total: f64 = ties().map(|tie| tie.1).sum();
            let mut shares = Sparse::new();
            ties().for_each(|(other, weight)| {
                *shares.entry(parent_of(other)).or_default() += weight / total
            });
            shares.remove(&parent_of(node));
            trimmed(shares)
        };
        let mut coarse = vec![0.0; coarse_masses.len()];
        let mut details: Vec<(f64, Sparse)> = Vec::new();
        let mut nodes = &tree[level].order[..];
        for &size in &tree[level].family_sizes {
            let mut family =
                nodes.split_off(..size as usize).unwrap().iter().rev().map(|&node| node as usize);
            let last = family.next().unwrap();
            let (mut b, mut sum, mut later) =
                (masses[last], values[last] * masses[last].sqrt(), shares_of(last));
            let start = details.len();
            for node in family {
                let (a, own) = (masses[node], shares_of(node));
                let size = (a * b / (a + b)).sqrt();
                let mut row = combined([(1.0, &own), (-1.0, &later)]);
                row.insert(parent_of(node), -row.values().sum::<f64>());
                row.iter_mut()
                    .for_each(|(&cluster, entry)| *entry *= size / coarse_masses[cluster].sqrt());
                details.push((size * (values[node] / a.sqrt() - sum / b), row));
                later = trimmed(combined([(a / (a + b), &own), (b / (a + b), &later)]));
                (b, sum) = (a + b, sum + values[node] * a.sqrt());
            }
            details[start..].reverse();
            coarse[parent_of(last)] = sum / b.sqrt();
        }
        let mut order: Vec<usize> = (0..details.len()).collect();
        order.sort_by_key(|&index| (index / 8192, index % 32));
        for index in order {
            let (detail, row) = &mut details[index];
            let rho = (1.0 + row.values().map(|entry| entry * entry).sum::<f64>()).sqrt();
            let guess: f64 = row.iter().map(|(&cluster, entry)| entry * coarse[cluster]).sum();
            row.iter().for_each(|(&cluster, entry)| {
                coarse[cluster] += entry * (*detail - guess / (1.0 + rho)) / rho
            });
            *detail = (*detail - guess) / rho;
        }
        spectrum.splice(..0, details.into_iter().map(|detail| detail.0));
        values = coarse;
    }
    [values, spectrum].concat()
}

fn matched(graph: &Graph) -> Chain {
    Chain::build(graph, &Matching::default(), &Coarsening::to_root(), 0).unwrap()
}

fn generated(family: &str, vertices: usize) -> Graph {
    family.parse::<GraphFamily>().unwrap().generate(vertices, 0).unwrap().graph
}

fn assert_plain(chain: &Chain, level: usize, channel_counts: &[usize]) {
    let smooth = Smooth::new(chain).unwrap();
    for &channels in channel_counts {
        let signal = noise(chain.size(level) * channels, 7);
        let column = |channel: usize| {
            signal[channel..].iter().step_by(channels).copied().collect::<Vec<_>>()
        };
        let columns: Vec<_> =
            (0..channels).map(|channel| plain_dft(chain, level, &column(channel))).collect();
        let spectrum: Vec<f64> =
            (0..signal.len()).map(|index| columns[index % channels][index / channels]).collect();
        for kernel in Kernel::available() {
            let smooth = smooth.clone().with_kernel(kernel).unwrap();
            let fourier = Fourier::at_level(&smooth, level).unwrap();
            for (adjoint, input, expected) in
                [(false, &signal, &spectrum), (true, &spectrum, &signal)]
            {
                assert!(
                    relative_error(&apply::<f64>(fourier, adjoint, input, channels), expected)
                        < 1e-14
                );
                assert!(
                    relative_error(&apply::<f32>(fourier, adjoint, input, channels), expected)
                        < 2e-7
                );
            }
        }
    }
}

#[test]
fn every_kernel_matches_the_definition_at_every_level() {
    for vertices in (1..=20).chain([97, 300]) {
        for spreads in [&[][..], &[0.4, 0.4], &[0.08, 50.0, 0.001], &[0.006]] {
            let chain = uneven_chain(vertices, spreads, vertices as u64);
            (0..=chain.finest()).for_each(|level| assert_plain(&chain, level, &[1, 3, 10]));
        }
    }
}

#[test]
fn the_order_of_rotations_holds_across_tiles() {
    for family in ["geometric:order=shuffled", "preferential"] {
        let chain = matched(&generated(family, 45_000));
        assert_plain(&chain, chain.finest(), &[1]);
    }
}

#[test]
fn every_kernel_and_thread_count_gives_the_same_bits() {
    let chain = matched(&generated("geometric", 20_000));
    let run = |threads: usize, kernel: Kernel| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let smooth = Smooth::new(&chain).unwrap().with_kernel(kernel).unwrap();
            [false, true].map(|adjoint| {
                apply::<f64>(Fourier::new(&smooth), adjoint, &noise(20_000 * 34, 1), 34)
            })
        })
    };
    let alone = run(1, Kernel::Portable);
    for (kernel, threads) in Kernel::available().into_iter().zip(2..) {
        assert!(alone == run(threads, kernel));
    }
}

#[test]
fn hard_chains_lose_no_digits_and_keep_a_constant_first_vector() {
    let size = 200_000;
    let star = Graph::from_edges(size, (1..size).map(|leaf| (0, leaf, 1.0))).unwrap();
    let path = Graph::from_edges(size, (1..size).map(|end| (end - 1, end, 1.0))).unwrap();
    let grid = generated("grid", 2500);
    let wild = grid
        .edges()
        .zip(noise(5000, 3))
        .map(|((from, to, _), random)| (from, to, 10f64.powf(200.0 * random - 40.0)));
    let by = |graph: &Graph, label: fn(u32) -> u32| {
        Chain::from_parents(graph, vec![(0..graph.vertex_count() as u32).map(label).collect()])
            .unwrap()
    };
    for chain in [
        by(&star, |vertex| vertex / 2),
        by(&star, |vertex| vertex.min(1)),
        by(&path, |vertex| vertex % 3),
        by(&path, |vertex| vertex.saturating_sub(199_990)),
        matched(&generated("uniform:keep=all", 400)),
        matched(&Graph::from_edges(2600, wild).unwrap()),
    ] {
        let smooth = Smooth::new(&chain).unwrap();
        [1, 3].into_iter().for_each(|channels| assert_orthonormal(&smooth, channels, 1e-13));
        let first = Fourier::new(&smooth).vector(0).unwrap();
        assert!(
            relative_error(&first, &vec![(first.len() as f64).powf(-0.5); first.len()]) < 1e-13
        );
    }
}
