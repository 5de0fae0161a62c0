//! Laplacian systems with boundary values, whose weights may be of any size.
//!
//! An iteration cannot see a tie of 1e-17 beside ties of 1, since it subtracts numbers of the larger
//! size. So the nodes that reach the boundary only through weak ties are taken out first, without any
//! subtraction. Multigrid solves for the others, and the answer is checked at every scale of weight.

use crate::graph::components::root_of;
use crate::solvers::elimination::Elimination;
use crate::solvers::multigrid::Multigrid;
use crate::sparse::rows::OwnedRows;
use crate::{Cancellation, Error, Partition};

/// A tie is weak if it has less than this share of the heaviest weight.
const WEAK: f64 = 1e-6;
/// A cluster has one value if its ties to all others are lighter than its own by this factor.
const RIGID: f64 = 1e-13;
/// The iteration's last step, and the error that the check allows, for values of the size 1.
const TOLERANCE: f64 = 1e-11;
const ALLOWED_IMBALANCE: f64 = 1e-6;

/// Each node's value is the weighted mean of its neighbours' and of the fixed values that it is tied to.
pub(super) struct System {
    /// Symmetric, with no weight above 1.
    pub(super) links: OwnedRows,
    /// The weight of each node's ties to fixed values.
    pub(super) boundary: Vec<f64>,
    /// The sum of those weights times those values.
    pub(super) right_side: Vec<f64>,
}

impl System {
    pub(super) fn solve(&self) -> Result<Vec<f64>, Error> {
        let weak = self.weakly_tied();
        let solution = if weak.is_empty() {
            self.iterate()?
        } else {
            let rigid = self.rigid_clusters(&weak);
            let merged = Self {
                links: self.links.view().contract(&rigid),
                boundary: rigid.totals(self.boundary.iter().copied()),
                right_side: rigid.totals(self.right_side.iter().copied()),
            };
            let (elimination, rest) = Elimination::new(&merged, &merged.weakly_tied())?;
            let values = elimination.complete(&rest.iterate()?);
            rigid.labels().iter().map(|&cluster| values[cluster as usize]).collect()
        };
        if self.is_solved_by(&solution, &weak) { Ok(solution) } else { Err(Error::Interpolation) }
    }

    /// Multigrid may not settle on long, thin graphs with very uneven weights. Those are the ones on which
    /// elimination is cheap, so that is tried next.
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
        Ok(elimination.complete(&by_multigrid(&rest).ok_or(Error::Interpolation)?))
    }

    /// The nodes from which every path to a fixed value has a weak tie.
    fn weakly_tied(&self) -> Vec<usize> {
        let mut is_firm: Vec<bool> = self.boundary.iter().map(|&weight| weight >= WEAK).collect();
        let nodes = 0..is_firm.len();
        let mut pending: Vec<usize> = nodes.clone().filter(|&node| is_firm[node]).collect();
        while let Some(node) = pending.pop() {
            for (other, weight) in self.links.view().row(node) {
                if weight >= WEAK && !is_firm[other] {
                    is_firm[other] = true;
                    pending.push(other);
                }
            }
        }
        nodes.filter(|&node| !is_firm[node]).collect()
    }

    /// Calls `visit` for each scale of weight from the largest down, with the least weight of that scale
    /// and each node's cluster. Ties of at least that weight join the `weak` nodes into clusters.
    fn for_each_scale(&self, weak: &[usize], mut visit: impl FnMut(f64, &[u32])) {
        let mut is_weak = vec![false; self.boundary.len()];
        weak.iter().for_each(|&node| is_weak[node] = true);
        let mut roots: Vec<u32> = (0..is_weak.len() as u32).collect();
        let mut least = 1e-3;
        while least > 0.0 {
            let mut next: f64 = 0.0;
            for &node in weak {
                for (other, weight) in self.links.view().row(node).filter(|tie| is_weak[tie.0]) {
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

    /// For each cluster of the `nodes`, at its root: the weight of its outward ties, and the flow along
    /// them if the nodes have these `values`.
    fn outward(&self, nodes: &[usize], roots: &[u32], values: Option<&[f64]>) -> Vec<[f64; 2]> {
        let value = |node: usize| values.map_or(0.0, |values| values[node]);
        let mut sums = vec![[0.0; 2]; roots.len()];
        for &node in nodes {
            let [total, flow] = &mut sums[roots[node] as usize];
            *total += self.boundary[node];
            *flow += self.boundary[node] * value(node) - self.right_side[node];
            for (other, weight) in
                self.links.view().row(node).filter(|tie| roots[tie.0] != roots[node])
            {
                *total += weight;
                *flow += weight * (value(node) - value(other));
            }
        }
        sums
    }

    /// Merging these spares the elimination of a large region that hangs on next to nothing.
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
