//! Solves a Laplacian [`System`] with boundary values (a Dirichlet problem), however widely its
//! weights differ.
//!
//! A path is as strong as its lightest edge, and a node's *bottleneck* is the strength of its best
//! path to a boundary value. A node is *weak* if its heaviest edge far outweighs its bottleneck.
//! For example, on the path a–b–c with weights 1e-17 and 1, where a is given, b and c are weak. The
//! light edge decides their values, but multigrid cannot see it beside the heavy one.
//!
//! Multigrid is the quickest solver, so it is tried if no node is weak. Otherwise, or if it fails,
//! the system is solved by conjugate gradients, preconditioned by an [`Elimination`]. Their inner
//! products see only the heaviest weights, so they are run for one *band* of weights after another.
//!
//! Either answer is checked. The *flow* along an edge is its weight times the difference of its
//! ends' values, and the flows out of any set of nodes must add up to zero.

use crate::solvers::elimination::Elimination;
use crate::solvers::multigrid::Multigrid;
use crate::solvers::system::System;
use crate::{Cancellation, Error};

/// A node is weak if it has an edge of more than this many times its bottleneck.
const WEAK: f64 = 1e3;
/// An edge of this many times its ends' bottleneck already makes their values equal. Heavier edges
/// are lowered to that, or the rounding errors in their flows would swamp the real flows.
const RIGID: f64 = 1e17;
/// A band holds the nodes whose pivots are within this factor of the heaviest unsolved one. Heavier
/// nodes are solved, and too heavy for the band to move. Lighter nodes wait for a later band.
const BAND: f64 = 1e16;
/// An iteration stops when its correction is no larger than this. The values are scaled to about 1.
const TOLERANCE: f64 = 1e-11;
/// The check after an elimination allows net flows that would move a value by this much.
const ALLOWED_IMBALANCE: f64 = 1e-6;

impl System {
    /// Returns each node's value, or [`Error::Interpolation`] if no accurate solution is found.
    pub(super) fn solve(mut self) -> Result<Vec<f64>, Error> {
        let bottlenecks = self.bottlenecks();
        // A subnormal weight has too few digits to decide a value.
        if bottlenecks.contains(&0.0) {
            return Err(Error::Interpolation);
        }
        if self.count_weak(&bottlenecks) == 0
            && let Some(solution) = self.by_multigrid()
        {
            return Ok(solution);
        }
        for (node, bottleneck) in bottlenecks.into_iter().enumerate() {
            // Both ends of so heavy an edge have the same bottleneck, so the links stay symmetric.
            let span = self.links.view().span(node);
            for weight in &mut self.links.weights[span] {
                *weight = weight.min(RIGID * bottleneck);
            }
        }
        self.by_elimination()
    }

    /// Each node's bottleneck, rounded down to a power of two, or to zero if it is subnormal.
    ///
    /// This is Dijkstra's search for the widest paths. It takes linear time, because its queue has
    /// a bucket for each exponent.
    fn bottlenecks(&self) -> Vec<f64> {
        let exponent = |weight: f64| (weight.to_bits() >> 52) as usize;
        let mut best: Vec<usize> = self.boundary.iter().map(|&weight| exponent(weight)).collect();
        let mut buckets = vec![Vec::new(); best.iter().max().map_or(0, |top| top + 1)];
        for (node, &own) in best.iter().enumerate().filter(|entry| *entry.1 > 0) {
            buckets[own].push(node);
        }
        for level in (0..buckets.len()).rev() {
            while let Some(node) = buckets[level].pop() {
                for (other, weight) in self.links.view().row(node) {
                    let through = level.min(exponent(weight));
                    if through > best[other] {
                        best[other] = through;
                        buckets[through].push(other);
                    }
                }
            }
        }
        best.into_iter().map(|exponent| f64::from_bits((exponent as u64) << 52)).collect()
    }

    fn count_weak(&self, bottlenecks: &[f64]) -> usize {
        let links = self.links.view();
        let is_weak = |&node: &usize| links.row(node).any(|edge| edge.1 > WEAK * bottlenecks[node]);
        (0..links.len()).filter(is_weak).count()
    }

    /// Returns `None` if multigrid does not converge soon, or if rounding has left a node out of
    /// balance. Both happen with very uneven weights.
    fn by_multigrid(&self) -> Option<Vec<f64>> {
        let links = self.links.view();
        let solution = Multigrid::solve(links, &self.boundary, &self.right_side, TOLERANCE)?;
        let residual = self.residual(&self.right_side, &solution);
        let is_balanced = |node: usize| {
            let degree = self.boundary[node] + links.row(node).map(|edge| edge.1).sum::<f64>();
            residual[node].abs() <= 10.0 * TOLERANCE * degree
        };
        (0..links.len()).all(is_balanced).then_some(solution)
    }

    /// Solves band after band, from the heaviest down. A second pass removes the rounding errors
    /// that the first leaves in the lightest nodes of a band.
    fn by_elimination(&self) -> Result<Vec<f64>, Error> {
        let elimination = Elimination::new(self)?;
        let mut solution = vec![0.0; self.boundary.len()];
        let mut offsets = elimination.forward(self.right_side.clone());
        for _ in 0..2 {
            let mut floor = f64::INFINITY;
            loop {
                let nodes = elimination.pivots.iter().zip(&offsets);
                let unsolved = nodes.filter(|node| *node.0 < floor && node.1.abs() > TOLERANCE);
                let Some(middle) = unsolved.map(|node| *node.0).reduce(f64::max) else { break };
                self.solve_band(&elimination, middle, offsets, &mut solution)?;
                offsets = elimination.forward(self.residual(&self.right_side, &solution));
                floor = middle / BAND;
            }
        }
        // The offsets that are left measure the net flows out of clusters at every scale of weight.
        let is_solved = offsets.iter().all(|offset| offset.abs() <= ALLOWED_IMBALANCE);
        if is_solved { Ok(solution) } else { Err(Error::Interpolation) }
    }

    /// Improves `solution` by conjugate gradients, until no offset is left in the band around
    /// `middle`. Inner products are in units of `middle`, so that they neither overflow nor vanish.
    fn solve_band(
        &self,
        elimination: &Elimination,
        middle: f64,
        mut offsets: Vec<f64>,
        solution: &mut [f64],
    ) -> Result<(), Error> {
        const MAX_STEPS: usize = 1000;
        let zeros = vec![0.0; solution.len()];
        let (mut direction, mut previous_size) = (zeros.clone(), f64::INFINITY);
        for _ in 0..MAX_STEPS {
            Cancellation::check()?;
            let mut size = 0.0;
            for (offset, pivot) in offsets.iter_mut().zip(&elimination.pivots) {
                if (middle / BAND..=middle * BAND).contains(pivot) {
                    size += pivot / middle * *offset * *offset;
                } else {
                    *offset = 0.0;
                }
            }
            if offsets.iter().all(|offset| offset.abs() <= TOLERANCE) {
                return Ok(());
            }
            let correction = elimination.backward(offsets.clone());
            for (entry, correction) in direction.iter_mut().zip(correction) {
                *entry = correction + size / previous_size * *entry;
            }
            let inflows = self.residual(&zeros, &direction);
            let energy: f64 = inflows.iter().zip(&direction).map(|(a, b)| -a / middle * b).sum();
            for (node, change) in elimination.forward(inflows).into_iter().enumerate() {
                solution[node] += size / energy * direction[node];
                offsets[node] += size / energy * change;
            }
            previous_size = size;
        }
        Err(Error::Interpolation)
    }

    /// `right_side` minus the matrix times `values`. Summing flows loses no digits where the values
    /// are nearly constant.
    fn residual(&self, right_side: &[f64], values: &[f64]) -> Vec<f64> {
        let at_node = |(node, &own): (usize, &f64)| {
            let edges = self.links.view().row(node);
            let outflow: f64 = edges.map(|(other, weight)| weight * (own - values[other])).sum();
            right_side[node] - self.boundary[node] * own - outflow
        };
        values.iter().enumerate().map(at_node).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::rows::OwnedRows;

    /// A path with these weights, whose first node has an edge of weight `tie` to the value 0.5.
    fn path(tie: f64, weights: &[f64]) -> System {
        let size = weights.len() + 1;
        let mut links = OwnedRows::with_capacity(size, 2 * size);
        for node in 0..size {
            if node > 0 {
                links.push(node as u32 - 1, weights[node - 1]);
            }
            if node + 1 < size {
                links.push(node as u32 + 1, weights[node]);
            }
            links.end_row();
        }
        let (mut boundary, mut right_side) = (vec![0.0; size], vec![0.0; size]);
        (boundary[0], right_side[0]) = (tie, 0.5 * tie);
        System { links, boundary, right_side }
    }

    #[test]
    fn only_the_ends_of_a_heavy_edge_are_weak() {
        let mut weights = [1.0; 100];
        weights[50] = 1e7;
        for (tie, weights, weak) in [(1.0, weights, 2), (1e7, [1.0; 100], 0), (1e-7, weights, 101)]
        {
            let system = path(tie, &weights);
            assert_eq!(system.count_weak(&system.bottlenecks()), weak);
        }
    }

    #[test]
    fn multigrid_solves_even_weights_and_gives_up_on_a_long_slope() {
        assert!(path(1.0, &[1.0; 2000]).by_multigrid().is_some());
        let slope: Vec<f64> = (0..2000).map(|edge| 0.8f64.powi(edge)).collect();
        assert!(path(1.0, &slope).by_multigrid().is_none());
        assert!(path(1.0, &slope).solve().unwrap().iter().all(|value| (value - 0.5).abs() < 1e-10));
    }

    #[test]
    fn the_check_sees_a_wrong_value_on_a_cluster_that_hangs_on_a_tiny_weight() {
        let system = path(1e-17, &[1.0]);
        let elimination = Elimination::new(&system).unwrap();
        for (value, is_solved) in [(0.5, true), (0.2, false)] {
            let offsets = elimination.forward(system.residual(&system.right_side, &[value; 2]));
            assert_eq!(offsets.iter().all(|offset| offset.abs() <= ALLOWED_IMBALANCE), is_solved);
        }
    }
}
