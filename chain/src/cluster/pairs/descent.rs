//! A graph's way down: the steps that lead to a given number of clusters.

use super::JITTER;
use super::contract::contract;
use super::groups::Groups;
use super::handshake::Handshakes;
use super::links::{Coarse, Finest, Links};
use super::score::Scoring;
use crate::sparse::rows::Rows;
use crate::{Cancellation, Error, Graph, Partition, derive_seed};

/// One step keeps at least this share of the nodes.
const LEAST_RATIO: f64 = 0.36;
/// Each pair becomes a group, so there must be fewer pairs than groups: this share at most. The rest is
/// room for nodes that find no pair to join.
const MOST_PAIRS: f64 = 0.97;
/// No merge gives more than this many times the mean mass, so that hubs cannot swallow the graph.
const MOST_OVERSIZE: f64 = 4.0;

/// The groups of one step on `rows`, which are about a third as many as the nodes.
pub(crate) fn aggregate(rows: Rows<'_>) -> Partition {
    let links = Finest::new(rows, rows.weights.iter().sum());
    let aim = Aim {
        count: (LEAST_RATIO * rows.len() as f64).ceil() as usize,
        most_mass: u32::MAX,
        scoring: Scoring { ignores_weights: false, jitter: JITTER, seed: rows.len() as u32 },
    };
    aim.step(&links, &vec![1; rows.len()]).partition
}

/// What one step tries to do.
#[derive(Clone, Copy)]
struct Aim {
    count: usize,
    most_mass: u32,
    scoring: Scoring,
}

impl Aim {
    /// At least `count` groups; exactly so many, unless the graph is in the way.
    fn step(self, links: &impl Links, masses: &[u32]) -> Groups {
        let merges = masses.len() - self.count;
        let most_pairs = merges.min((MOST_PAIRS * self.count as f64).ceil() as usize);
        let handshakes = Handshakes::run(links, masses, self.scoring, most_pairs, self.most_mass);
        Groups::new(handshakes, masses, merges, self.most_mass)
    }
}

/// A graph on its way down, step by step.
pub(super) struct Descent<'a> {
    finest: Finest<'a>,
    /// Replaces the finest level after the first step.
    coarse: Option<Coarse>,
    masses: Vec<u32>,
    /// The last step's groups, which are contracted only when another step needs them.
    pending: Option<Groups>,
    total_mass: f64,
    jitter: u32,
    seed: u64,
    steps: u64,
}

impl<'a> Descent<'a> {
    pub(super) fn new(graph: &'a Graph, jitter: u32, seed: u64) -> Self {
        let masses = graph.masses();
        let total_mass = masses.iter().sum::<u32>().into();
        Self {
            finest: Finest::new(graph.rows(), graph.volume()),
            coarse: None,
            masses,
            pending: None,
            total_mass,
            jitter,
            seed,
            steps: 0,
        }
    }

    /// Merges the present `nodes` into exactly `count` clusters, which become the nodes.
    pub(super) fn merge(&mut self, mut nodes: usize, count: usize) -> Result<Partition, Error> {
        let mut clusters: Option<Partition> = None;
        let mut is_stalled = false;
        while nodes > count {
            Cancellation::check()?;
            let aim = self.aim(nodes, count, is_stalled);
            let groups = self.step(aim);
            is_stalled = 2 * (nodes - groups.count()) < nodes - aim.count;
            nodes = groups.count();
            clusters = Some(clusters.map_or_else(|| groups.clone(), |finer| finer.then(groups)));
        }
        Ok(clusters.unwrap_or_else(|| Partition::singletons(nodes)))
    }

    /// The next step from `nodes` towards `count`. If one step cannot get there, it goes about halfway.
    ///
    /// A step stalls where weights rise steeply along a path, or heavy nodes stand between the light ones.
    /// The next one then ignores the weights and the limit on masses, and so gets on with any graph.
    fn aim(&mut self, nodes: usize, count: usize, is_stalled: bool) -> Aim {
        self.steps += 1;
        let mut next = count as f64;
        if next < LEAST_RATIO * nodes as f64 {
            next = (next * nodes as f64)
                .sqrt()
                .clamp(0.4 * nodes as f64, 0.6 * nodes as f64)
                .ceil()
                .min(nodes as f64 - 1.0);
        }
        let scoring = Scoring {
            ignores_weights: is_stalled,
            jitter: self.jitter,
            seed: derive_seed(self.seed, self.steps) as u32,
        };
        let most_mass =
            if is_stalled { u32::MAX } else { (MOST_OVERSIZE * self.total_mass / next) as u32 };
        Aim { count: next as usize, most_mass, scoring }
    }

    fn step(&mut self, aim: Aim) -> &Partition {
        if let Some(groups) = self.pending.take() {
            let (coarse, masses) = match &self.coarse {
                Some(coarse) => contract(coarse, &groups, &self.masses),
                None => contract(&self.finest, &groups, &self.masses),
            };
            (self.coarse, self.masses) = (Some(coarse), masses);
        }
        let groups = match &self.coarse {
            Some(coarse) => aim.step(coarse, &self.masses),
            None => aim.step(&self.finest, &self.masses),
        };
        &self.pending.insert(groups).partition
    }
}
