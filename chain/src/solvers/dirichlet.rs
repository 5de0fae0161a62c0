//! Solves a Laplacian [`System`] with boundary values (a Dirichlet problem), however widely its
//! weights differ.
//!
//! An iterative solver cannot see a weight of 1e-17 beside weights of 1, since it subtracts numbers
//! of the larger size. Yet such an edge decides the values of a region that has no other path to
//! the boundary. An edge lighter than [`WEAK`] is called *weak*, and so is a node from which every
//! path to a boundary value has a weak edge. The steps are:
//!
//! 1. Merge each *rigid* cluster of weak nodes into one node. A cluster is rigid if its outward
//!    edges are so much lighter than its inner ones that all its nodes have the same value.
//! 2. Eliminate the weak nodes, which needs no subtraction ([`Elimination`]).
//! 3. Solve for the other nodes by multigrid, and substitute back.
//! 4. Check the answer at every scale of weight. The *flow* along an edge is its weight times the
//!    difference of its ends' values, and the flows out of any set of nodes must add up to zero.

use crate::graph::components::root_of;
use crate::solvers::elimination::Elimination;
use crate::solvers::multigrid::Multigrid;
use crate::solvers::system::System;
use crate::{Cancellation, Error, Partition};

/// An edge is weak if it has less than this share of the heaviest weight.
const WEAK: f64 = 1e-6;
/// A cluster is rigid if its outward edges weigh less than this share of those that hold it
/// together.
const RIGID: f64 = 1e-13;
/// Multigrid stops when its correction is no larger than this. The values are scaled to about 1.
const TOLERANCE: f64 = 1e-11;
/// The check allows a net flow out of a cluster of this much times the weight of its outward edges.
const ALLOWED_IMBALANCE: f64 = 1e-6;

impl System {
    /// Returns each node's value, or [`Error::Interpolation`] if no accurate solution is found.
    pub(super) fn solve(&self) -> Result<Vec<f64>, Error> {
        let weak = self.weak_nodes();
        let solution = if weak.is_empty() {
            self.iterate()?
        } else {
            let rigid = self.rigid_clusters(&weak);
            let merged = Self {
                links: self.links.view().contract(&rigid),
                boundary: rigid.totals(self.boundary.iter().copied()),
                right_side: rigid.totals(self.right_side.iter().copied()),
            };
            let (elimination, rest) = Elimination::new(&merged, &merged.weak_nodes())?;
            let values = elimination.back_substitute(&rest.iterate()?);
            rigid.labels().iter().map(|&cluster| values[cluster as usize]).collect()
        };
        if self.is_solved_by(&solution, &weak) { Ok(solution) } else { Err(Error::Interpolation) }
    }

    /// Solves by multigrid, or by elimination if that fails.
    ///
    /// Multigrid may not converge on long, thin graphs with very uneven weights. Those are the
    /// graphs on which elimination is cheap.
    fn iterate(&self) -> Result<Vec<f64>, Error> {
        let by_multigrid = |system: &Self| {
            Multigrid::new(system.links.view(), system.boundary.clone())
                .solve(system.right_side.clone(), TOLERANCE)
        };
        Cancellation::check()?;
        if let Some(solution) = by_multigrid(self) {
            return Ok(solution);
        }
        let (elimination, rest) = Elimination::new(self, &Vec::from_iter(0..self.boundary.len()))?;
        Ok(elimination.back_substitute(&by_multigrid(&rest).ok_or(Error::Interpolation)?))
    }

    /// The nodes from which every path to a boundary value has a weak edge.
    fn weak_nodes(&self) -> Vec<usize> {
        let mut is_strong: Vec<bool> = self.boundary.iter().map(|&weight| weight >= WEAK).collect();
        let nodes = 0..is_strong.len();
        let mut pending: Vec<usize> = nodes.clone().filter(|&node| is_strong[node]).collect();
        while let Some(node) = pending.pop() {
            for (other, weight) in self.links.view().row(node) {
                if weight >= WEAK && !is_strong[other] {
                    is_strong[other] = true;
                    pending.push(other);
                }
            }
        }
        nodes.filter(|&node| !is_strong[node]).collect()
    }

    /// Calls `visit(least, roots)` for a series of thresholds `least` that fall from 1e-3, each by
    /// a factor of at least a thousand.
    ///
    /// The edges of at least that weight join the `weak` nodes into clusters. `roots` names each
    /// node's cluster by its smallest node.
    fn for_each_scale(&self, weak: &[usize], mut visit: impl FnMut(f64, &[u32])) {
        let mut is_weak = vec![false; self.boundary.len()];
        weak.iter().for_each(|&node| is_weak[node] = true);
        let mut roots: Vec<u32> = (0..is_weak.len() as u32).collect();
        let mut least = 1e-3;
        while least > 0.0 {
            let mut next: f64 = 0.0;
            for &node in weak {
                for (other, weight) in self.links.view().row(node).filter(|edge| is_weak[edge.0]) {
                    if weight < least {
                        next = next.max(weight);
                        continue;
                    }
                    let [one, other] = [node, other].map(|end| root_of(&mut roots, end as u32));
                    roots[one.max(other) as usize] = one.min(other);
                }
            }
            for &node in weak {
                roots[node] = root_of(&mut roots, node as u32);
            }
            visit(least, &roots);
            least = 1e-3 * next;
        }
    }

    /// For each cluster of `nodes`, at the index of its root: the total weight of its outward
    /// edges, those to the boundary included, and the net flow along them. The flow means something
    /// only if `values` are given.
    fn outward(&self, nodes: &[usize], roots: &[u32], values: Option<&[f64]>) -> Vec<[f64; 2]> {
        let value = |node: usize| values.map_or(0.0, |values| values[node]);
        let mut sums = vec![[0.0; 2]; roots.len()];
        for &node in nodes {
            let [total, flow] = &mut sums[roots[node] as usize];
            *total += self.boundary[node];
            *flow += self.boundary[node] * value(node) - self.right_side[node];
            for (other, weight) in
                self.links.view().row(node).filter(|edge| roots[edge.0] != roots[node])
            {
                *total += weight;
                *flow += weight * (value(node) - value(other));
            }
        }
        sums
    }

    /// The partition that merges each rigid cluster, and leaves all other nodes apart. Merging
    /// avoids the costly elimination of a large region that is attached only by tiny weights.
    fn rigid_clusters(&self, weak: &[usize]) -> Partition {
        let mut labels: Vec<u32> = (0..self.boundary.len() as u32).collect();
        self.for_each_scale(weak, |least, roots| {
            let outward = self.outward(weak, roots, None);
            for &node in
                weak.iter().filter(|&&node| outward[roots[node] as usize][0] < RIGID * least)
            {
                labels[node] = roots[node];
            }
        });
        Partition::by_first_appearance(labels)
    }

    /// Whether as much flows into each node, and into each cluster of `weak` nodes, as flows out.
    fn is_solved_by(&self, values: &[f64], weak: &[usize]) -> bool {
        let is_balanced = |nodes: &[usize], roots: &[u32]| {
            let sums = self.outward(nodes, roots, Some(values));
            sums.iter().all(|[total, flow]| flow.abs() <= ALLOWED_IMBALANCE * total)
        };
        let all: Vec<usize> = (0..values.len()).collect();
        let mut is_solved = is_balanced(&all, &(0..values.len() as u32).collect::<Vec<_>>());
        if !weak.is_empty() {
            self.for_each_scale(weak, |_, roots| is_solved &= is_balanced(weak, roots));
        }
        is_solved
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::rows::OwnedRows;

    #[test]
    fn the_check_sees_a_wrong_value_on_a_cluster_that_hangs_on_a_tiny_weight() {
        let mut links = OwnedRows::with_capacity(2, 2);
        for other in [1, 0] {
            links.push(other, 1.0);
            links.end_row();
        }
        let system = System { links, boundary: vec![1e-17, 0.0], right_side: vec![0.5e-17, 0.0] };
        assert!(system.is_solved_by(&[0.5, 0.5], &[0, 1]));
        assert!(!system.is_solved_by(&[0.2, 0.2], &[0, 1]));
    }
}
