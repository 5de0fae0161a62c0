//! Chooses starting centres by k-means++ on a graph: each new centre is drawn with a probability
//! proportional to its squared distance from the nearest earlier centre.

use std::ops::ControlFlow;

use rand::Rng;

use super::search::{Metric, Search};
use crate::seed::Generator;

/// Each centre is the best of this many draws, which keeps most of them off outliers.
const DRAWS: usize = 3;
/// A search stops after this many times the mean cluster size. Nodes beyond it keep a distance that
/// is too large, which only attracts later centres to regions that have none yet.
const REACH_IN_CLUSTERS: usize = 16;
/// Farther than any path, with a square that can be summed over all nodes.
const UNREACHED: f64 = 1e140;

/// Chooses `count` distinct nodes of a connected graph. A search enters only the nodes that its
/// centre takes over, and not too many, so all of them together take linear time.
pub(super) fn spread(metric: &Metric<'_>, count: usize, random: &mut Generator) -> Vec<usize> {
    let nodes = metric.graph.vertex_count();
    let mut distances = vec![UNREACHED; nodes];
    let mut odds = SumTree::new(nodes, UNREACHED * UNREACHED);
    let reach = REACH_IN_CLUSTERS * nodes.div_ceil(count);
    let mut search = Search::new(metric).ending_within(reach);
    let mut centres = Vec::with_capacity(count);
    while centres.len() < count {
        let draw = |_| {
            let centre = odds.draw(random);
            let mut taken = Vec::new();
            let take = |node, distance| {
                taken.push((node, distance));
                if taken.len() < reach { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            search.run(centre, f64::INFINITY, |node, distance| distance < distances[node], take);
            let gain: f64 = taken.iter().map(|&(node, distance)| distances[node] - distance).sum();
            (gain, taken)
        };
        let (_, taken) =
            (0..DRAWS).map(draw).max_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a draw");
        centres.push(taken[0].0);
        for (node, distance) in taken {
            distances[node] = distance;
            odds.set(node, distance * distance);
        }
    }
    centres
}

/// A binary tree of partial sums, for drawing leaves by weights that change. The root is at index
/// 1, and the children of i are at 2i and 2i + 1.
///
/// Sums are recomputed, never adjusted by a difference, so that a weight set to zero is never
/// drawn, however large it was.
struct SumTree(Vec<f64>);

impl SumTree {
    fn new(leaves: usize, weight: f64) -> Self {
        let mut sums = vec![weight; 2 * leaves];
        for node in (1..leaves).rev() {
            sums[node] = sums[2 * node] + sums[2 * node + 1];
        }
        Self(sums)
    }

    fn set(&mut self, leaf: usize, weight: f64) {
        let mut node = self.0.len() / 2 + leaf;
        self.0[node] = weight;
        while node > 1 {
            node /= 2;
            self.0[node] = self.0[2 * node] + self.0[2 * node + 1];
        }
    }

    fn draw(&self, random: &mut Generator) -> usize {
        let mut node = 1;
        let mut target = random.r#gen::<f64>() * self.0[1];
        while node < self.0.len() / 2 {
            node *= 2;
            if target >= self.0[node] && self.0[node + 1] > 0.0 {
                target -= self.0[node];
                node += 1;
            }
        }
        node - self.0.len() / 2
    }
}
