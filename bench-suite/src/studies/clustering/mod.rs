//! The clustering study: the quality of each clusterer's chains, and how its time grows with the
//! number of vertices.

mod scaling;

use std::sync::Arc;

use anyhow::{Context, Result};
use fgt_frontend::score::{Compared, Comparison, Entrant, Rules, SignalKind, Trial, verdict};
use fgt_transform::Coarsening;
use fgt_transform::chain::internal::{CLUSTERERS, Registered};

use super::failures::Failures;
use super::{MAX_MAPPED_VERTICES, NamedFamily, NamedGraph, geometric_sizes};
use crate::backend::Backend;
use crate::system::console::{self, Terminal};
use crate::system::interrupt;
use crate::tables::rows::{self, Approximation, Clustering};
use crate::tables::{Scene, Tables};

const FAMILIES: [&str; 6] = ["geometric", "grid", "blocks", "preferential", "uniform", "hubs"];

pub(crate) struct Plan {
    backends: Vec<Backend>,
    pub(crate) rules: Rules,
    /// The user's graphs.
    pub(crate) graphs: Vec<Subject>,
    /// Whether Minnesota and the random families are studied too.
    pub(crate) has_built_in: bool,
    /// The numbers of vertices at which to time the clusterers. If it is empty, each clusterer gets
    /// sizes that suit its speed.
    pub(crate) vertices: Vec<usize>,
    /// The levels of the timed chains.
    pub(crate) timed_levels: Coarsening,
    quick: bool,
}

/// A graph of the study, with what the user has on it.
pub(crate) struct Subject {
    pub(crate) named_graph: NamedGraph,
    /// The channels of the user's signal.
    pub(crate) channels: Vec<Vec<f64>>,
    pub(crate) ready: Vec<Arc<Entrant>>,
    /// The name of its map of clusters, if it gets one.
    map: Option<String>,
}

impl Subject {
    pub(crate) fn new(named_graph: NamedGraph, map: Option<String>) -> Self {
        Self { named_graph, channels: Vec::new(), ready: Vec::new(), map }
    }
}

#[derive(Default)]
struct Results {
    scores: Vec<Clustering>,
    compared: Vec<verdict::Row>,
    curves: Vec<Approximation>,
    failures: Failures,
    tables: Tables,
}

impl Plan {
    /// A plan on the built-in graphs. If `backends` is empty, it compares the built-in clusterers.
    pub(crate) fn new(mut backends: Vec<Backend>, rules: Rules, quick: bool) -> Result<Self> {
        if backends.is_empty() {
            let mut specs = Vec::from_iter(CLUSTERERS.iter().map(|entry| entry.name.to_owned()));
            for Registered { name, studied_options, .. } in CLUSTERERS {
                specs.extend(studied_options.iter().map(|options| format!("{name}:{options}")));
            }
            backends = specs.iter().map(|spec| spec.parse()).collect::<Result<_>>()?;
        }
        Ok(Self {
            backends,
            rules,
            graphs: Vec::new(),
            has_built_in: true,
            vertices: Vec::new(),
            timed_levels: Coarsening::default(),
            quick,
        })
    }

    /// The clusterers' names.
    pub(crate) fn names(&self) -> Vec<&str> {
        self.backends.iter().map(|backend| &backend.name[..]).collect()
    }

    /// The built-in graphs, but for any that the user names too.
    fn built_in(&self) -> Result<Vec<Subject>> {
        if !self.has_built_in {
            return Ok(Vec::new());
        }
        let mut subjects = vec![Subject::new(NamedGraph::minnesota()?, Some("clusters".into()))];
        for spec in FAMILIES {
            let vertices = if self.quick { 600 } else { 2500 };
            let named_graph = spec.parse::<NamedFamily>()?.generate(vertices, self.rules.seed)?;
            subjects.push(Subject::new(named_graph, None));
        }
        subjects.retain(|own| {
            self.graphs.iter().all(|given| given.named_graph.name != own.named_graph.name)
        });
        Ok(subjects)
    }

    pub(crate) fn run(&self) -> Result<Tables> {
        let geometric: NamedFamily = scaling::FAMILY.parse()?;
        for size in self.backends.iter().flat_map(|backend| self.timed_sizes(backend)) {
            geometric.family.ensure_fits(size)?;
        }
        let built_in = self.built_in()?;
        let subjects: Vec<&Subject> = built_in.iter().chain(&self.graphs).collect();
        // What can be refused is refused before any time is spent.
        for NamedGraph { name, file, .. } in subjects.iter().map(|subject| &subject.named_graph) {
            let hint =
                if self.has_built_in { " (--no-built-in leaves out built-in graphs)" } else { "" };
            let vertices = file.graph.vertex_count();
            self.rules.coarsening.resolve(vertices).with_context(|| format!("{name}{hint}"))?;
            for basis in &self.rules.bases {
                basis.ensure_fits(vertices, 1).with_context(|| name.clone())?;
            }
        }
        interrupt::study(|| self.run_on(&subjects))
    }

    fn run_on(&self, subjects: &[&Subject]) -> Result<Tables> {
        let progress = console::progress("clustering", subjects.len());
        let mut results = Results::default();
        for subject in subjects {
            let name = &subject.named_graph.name;
            progress.set_message(name.clone());
            self.compare(subject, &mut results).with_context(|| name.clone())?;
            if results.failures.is_interrupted(name) {
                break;
            }
            progress.inc(1);
        }
        drop(progress);
        let Results { scores, mut compared, curves, mut failures, mut tables } = results;
        self.time_all(&mut failures, &mut tables)?;
        verdict::mark_clear(&mut compared);
        tables.put(&scores)?;
        tables.put(&compared.iter().map(rows::Comparison::of).collect::<Vec<_>>())?;
        tables.put(&curves)?;
        failures.record(!scores.is_empty(), &mut tables)?;
        Ok(tables)
    }

    /// Compares all clusterers and ready chains on one graph.
    fn compare(&self, subject: &Subject, results: &mut Results) -> Result<()> {
        let NamedGraph { name, file, .. } = &subject.named_graph;
        let owned = self.backends.iter().map(|backend| backend.entrant(&file.ids));
        let owned = owned.collect::<Result<Vec<_>>>()?;
        let entrants: Vec<&Entrant> =
            owned.iter().chain(&subject.ready).map(|own| &**own).collect();
        let comparison = Comparison {
            name,
            graph: &file.graph,
            given: &subject.channels,
            entrants: &entrants,
            rules: &self.rules,
        };
        let compared = comparison.run(&interrupt::requested, &Terminal)?;

        let size = file.graph.vertex_count();
        let term_counts = geometric_sizes(size.div_ceil(500), size.div_ceil(2), 10);
        let mut maps = Vec::new();
        for (Entrant { name: clusterer, .. }, outcome) in entrants.iter().zip(&compared.outcomes) {
            let trial = match outcome {
                Ok(trial) => trial,
                Err(cause) => {
                    results.failures.add(name, clusterer, cause);
                    continue;
                }
            };
            results.scores.push(self.first_repeat(name, clusterer, trial, &compared));
            for curve in &trial.scores.curves {
                results.curves.extend(term_counts.iter().map(|&terms| Approximation {
                    graph: name.clone(),
                    clusterer: clusterer.clone(),
                    signal: curve.kind.name().into(),
                    terms,
                    relative_error: curve.errors[terms] as f32,
                    basis: Some(curve.basis.to_string()),
                }));
            }
            let title = format!("{name}, {clusterer}: {} clusters", trial.coarsest.count());
            let labels = trial.coarsest.labels().iter().map(|&label| f64::from(label));
            maps.push((title, labels.collect()));
        }
        results.compared.extend(compared.rows);
        if let Some(map) =
            subject.map.as_ref().filter(|_| size <= MAX_MAPPED_VERTICES && !maps.is_empty())
        {
            let scene = Scene { drawing: subject.named_graph.drawing()?, columns: maps };
            results.tables.put_scene(map, &scene)?;
        }
        Ok(())
    }

    fn first_repeat(
        &self,
        graph: &str,
        clusterer: &str,
        trial: &Trial,
        compared: &Compared,
    ) -> Clustering {
        let scores = &trial.scores;
        // The first basis's curves come first.
        let error = |kind: SignalKind| {
            Some(scores.curves.iter().find(|curve| curve.kind == kind)?.error(self.rules.keep))
        };
        let time =
            compared.rows.iter().find(|row| row.clusterer == clusterer && row.score == "seconds");
        Clustering {
            graph: graph.into(),
            clusterer: clusterer.into(),
            seconds: time.map(|row| row.value.mean),
            kept_weight: scores.quality.kept_weight,
            normalised_cut: scores.quality.normalised_cut,
            size_spread: scores.quality.size_spread,
            largest_cluster: scores.quality.largest_cluster,
            connected_share: scores.quality.connected_share,
            smooth_error: error(SignalKind::Smooth).unwrap_or(f64::NAN),
            piecewise_error: error(SignalKind::PiecewiseSmooth).unwrap_or(f64::NAN),
            vertices: trial.sizes[0],
            clusters: scores.clusters,
            levels: trial.sizes.len(),
            largest_share: Some(trial.largest_share),
            eigenvalue_error: scores.eigenvalue_error.clone().ok().flatten(),
            signal_error: error(SignalKind::Given),
            basis: Some(self.rules.bases[0].to_string()),
            repeats: Some(compared.repeats),
            sizes: Some(verdict::listed(&trial.sizes)),
            complete: Some(self.rules.completion.is_some()),
            keep: Some(self.rules.keep),
        }
    }
}
