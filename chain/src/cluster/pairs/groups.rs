//! From pairs to groups: the single nodes join them, until enough merges are made.
//!
//! A pair takes its best few applicants. The others, as around a hub, form groups with each other, and
//! so do nodes without any edge. That is the last resort, since no edge holds such a group together.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::handshake::Handshakes;
use super::score::{Scored, log_of_inverse, threshold};
use super::tasks::{NODES_PER_TASK, in_tasks, shared};
use crate::Partition;
use crate::runtime::prefetch;

/// The most nodes in a group.
const MOST_MEMBERS: usize = 10;
/// The most in a group without a pair.
const MOST_STRANGERS: usize = 3;
/// Shifted by this many bits, the logarithm of a mass is below the score of any edge.
const LAST_RESORT_SHIFT: u32 = 8;
/// What a node without neighbours applies to, and what follows a group's last member.
const NONE: u32 = u32::MAX;

/// A single node's wish to merge.
#[derive(Clone, Copy)]
struct Application {
    /// The first node of the pair that it chose, or else the node itself that it chose.
    target: u32,
    /// The node, with the worth of its merge.
    applicant: Scored,
    /// The first node of the group that it may join: its own number, if there is none.
    leader: u32,
}

impl Application {
    fn has_leader(&self) -> bool {
        self.leader != self.applicant.node()
    }
}

/// A level's nodes in groups, which are numbered by their first nodes.
pub(super) struct Groups {
    pub(super) partition: Partition,
    /// The first node of each group.
    leaders: Vec<u32>,
    /// The next member of each node's group.
    next: Vec<AtomicU32>,
}

impl Groups {
    /// The pairs of `handshakes`, with as many single nodes as make `merges` merges in all, if so many can join.
    pub(super) fn new(
        handshakes: Handshakes<'_>,
        masses: &[u32],
        merges: usize,
        most_mass: u32,
    ) -> Self {
        let mut applications = applications(&handshakes, masses.len());
        applications
            .par_chunk_by_mut(|a, b| a.target == b.target)
            .for_each(|run| assign(run, &handshakes, masses, most_mass));
        let possible =
            applications.par_iter().with_min_len(NODES_PER_TASK).filter(|own| own.has_leader());
        let least =
            threshold(possible.map(|own| own.applicant).collect(), merges - handshakes.pair_count);

        let next = shared(masses.len(), |node| {
            let partner = handshakes.partner(node as u32);
            if partner as usize > node { partner } else { NONE }
        });
        // From here on, a node that is not first in its group has that first node in place of a partner.
        let firsts = handshakes.partners;
        firsts
            .par_iter()
            .enumerate()
            .with_min_len(NODES_PER_TASK)
            .for_each(|(node, first)| first.store(first.load(Relaxed).min(node as u32), Relaxed));
        applications.par_chunk_by(|a, b| a.leader == b.leader).for_each(|run| {
            for own in run.iter().filter(|own| own.has_leader() && own.applicant >= least) {
                let (node, leader) = (own.applicant.node() as usize, own.leader as usize);
                firsts[node].store(own.leader, Relaxed);
                next[node].store(next[leader].load(Relaxed), Relaxed);
                next[leader].store(node as u32, Relaxed);
            }
        });
        let (partition, leaders) = numbered(&firsts);
        Self { partition, leaders, next }
    }

    #[inline(always)]
    pub(super) fn members(&self, group: usize) -> impl Iterator<Item = u32> {
        let next =
            |&node: &u32| Some(self.next[node as usize].load(Relaxed)).filter(|&next| next != NONE);
        std::iter::successors(Some(self.leaders[group]), next)
    }

    /// Hints at what is read of the second member of `group`, which may lie anywhere.
    #[inline(always)]
    pub(super) fn prefetch(&self, group: usize, masses: &[u32]) {
        if let Some(&leader) = self.leaders.get(group) {
            let second = self.next[leader as usize].load(Relaxed) as usize;
            prefetch::item(&self.next, second);
            prefetch::item(masses, second);
        }
    }
}

/// One for each single node. Those to one target are together, and the best is first.
fn applications(handshakes: &Handshakes<'_>, count: usize) -> Vec<Application> {
    let of_node = |&node: &u32| {
        let choice = handshakes.choice(node);
        let target = if choice == node { NONE } else { choice.min(handshakes.partner(choice)) };
        Application { target, applicant: Scored::new(handshakes.score(node), node), leader: node }
    };
    let singles = in_tasks(count, |node| handshakes.partner(node) == node).concat();
    let mut all: Vec<_> = singles.par_iter().with_min_len(NODES_PER_TASK).map(of_node).collect();
    all.par_sort_unstable_by_key(|own| (own.target, Reverse(own.applicant)));
    all
}

/// Finds a leader for each application of a `run` to one target, and says what its merge is worth.
fn assign(run: &mut [Application], handshakes: &Handshakes<'_>, masses: &[u32], most_mass: u32) {
    let target = run[0].target;
    let mut joined = 0;
    if target != NONE && handshakes.partner(target) != target {
        let pair_mass = masses[target as usize] + masses[handshakes.partner(target) as usize];
        let mut mass = pair_mass;
        for own in run.iter_mut().take(MOST_MEMBERS - 2) {
            let node = own.applicant.node();
            if mass + masses[node as usize] > most_mass {
                break;
            }
            // The score was for the pair alone, and falls as the group grows.
            own.applicant = Scored::new(
                own.applicant.score() - (log_of_inverse(pair_mass) - log_of_inverse(mass)),
                node,
            );
            own.leader = target;
            mass += masses[node as usize];
            joined += 1;
        }
    }
    for strangers in run[joined..].chunks_mut(MOST_STRANGERS) {
        let leader = strangers[0].applicant.node();
        let mut mass = masses[leader as usize];
        for own in &mut strangers[1..] {
            let node = own.applicant.node();
            mass += masses[node as usize];
            if mass > most_mass {
                break;
            }
            // The lightest groups come first.
            own.applicant = Scored::new(log_of_inverse(mass) >> LAST_RESORT_SHIFT, node);
            own.leader = leader;
        }
    }
}

/// The partition in which each node is with its entry of `firsts`, and each cluster's first node.
fn numbered(firsts: &[AtomicU32]) -> (Partition, Vec<u32>) {
    let first = |node: usize| firsts[node].load(Relaxed);
    let leaders = in_tasks(firsts.len(), |node| first(node as usize) == node).concat();
    let numbers = shared(firsts.len(), |_| 0);
    leaders
        .par_iter()
        .enumerate()
        .with_min_len(NODES_PER_TASK)
        .for_each(|(number, &leader)| numbers[leader as usize].store(number as u32, Relaxed));
    let nodes = (0..firsts.len()).into_par_iter().with_min_len(NODES_PER_TASK);
    let labels = nodes.map(|node| numbers[first(node) as usize].load(Relaxed)).collect();
    (Partition::trusted(labels, leaders.len()), leaders)
}
