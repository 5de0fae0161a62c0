//! Finds the pairs at the core of the groups, by handshake matching.
//!
//! In each round, every *open* node, one without a partner, chooses its best neighbour. Two nodes
//! that choose each other become a pair. After the last round, each node that is still single
//! chooses the pair that it will apply to join.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::links::Links;
use super::score::{Appeal, Log, OCTAVE, RecentEdges, Scored, Scoring, log_of_inverse, threshold};
use super::tasks::{atomic_array, nodes_by_task, retain};

/// Further rounds would find few pairs, and no better clusters.
const ROUNDS: usize = 2;
/// After the last round, the score of an edge to a single node is divided by 16. So such a node is
/// chosen only by a neighbour that has no comparable edge to a pair.
const SINGLE_PENALTY: Log = 4 * OCTAVE;

/// The state of all nodes. Within a pass, no thread writes what another reads, so the atomics only
/// let them share the arrays.
pub(super) struct Handshakes<'a> {
    masses: &'a [u32],
    scoring: Scoring,
    /// The bits of each node's [`Appeal`]. It reflects the mass that a neighbour would join: the
    /// node's own, or its pair's.
    appeals: Vec<AtomicU32>,
    /// Each node's latest choice, with that edge's score.
    choices: Vec<AtomicU32>,
    scores: Vec<AtomicU32>,
    /// Each node's partner, or the node itself if it has none.
    pub(super) partners: Vec<AtomicU32>,
    pub(super) pair_count: usize,
}

impl<'a> Handshakes<'a> {
    /// Makes at most `max_pairs` pairs, none with a mass over `max_mass`.
    pub(super) fn run(
        links: &impl Links,
        masses: &'a [u32],
        scoring: Scoring,
        max_pairs: usize,
        max_mass: u32,
    ) -> Self {
        let count = masses.len();
        let mut state = Self {
            masses,
            scoring,
            appeals: atomic_array(count, |node| {
                Appeal::new(log_of_inverse(masses[node]), node as u32, scoring.seed).0
            }),
            choices: atomic_array(count, |_| 0),
            scores: atomic_array(count, |_| 0),
            partners: atomic_array(count, |node| node as u32),
            pair_count: 0,
        };
        let mut open = nodes_by_task(count, |_| true);
        for _ in 0..ROUNDS {
            state.choose::<false>(links, &open);
            state.pair_up(&open, max_pairs, max_mass);
            open.par_iter_mut().for_each(|nodes| retain(nodes, |node| state.partner(node) == node));
        }
        // Those that are left choose once more, among the pairs if they can.
        open.par_iter().for_each(|nodes| nodes.iter().for_each(|&node| state.penalise(node)));
        state.choose::<true>(links, &open);
        state
    }

    pub(super) fn partner(&self, node: u32) -> u32 {
        self.partners[node as usize].load(Relaxed)
    }

    pub(super) fn choice(&self, node: u32) -> u32 {
        self.choices[node as usize].load(Relaxed)
    }

    pub(super) fn score(&self, node: u32) -> Log {
        self.scores[node as usize].load(Relaxed)
    }

    /// Lowers the appeal of a node that has stayed single.
    fn penalise(&self, node: u32) {
        let appeal = Appeal::new(
            log_of_inverse(self.masses[node as usize]) - SINGLE_PENALTY,
            node,
            self.scoring.seed,
        );
        self.appeals[node as usize].store(appeal.0, Relaxed);
    }

    /// Stores each `open` node's best neighbour and score. With `WHOLE_PAIRS`, the edges to the two
    /// members of a pair count as one edge with the sum of their weights.
    fn choose<const WHOLE_PAIRS: bool>(&self, links: &impl Links, open: &[Vec<u32>]) {
        open.par_iter().for_each(|nodes| {
            let appeals = &self.appeals[..];
            let appeal = |other: u32| Appeal(appeals[other as usize].load(Relaxed));
            let mut recent = RecentEdges::new();
            for (index, &node) in nodes.iter().enumerate() {
                links.prefetch_ahead(nodes, index);
                links.prefetch_neighbours(nodes, index, appeals);
                let best =
                    self.scoring.best(links, node, appeal, WHOLE_PAIRS.then_some(&mut recent));
                self.choices[node as usize].store(best.node(), Relaxed);
                let score = best.score() + log_of_inverse(self.masses[node as usize]);
                self.scores[node as usize].store(score, Relaxed);
            }
        });
    }

    /// Pairs the `open` nodes that chose each other; the best of them, if there are too many.
    fn pair_up(&mut self, open: &[Vec<u32>], max_pairs: usize, max_mass: u32) {
        let mass = |node: u32| self.masses[node as usize] + self.masses[self.choice(node) as usize];
        let mutual_among = |nodes: &Vec<u32>| {
            let mut firsts = nodes.clone();
            retain(&mut firsts, |node| {
                (node < self.choice(node)) & (self.choice(self.choice(node)) == node)
            });
            firsts
        };
        let mut mutual: Vec<Vec<u32>> = open.par_iter().map(mutual_among).collect();
        mutual.par_iter_mut().for_each(|firsts| retain(firsts, |node| mass(node) <= max_mass));
        let scored = |node: u32| Scored::new(self.score(node), node);
        let found: usize = mutual.iter().map(Vec::len).sum();
        let room = max_pairs - self.pair_count;
        if found > room {
            let least = threshold(
                mutual.par_iter().flatten_iter().map(|&node| scored(node)).collect(),
                room,
            );
            mutual.par_iter_mut().for_each(|firsts| retain(firsts, |node| scored(node) >= least));
        }
        mutual.par_iter().flatten_iter().for_each(|&first| {
            let second = self.choice(first);
            let appeal = Appeal::new(log_of_inverse(mass(first)), first, self.scoring.seed);
            for (node, partner) in [(first, second), (second, first)] {
                self.partners[node as usize].store(partner, Relaxed);
                self.appeals[node as usize].store(appeal.0, Relaxed);
            }
        });
        self.pair_count += found.min(room);
    }
}
