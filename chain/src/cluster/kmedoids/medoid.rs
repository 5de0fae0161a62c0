//! The member of a cluster with the least total distance to the others.

use std::ops::ControlFlow;

use super::search::{Nearest, Search};

/// Keeps a large cluster's cost linear in its size.
const MAX_CANDIDATES: usize = 64;
/// A smaller gain is rounding, and counts as a tie.
const LEAST_GAIN: f64 = 1e-12;

/// The medoid of `members`, which are ascending. On a tie `centre` stays.
pub(super) fn find(
    search: &mut Search<'_>,
    members: &[u32],
    centre: usize,
    nearest: &Nearest,
) -> usize {
    let size = members.len();
    if size <= 2 {
        return centre;
    }
    let label = nearest.labels[centre];
    let mut distances: Vec<f64> =
        members.iter().map(|&member| nearest.distances[member as usize]).collect();
    let reach = distances.iter().copied().fold(0.0, f64::max);
    let (mut best, mut least) = (centre, distances.iter().sum::<f64>() * (1.0 - LEAST_GAIN));
    // Lower bounds on each member's total, from the triangle inequality.
    let mut bounds: Vec<f64> = members
        .iter()
        .map(|&member| if member as usize == centre { f64::INFINITY } else { 0.0 })
        .collect();
    raise_bounds(&mut bounds, &distances);

    for _ in 0..MAX_CANDIDATES {
        let index = (0..size)
            .min_by(|&a, &b| bounds[a].total_cmp(&bounds[b]))
            .expect("the cluster has members");
        if bounds[index] >= least {
            break;
        }
        bounds[index] = f64::INFINITY;
        let candidate = members[index] as usize;
        let radius = (nearest.distances[candidate] + reach) * (1.0 + LEAST_GAIN);
        let (mut total, mut missing) = (0.0, size);
        let visit = |node: usize, distance: f64| {
            if nearest.labels[node] == label {
                distances[members.partition_point(|&member| (member as usize) < node)] = distance;
                total += distance;
                missing -= 1;
            }
            // A large cluster is searched to the end, for the bounds that this gives.
            let hopeless = size <= MAX_CANDIDATES && total + missing as f64 * distance >= least;
            if missing == 0 || hopeless {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        search.run(candidate, radius, |_, _| true, visit);
        if missing == 0 {
            raise_bounds(&mut bounds, &distances);
            if total < least {
                (best, least) = (candidate, total * (1.0 - LEAST_GAIN));
            }
        }
    }
    best
}

/// Given the members' distances from one node, member i's total is at least Σ_j |d_i − d_j|.
fn raise_bounds(bounds: &mut [f64], distances: &[f64]) {
    let mut order: Vec<usize> = (0..distances.len()).collect();
    order.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
    let (mut nearer, total) = (0.0, distances.iter().sum::<f64>());
    for (rank, &index) in order.iter().enumerate() {
        let balance = (2 * rank) as f64 - distances.len() as f64;
        bounds[index] = bounds[index].max(balance * distances[index] + total - 2.0 * nearer);
        nearer += distances[index];
    }
}
