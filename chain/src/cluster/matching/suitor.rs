//! The greedy matching, by the Suitor algorithm (Manne and Halappanavar, 2014): each node proposes to
//! the best neighbour that has no better offer, and a suitor that is displaced proposes again.
//!
//! A suitor gives up after a few proposals, so their order matters, and threads must not change it.
//! They only *guess*: each runs its part of a block on a copy of the offers. A copy never holds a better
//! offer than the true ones will by then, so a guess that is still welcome is the very choice that one
//! thread would have made. The guesses are confirmed in order, and the few others are made again.

use std::hint::select_unpredictable;

use rand::Rng;
use rayon::prelude::*;

use crate::rows::{Rows, in_pool, task_count};
use crate::{prefetch, seed};

/// A hub that is turned down again and again would rescan its edges each time.
const MAX_PROPOSALS: u8 = 8;
/// A thread's part of a block is the nodes divided by this. The longer it is, the more its copy
/// lags behind.
const PARTS: usize = 12;
/// Each has a copy of the offers, and confirming their guesses takes one thread.
const MAX_GUESSERS: usize = 4;
/// Where neighbours lie further apart than this, their offers are fetched ahead.
const NEAR: usize = 1 << 14;

pub(super) struct Scoring {
    /// Weights are divided by this, to bring scores into the range of `f32`.
    pub(super) unit: f64,
    /// The seed raises each score by up to this share.
    pub(super) jitter: f32,
    pub(super) seed: u64,
    /// False where other work keeps the threads busy.
    pub(super) is_parallel: bool,
    /// A heavier pair of the matching is not merged. Pairs that are made through hubs have no limit.
    pub(super) max_mass: u32,
}

/// A score and a node, ordered by score first. Zero is no offer.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Offer(u64);

impl Offer {
    fn new(score: f32, node: usize) -> Self {
        Self((u64::from(score.to_bits()) + 1) << 32 | node as u64)
    }

    /// The same score with another node: a suitor's choice, as its target sees it.
    fn by(self, node: usize) -> Self {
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

/// A thread's suitors, their choices, and its copy of the offers.
type Part<'a> = (&'a [u32], &'a mut [Offer], &'a mut Vec<Node>);

/// What scores the edges, and is the same for every thread.
#[derive(Clone, Copy)]
struct Chooser<'a> {
    rows: Rows<'a>,
    scale: f64,
    jitter_step: f32,
    is_scattered: bool,
}

/// Every node with the offer that it holds in the end. Only the `active` ones, ascending, take part.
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
    let threads = task_count(rows.columns.len()).min(MAX_GUESSERS);
    let mut copies = vec![nodes; if scoring.is_parallel { threads } else { 1 }];
    let mut proposals = vec![0u8; masses.len()];

    // Displaced suitors wait for the next sweep, so that every sweep reads the rows in order.
    let mut waiting = std::borrow::Cow::from(active);
    while !waiting.is_empty() {
        waiting.iter().for_each(|&suitor| proposals[suitor as usize] += 1);
        let mut displaced = in_pool(copies.len(), || chooser.sweep(&waiting, &mut copies));
        displaced.retain(|&rival| proposals[rival as usize] < MAX_PROPOSALS);
        displaced.sort_unstable();
        waiting = displaced.into();
    }
    copies.swap_remove(0)
}

impl Chooser<'_> {
    /// Lets `suitors` propose in turn, and returns those that they displace. The first copy is the true one.
    fn sweep(self, suitors: &[u32], copies: &mut [Vec<Node>]) -> Vec<u32> {
        if let [nodes] = copies {
            let mut choices = [Offer::default(); 1024];
            return suitors
                .chunks(choices.len())
                .flat_map(|part| self.run(part, nodes, &mut choices))
                .collect();
        }
        let mut displaced = Vec::new();
        let mut last_block: &[u32] = &[];
        let mut last_choices = Vec::new();
        for block in suitors.chunks(copies[0].len().div_ceil(PARTS) * copies.len()) {
            let part = block.len().div_ceil(copies.len());
            let mut choices = vec![Offer::default(); block.len()];
            let parts = (block.par_chunks(part), choices.par_chunks_mut(part), &mut *copies)
                .into_par_iter();
            let run = |(index, (suitors, choices, nodes)): (usize, Part<'_>)| {
                if index > 0 {
                    catch_up(last_block, &last_choices, nodes);
                }
                self.run(suitors, nodes, choices)
            };
            let mut displaced_by_part: Vec<_> = parts.enumerate().map(run).collect();
            // The first part ran on the true offers. The others only guessed.
            displaced.extend(displaced_by_part.swap_remove(0));
            self.confirm(&block[part..], &mut choices[part..], &mut copies[0], &mut displaced);
            last_block = block;
            last_choices = choices;
        }
        copies[1..].par_iter_mut().for_each(|nodes| catch_up(last_block, &last_choices, nodes));
        displaced
    }

    /// Makes the proposals on one copy, notes them in `choices`, and returns the displaced suitors.
    fn run(self, suitors: &[u32], nodes: &mut [Node], choices: &mut [Offer]) -> Vec<u32> {
        let mut displaced = vec![0; suitors.len() + 1];
        let mut count = 0;
        for (index, (&suitor, choice)) in suitors.iter().zip(choices).enumerate() {
            self.rows.prefetch_ahead(suitors, index);
            if let Some(&later) = suitors.get(index + 5).filter(|_| self.is_scattered) {
                prefetch::item(nodes, later as usize);
                self.rows.row(later as usize).for_each(|edge| prefetch::item(nodes, edge.0));
            }
            *choice = self.choose(suitor as usize, nodes);
            let rival = place(suitor as usize, *choice, nodes);
            displaced[count] = rival.0 as u32;
            count += usize::from(rival.node().is_some());
        }
        displaced.truncate(count);
        displaced
    }

    /// Places `guesses` on the true offers in order, and chooses afresh where one is not welcome.
    fn confirm(
        self,
        suitors: &[u32],
        guesses: &mut [Offer],
        nodes: &mut [Node],
        displaced: &mut Vec<u32>,
    ) {
        for (index, &suitor) in suitors.iter().enumerate() {
            guesses.get(index + 16).inspect(|later| prefetch::item(nodes, later.0 as u32 as usize));
            let suitor = suitor as usize;
            let guess = &mut guesses[index];
            if guess.node().is_some_and(|target| guess.by(suitor) <= nodes[target].best_offer) {
                *guess = self.choose(suitor, nodes);
            }
            let rival = place(suitor, *guess, nodes);
            displaced.push(rival.0 as u32);
            displaced.truncate(displaced.len() - usize::from(rival.node().is_none()));
        }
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
            let welcome = (offer.by(suitor) > target.best_offer) & (other != suitor);
            let offer = select_unpredictable(welcome, offer.0, 0);
            choice = Offer(select_unpredictable(offer > choice.0, offer, choice.0));
        }
        choice
    }
}

/// Makes the offer, if there is one, and returns the offer that it displaces.
#[inline(always)]
fn place(suitor: usize, choice: Offer, nodes: &mut [Node]) -> Offer {
    choice.node().map_or(Offer::default(), |target| {
        std::mem::replace(&mut nodes[target].best_offer, choice.by(suitor))
    })
}

/// Brings a copy up to date with a block's confirmed choices.
fn catch_up(suitors: &[u32], choices: &[Offer], nodes: &mut [Node]) {
    for (&suitor, choice) in suitors.iter().zip(choices) {
        if let Some(target) = choice.node() {
            let best = &mut nodes[target].best_offer;
            *best = choice.by(suitor as usize).max(*best);
        }
    }
}
