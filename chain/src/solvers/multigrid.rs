//! An approximate inverse of a graph's Laplacian, plus any diagonal, in linear time: aggregation
//! multigrid with Notay's K-cycle.
//!
//! A Gauss–Seidel sweep removes the error that varies from node to node. What is left is nearly constant
//! on small groups of strongly tied nodes, so it is solved for on the graph of those groups, in the
//! same way. Two steps of conjugate gradients there keep the quality from falling with the depth.

use crate::Partition;
use crate::cluster::pairs;
use crate::sparse::rows::{OwnedRows, Rows};

/// A level gets two steps only if it has at most this share of the entries of the one before, which
/// keeps a cycle's cost linear.
const CHEAP_LEVEL: f64 = 0.3;

/// The levels, finest first. The last has no edges.
pub(crate) struct Multigrid(Vec<Level>);

struct Level {
    /// Without loops, which cancel in a Laplacian.
    links: OwnedRows,
    /// What the diagonal has beyond the links' sums: each node's ties to nodes of fixed value.
    ground: Vec<f64>,
    diagonal: Vec<f64>,
    /// The nodes of the next level.
    groups: Option<Partition>,
}

pub(crate) fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

impl Multigrid {
    /// For the Laplacian of `rows`, with `ground` added to its diagonal.
    pub(crate) fn new(rows: Rows<'_>, mut ground: Vec<f64>) -> Self {
        let mut levels = Vec::new();
        let mut links = without_loops(rows);
        loop {
            let degree = |node: usize| links.view().row(node).map(|edge| edge.1).sum::<f64>();
            let diagonal =
                (0..links.view().len()).map(|node| ground[node] + degree(node)).collect();
            if links.columns.is_empty() {
                levels.push(Level { links, ground, diagonal, groups: None });
                return Self(levels);
            }
            let (mut groups, mut coarse) = aggregate(links.view());
            if coarse.columns.len() as f64 > CHEAP_LEVEL * links.columns.len() as f64 {
                let (further, coarser) = aggregate(coarse.view());
                groups = groups.then(&further);
                coarse = coarser;
            }
            let coarse_ground = groups.totals(ground.iter().copied());
            levels.push(Level { links, ground, diagonal, groups: Some(groups) });
            links = coarse;
            ground = coarse_ground;
        }
    }

    /// The Laplacian times `values`.
    pub(crate) fn multiply(&self, values: &[f64]) -> Vec<f64> {
        self.0[0].multiply(values)
    }

    /// Roughly the x with L·x = `load`, which must add up to zero on each component without ground.
    pub(crate) fn precondition(&self, load: &[f64]) -> Vec<f64> {
        cycle(&self.0, load)
    }

    /// That x, once a step changes no value by more than `tolerance`.
    pub(crate) fn solve(&self, load: Vec<f64>, tolerance: f64) -> Option<Vec<f64>> {
        const MAX_STEPS: usize = 500;
        let (solution, is_settled) = conjugate_steps(&self.0, load, MAX_STEPS, tolerance);
        is_settled.then_some(solution)
    }
}

impl Level {
    /// By differences, which lose no digits where the values are nearly constant.
    fn multiply(&self, values: &[f64]) -> Vec<f64> {
        let flow = |(node, own): (usize, &f64)| {
            let along_links =
                self.links.view().row(node).map(|(other, weight)| weight * (own - values[other]));
            self.ground[node] * own + along_links.sum::<f64>()
        };
        values.iter().enumerate().map(flow).collect()
    }

    /// Gauss–Seidel: solves for each of `nodes` in turn, with the others held.
    fn sweep(&self, nodes: impl Iterator<Item = usize>, load: &[f64], values: &mut [f64]) {
        for node in nodes.filter(|&node| self.diagonal[node] > 0.0) {
            let pull: f64 =
                self.links.view().row(node).map(|(other, weight)| weight * values[other]).sum();
            values[node] = (load[node] + pull) / self.diagonal[node];
        }
    }
}

/// A sweep, a correction from the coarser levels, and a sweep back.
fn cycle(levels: &[Level], load: &[f64]) -> Vec<f64> {
    let (level, coarser) = levels.split_first().expect("there is a level");
    let mut values = vec![0.0; load.len()];
    level.sweep(0..load.len(), load, &mut values);
    if let Some(groups) = &level.groups {
        let image = level.multiply(&values);
        let residual = groups.totals(load.iter().zip(image).map(|(load, image)| load - image));
        let is_cheap =
            coarser[0].links.columns.len() as f64 <= CHEAP_LEVEL * level.links.columns.len() as f64;
        let (correction, _) = conjugate_steps(coarser, residual, if is_cheap { 2 } else { 1 }, 0.0);
        for (value, &group) in values.iter_mut().zip(groups.labels()) {
            *value += correction[group as usize];
        }
        level.sweep((0..load.len()).rev(), load, &mut values);
    }
    values
}

/// Flexible conjugate gradients from zero, each direction made conjugate to the one before. Also
/// tells whether they settled within `steps`.
fn conjugate_steps(
    levels: &[Level],
    mut residual: Vec<f64>,
    steps: usize,
    tolerance: f64,
) -> (Vec<f64>, bool) {
    let add = |sums: &mut [f64], factor: f64, terms: &[f64]| {
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
    };
    let mut solution = vec![0.0; residual.len()];
    // The direction before, its image and its energy.
    let mut previous: Option<(Vec<f64>, Vec<f64>, f64)> = None;
    for _ in 0..steps {
        let mut direction = cycle(levels, &residual);
        if direction.iter().all(|entry| entry.abs() <= tolerance) {
            return (solution, true);
        }
        if let Some((before, image, energy)) = &previous {
            let overlap = dot(&direction, image) / energy;
            add(&mut direction, -overlap, before);
        }
        let image = levels[0].multiply(&direction);
        let energy = dot(&direction, &image);
        // A direction with next to no energy is rounding, in the Laplacian's null space.
        let entries = direction.iter().zip(&levels[0].diagonal);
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

/// Groups of strongly tied nodes, and their graph.
fn aggregate(links: Rows<'_>) -> (Partition, OwnedRows) {
    let groups = pairs::aggregate(links);
    let coarse = without_loops(links.contract(&groups).view());
    (groups, coarse)
}
