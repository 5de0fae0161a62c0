//! One round of merges: the best pairs of the greedy matching.
//!
//! The many neighbours of a hub cannot all be matched with it. If that leaves too few pairs, nodes
//! that share a hub are paired with each other.

use super::suitor::{self, Node, Offer, Scoring};
use crate::Partition;
use crate::sparse::rows::Rows;

/// A round that pairs fewer than one node in this many has stalled on hubs.
const STALL_RATIO: usize = 6;

/// Merges at least one and at most `quota` pairs of the `active` nodes, which have no edge to any
/// other. The other nodes, if there are any, form a last cluster.
pub(super) fn merge_best(
    rows: Rows<'_>,
    masses: &[u32],
    active: &[u32],
    quota: usize,
    scoring: &Scoring,
) -> Partition {
    let nodes = suitor::propose(rows, masses, active, scoring);
    let mut pairs = mutual(&nodes);
    if pairs.len() > quota {
        pairs.select_nth_unstable_by(quota, |a, b| b.cmp(a));
        pairs.truncate(quota);
    }
    let mut partners: Vec<u32> = (0..rows.len() as u32).collect();
    for &(offer, node) in &pairs {
        let suitor = offer.node().expect("a pair has an offer");
        partners[suitor] = node;
        partners[node as usize] = suitor as u32;
    }
    if pairs.len() < quota && pairs.len() * STALL_RATIO < active.len() {
        pair_through_hubs(rows, masses, active, &nodes, quota - pairs.len(), &mut partners);
    }
    number_clusters(&partners, active)
}

/// The pairs of nodes that hold each other's offers. Each is given as the offer that its larger
/// node holds, and that node.
fn mutual(nodes: &[Node]) -> Vec<(Offer, u32)> {
    let mut pairs = vec![(Offer::default(), 0); nodes.len() / 2 + 1];
    let mut count = 0;
    for (node, state) in nodes.iter().enumerate() {
        let suitor = state.best_offer.node().unwrap_or(node).min(node);
        pairs[count] = (state.best_offer, node as u32);
        count += usize::from((suitor < node) & (nodes[suitor].best_offer.node() == Some(node)));
    }
    pairs.truncate(count);
    pairs
}

/// A node without a partner. These sort by their fields, in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Single {
    hub: Option<usize>,
    mass: u32,
    tag: u32,
    node: usize,
}

/// Pairs single nodes whose heaviest edges lead to the same neighbour, lightest nodes first.
fn pair_through_hubs(
    rows: Rows<'_>,
    masses: &[u32],
    active: &[u32],
    nodes: &[Node],
    quota: usize,
    partners: &mut [u32],
) {
    let mut singles: Vec<_> = active
        .iter()
        .map(|&node| node as usize)
        .filter(|&node| partners[node] as usize == node)
        .map(|node| Single {
            hub: rows.heaviest_neighbour(node),
            mass: masses[node],
            tag: nodes[node].tag,
            node,
        })
        .collect();
    singles.sort_unstable();
    let mut pairs: Vec<_> =
        singles.chunk_by(|a, b| a.hub == b.hub).flat_map(|spokes| spokes.chunks_exact(2)).collect();
    if pairs.is_empty() && singles.len() == active.len() {
        // Rounding can leave tied scores asymmetric, and so no pair mutual.
        pairs.push(&singles[..2]);
    }
    pairs.sort_by_key(|pair| (pair[0].mass + pair[1].mass, pair[0].tag));
    for pair in pairs.into_iter().take(quota) {
        partners.swap(pair[0].node, pair[1].node);
    }
}

/// Turns `partners` into a partition. Clusters are numbered in the order of their first nodes, so
/// that nearby nodes stay nearby in memory.
fn number_clusters(partners: &[u32], active: &[u32]) -> Partition {
    let count = active.iter().filter(|&&node| partners[node as usize] >= node).count();
    let mut labels = vec![count as u32; partners.len()];
    let mut next = 0;
    for &node in active {
        let partner = partners[node as usize];
        let is_first = partner >= node;
        labels[node as usize] =
            std::hint::select_unpredictable(is_first, next, labels[partner as usize]);
        next += u32::from(is_first);
    }
    Partition::trusted(labels, count + usize::from(active.len() < partners.len()))
}
