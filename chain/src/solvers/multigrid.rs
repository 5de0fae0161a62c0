//! Aggregation multigrid with Notay's K-cycle: an approximate inverse of a graph's Laplacian plus a
//! diagonal *boundary term*, applied in linear time.
//!
//! Each level's nodes are merged along heavy edges into small groups, which are the nodes of the
//! next level. One *cycle* on a level has three steps:
//!
//! 1. A Gauss–Seidel sweep removes the part of the error that varies from node to node.
//! 2. The remaining error is nearly constant on each group, so it is solved for on the next level.
//!    That takes one or two steps of conjugate gradients, each preconditioned by a cycle there. The
//!    second step keeps the convergence from slowing as levels are added.
//! 3. The correction is added, and a sweep in the reverse order follows.

use fgt_runtime::{dot, largest};

use crate::cluster::pairs;
use crate::sparse::rows::{OwnedRows, Rows};
use crate::{Graph, Partition};

/// A level gets two steps of conjugate gradients only if it has at most this share of the entries
/// of the finer level. That keeps the cost of a cycle linear.
const CHEAP_LEVEL: f64 = 0.3;

/// The levels, finest first. The last has no edges.
pub(crate) struct Multigrid(Vec<Level>);

struct Level {
    /// The edges, without self-loops, which cancel in a Laplacian.
    links: OwnedRows,
    /// The boundary term: the weight of each node's edges to fixed values.
    boundary: Vec<f64>,
    diagonal: Vec<f64>,
    /// Maps each node to its group, a node of the next level. The last level has none.
    groups: Option<Partition>,
}

impl Multigrid {
    /// Builds the levels for the Laplacian of `rows`, with `boundary` added to its diagonal.
    pub(crate) fn new(rows: Rows<'_>, boundary: Vec<f64>) -> Self {
        Self::with_at_most(usize::MAX, rows, boundary).expect("each level is smaller than the last")
    }

    /// As [`Multigrid::new`], or `None` if that takes more than `max_levels`.
    fn with_at_most(max_levels: usize, rows: Rows<'_>, mut boundary: Vec<f64>) -> Option<Self> {
        let mut levels = Vec::new();
        let mut links = without_loops(rows);
        while levels.len() < max_levels {
            let degree = |node: usize| links.view().row(node).map(|edge| edge.1).sum::<f64>();
            let diagonal =
                (0..links.view().len()).map(|node| boundary[node] + degree(node)).collect();
            if links.columns.is_empty() {
                levels.push(Level { links, boundary, diagonal, groups: None });
                return Some(Self(levels));
            }
            let (mut groups, mut coarse) = aggregate(links.view());
            if coarse.columns.len() as f64 > CHEAP_LEVEL * links.columns.len() as f64 {
                let (further, coarser) = aggregate(coarse.view());
                groups = groups.then(&further);
                coarse = coarser;
            }
            let coarse_boundary = groups.totals(boundary.iter().copied());
            levels.push(Level { links, boundary, diagonal, groups: Some(groups) });
            links = coarse;
            boundary = coarse_boundary;
        }
        None
    }

    /// The matrix, boundary term included, times `values`.
    pub(crate) fn multiply(&self, values: &[f64]) -> Vec<f64> {
        self.0[0].multiply(values)
    }

    /// An approximate solution for `right_side`, from one cycle. On a component without a boundary
    /// term the matrix is singular, and `right_side` must add up to zero there.
    pub(crate) fn precondition(&self, right_side: &[f64]) -> Vec<f64> {
        cycle(&self.0, right_side)
    }

    /// Iterates until a cycle would change no value by more than `tolerance`. Returns `None` if the
    /// iteration converges slowly, or if the levels shrink slowly, as they do where weights rise
    /// steadily along a path.
    pub(super) fn solve(
        rows: Rows<'_>,
        boundary: &[f64],
        right_side: &[f64],
        tolerance: f64,
    ) -> Option<Vec<f64>> {
        const MAX_LEVELS: usize = 24;
        const MAX_STEPS: usize = 100;
        let Self(levels) = Self::with_at_most(MAX_LEVELS, rows, boundary.to_vec())?;
        let (solution, has_converged) = conjugate_steps(
            &levels[0],
            &|residual| cycle(&levels, residual),
            right_side.to_vec(),
            MAX_STEPS,
            tolerance,
        );
        has_converged.then_some(solution)
    }
}

impl Level {
    /// The matrix times `values`. Summing weighted differences loses no digits where the values are
    /// nearly constant.
    fn multiply(&self, values: &[f64]) -> Vec<f64> {
        let flow = |(node, own): (usize, &f64)| {
            let along_links =
                self.links.view().row(node).map(|(other, weight)| weight * (own - values[other]));
            self.boundary[node] * own + along_links.sum::<f64>()
        };
        values.iter().enumerate().map(flow).collect()
    }

    /// Gauss–Seidel: solves for each of `nodes` in turn, with the others held.
    fn sweep(&self, nodes: impl Iterator<Item = usize>, right_side: &[f64], values: &mut [f64]) {
        for node in nodes.filter(|&node| self.diagonal[node] > 0.0) {
            let neighbour_sum: f64 =
                self.links.view().row(node).map(|(other, weight)| weight * values[other]).sum();
            values[node] = (right_side[node] + neighbour_sum) / self.diagonal[node];
        }
    }
}

/// A sweep, a correction from the coarser levels, and a sweep back.
fn cycle(levels: &[Level], right_side: &[f64]) -> Vec<f64> {
    let (level, coarser) = levels.split_first().expect("there is a level");
    let mut values = vec![0.0; right_side.len()];
    level.sweep(0..right_side.len(), right_side, &mut values);
    if let Some(groups) = &level.groups {
        let image = level.multiply(&values);
        let residual = groups
            .totals(right_side.iter().zip(image).map(|(right_side, image)| right_side - image));
        let is_cheap =
            coarser[0].links.columns.len() as f64 <= CHEAP_LEVEL * level.links.columns.len() as f64;
        let (correction, _) = conjugate_steps(
            &coarser[0],
            &|residual| cycle(coarser, residual),
            residual,
            if is_cheap { 2 } else { 1 },
            0.0,
        );
        for (value, &group) in values.iter_mut().zip(groups.labels()) {
            *value += correction[group as usize];
        }
        level.sweep((0..right_side.len()).rev(), right_side, &mut values);
    }
    values
}

/// Flexible conjugate gradients, starting from zero. Each direction is made conjugate to the one
/// before. Also returns whether they converged within `steps`.
fn conjugate_steps(
    level: &Level,
    precondition: &dyn Fn(&[f64]) -> Vec<f64>,
    mut residual: Vec<f64>,
    steps: usize,
    tolerance: f64,
) -> (Vec<f64>, bool) {
    let add = |sums: &mut [f64], factor: f64, terms: &[f64]| {
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
    };
    let mut solution = vec![0.0; residual.len()];
    // The previous direction d, its image A·d, and its energy d·A·d.
    let mut previous: Option<(Vec<f64>, Vec<f64>, f64)> = None;
    for _ in 0..steps {
        let mut direction = precondition(&residual);
        if direction.iter().all(|entry| entry.abs() <= tolerance) {
            return (solution, true);
        }
        if let Some((before, image, energy)) = &previous {
            let overlap = dot(&direction, image) / energy;
            add(&mut direction, -overlap, before);
        }
        let image = level.multiply(&direction);
        let energy = dot(&direction, &image);
        // A direction with almost no energy is only rounding error in the Laplacian's null space.
        let entries = direction.iter().zip(&level.diagonal);
        let size: f64 = entries.map(|(entry, diagonal)| entry * entry * diagonal).sum();
        if !energy.is_normal() || energy <= 1e-20 * size {
            break;
        }
        let length = dot(&direction, &residual) / energy;
        add(&mut solution, length, &direction);
        add(&mut residual, -length, &image);
        previous = Some((direction, image, energy));
    }
    (solution, false)
}

/// Tikhonov smoothing: solves (I + τL)·x = `values`, to about five digits. The useful τ are so
/// small that plain conjugate gradients finish before a multigrid would be built.
pub fn tikhonov(graph: &Graph, tau: f64, values: &[f64]) -> Vec<f64> {
    const MAX_STEPS: usize = 1000;
    let diagonal = graph.degrees().iter().map(|degree| degree + 1.0 / tau).collect();
    let boundary = vec![1.0 / tau; values.len()];
    let level = Level { links: without_loops(graph.rows()), boundary, diagonal, groups: None };
    let times = |factor: f64, values: &[f64]| values.iter().map(|value| factor * value).collect();
    let right_side = times(1.0 / tau, values);
    conjugate_steps(&level, &|own| times(tau, own), right_side, MAX_STEPS, 1e-5 * largest(values)).0
}

fn without_loops(rows: Rows<'_>) -> OwnedRows {
    OwnedRows::build(rows.len(), rows.columns.len(), |nodes, out| {
        for node in nodes {
            rows.row(node)
                .filter(|edge| edge.0 != node)
                .for_each(|(other, weight)| out.push(other as u32, weight));
            out.end_row();
        }
    })
}

/// Groups the nodes along heavy edges, and returns the groups with the graph between them.
fn aggregate(links: Rows<'_>) -> (Partition, OwnedRows) {
    let groups = pairs::aggregate(links);
    let coarse = without_loops(links.contract(&groups).view());
    (groups, coarse)
}
