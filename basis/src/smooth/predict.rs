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
use fgt_runtime::prefetch;
use rayon::prelude::*;

use super::rotations::Rows;
use crate::TreeLevel;
use crate::haar::tree::family_totals;

/// A node keeps at most this many shares, which bounds the work at hubs.
const MAX_SHARES: usize = 6;
/// Threads share out a level's families in pieces of this many.
const PIECE: usize = 2048;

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

/// A sparse accumulator. It adds up terms by cluster, in time proportional to their number.
struct Sums {
    by_cluster: Vec<f64>,
    /// The clusters that have had a term, with repeats.
    touched: Vec<u32>,
}

impl Sums {
    fn new(clusters: usize) -> Self {
        Self { by_cluster: vec![0.0; clusters], touched: Vec::new() }
    }

    #[inline(always)]
    fn add(&mut self, terms: impl Iterator<Item = (u32, f64)>) {
        let by_cluster = &mut self.by_cluster[..];
        self.touched.extend(terms.map(|(cluster, term)| {
            by_cluster[cluster as usize] += term;
            cluster
        }));
    }

    fn add_scaled(&mut self, factor: f64, entries: &Entries) {
        self.add(entries.iter().map(|&(cluster, value)| (cluster, factor * value)));
    }

    /// Moves the sums that are not zero to `entries`, and resets all. The loop has no branch, since
    /// one on the sums would be unpredictable.
    fn take(&mut self, entries: &mut Entries) {
        entries.resize(self.touched.len(), (0, 0.0));
        let mut count = 0;
        for cluster in self.touched.drain(..) {
            let sum = std::mem::take(&mut self.by_cluster[cluster as usize]);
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
    /// The rows of the next `level`, whose nodes have these `masses`.
    pub(super) fn step(&mut self, level: &TreeLevel, masses: &[u32]) -> Rows {
        let coarse_masses = family_totals(&level.family_sizes, masses);
        let scales = coarse_masses.iter().map(|&mass| 1.0 / f64::from(mass).sqrt()).collect();
        let step = Step { graph: self, level, masses, parents: self.parents(level), scales };
        let mut first = 0;
        let start_of = |(piece, sizes): (usize, &[u32])| {
            let start = first;
            first += sizes.iter().sum::<u32>() as usize;
            (piece * PIECE..piece * PIECE + sizes.len(), start)
        };
        let pieces: Vec<_> = level.family_sizes.chunks(PIECE).enumerate().map(start_of).collect();
        // An accumulator is as long as the coarse level, so a finished piece hands its two on to
        // the next.
        let idle = Mutex::new(Vec::new());
        let work = |(families, first): (Range<usize>, usize)| {
            let sums = idle.lock().ok().and_then(|mut idle| idle.pop());
            let mut sums = sums.unwrap_or_else(|| [0; 2].map(|_| Sums::new(coarse_masses.len())));
            let piece = step.piece(families, first, &mut sums);
            if let Ok(mut idle) = idle.lock() {
                idle.push(sums);
            }
            piece
        };
        // A small level stays on the calling thread.
        let (rows, coarse): (Vec<Rows>, Vec<CoarseRows>) = match pieces.len() {
            1 => pieces.into_iter().map(work).unzip(),
            _ => pieces.into_par_iter().map(work).unzip(),
        };
        *self = Self::Coarse(coarse);
        Rows::joined(rows)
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
        let mut by_vertex = vec![0; level.order.len()];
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
    /// 1/√m for the mass of each cluster.
    scales: Vec<f64>,
}

impl Step<'_> {
    /// The prediction rows of some `families`, whose nodes start at the place `first`, and those
    /// families' rows in the coarse graph.
    fn piece(
        &self,
        families: Range<usize>,
        mut first: usize,
        [sums, of_family]: &mut [Sums; 2],
    ) -> (Rows, CoarseRows) {
        let mut rows = Rows::default();
        let mut coarse = CoarseRows { offsets: vec![0], nodes: Vec::new(), weights: Vec::new() };
        let [mut shares, mut later_shares, mut entries] = [0; 3].map(|_| Entries::new());
        for parent in families {
            let end = first + self.level.family_sizes[parent] as usize;
            let (first_row, first_entry) = (rows.lengths.len(), rows.nodes.len());
            let mut later_mass = 0.0;
            for place in (first..end).rev() {
                let total = self.cluster_weights(place, parent, sums, &mut shares);
                of_family.add(shares.iter().copied());
                shares.iter_mut().for_each(|share| share.1 /= total);
                trim(&mut shares);
                let mass = f64::from(self.masses[place]);
                let both = mass + later_mass;
                if place + 1 == end {
                    std::mem::swap(&mut later_shares, &mut shares);
                } else {
                    sums.add_scaled(1.0, &shares);
                    sums.add_scaled(-1.0, &later_shares);
                    sums.take(&mut entries);
                    push_row(
                        &mut rows,
                        &mut entries,
                        parent as u32,
                        (mass * later_mass / both).sqrt(),
                        &self.scales,
                    );
                    if place > first {
                        sums.add_scaled(mass / both, &shares);
                        sums.add_scaled(later_mass / both, &later_shares);
                        sums.take(&mut later_shares);
                        trim(&mut later_shares);
                    }
                }
                later_mass = both;
            }
            // The rows were found from the family's last node to its first.
            rows.lengths[first_row..].reverse();
            rows.nodes[first_entry..].reverse();
            rows.weights[first_entry..].reverse();
            of_family.take(&mut entries);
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
        sums.add(others.iter().zip(weights).map(|(&other, &weight)| {
            total += if other as usize == node { 0.0 } else { weight };
            (self.parents[other as usize], weight)
        }));
        sums.by_cluster[parent] = 0.0;
        sums.take(entries);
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
/// masses a and b, and `scales` has 1/√mass for each cluster.
fn push_row(rows: &mut Rows, differences: &mut Entries, parent: u32, size: f64, scales: &[f64]) {
    // The parent's entry makes the differences add up to 0, so a constant signal predicts no
    // detail.
    let total: f64 = differences.iter().map(|entry| entry.1).sum();
    if total != 0.0 {
        differences.push((parent, -total));
    }
    for (cluster, value) in differences.iter_mut() {
        *value *= size * scales[*cluster as usize];
    }
    let rho = (1.0 + differences.iter().map(|entry| entry.1 * entry.1).sum::<f64>()).sqrt();
    rows.lengths.push(differences.len() as u32);
    rows.nodes.extend(differences.iter().map(|entry| entry.0));
    rows.weights.extend(differences.iter().map(|entry| entry.1 / (1.0 + rho)));
}
