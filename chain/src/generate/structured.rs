//! Lattices, planted blocks, and graphs with hubs.

use std::ops::Range;

use rand::Rng;
use rand_distr::Exp1;

use crate::seed::{self, Generator};
use crate::sparse::rows::OwnedRows;
use crate::{Error, Graph};

pub(super) fn grid(vertices: usize) -> Result<(Graph, Vec<[f64; 2]>), Error> {
    let width = (vertices - 1).isqrt() + 1;
    let lower = OwnedRows::build(vertices, 2 * vertices, |rows, out| {
        for vertex in rows {
            if vertex >= width {
                out.push((vertex - width) as u32, 1.0);
            }
            if vertex % width != 0 {
                out.push((vertex - 1) as u32, 1.0);
            }
            out.end_row();
        }
    });
    let graph = Graph::from_lower(lower.view())?;
    drop(lower);
    let points =
        (0..vertices).map(|vertex| [(vertex % width) as f64, (vertex / width) as f64]).collect();
    Ok((graph, points))
}

/// A stochastic block model. The fields are the options of the family `blocks`.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Blocks {
    pub(super) count: usize,
    pub(super) inside: f64,
    pub(super) between: f64,
    pub(super) weight: f64,
}

impl Blocks {
    /// Vertex v lies in block ⌊v·count/N⌋.
    pub(super) fn generate(&self, vertices: usize, seed: u64) -> Result<Graph, Error> {
        let mut random = seed::generator(seed);
        let size = vertices as f64 / self.count as f64;
        let inside = self.inside / (size - 1.0).max(1.0);
        let between = self.between / (vertices as f64 - size).max(1.0);
        let mut edges = Vec::new();
        for vertex in 0..vertices {
            let first = (vertex * self.count / vertices * vertices).div_ceil(self.count);
            each_with_chance(0..first, between, &mut random, |other| {
                edges.push((vertex, other, self.weight))
            });
            each_with_chance(first..vertex, inside, &mut random, |other| {
                edges.push((vertex, other, 1.0))
            });
        }
        Graph::from_edges(vertices, edges)
    }
}

/// Calls `pick` on each number of `range` independently, with the probability `chance`. It draws
/// the gaps between picks, so the time depends only on their number.
fn each_with_chance(
    mut range: Range<usize>,
    chance: f64,
    random: &mut Generator,
    mut pick: impl FnMut(usize),
) {
    let rate = (-chance.min(1.0)).ln_1p().abs();
    while let Some(picked) = range.nth((random.sample::<f64, _>(Exp1) / rate) as usize) {
        pick(picked);
    }
}

/// Barabási–Albert: each vertex joins `edges` distinct earlier ones, drawn by their degrees.
pub(super) fn preferential(vertices: usize, edges: usize, seed: u64) -> Result<Graph, Error> {
    let mut random = seed::generator(seed);
    // A vertex appears here once per edge, so a uniform draw follows the degrees.
    let mut ends: Vec<[u32; 2]> = Vec::new();
    for vertex in 1..vertices as u32 {
        let mut targets: Vec<u32> =
            if vertex as usize <= edges { (0..vertex).collect() } else { Vec::new() };
        while targets.len() < edges.min(vertex as usize) {
            let target = ends.as_flattened()[random.gen_range(0..2 * ends.len() as u64) as usize];
            if !targets.contains(&target) {
                targets.push(target);
            }
        }
        ends.extend(targets.into_iter().map(|target| [vertex, target]));
    }
    Graph::from_edges(
        vertices,
        ends.into_iter().map(|[from, to]| (from as usize, to as usize, 1.0)),
    )
}

/// A graph whose degrees follow a power law, as in Chung and Lu's model.
///
/// Vertex v is drawn with a probability proportional to (v + 1)^(−1/(exponent − 1)). Each vertex
/// first joins a drawn earlier one, so that the graph is connected. The other edges have both ends
/// drawn.
pub(super) fn hubs(vertices: usize, degree: f64, exponent: f64, seed: u64) -> Result<Graph, Error> {
    let mut random = seed::generator(seed);
    let mut cumulative = Vec::with_capacity(vertices);
    let mut total = 0.0;
    for rank in 1..=vertices {
        total += (rank as f64).powf(-1.0 / (exponent - 1.0));
        cumulative.push(total);
    }
    let mut draw = |among: usize| {
        let target = random.r#gen::<f64>() * cumulative[among - 1];
        cumulative[..among - 1].partition_point(|&sum| sum <= target)
    };
    let mut edges: Vec<[usize; 2]> = (1..vertices).map(|vertex| [draw(vertex), vertex]).collect();
    let further = (vertices as f64 * (degree.min(vertices as f64) / 2.0 - 1.0)) as usize;
    edges.extend((0..further).map(|_| [draw(vertices), draw(vertices)]));
    edges.iter_mut().for_each(|ends| ends.sort_unstable());
    edges.sort_unstable();
    edges.dedup();
    let between = edges.into_iter().filter(|ends| ends[0] != ends[1]);
    Graph::from_edges(vertices, between.map(|[from, to]| (from, to, 1.0)))
}
