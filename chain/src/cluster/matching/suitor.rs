//! The greedy matching, by the Suitor algorithm (Manne and Halappanavar, 2014).
//!
//! Each node holds the best *offer* that it has received: an edge's score, with the neighbour who
//! made it, its *suitor*. Each node proposes to its best neighbour among those that hold no better
//! offer. A suitor whose offer is displaced proposes again. In the end, two nodes that hold each
//! other's offers are matched.
//!
//! For example, take the path a–b–c with scores 1 and 2. First a proposes to b, and b to c. Then c
//! proposes to b and displaces a, which has nobody else to propose to. So b and c are matched.
//!
//! Here a suitor gives up after a few proposals, so their order decides the result. Released chains
//! depend on that order, which is why one thread makes all proposals.

use std::hint::select_unpredictable;

use fgt_runtime::prefetch;
use rand::Rng;

use crate::seed;
use crate::sparse::rows::Rows;

/// A node proposes at most this often. Otherwise a hub would rescan its many edges again and again.
const MAX_PROPOSALS: u8 = 8;
/// If many neighbours' numbers differ by more than this, their offers are prefetched.
const NEAR: usize = 1 << 14;

/// The parameters of an edge's score: its weight over the product of its ends' masses, with jitter.
pub(super) struct Scoring {
    /// Weights are divided by this, to bring scores into the range of `f32`.
    pub(super) unit: f64,
    /// The seed raises each score by up to this share.
    pub(super) jitter: f32,
    pub(super) seed: u64,
}

/// A score and a node, ordered by score first. Zero is no offer.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Offer(u64);

impl Offer {
    fn new(score: f32, node: usize) -> Self {
        Self((u64::from(score.to_bits()) + 1) << 32 | node as u64)
    }

    /// The same score with another node. This turns a suitor's choice of a target into the offer
    /// that the target holds.
    fn with_node(self, node: usize) -> Self {
        Self(self.0 >> 32 << 32 | node as u64)
    }

    pub(super) fn node(self) -> Option<usize> {
        (self.0 != 0).then_some(self.0 as u32 as usize)
    }
}

/// All that a proposal reads of a neighbour, in one cache line.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) best_offer: Offer,
    inverse_mass: f32,
    /// Random bits. Those of an edge's two ends give its jitter, the same in both directions.
    pub(super) tag: u32,
}

/// The graph and the constants that a suitor needs in order to choose a neighbour.
#[derive(Clone, Copy)]
struct Chooser<'a> {
    rows: Rows<'a>,
    scale: f64,
    jitter_step: f32,
    is_scattered: bool,
}

/// Runs the algorithm, and returns every node with the offer that it holds in the end. Only the
/// `active` nodes, which must be ascending, take part.
pub(super) fn propose(
    rows: Rows<'_>,
    masses: &[u32],
    active: &[u32],
    scoring: &Scoring,
) -> Vec<Node> {
    let node = |&mass: &u32| Node {
        best_offer: Offer::default(),
        inverse_mass: 1.0 / mass as f32,
        tag: 0,
    };
    let mut nodes: Vec<Node> = masses.iter().map(node).collect();
    let mut random = seed::generator(scoring.seed);
    active.iter().for_each(|&node| nodes[node as usize].tag = random.r#gen());
    let sample = active.iter().step_by(active.len() / 200 + 1).map(|&node| node as usize);
    let spans =
        sample.flat_map(|node| rows.row(node).take(16).map(move |edge| node.abs_diff(edge.0)));
    let chooser = Chooser {
        rows,
        scale: (1e30 / scoring.unit).min(f64::MAX),
        jitter_step: scoring.jitter / (1 << 24) as f32,
        is_scattered: spans.map(|span| if span > NEAR { 3 } else { -1 }).sum::<i64>() > 0,
    };
    let mut proposals = vec![0u8; masses.len()];

    // Displaced suitors wait for the next sweep, so that every sweep reads the rows in order.
    let mut waiting = std::borrow::Cow::from(active);
    while !waiting.is_empty() {
        waiting.iter().for_each(|&suitor| proposals[suitor as usize] += 1);
        let mut displaced = chooser.sweep(&waiting, &mut nodes);
        displaced.retain(|&displaced_suitor| proposals[displaced_suitor as usize] < MAX_PROPOSALS);
        displaced.sort_unstable();
        waiting = displaced.into();
    }
    nodes
}

impl Chooser<'_> {
    /// Lets `suitors` propose in turn, and returns those that they displace.
    fn sweep(self, suitors: &[u32], nodes: &mut [Node]) -> Vec<u32> {
        // The displaced suitor is always written, but counted only if there was one. A branch here
        // would be mispredicted.
        let mut displaced = vec![0; suitors.len() + 1];
        let mut count = 0;
        for (index, &suitor) in suitors.iter().enumerate() {
            self.rows.prefetch_ahead(suitors, index);
            if let Some(&later) = suitors.get(index + 5).filter(|_| self.is_scattered) {
                prefetch::element(nodes, later as usize);
                self.rows.row(later as usize).for_each(|edge| prefetch::element(nodes, edge.0));
            }
            let choice = self.choose(suitor as usize, nodes);
            let displaced_suitor = make_offer(suitor as usize, choice, nodes);
            displaced[count] = displaced_suitor.0 as u32;
            count += usize::from(displaced_suitor.node().is_some());
        }
        displaced.truncate(count);
        displaced
    }

    /// The best neighbour that would take an offer from `suitor`.
    #[inline(always)]
    fn choose(self, suitor: usize, nodes: &[Node]) -> Offer {
        let own = nodes[suitor];
        let mut choice = Offer::default();
        for (other, weight) in self.rows.row(suitor) {
            let target = nodes[other];
            let noise = ((own.tag ^ target.tag).wrapping_mul(0x9E37_79B9) >> 8) as f32;
            let score = (weight * self.scale) as f32
                * (own.inverse_mass * target.inverse_mass)
                * (1.0 + self.jitter_step * noise);
            let offer = Offer::new(score, other);
            let would_accept = (offer.with_node(suitor) > target.best_offer) & (other != suitor);
            let offer = select_unpredictable(would_accept, offer.0, 0);
            choice = Offer(select_unpredictable(offer > choice.0, offer, choice.0));
        }
        choice
    }
}

/// Makes the offer, if there is one, and returns the offer that it displaces.
#[inline(always)]
fn make_offer(suitor: usize, choice: Offer, nodes: &mut [Node]) -> Offer {
    choice.node().map_or(Offer::default(), |target| {
        std::mem::replace(&mut nodes[target].best_offer, choice.with_node(suitor))
    })
}
