//! Grows pairs into groups, by adding single nodes until enough merges are made.
//!
//! 1. Each single node *applies* to the pair that it chose, or to the single node that it chose.
//! 2. A pair accepts its best few applicants. The other applicants to the same target, as around a
//!    hub, form small groups with each other, and so do nodes without any edge. Such merges get the
//!    lowest scores, since no edge need hold those groups together.
//! 3. Of all these possible merges, the best are made, as many as are needed.
//!
//! A group's *leader* is the smaller node of its pair, or else its first applicant. The members
//! form a linked list that starts at the leader.

use std::cmp::Reverse;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use fgt_runtime::prefetch;
use rayon::prelude::*;

use super::handshake::Handshakes;
use super::score::{Scored, log_of_inverse, threshold};
use super::tasks::{NODES_PER_TASK, atomic_array, nodes_by_task};
use crate::Partition;

/// The most nodes in a group.
const MAX_MEMBERS: usize = 10;
/// The most nodes in a group that has no pair.
const MAX_MEMBERS_WITHOUT_PAIR: usize = 3;
/// A merge without a pair scores the logarithm of its inverse mass, shifted right by this many
/// bits. That puts it below the score of any edge.
const LAST_RESORT_SHIFT: u32 = 8;
/// The target of a node without neighbours, and the end of a list of members.
const NONE: u32 = u32::MAX;

/// A single node's request to join a group.
#[derive(Clone, Copy)]
struct Application {
    /// The leader of the pair that the node chose, or the chosen node if that is single.
    target: u32,
    /// The node, with the score of its merge.
    applicant: Scored,
    /// The leader of the group that the node may join, or the node itself if there is none.
    leader: u32,
}

impl Application {
    fn has_leader(&self) -> bool {
        self.leader != self.applicant.node()
    }
}

/// A level's nodes in groups, which are numbered in the order of their leaders.
pub(super) struct Groups {
    pub(super) partition: Partition,
    /// The leader of each group.
    leaders: Vec<u32>,
    /// The next member of each node's group.
    next: Vec<AtomicU32>,
}

impl Groups {
    /// Adds single nodes to the pairs of `handshakes`, until there are `merges` merges in all or no
    /// more nodes can join. Each pair counts as one merge.
    pub(super) fn new(
        handshakes: Handshakes<'_>,
        masses: &[u32],
        merges: usize,
        max_mass: u32,
    ) -> Self {
        let mut applications = applications(&handshakes, masses.len());
        applications
            .par_chunk_by_mut(|a, b| a.target == b.target)
            .for_each(|run| assign(run, &handshakes, masses, max_mass));
        let possible = applications
            .par_iter()
            .with_min_len(NODES_PER_TASK)
            .filter(|application| application.has_leader());
        let min_score = threshold(
            possible.map(|application| application.applicant).collect(),
            merges - handshakes.pair_count,
        );

        let next = atomic_array(masses.len(), |node| {
            let partner = handshakes.partner(node as u32);
            if partner as usize > node { partner } else { NONE }
        });
        // The array of partners is reused to hold each node's leader.
        let leader_of = handshakes.partners;
        leader_of
            .par_iter()
            .enumerate()
            .with_min_len(NODES_PER_TASK)
            .for_each(|(node, first)| first.store(first.load(Relaxed).min(node as u32), Relaxed));
        applications.par_chunk_by(|a, b| a.leader == b.leader).for_each(|run| {
            for application in run.iter().filter(|application| {
                application.has_leader() && application.applicant >= min_score
            }) {
                let (node, leader) =
                    (application.applicant.node() as usize, application.leader as usize);
                leader_of[node].store(application.leader, Relaxed);
                next[node].store(next[leader].load(Relaxed), Relaxed);
                next[leader].store(node as u32, Relaxed);
            }
        });
        let (partition, leaders) = numbered(&leader_of);
        Self { partition, leaders, next }
    }

    #[inline(always)]
    pub(super) fn members(&self, group: usize) -> impl Iterator<Item = u32> {
        let next =
            |&node: &u32| Some(self.next[node as usize].load(Relaxed)).filter(|&next| next != NONE);
        std::iter::successors(Some(self.leaders[group]), next)
    }

    /// Prefetches the link and the mass of the second member of `group`, which may lie anywhere.
    #[inline(always)]
    pub(super) fn prefetch(&self, group: usize, masses: &[u32]) {
        if let Some(&leader) = self.leaders.get(group) {
            let second = self.next[leader as usize].load(Relaxed) as usize;
            prefetch::element(&self.next, second);
            prefetch::element(masses, second);
        }
    }
}

/// An application for each single node, sorted by target and then by falling score.
fn applications(handshakes: &Handshakes<'_>, count: usize) -> Vec<Application> {
    let of_node = |&node: &u32| {
        let choice = handshakes.choice(node);
        let target = if choice == node { NONE } else { choice.min(handshakes.partner(choice)) };
        Application { target, applicant: Scored::new(handshakes.score(node), node), leader: node }
    };
    let singles = nodes_by_task(count, |node| handshakes.partner(node) == node).concat();
    let mut all: Vec<_> = singles.par_iter().with_min_len(NODES_PER_TASK).map(of_node).collect();
    all.par_sort_unstable_by_key(|application| {
        (application.target, Reverse(application.applicant))
    });
    all
}

/// Gives a leader and a final score to each application that can be granted, in a `run` of
/// applications to one target.
fn assign(run: &mut [Application], handshakes: &Handshakes<'_>, masses: &[u32], max_mass: u32) {
    let target = run[0].target;
    let mut joined = 0;
    if target != NONE && handshakes.partner(target) != target {
        let pair_mass = masses[target as usize] + masses[handshakes.partner(target) as usize];
        let mut mass = pair_mass;
        for application in run.iter_mut().take(MAX_MEMBERS - 2) {
            let node = application.applicant.node();
            if mass + masses[node as usize] > max_mass {
                break;
            }
            // The score was for the pair alone, and falls as the group grows.
            application.applicant = Scored::new(
                application.applicant.score() - (log_of_inverse(pair_mass) - log_of_inverse(mass)),
                node,
            );
            application.leader = target;
            mass += masses[node as usize];
            joined += 1;
        }
    }
    for leftovers in run[joined..].chunks_mut(MAX_MEMBERS_WITHOUT_PAIR) {
        let leader = leftovers[0].applicant.node();
        let mut mass = masses[leader as usize];
        for application in &mut leftovers[1..] {
            let node = application.applicant.node();
            mass += masses[node as usize];
            if mass > max_mass {
                break;
            }
            // The lightest groups come first.
            application.applicant = Scored::new(log_of_inverse(mass) >> LAST_RESORT_SHIFT, node);
            application.leader = leader;
        }
    }
}

/// Turns each node's leader into a partition, and also returns the leader of each cluster.
fn numbered(leader_of: &[AtomicU32]) -> (Partition, Vec<u32>) {
    let first = |node: usize| leader_of[node].load(Relaxed);
    let leaders = nodes_by_task(leader_of.len(), |node| first(node as usize) == node).concat();
    let numbers = atomic_array(leader_of.len(), |_| 0);
    leaders
        .par_iter()
        .enumerate()
        .with_min_len(NODES_PER_TASK)
        .for_each(|(number, &leader)| numbers[leader as usize].store(number as u32, Relaxed));
    let nodes = (0..leader_of.len()).into_par_iter().with_min_len(NODES_PER_TASK);
    let labels = nodes.map(|node| numbers[first(node) as usize].load(Relaxed)).collect();
    (Partition::trusted(labels, leaders.len()), leaders)
}
