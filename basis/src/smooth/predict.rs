//! Makes the rows that predict each detail from the coarse values around it.
//!
//! The [parent module](super) defines shares and rows, and has an example. Each family is walked
//! from its last node to its first:
//!
//! 1. The node's edge weights are added up by cluster, and divided by their total. These shares are
//!    then [trimmed](trim) to at most six.
//! 2. The node's shares minus those of its later siblings give the row of its detail.
//! 3. The node joins the later siblings, whose shares become the mass-weighted mean of both,
//!    trimmed again.
//!
//! The same sums of edge weights give the graph between the clusters, which the next level needs.
//! So each level's edges are read once.

use std::ops::Range;
use std::sync::Mutex;

use fgt_chain::Graph;
use fgt_runtime::{pages, prefetch, threads};
use rayon::prelude::*;

use super::rotations::{Planner, Rows};
use crate::TreeLevel;
use crate::haar::tree::family_totals;

/// A node keeps at most this many shares, which bounds the work at hubs.
const MAX_SHARES: usize = 6;
/// Threads share out a level's families in pieces of this many.
const PIECE: usize = 2048;
/// Each thread takes about this many pieces, before their rows are planned.
const PIECES_PER_ROUND: usize = 4;

/// A sparse vector over the clusters, as pairs of a place and a value.
type Entries = Vec<(u32, f64)>;

/// The graph of the level whose rows come next. Each [`Predictor::step`] replaces it by the graph
/// of that level's clusters.
pub(super) enum Predictor<'a> {
    Finest(&'a Graph),
    /// In pieces of [`PIECE`] nodes.
    Coarse(Vec<CoarseRows>),
}

/// Some rows of a coarse graph's adjacency matrix, in compressed form, indexed by places and
/// without loops.
pub(super) struct CoarseRows {
    offsets: Vec<usize>,
    nodes: Vec<u32>,
    weights: Vec<f64>,
}

/// The accumulator for one node's sums.
const OF_NODE: usize = 0;
/// The accumulator for a family's row in the coarse graph.
const OF_FAMILY: usize = 1;

/// What is looked up by cluster. It lies together, so that it costs one cache miss and not three.
#[derive(Clone, Copy)]
struct Cluster {
    sums: [f64; 2],
    /// 1/√m for the cluster's mass m.
    scale: f64,
}

/// Two sparse accumulators. Each adds up terms by cluster, in time proportional to their number.
struct Sums {
    clusters: Vec<Cluster>,
    /// The clusters that have had a term, with repeats.
    touched: [Vec<u32>; 2],
}

impl Sums {
    /// For clusters of these `masses`.
    fn new(masses: &[u32]) -> Self {
        let mut clusters = pages::with_capacity(masses.len());
        let cluster = |&mass: &u32| Cluster { sums: [0.0; 2], scale: 1.0 / f64::from(mass).sqrt() };
        clusters.extend(masses.iter().map(cluster));
        Self { clusters, touched: Default::default() }
    }

    #[inline(always)]
    fn add(&mut self, which: usize, terms: impl Iterator<Item = (u32, f64)>) {
        let clusters = &mut self.clusters[..];
        self.touched[which].extend(terms.map(|(cluster, term)| {
            clusters[cluster as usize].sums[which] += term;
            cluster
        }));
    }

    fn add_scaled(&mut self, factor: f64, entries: &Entries) {
        self.add(OF_NODE, entries.iter().map(|&(cluster, value)| (cluster, factor * value)));
    }

    /// Moves the sums that are not zero to `entries`, and resets all. The loop has no branch, since
    /// one on the sums would be unpredictable.
    fn take(&mut self, which: usize, entries: &mut Entries) {
        entries.resize(self.touched[which].len(), (0, 0.0));
        let mut count = 0;
        for cluster in self.touched[which].drain(..) {
            let sum = std::mem::take(&mut self.clusters[cluster as usize].sums[which]);
            entries[count] = (cluster, sum);
            count += usize::from(sum != 0.0);
        }
        entries.truncate(count);
    }
}

/// Keeps at most six shares: it subtracts the seventh largest from all, and drops those that are
/// not positive then. Unlike a plain cut-off that is continuous, so ties need no rule.
fn trim(shares: &mut Entries) {
    if shares.len() > MAX_SHARES {
        let (_, &mut (_, seventh), _) =
            shares.select_nth_unstable_by(MAX_SHARES, |a, b| b.1.total_cmp(&a.1));
        shares.truncate(MAX_SHARES);
        shares.iter_mut().for_each(|share| share.1 -= seventh);
        shares.retain(|share| share.1 > 0.0);
        // The order of the terms in a prediction must not depend on how the selection works.
        shares.sort_unstable_by_key(|share| share.0);
    }
}

impl Predictor<'_> {
    /// Gives `planner` the rows of the next `level`, whose nodes have these `masses`.
    pub(super) fn step(&mut self, level: &TreeLevel, masses: &[u32], planner: &mut Planner) {
        let coarse_masses = family_totals(&level.family_sizes, masses);
        let step = Step { graph: self, level, masses, parents: self.parents(level) };
        let mut first = 0;
        let start_of = |(piece, sizes): (usize, &[u32])| {
            let start = first;
            first += sizes.iter().sum::<u32>() as usize;
            (piece * PIECE..piece * PIECE + sizes.len(), start)
        };
        let pieces: Vec<_> = level.family_sizes.chunks(PIECE).enumerate().map(start_of).collect();
        // The accumulators are as long as the coarse level, so a finished piece hands them on.
        let idle = Mutex::new(Vec::new());
        let work = |(families, first): (Range<usize>, usize)| {
            let sums = idle.lock().ok().and_then(|mut idle| idle.pop());
            let mut sums = sums.unwrap_or_else(|| Sums::new(&coarse_masses));
            let piece = step.piece(families, first, &mut sums);
            if let Ok(mut idle) = idle.lock() {
                idle.push(sums);
            }
            piece
        };
        let mut coarse = Vec::with_capacity(pieces.len());
        let mut rows: Vec<Rows> = Vec::new();
        let workers = threads::up_to(pieces.len());
        for round in pieces.chunks(workers * PIECES_PER_ROUND) {
            // Planning is serial, so it runs beside the next round. A small level stays on the
            // calling thread.
            let mut plan = || rows.iter().for_each(|rows| planner.add(rows));
            let results: Vec<_> = if workers == 1 {
                plan();
                round.iter().cloned().map(work).collect()
            } else {
                rayon::join(plan, || round.par_iter().cloned().map(work).collect()).1
            };
            rows.clear();
            for (own_rows, own_coarse) in results {
                rows.push(own_rows);
                coarse.push(own_coarse);
            }
        }
        rows.iter().for_each(|rows| planner.add(rows));
        *self = Self::Coarse(coarse);
    }

    /// The place of each node's parent. Vertices are indexed by their numbers, and coarse nodes by
    /// their places, as in their graphs.
    fn parents(&self, level: &TreeLevel) -> Vec<u32> {
        let families = level.family_sizes.iter().zip(0..);
        let by_place =
            families.flat_map(|(&size, parent)| std::iter::repeat_n(parent, size as usize));
        if let Self::Coarse(_) = self {
            return by_place.collect();
        }
        let mut by_vertex = pages::zeros(level.order.len());
        for (&vertex, parent) in level.order.iter().zip(by_place) {
            by_vertex[vertex as usize] = parent;
        }
        by_vertex
    }
}

/// What all pieces of a level share.
struct Step<'a> {
    graph: &'a Predictor<'a>,
    level: &'a TreeLevel,
    masses: &'a [u32],
    parents: Vec<u32>,
}

impl Step<'_> {
    /// The prediction rows of some `families`, whose nodes start at the place `first`, and those
    /// families' rows in the coarse graph.
    fn piece(
        &self,
        families: Range<usize>,
        mut first: usize,
        sums: &mut Sums,
    ) -> (Rows, CoarseRows) {
        // This is enough for a mesh, and spares most of the copying as the lists grow.
        let room = 8 * families.len();
        let mut rows = Rows {
            lengths: Vec::new(),
            nodes: Vec::with_capacity(room),
            weights: Vec::with_capacity(room),
        };
        let mut coarse = CoarseRows {
            offsets: vec![0],
            nodes: Vec::with_capacity(room),
            weights: Vec::with_capacity(room),
        };
        let [mut shares, mut later_shares, mut entries] = [0; 3].map(|_| Entries::new());
        for parent in families {
            let end = first + self.level.family_sizes[parent] as usize;
            let (first_row, first_entry) = (rows.lengths.len(), rows.nodes.len());
            let mut later_mass = 0.0;
            for place in (first..end).rev() {
                let total = self.cluster_weights(place, parent, sums, &mut shares);
                sums.add(OF_FAMILY, shares.iter().copied());
                shares.iter_mut().for_each(|share| share.1 /= total);
                trim(&mut shares);
                let mass = f64::from(self.masses[place]);
                let both = mass + later_mass;
                if place + 1 == end {
                    std::mem::swap(&mut later_shares, &mut shares);
                } else {
                    sums.add_scaled(1.0, &shares);
                    sums.add_scaled(-1.0, &later_shares);
                    sums.take(OF_NODE, &mut entries);
                    push_row(
                        &mut rows,
                        &mut entries,
                        parent as u32,
                        (mass * later_mass / both).sqrt(),
                        &sums.clusters,
                    );
                    if place > first {
                        sums.add_scaled(mass / both, &shares);
                        sums.add_scaled(later_mass / both, &later_shares);
                        sums.take(OF_NODE, &mut later_shares);
                        trim(&mut later_shares);
                    }
                }
                later_mass = both;
            }
            // The rows were found from the family's last node to its first.
            rows.lengths[first_row..].reverse();
            rows.nodes[first_entry..].reverse();
            rows.weights[first_entry..].reverse();
            sums.take(OF_FAMILY, &mut entries);
            coarse.nodes.extend(entries.iter().map(|entry| entry.0));
            coarse.weights.extend(entries.iter().map(|entry| entry.1));
            coarse.offsets.push(coarse.nodes.len());
            first = end;
        }
        (rows, coarse)
    }

    /// Sets `entries` to the edge weights from the node at `place` to each cluster other than its
    /// `parent`. Returns its total weight to all other nodes, siblings included.
    fn cluster_weights(
        &self,
        place: usize,
        parent: usize,
        sums: &mut Sums,
        entries: &mut Entries,
    ) -> f64 {
        let (node, others, weights) = match self.graph {
            Predictor::Finest(graph) => {
                let (offsets, others, weights) = graph.adjacency().into_raw_storage();
                prefetch_rows(&self.level.order[place..], offsets, others, weights, &self.parents);
                let vertex = self.level.order[place] as usize;
                let row = offsets[vertex]..offsets[vertex + 1];
                (vertex, &others[row.clone()], &weights[row])
            }
            Predictor::Coarse(pieces) => {
                let CoarseRows { offsets, nodes, weights } = &pieces[place / PIECE];
                let row = offsets[place % PIECE]..offsets[place % PIECE + 1];
                (place, &nodes[row.clone()], &weights[row])
            }
        };
        let mut total = 0.0;
        sums.add(
            OF_NODE,
            others.iter().zip(weights).map(|(&other, &weight)| {
                total += if other as usize == node { 0.0 } else { weight };
                (self.parents[other as usize], weight)
            }),
        );
        sums.clusters[parent].sums[OF_NODE] = 0.0;
        sums.take(OF_NODE, entries);
        total
    }
}

/// Prefetches the edges of the `coming` vertices, which may lie anywhere in the graph's arrays.
/// Each look-up needs the one before, so offsets are fetched furthest ahead, then the edges, and
/// then the neighbours' parents.
fn prefetch_rows(
    coming: &[u32],
    offsets: &[usize],
    others: &[u32],
    weights: &[f64],
    parents: &[u32],
) {
    const AHEAD: usize = 6;
    let Some(&farthest) = coming.get(3 * AHEAD) else { return };
    prefetch::element(offsets, farthest as usize);
    let start = offsets[coming[2 * AHEAD] as usize];
    [0, 12].into_iter().for_each(|entry| prefetch::element(others, start + entry));
    [0, 7, 14].into_iter().for_each(|entry| prefetch::element(weights, start + entry));
    let next = coming[AHEAD] as usize;
    for &other in others[offsets[next]..offsets[next + 1]].iter().take(32) {
        prefetch::element(parents, other as usize);
    }
}

/// Adds the row of a detail, in the form v = B/(1 + ρ) that the rotations use.
///
/// `differences` are the node's shares minus its later siblings'. `size` is √(ab/(a + b)) for their
/// masses a and b.
fn push_row(
    rows: &mut Rows,
    differences: &mut Entries,
    parent: u32,
    size: f64,
    clusters: &[Cluster],
) {
    // The parent's entry makes the differences add up to 0, so a constant signal predicts no
    // detail.
    let total: f64 = differences.iter().map(|entry| entry.1).sum();
    if total != 0.0 {
        differences.push((parent, -total));
    }
    for (cluster, value) in differences.iter_mut() {
        *value *= size * clusters[*cluster as usize].scale;
    }
    let rho = (1.0 + differences.iter().map(|entry| entry.1 * entry.1).sum::<f64>()).sqrt();
    rows.lengths.push(differences.len() as u32);
    rows.nodes.extend(differences.iter().map(|entry| entry.0));
    rows.weights.extend(differences.iter().map(|entry| entry.1 / (1.0 + rho)));
}
