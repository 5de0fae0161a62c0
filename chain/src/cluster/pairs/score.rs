//! An edge's score: its weight over the product of its ends' masses, times a random factor near 1.
//!
//! Scores are kept as fixed-point logarithms, so products become sums of integers. Those are quick,
//! never overflow, and do not depend on the order of their terms. An *octave* is a factor of 2, and
//! the random factor is called the *jitter*.

use std::hint::select_unpredictable;

use super::links::Links;

/// A logarithm to base 2, in units of 1/[`OCTAVE`], plus a constant.
pub(super) type Log = u32;

/// The logarithm of a factor of 2.
pub(super) const OCTAVE: Log = 1 << 19;

/// The usual jitter, in eighths of an octave. It is enough to break ties, and to give slowly rising
/// weights some local maxima, at which pairs can form.
pub(super) const DEFAULT_JITTER: u32 = 1;

/// An approximate logarithm. Read as an integer, a positive float's exponent and mantissa are its
/// logarithm plus a constant, to within a tenth of an octave.
#[inline(always)]
fn log(value: f32) -> Log {
    value.to_bits() >> 4
}

/// The logarithm of one over `mass`. Its constant leaves it at least 32 octaves above zero.
#[inline(always)]
pub(super) fn log_of_inverse(mass: u32) -> Log {
    log(2f32.powi(64)) - log(mass as f32)
}

/// A node's contribution to the scores of the edges that lead to it, packed for a single load.
///
/// The upper 16 bits are a shortened [`Log`], which is added to the score. The lower 16 bits are a
/// random tag. The exclusive or of the tags of an edge's ends gives its jitter.
#[derive(Clone, Copy)]
pub(super) struct Appeal(pub(super) u32);

impl Appeal {
    /// The upper half holds a logarithm without this many of its low bits.
    const ROUNDED_BITS: u32 = 10;

    #[inline(always)]
    pub(super) fn new(value: Log, node: u32, seed: u32) -> Self {
        let bits = (node ^ seed).wrapping_mul(0x9E37_79B9);
        let bits = (bits ^ bits >> 15).wrapping_mul(0x85EB_CA6B);
        let tag = (bits ^ bits >> 13).wrapping_mul(0xC2B2_AE35) >> 16;
        Self(((value - 1) >> Self::ROUNDED_BITS) << 16 | tag)
    }

    #[inline(always)]
    fn log(self) -> Log {
        (self.0 >> 16) << Self::ROUNDED_BITS
    }
}

/// A score and a node, which are ordered by the score first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Scored(u64);

impl Scored {
    #[inline(always)]
    pub(super) fn new(score: Log, node: u32) -> Self {
        Self(u64::from(score) << 32 | u64::from(node))
    }

    pub(super) fn score(self) -> Log {
        (self.0 >> 32) as Log
    }

    pub(super) fn node(self) -> u32 {
        self.0 as u32
    }
}

/// The threshold that exactly the `count` best `candidates` reach, or all of them if they are
/// fewer.
pub(super) fn threshold(mut candidates: Vec<Scored>, count: usize) -> Scored {
    match candidates.len().saturating_sub(count) {
        _ if count == 0 => Scored(u64::MAX),
        0 => Scored::default(),
        worse => *candidates.select_nth_unstable(worse).1,
    }
}

/// How edges are scored.
#[derive(Clone, Copy)]
pub(super) struct Scoring {
    pub(super) ignores_weights: bool,
    /// The random factor is up to this many eighths of an octave.
    pub(super) jitter: u32,
    pub(super) seed: u32,
}

/// A small hash table of the edges that were just read, keyed by the node and its neighbour's
/// appeal. The two members of a pair have the same appeal, so the edge to one finds the edge to the
/// other.
pub(super) struct RecentEdges([(u64, f32); Self::SLOTS]);

impl RecentEdges {
    const SLOTS: usize = 256;

    pub(super) fn new() -> Self {
        Self([(u64::MAX, 0.0); Self::SLOTS])
    }

    /// `weight`, plus that of an earlier edge from `node` with the same `appeal`.
    #[inline(always)]
    fn total(&mut self, node: u32, appeal: Appeal, weight: f32) -> f32 {
        let key = u64::from(node) << 32 | u64::from(appeal.0);
        let slot = &mut self.0[appeal.0 as usize % Self::SLOTS];
        let earlier = f32::from_bits(select_unpredictable(slot.0 == key, slot.1.to_bits(), 0));
        *slot = (key, weight);
        weight + earlier
    }
}

impl Scoring {
    /// The neighbour of `node` with the best edge, and that edge's score without the term for the
    /// mass of `node`. A node without neighbours chooses itself. With `recent`, the edges to the
    /// two members of a pair count together.
    #[inline(always)]
    pub(super) fn best(
        self,
        links: &impl Links,
        node: u32,
        appeal: impl Fn(u32) -> Appeal,
        mut recent: Option<&mut RecentEdges>,
    ) -> Scored {
        let (others, weights, span) = links.row(node);
        let weight_mask = if self.ignores_weights { 0 } else { Log::MAX };
        let own = appeal(node);
        let mut best = Scored::new(0, node);
        for (&other, &weight) in others[span.clone()].iter().zip(&weights[span]) {
            let (theirs, weight) = (appeal(other), links.value(weight));
            let weight =
                recent.as_mut().map_or(weight, |recent| recent.total(node, theirs, weight));
            let score = (log(weight) & weight_mask)
                + theirs.log()
                + self.jitter * ((own.0 ^ theirs.0) & 0xFFFF);
            best = best.max(select_unpredictable(
                other == node,
                Scored::default(),
                Scored::new(score, other),
            ));
        }
        best
    }
}
