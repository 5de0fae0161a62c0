//! Finds each point's nearest neighbours.
//!
//! A k-d tree is used by default. In many dimensions it may rule out too few points, and then all
//! pairs are compared by matrix products, a block at a time.

use std::cell::Cell;
use std::collections::BinaryHeap;

use faer::{Mat, MatRef};
use kdtree::KdTree;
use kdtree::distance::squared_euclidean;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::solvers::dense::product_into;
use crate::{Cancellation, seed};

const POINTS_PER_LEAF: usize = 32;
/// In fewer dimensions the tree always prunes well enough.
const MANY_DIMENSIONS: usize = 8;
/// The tree spends about as long on one distance as the products do on this many.
const PRODUCTS_PER_DISTANCE: usize = 40;
const TRIAL_SEARCHES: usize = 32;
/// A block of products stays in the second-level cache.
const QUERIES_PER_BLOCK: usize = 192;
const TARGETS_PER_BLOCK: usize = 512;

/// For each point i, the `wanted[i]` nearest other points, nearest first. The points must all
/// differ.
///
/// If the work is cancelled, the result is incomplete.
pub(super) fn nearest_others(points: &[&[f64]], wanted: &[usize]) -> Vec<Vec<u32>> {
    let dimensions = points.first().map_or(1, |point| point.len());
    // The tree grows lopsided if it is filled in order.
    let mut shuffled: Vec<usize> = (0..points.len()).collect();
    shuffled.shuffle(&mut seed::generator(0));
    let mut tree = KdTree::with_capacity(dimensions, POINTS_PER_LEAF);
    for &index in &shuffled {
        tree.add(points[index], index).expect("the point was checked");
    }

    // Points in many dimensions may lie on a surface of few, where the tree still works well. So
    // the choice is made by counting the distances that some trial searches compute.
    if dimensions >= MANY_DIMENSIONS {
        let distances = Cell::new(0);
        let counted = |one: &[f64], other: &[f64]| {
            distances.set(distances.get() + 1);
            squared_euclidean(one, other)
        };
        let trials = &shuffled[..TRIAL_SEARCHES.min(points.len())];
        for &index in trials {
            tree.nearest(points[index], wanted[index] + 1, &counted)
                .expect("the point was checked");
        }
        if distances.get() * PRODUCTS_PER_DISTANCE > trials.len() * points.len() {
            return by_products(points, wanted, dimensions);
        }
    }
    let neighbours_of = |index: usize| {
        if Cancellation::check().is_err() {
            return Vec::new();
        }
        let found = tree
            .nearest(points[index], wanted[index] + 1, &squared_euclidean)
            .expect("the point was checked");
        found
            .into_iter()
            .map(|(_, &other)| other as u32)
            .filter(|&other| other as usize != index)
            .collect()
    };
    (0..points.len()).into_par_iter().map(neighbours_of).collect()
}

/// Searches by comparing all pairs.
///
/// With |p − q|² = |p|² + |q|² − 2p·q, one matrix product gives all distances, but the subtraction
/// loses digits. So the formula only rules points out, and the few that remain are measured
/// directly.
fn by_products(points: &[&[f64]], wanted: &[usize], dimensions: usize) -> Vec<Vec<u32>> {
    let mean =
        |axis: usize| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64;
    let centre: Vec<f64> = (0..dimensions).map(mean).collect();
    let centred: Vec<f64> = points
        .iter()
        .flat_map(|point| point.iter().zip(&centre).map(|(value, mean)| value - mean))
        .collect();
    // Lowering the squares by more than all rounding turns the formula into a lower bound.
    let margin = 1.0 - 8.0 * (dimensions + 4) as f64 * f64::EPSILON;
    let squares: Vec<f64> = centred
        .chunks(dimensions)
        .map(|point| margin * point.iter().map(|value| value * value).sum::<f64>())
        .collect();
    let all = MatRef::from_column_major_slice(&centred, dimensions, points.len());

    let search_block = |first: usize| {
        let queries = first..points.len().min(first + QUERIES_PER_BLOCK);
        let mut nearest: Vec<Nearest> =
            queries.clone().map(|query| Nearest::new(wanted[query])).collect();
        let mut products = Mat::zeros(TARGETS_PER_BLOCK, queries.len());
        for start in (0..points.len())
            .step_by(TARGETS_PER_BLOCK)
            .take_while(|_| Cancellation::check().is_ok())
        {
            let count = TARGETS_PER_BLOCK.min(points.len() - start);
            let targets = all.subcols(start, count).transpose();
            product_into(
                products.subrows_mut(0, count),
                targets,
                all.subcols(first, queries.len()),
            );
            for (query, nearest) in queries.clone().zip(&mut nearest) {
                let pairs =
                    squares[start..start + count].iter().zip(products.col_as_slice(query - first));
                let mut limit = nearest.max_square - squares[query];
                for (target, (square, product)) in (start..).zip(pairs) {
                    if square - 2.0 * product <= limit && target != query {
                        nearest
                            .offer(squared_euclidean(points[query], points[target]), target as u32);
                        limit = nearest.max_square - squares[query];
                    }
                }
            }
        }
        nearest.into_iter().map(|nearest| {
            nearest.heap.into_sorted_vec().into_iter().map(|entry| entry.1).collect()
        })
    };
    (0..points.len())
        .into_par_iter()
        .step_by(QUERIES_PER_BLOCK)
        .flat_map_iter(search_block)
        .collect()
}

/// The nearest points so far.
struct Nearest {
    /// Squared distances as bits, which order as the numbers do, each with its point.
    heap: BinaryHeap<(u64, u32)>,
    wanted: usize,
    /// No point with a larger squared distance is needed.
    max_square: f64,
}

impl Nearest {
    fn new(wanted: usize) -> Self {
        Self {
            heap: BinaryHeap::new(),
            wanted,
            max_square: if wanted == 0 { 0.0 } else { f64::INFINITY },
        }
    }

    /// Adds a point at the squared distance `square`, and drops the farthest if there are too many.
    fn offer(&mut self, square: f64, point: u32) {
        self.heap.push((square.to_bits(), point));
        if self.heap.len() > self.wanted {
            self.heap.pop();
            self.max_square = self.heap.peek().map_or(0.0, |farthest| f64::from_bits(farthest.0));
        }
    }
}
