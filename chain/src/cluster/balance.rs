//! The option `balance=B`: no cluster holds more than B times the mean number of vertices.
//!
//! The clusterer clusters as usual. Each cluster that is too heavy is then split into single nodes,
//! and clusters are merged, within the limit, until their number is right again:
//!
//! 1. Merge clusters that share an edge.
//! 2. Merge clusters whose heaviest edges lead to the same neighbour, as around a hub.
//! 3. Add each surplus cluster to the lightest one, regardless of the edges. For B ≥ 2 this stays
//!    within the limit, since it joins two clusters of at most the mean mass.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::components::root_of;
use crate::sparse::rows::Rows;
use crate::spec::Spec;
use crate::{Error, Graph, Partition, derive_seed};

/// An edge whose score has fallen by more than this factor since it was queued goes back in the
/// queue.
const REQUEUE_FACTOR: f64 = 1.3;

/// The ratio B, if there is a limit.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Balance(pub(super) Option<f64>);

impl Balance {
    pub(super) fn from_spec(spec: &mut Spec<'_>) -> Result<Self, Error> {
        let read = |text: &str| text.parse().ok().filter(|&ratio| ratio >= 1.0);
        Ok(Self(spec.take("balance", "a number of at least 1", read)?))
    }

    /// Returns as many clusters as `partition` has, all within the limit. If none is too heavy,
    /// that is `partition` itself.
    pub(super) fn enforce(
        self,
        graph: &Graph,
        partition: Partition,
        seed: u64,
    ) -> Result<Partition, Error> {
        let Some(ratio) = self.0 else { return Ok(partition) };
        let count = partition.count();
        let masses = graph.masses();
        let vertices: u32 = masses.iter().sum();
        let limit = (ratio * f64::from(vertices) / count as f64) as u32;
        let totals = partition.totals(masses.iter().copied());
        if totals.iter().all(|&total| total <= limit) {
            return Ok(partition);
        }
        // Each node of a heavy cluster gets a label of its own.
        let split = |(node, &label): (usize, &u32)| {
            (label, (totals[label as usize] > limit).then_some(node))
        };
        let mut clusters =
            Partition::by_first_appearance(partition.labels().iter().enumerate().map(split));
        for around_neighbours in [false, true] {
            while clusters.count() > count {
                let surplus = clusters.count() - count;
                let rows = graph.rows().contract(&clusters);
                let mut merges = Merges::new(clusters.totals(masses.iter().copied()), limit);
                if around_neighbours {
                    merges.around_neighbours(rows.view(), surplus);
                } else {
                    // Merge about half of the surplus, so that later merges see summed weights.
                    let quota = surplus.div_ceil(2).max(count / 50).min(surplus);
                    merges.along_edges(rows.view(), quota, seed);
                }
                if merges.made == 0 {
                    break;
                }
                clusters = clusters.then(&merges.finish());
            }
        }
        distribute_surplus(&clusters, &masses, count, limit).ok_or(Error::Balance {
            ratio,
            clusters: count,
            limit,
        })
    }
}

/// Union–find over clusters, which refuses a union beyond the limit.
struct Merges {
    links: Vec<u32>,
    masses: Vec<u32>,
    limit: u32,
    /// The number of merges so far.
    made: usize,
}

impl Merges {
    fn new(masses: Vec<u32>, limit: u32) -> Self {
        Self { links: (0..masses.len() as u32).collect(), masses, limit, made: 0 }
    }

    fn root(&mut self, cluster: usize) -> usize {
        root_of(&mut self.links, cluster as u32) as usize
    }

    fn can_join(&self, [one, other]: [usize; 2]) -> bool {
        one != other && self.masses[one] + self.masses[other] <= self.limit
    }

    fn join(&mut self, [one, other]: [usize; 2]) {
        self.links[other] = one as u32;
        self.masses[one] += self.masses[other];
        self.made += 1;
    }

    /// Makes up to `quota` merges along edges, best first. As in `matching`, an edge's score is its
    /// weight over the product of its ends' masses.
    fn along_edges(&mut self, rows: Rows<'_>, quota: usize, seed: u64) {
        let edges = (0..rows.len())
            .flat_map(|from| rows.row(from).map(move |(to, weight)| ([from, to], weight)));
        let edges: Vec<_> =
            edges.filter(|&(ends, _)| ends[0] < ends[1] && self.can_join(ends)).collect();
        // Positive floats sort as their bits do. The seed breaks ties.
        let entry = |masses: &[u32], index: usize, [one, other]: [usize; 2]| {
            let score = edges[index].1 / (f64::from(masses[one]) * f64::from(masses[other]));
            (score.to_bits(), derive_seed(seed, index as u64), index)
        };
        let mut queue: BinaryHeap<_> =
            (0..edges.len()).map(|index| entry(&self.masses, index, edges[index].0)).collect();
        while self.made < quota
            && let Some((queued, _, index)) = queue.pop()
        {
            let roots = edges[index].0.map(|end| self.root(end));
            if !self.can_join(roots) {
                continue;
            }
            let current = entry(&self.masses, index, roots);
            if REQUEUE_FACTOR * f64::from_bits(current.0) < f64::from_bits(queued) {
                queue.push(current);
            } else {
                self.join(roots);
            }
        }
    }

    /// Pairs clusters whose heaviest edges lead to the same neighbour, lightest pairs first.
    fn around_neighbours(&mut self, rows: Rows<'_>, quota: usize) {
        let spoke =
            |cluster: usize| (rows.heaviest_neighbour(cluster), self.masses[cluster], cluster);
        let mut spokes: Vec<_> = (0..rows.len()).map(spoke).collect();
        spokes.sort_unstable();
        let pairs = spokes.chunk_by(|a, b| a.0 == b.0).flat_map(|spokes| spokes.chunks_exact(2));
        let mut pairs: Vec<_> =
            pairs.map(|pair| [pair[0].2, pair[1].2]).filter(|&pair| self.can_join(pair)).collect();
        pairs.sort_by_key(|pair| self.masses[pair[0]] + self.masses[pair[1]]);
        pairs.into_iter().take(quota).for_each(|pair| self.join(pair));
    }

    fn finish(mut self) -> Partition {
        Partition::by_first_appearance((0..self.links.len()).map(|cluster| self.root(cluster)))
    }
}

/// Keeps the `count` heaviest clusters, and adds each other cluster to the lightest of those: whole
/// if it fits, and otherwise node by node. Returns `None` if a cluster then exceeds `limit`.
fn distribute_surplus(
    clusters: &Partition,
    masses: &[u32],
    count: usize,
    limit: u32,
) -> Option<Partition> {
    let totals = clusters.totals(masses.iter().copied());
    let mut by_mass: Vec<usize> = (0..clusters.count()).collect();
    by_mass.sort_by_key(|&cluster| Reverse(totals[cluster]));
    let (kept, surplus) = by_mass.split_at(count);
    let mut lightest: BinaryHeap<_> =
        kept.iter().map(|&cluster| Reverse((totals[cluster], cluster as u32))).collect();
    let mut labels = clusters.labels().to_vec();
    let members = clusters.members();
    for &cluster in surplus {
        let nodes = members.of(cluster);
        let &Reverse((least, _)) = lightest.peek()?;
        let fits_whole = least + totals[cluster] <= limit;
        for part in nodes.chunks(if fits_whole { nodes.len() } else { 1 }) {
            let Reverse((total, label)) = &mut *lightest.peek_mut()?;
            for &node in part {
                *total += masses[node as usize];
                labels[node as usize] = *label;
            }
        }
    }
    let is_balanced = lightest.iter().all(|&Reverse((total, _))| total <= limit);
    is_balanced.then(|| Partition::by_first_appearance(labels))
}
