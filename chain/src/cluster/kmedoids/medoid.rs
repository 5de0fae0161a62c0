//! Finds a cluster's medoid: the member with the least *total* distance to the other members.
//!
//! Computing one member's total takes a search, so most members are ruled out by lower bounds:
//!
//! 1. The known distances from the centre give a bound on each member's total, by the triangle
//!    inequality ([`raise_bounds`]).
//! 2. The member with the least bound is searched from. If the search reaches all members, its
//!    distances raise the other bounds in the same way.
//! 3. That is repeated until no bound is below the best total, or [`MAX_CANDIDATES`] have been
//!    tried.

use std::ops::ControlFlow;

use super::hubs::Hubs;
use super::nearest::Nearest;
use super::search::Search;

/// The most members that are tried, which keeps a large cluster's cost near linear in its size.
const MAX_CANDIDATES: usize = 64;
/// A smaller gain is rounding, and counts as a tie.
const MIN_GAIN: f64 = 1e-12;
/// A relative margin, well above the rounding error of adding a path's lengths in another order.
const ROUNDING: f64 = 1e-9;

/// The medoid of `members`, which are ascending. On a tie `centre` stays.
///
/// Plain searches are used unless one meets a hub. A small cluster then uses the distances stored
/// in `hubs`. A large one confines its searches to nodes that can lie on a shortest path to a
/// member.
pub(super) fn find(
    search: &mut Search<'_>,
    members: &[u32],
    centre: usize,
    nearest: &Nearest,
    hubs: &Hubs<'_>,
) -> usize {
    if members.len() <= 2 {
        return centre;
    }
    let cluster = Cluster::new(members, centre, nearest);
    let is_small = members.len() <= MAX_CANDIDATES;
    if let Some(medoid) = cluster.best_candidate(search, |node| hubs.contains(node), None) {
        return medoid;
    }
    if is_small && let Some(medoid) = cluster.best_using_hubs(hubs, search) {
        return medoid;
    }
    let pruning_bounds = (!is_small).then(|| cluster.pruning_bounds(search));
    cluster
        .best_candidate(search, |_| false, pruning_bounds.as_deref())
        .expect("a search without obstacles finishes")
}

struct Cluster<'a> {
    members: &'a [u32],
    centre: usize,
    nearest: &'a Nearest,
    /// The greatest distance from the centre.
    reach: f64,
    /// The total to beat: just under the centre's.
    target: f64,
    /// Lower bounds on each member's total, from the triangle inequality.
    bounds: Vec<f64>,
}

impl<'a> Cluster<'a> {
    fn new(members: &'a [u32], centre: usize, nearest: &'a Nearest) -> Self {
        let distances: Vec<f64> =
            members.iter().map(|&member| nearest.distances[member as usize]).collect();
        let mut bounds: Vec<f64> = members
            .iter()
            .map(|&member| if member as usize == centre { f64::INFINITY } else { 0.0 })
            .collect();
        raise_bounds(&mut bounds, &distances);
        let reach = distances.iter().copied().fold(0.0, f64::max);
        let target = distances.iter().sum::<f64>() * (1.0 - MIN_GAIN);
        Self { members, centre, nearest, reach, target, bounds }
    }

    /// An upper bound on the distance from `candidate` to any member, by the path through the
    /// centre.
    fn radius(&self, candidate: usize) -> f64 {
        (self.nearest.distances[candidate] + self.reach) * (1.0 + MIN_GAIN)
    }

    /// For each node, the minimum over the members m of d(node, m) + `reach` − d(centre, m).
    ///
    /// A search can skip a node if less than this is left of its radius there. No path through that
    /// node then reaches any member sooner than the path through the centre does.
    fn pruning_bounds(&self, search: &mut Search<'_>) -> Vec<f64> {
        let from_centre = &self.nearest.distances;
        let mut bounds = vec![f64::INFINITY; from_centre.len()];
        let sources = self
            .members
            .iter()
            .map(|&member| (member as usize, self.reach - from_centre[member as usize]));
        let visit = |node: usize, distance: f64| {
            bounds[node] = distance;
            ControlFlow::Continue(())
        };
        search.run_from(sources, 2.0 * self.reach * (1.0 + ROUNDING), |_, _| true, visit);
        bounds
    }

    /// Finds the medoid by trying members in the order of their bounds. Returns `None` if a search
    /// meets an obstacle. `pruning_bounds` are those of [`Self::pruning_bounds`], if they are to be
    /// used.
    fn best_candidate(
        &self,
        search: &mut Search<'_>,
        is_obstacle: impl Fn(usize) -> bool,
        pruning_bounds: Option<&[f64]>,
    ) -> Option<usize> {
        let Self { members, nearest, .. } = *self;
        let size = members.len();
        let label = nearest.labels[self.centre];
        let mut bounds = self.bounds.clone();
        let mut distances = vec![0.0; size];
        let mut best = self.centre;
        let mut least = self.target;
        for _ in 0..MAX_CANDIDATES {
            let index = (0..size)
                .min_by(|&a, &b| bounds[a].total_cmp(&bounds[b]))
                .expect("the cluster has members");
            if bounds[index] >= least {
                break;
            }
            bounds[index] = f64::INFINITY;
            let candidate = members[index] as usize;
            let mut total = 0.0;
            let mut missing = size;
            let mut is_blocked = false;
            let visit = |node: usize, distance: f64| {
                if nearest.labels[node] == label {
                    let position = members.partition_point(|&member| (member as usize) < node);
                    distances[position] = distance;
                    total += distance;
                    missing -= 1;
                }
                // A large cluster is searched to the end, for the bounds that this gives.
                let hopeless = size <= MAX_CANDIDATES && total + missing as f64 * distance >= least;
                let is_done = missing == 0 || hopeless;
                is_blocked = !is_done && is_obstacle(node);
                if is_done || is_blocked {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            let radius = self.radius(candidate);
            let is_useful = |node: usize, distance: f64| {
                pruning_bounds
                    .is_none_or(|bounds| distance + bounds[node] <= radius * (1.0 + ROUNDING))
            };
            search.run(candidate, radius, is_useful, visit);
            if is_blocked {
                return None;
            }
            if missing == 0 {
                raise_bounds(&mut bounds, &distances);
                if total < least {
                    best = candidate;
                    least = total * (1.0 - MIN_GAIN);
                }
            }
        }
        Some(best)
    }

    /// Finds the same medoid as [`Self::best_candidate`], using the hubs' distances.
    ///
    /// Of equally good members, that method returns the one that it tries first. Its order changes
    /// as its bounds rise, so only its very first candidate is known here. A tie among the later
    /// ones cannot be decided, and gives `None`.
    fn best_using_hubs(&self, hubs: &Hubs<'_>, search: &mut Search<'_>) -> Option<usize> {
        let mut order: Vec<usize> = (0..self.members.len()).collect();
        order.sort_by(|&a, &b| self.bounds[a].total_cmp(&self.bounds[b]));
        let mut best = Some(self.centre);
        let mut least = self.target;
        let mut wins_ties = true;
        for (turn, index) in order.into_iter().enumerate() {
            let cutoff = if wins_ties { least } else { least * (1.0 + 3.0 * MIN_GAIN) };
            if self.bounds[index] >= cutoff {
                break;
            }
            let candidate = self.members[index] as usize;
            match hubs.total(search, candidate, self.members, self.radius(candidate), cutoff) {
                Some(total) if total < least => {
                    best = Some(candidate);
                    least = total * (1.0 - MIN_GAIN);
                    wins_ties = turn == 0;
                }
                Some(_) => best = None,
                None => {}
            }
        }
        best
    }
}

/// Raises each member's bound to Σ_j |d_i − d_j|, where d holds the members' distances from any one
/// node. That bounds member i's total, since d(i, j) ≥ |d_i − d_j|.
fn raise_bounds(bounds: &mut [f64], distances: &[f64]) {
    let mut order: Vec<usize> = (0..distances.len()).collect();
    order.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
    let total: f64 = distances.iter().sum();
    let mut nearer = 0.0;
    for (rank, &index) in order.iter().enumerate() {
        let excess_rank = (2 * rank) as f64 - distances.len() as f64;
        bounds[index] = bounds[index].max(excess_rank * distances[index] + total - 2.0 * nearer);
        nearer += distances[index];
    }
}

#[cfg(test)]
mod tests {
    use super::super::search::Metric;
    use super::*;
    use crate::{GraphFamily, Members};

    #[test]
    fn the_way_around_hubs_finds_the_same_medoids() {
        let mut compared = 0;
        for (seed, family) in ["preferential:edges=1", "preferential", "hubs", "grid", "geometric"]
            .into_iter()
            .enumerate()
        {
            let graph =
                family.parse::<GraphFamily>().unwrap().generate(900, seed as u64).unwrap().graph;
            let metric = Metric::new(&graph, false);
            let hubs = Hubs::at(&metric, (0..30).map(|hub| hub * hub).collect());
            let mut search = Search::new(&metric);
            let centres: Vec<usize> = (3..900).step_by(7).collect();
            let nearest = Nearest::assign(&metric, &centres);
            let labels: Vec<u32> =
                nearest.labels.iter().map(|&label| label.min(centres.len() as u32)).collect();
            for (members, &centre) in
                Members::group(&labels, centres.len() + 1).iter().zip(&centres)
            {
                let cluster = Cluster::new(members, centre, &nearest);
                let plain = cluster.best_candidate(&mut search, |_| false, None);
                let pruning_bounds = cluster.pruning_bounds(&mut search);
                assert_eq!(
                    cluster.best_candidate(&mut search, |_| false, Some(&pruning_bounds)),
                    plain
                );
                if let Some(medoid) = cluster
                    .best_using_hubs(&hubs, &mut search)
                    .filter(|_| members.len() <= MAX_CANDIDATES)
                {
                    assert_eq!(Some(medoid), plain);
                    compared += usize::from(medoid != centre);
                }
            }
        }
        assert!(compared > 150, "{compared}");
    }
}
