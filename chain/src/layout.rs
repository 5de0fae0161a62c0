//! Computes coordinates for drawing a graph that has none.
//!
//! Distances on the page imitate *hops*, the numbers of edges on shortest paths. Each connected
//! component is laid out in two steps:
//!
//! 1. Pivot MDS (multidimensional scaling; Brandes and Pich, 2006) places the vertices by their
//!    hops to a few *pivot* vertices, in linear time.
//! 2. If the component is small, stress majorisation improves the result. The *stress* is a
//!    weighted sum of the squared differences between distances and hops, over all pairs.

use std::collections::VecDeque;

use faer::Mat;

use crate::solvers::dense::{product, symmetric_eigen};
use crate::{Error, Graph, derive_seed};

const MAX_PIVOTS: usize = 40;
/// Each pivot costs one search of its component. A large component gets fewer pivots, so that the
/// searches visit about this many vertices in all.
const PIVOT_VISITS: usize = 8_000_000;
const MIN_PIVOTS: usize = 8;
/// The stress is minimised only up to this many vertices, since it needs the hops of all pairs.
const MAX_STRESS_VERTICES: usize = 600;
const STRESS_SWEEPS: usize = 80;

type Point = [f64; 2];

/// Returns a point for each vertex.
///
/// Each component gets a square whose area is proportional to its number of vertices. The squares
/// are packed in rows (*shelves*), the largest first.
///
/// # Errors
/// Returns an error if the eigensolver does not converge.
pub fn layout(graph: &Graph) -> Result<Vec<Point>, Error> {
    let members = graph.components().members();
    let mut local_indices = vec![0; graph.vertex_count()];
    for component in members.iter() {
        for (index, &vertex) in component.iter().enumerate() {
            local_indices[vertex as usize] = index;
        }
    }
    let mut components: Vec<&[u32]> = members.iter().collect();
    components.sort_by_key(|component| std::cmp::Reverse(component.len()));

    let side = |component: &[u32]| (component.len() as f64).sqrt();
    let area: f64 = components.iter().map(|component| (side(component) + 0.5).powi(2)).sum();
    let shelf_width = area.sqrt() * 1.05;
    let mut points = vec![[0.0; 2]; graph.vertex_count()];
    let mut corner = [0.0, 0.0];
    let mut shelf_height = 0.0;
    for component in components {
        if corner[0] + side(component) > shelf_width {
            corner = [0.0, corner[1] - shelf_height - 0.5];
            shelf_height = 0.0;
        }
        let local = place_component(graph, component, &local_indices)?;
        let coordinates = |axis: usize| local.iter().map(move |point| point[axis]);
        let low = [0, 1].map(|axis| coordinates(axis).reduce(f64::min).unwrap_or(0.0));
        let high = [0, 1].map(|axis| coordinates(axis).reduce(f64::max).unwrap_or(0.0));
        let unit = (side(component) - 0.5) / (high[0] - low[0]).max(high[1] - low[1]).max(1e-9);
        for (&vertex, point) in component.iter().zip(local) {
            points[vertex as usize] =
                [corner[0] + (point[0] - low[0]) * unit, corner[1] - (point[1] - low[1]) * unit];
        }
        shelf_height = f64::max(shelf_height, (high[1] - low[1]) * unit + 0.5);
        corner[0] += side(component) + 0.5;
    }
    Ok(points)
}

/// The hops from `source` to each vertex of `component`, by breadth-first search.
///
/// `source` and the result use positions within `component`. `local_indices` gives that position
/// for each vertex of the graph.
fn hops_from(graph: &Graph, component: &[u32], local_indices: &[usize], source: usize) -> Vec<f32> {
    let mut hops = vec![f32::INFINITY; component.len()];
    let mut queue = VecDeque::from([source]);
    hops[source] = 0.0;
    while let Some(next) = queue.pop_front() {
        for other in graph.neighbours(component[next] as usize).map(|edge| local_indices[edge.0]) {
            if hops[other].is_infinite() {
                hops[other] = hops[next] + 1.0;
                queue.push_back(other);
            }
        }
    }
    hops
}

/// Lays out one component, in units of hops.
///
/// Each pivot is the vertex farthest from the earlier pivots. The matrix of squared hops to the
/// pivots is centred by rows and by columns, and projected on its two principal axes.
fn place_component(
    graph: &Graph,
    component: &[u32],
    local_indices: &[usize],
) -> Result<Vec<Point>, Error> {
    let size = component.len();
    if size < 3 {
        return Ok((0..size).map(|index| [index as f64, 0.0]).collect());
    }
    let pivot_count = (PIVOT_VISITS / size).clamp(MIN_PIVOTS, MAX_PIVOTS).min(size);
    let mut pivots = Vec::new();
    let mut nearest = vec![f32::INFINITY; size];
    while pivots.len() < pivot_count {
        let farthest = (0..size).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        let hops = hops_from(graph, component, local_indices, farthest);
        nearest.iter_mut().zip(&hops).for_each(|(nearest, &hops)| *nearest = nearest.min(hops));
        pivots.push(hops);
    }
    let square = |vertex: usize, pivot: usize| f64::from(pivots[pivot][vertex]).powi(2);
    let pivot_means: Vec<f64> = (0..pivots.len())
        .map(|pivot| (0..size).map(|vertex| square(vertex, pivot)).sum::<f64>() / size as f64)
        .collect();
    let vertex_mean = |vertex| {
        (0..pivots.len()).map(|pivot| square(vertex, pivot) - pivot_means[pivot]).sum::<f64>()
            / pivots.len() as f64
    };
    let vertex_means: Vec<f64> = (0..size).map(vertex_mean).collect();
    let centred = Mat::from_fn(size, pivots.len(), |vertex, pivot| {
        square(vertex, pivot) - pivot_means[pivot] - vertex_means[vertex]
    });
    let gram = product(centred.transpose(), centred.as_ref());
    let (_, vectors) = symmetric_eigen(gram.as_ref()).map_err(|_| Error::Eigenvalues)?;
    let axes = product(centred.as_ref(), vectors.reverse_cols().subcols(0, 2));

    // Scale to units of hops. A small random offset separates vertices that have the same hops to
    // every pivot.
    let span = axes.col(0).iter().fold(1e-9, |span, value| value.abs().max(span));
    let unit = f64::from(pivots[1].iter().copied().fold(0.0, f32::max)) / (2.0 * span);
    let jitter = |index: usize| (derive_seed(0, index as u64) as f64 / u64::MAX as f64 - 0.5) * 0.6;
    let mut points: Vec<Point> = (0..size)
        .map(|vertex| [0, 1].map(|axis| axes[(vertex, axis)] * unit + jitter(2 * vertex + axis)))
        .collect();
    if size <= MAX_STRESS_VERTICES {
        let hops: Vec<_> =
            (0..size).map(|source| hops_from(graph, component, local_indices, source)).collect();
        minimise_stress(&mut points, &hops);
    }
    Ok(points)
}

/// Stress majorisation: moves each point in turn to where its distances best match the hops. Each
/// pair has the weight 1/hops², so that near pairs count most.
fn minimise_stress(points: &mut [Point], hops: &[Vec<f32>]) {
    for vertex in (0..points.len()).cycle().take(STRESS_SWEEPS * points.len()) {
        let mut sum = [0.0; 2];
        let mut total = 0.0;
        for (other, &hops) in points.iter().zip(&hops[vertex]).filter(|pair| *pair.1 > 0.0) {
            let away = [0, 1].map(|axis| points[vertex][axis] - other[axis]);
            let weight = f64::from(hops).powi(-2);
            let stretch =
                f64::from(hops) / (away[0] * away[0] + away[1] * away[1]).sqrt().max(1e-9);
            sum = [0, 1].map(|axis| sum[axis] + weight * (other[axis] + stretch * away[axis]));
            total += weight;
        }
        points[vertex] = sum.map(|sum| sum / total);
    }
}
