//! Plans and runs the steps that reduce a graph to a given number of clusters.

use super::contract::contract;
use super::groups::Groups;
use super::handshake::Handshakes;
use super::links::{Coarse, Finest, Links};
use super::score::{DEFAULT_JITTER, Scoring};
use crate::sparse::rows::Rows;
use crate::{Cancellation, Error, Graph, Partition, derive_seed};

/// One step keeps at least this share of the nodes.
const MIN_RATIO: f64 = 0.36;
/// Each pair becomes a group, so pairs may make up at most this share of the wanted groups. The
/// rest is left for nodes that find no pair to join.
const MAX_PAIR_SHARE: f64 = 0.97;
/// No merge gives more than this many times the mean mass, so that hubs cannot swallow the graph.
const MAX_OVERSIZE: f64 = 4.0;

/// Runs one step on `rows`, for multigrid. It aims at about a third as many groups as nodes.
pub(crate) fn aggregate(rows: Rows<'_>) -> Partition {
    let links = Finest::new(rows, rows.weights.iter().sum());
    let plan = StepPlan {
        count: (MIN_RATIO * rows.len() as f64).ceil() as usize,
        max_mass: u32::MAX,
        scoring: Scoring {
            ignores_weights: false,
            jitter: DEFAULT_JITTER,
            seed: rows.len() as u32,
        },
    };
    plan.step(&links, &vec![1; rows.len()]).partition
}

/// What one step tries to do.
#[derive(Clone, Copy)]
struct StepPlan {
    count: usize,
    max_mass: u32,
    scoring: Scoring,
}

impl StepPlan {
    /// Makes `count` groups, or more if the graph does not allow enough merges.
    fn step(self, links: &impl Links, masses: &[u32]) -> Groups {
        let merges = masses.len() - self.count;
        let max_pairs = merges.min((MAX_PAIR_SHARE * self.count as f64).ceil() as usize);
        let handshakes = Handshakes::run(links, masses, self.scoring, max_pairs, self.max_mass);
        Groups::new(handshakes, masses, merges, self.max_mass)
    }
}

/// A graph that is being coarsened, step by step.
pub(super) struct Coarsener<'a> {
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

impl<'a> Coarsener<'a> {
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
            let plan = self.plan(nodes, count, is_stalled);
            let groups = self.step(plan);
            is_stalled = 2 * (nodes - groups.count()) < nodes - plan.count;
            nodes = groups.count();
            clusters = Some(match clusters {
                Some(finer) => finer.then(groups),
                None => groups.clone(),
            });
        }
        Ok(clusters.unwrap_or_else(|| Partition::singletons(nodes)))
    }

    /// Plans the next step from `nodes` towards `count`. If one step cannot get there, it keeps 40%
    /// to 60% of the nodes.
    ///
    /// A step has *stalled* if it made under half of its planned merges. That happens where weights
    /// rise steeply along a path, or heavy nodes stand between the light ones. The next step then
    /// ignores the weights and the limit on masses, so that it makes progress on any graph.
    fn plan(&mut self, nodes: usize, count: usize, is_stalled: bool) -> StepPlan {
        self.steps += 1;
        let mut next = count as f64;
        if next < MIN_RATIO * nodes as f64 {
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
        let max_mass =
            if is_stalled { u32::MAX } else { (MAX_OVERSIZE * self.total_mass / next) as u32 };
        StepPlan { count: next as usize, max_mass, scoring }
    }

    /// Contracts the previous step's groups, if there are any, and groups the resulting nodes.
    fn step(&mut self, plan: StepPlan) -> &Partition {
        if let Some(groups) = self.pending.take() {
            let (coarse, masses) = match &self.coarse {
                Some(coarse) => contract(coarse, &groups, &self.masses),
                None => contract(&self.finest, &groups, &self.masses),
            };
            (self.coarse, self.masses) = (Some(coarse), masses);
        }
        let groups = match &self.coarse {
            Some(coarse) => plan.step(coarse, &self.masses),
            None => plan.step(&self.finest, &self.masses),
        };
        &self.pending.insert(groups).partition
    }
}
