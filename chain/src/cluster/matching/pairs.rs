//! One round: the greedy matching, found by the Suitor algorithm (Manne and Halappanavar, 2014).

use rand::Rng;

use crate::rows::Rows;
use crate::{Partition, seed};

/// A hub that is turned down again and again would rescan its edges each time.
const MAX_PROPOSALS: u8 = 8;
/// A round that pairs fewer than one node in this many has stalled on hubs.
const STALLED: usize = 6;

pub(super) struct Scoring {
    /// Weights are divided by this, to bring scores into the range of `f32`.
    pub(super) unit: f64,
    /// The seed raises each score by up to this share.
    pub(super) jitter: f32,
    pub(super) seed: u64,
}

/// A score and a node, ordered by score first. Zero is no offer.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Offer(u64);

impl Offer {
    fn new(score: f32, node: usize) -> Self {
        Self((u64::from(score.to_bits()) + 1) << 32 | node as u64)
    }

    fn by(self, node: usize) -> Self {
        Self(self.0 >> 32 << 32 | node as u64)
    }

    fn node(self) -> Option<usize> {
        (self.0 != 0).then_some(self.0 as u32 as usize)
    }
}

/// All that a proposal reads of a neighbour, in one cache line.
#[derive(Clone, Copy)]
struct Node {
    best_offer: Offer,
    inverse_mass: f32,
    tag: u32,
}

/// Merges at least one and at most `quota` pairs of a connected graph's nodes.
pub(super) fn merge_best(
    rows: Rows<'_>,
    masses: &[u32],
    quota: usize,
    scoring: &Scoring,
) -> Partition {
    let nodes = propose(rows, masses, scoring);
    let mutual = |(node, state): (usize, &Node)| {
        let suitor = state.best_offer.node().filter(|&suitor| suitor < node)?;
        (nodes[suitor].best_offer.node() == Some(node)).then_some((state.best_offer, node as u32))
    };
    let mut pairs: Vec<(Offer, u32)> = nodes.iter().enumerate().filter_map(mutual).collect();
    if pairs.len() > quota {
        pairs.select_nth_unstable_by(quota, |a, b| b.cmp(a));
        pairs.truncate(quota);
    }
    let mut partners: Vec<u32> = (0..rows.len() as u32).collect();
    for &(offer, node) in &pairs {
        partners.swap(offer.0 as u32 as usize, node as usize);
    }
    if pairs.len() < quota && pairs.len() * STALLED < rows.len() {
        pair_through_hubs(rows, masses, &nodes, quota - pairs.len(), &mut partners);
    }
    number(partners)
}

fn propose(rows: Rows<'_>, masses: &[u32], scoring: &Scoring) -> Vec<Node> {
    let mut random = seed::generator(scoring.seed);
    let node = |&mass: &u32| Node {
        best_offer: Offer::default(),
        inverse_mass: 1.0 / mass as f32,
        tag: random.r#gen(),
    };
    let mut nodes: Vec<Node> = masses.iter().map(node).collect();
    let mut proposals = vec![0u8; nodes.len()];
    let scale = (1e30 / scoring.unit).min(f64::MAX);
    let jitter_step = scoring.jitter / (1 << 24) as f32;

    // Displaced suitors wait for the next sweep, so that every sweep reads the rows in order.
    let mut waiting: Vec<u32> = (0..nodes.len() as u32).collect();
    while !waiting.is_empty() {
        let mut displaced = Vec::new();
        for suitor in waiting.into_iter().map(|suitor| suitor as usize) {
            let own = nodes[suitor];
            let mut choice = Offer::default();
            for (other, weight) in rows.row(suitor) {
                let target = nodes[other];
                let noise = ((own.tag ^ target.tag).wrapping_mul(0x9E37_79B9) >> 8) as f32;
                let score = (weight * scale) as f32
                    * (own.inverse_mass * target.inverse_mass)
                    * (1.0 + jitter_step * noise);
                let offer = Offer::new(score, other);
                let welcome = (offer.by(suitor) > target.best_offer) & (other != suitor);
                choice = Offer(choice.0.max(offer.0 & u64::from(welcome).wrapping_neg()));
            }
            proposals[suitor] += 1;
            if let Some(target) = choice.node() {
                let rival =
                    std::mem::replace(&mut nodes[target].best_offer, choice.by(suitor)).node();
                displaced.extend(
                    rival
                        .filter(|&rival| proposals[rival] < MAX_PROPOSALS)
                        .map(|rival| rival as u32),
                );
            }
        }
        displaced.sort_unstable();
        waiting = displaced;
    }
    nodes
}

/// Pairs single nodes whose heaviest edges lead to the same neighbour, lightest nodes first.
fn pair_through_hubs(
    rows: Rows<'_>,
    masses: &[u32],
    nodes: &[Node],
    quota: usize,
    partners: &mut [u32],
) {
    let hub = |node: usize| {
        rows.row(node)
            .filter(|edge| edge.0 != node)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|edge| edge.0)
    };
    let mut singles: Vec<_> = (0..rows.len())
        .filter(|&node| partners[node] as usize == node)
        .map(|node| (hub(node), masses[node], nodes[node].tag, node))
        .collect();
    singles.sort_unstable();
    let mut pairs: Vec<_> =
        singles.chunk_by(|a, b| a.0 == b.0).flat_map(|spokes| spokes.chunks_exact(2)).collect();
    if pairs.is_empty() && singles.len() == rows.len() {
        // Rounding can leave tied scores asymmetric, and so no pair mutual.
        pairs.push(&singles[..2]);
    }
    pairs.sort_by_key(|pair| (pair[0].1 + pair[1].1, pair[0].2));
    for pair in pairs.into_iter().take(quota) {
        partners.swap(pair[0].3, pair[1].3);
    }
}

/// Numbers the clusters by their first node, which keeps whatever locality the node numbers have.
fn number(mut partners: Vec<u32>) -> Partition {
    let mut count = 0;
    for node in 0..partners.len() {
        let partner = partners[node] as usize;
        let opens = partner >= node;
        partners[node] = std::hint::select_unpredictable(opens, count, partners[partner]);
        count += u32::from(opens);
    }
    Partition::trusted(partners, count as usize)
}
