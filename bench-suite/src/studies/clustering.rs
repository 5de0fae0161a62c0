//! The clustering study: the quality of each clusterer's chains, and how its time grows with the
//! number of vertices.

use anyhow::{Context, Result};
use fgt_frontend::score::{Compared, Comparison, DEFAULT_REPEATS, SignalKind, Trial};
use fgt_transform::chain::Quality;
use fgt_transform::chain::internal::{CLUSTERERS, Registered, registered};
use fgt_transform::{BasisKind, Chain, Clusterer, Coarsening};

use super::timing::{self, Effort};
use super::{MAX_MAPPED_VERTICES, NamedFamily, NamedGraph, fit, geometric_sizes};
use crate::backend::Backend;
use crate::system::{console, machine};
use crate::tables::rows::{self, Approximation, Clustering, Fit, Scaling};
use crate::tables::{Scene, Tables, grouped};

/// The most vertices at which a clusterer of the user's is timed by default.
const LARGEST_OUTSIDE_SIZE: usize = 30_000;
const FAMILIES: [&str; 6] = ["geometric", "grid", "blocks", "preferential", "uniform", "hubs"];

pub(crate) struct Plan {
    backends: Vec<Backend>,
    /// The user's graphs, which are studied in addition to Minnesota and the random families.
    pub(crate) graphs: Vec<NamedGraph>,
    /// A user's channels, with the name of their graph: one of `graphs`, or else Minnesota.
    pub(crate) signal: Option<(String, Vec<Vec<f64>>)>,
    /// The numbers of vertices at which to time the clusterers. If it is empty, each clusterer gets
    /// sizes that suit its speed.
    pub(crate) vertices: Vec<usize>,
    pub(crate) coarsening: Coarsening,
    /// The bases in which signals are approximated. There is at least one.
    pub(crate) bases: Vec<BasisKind>,
    pub(crate) repeats: usize,
    quick: bool,
    seed: u64,
}

#[derive(Default)]
struct Results {
    scores: Vec<Clustering>,
    compared: Vec<rows::Comparison>,
    curves: Vec<Approximation>,
    tables: Tables,
}

impl Plan {
    /// A plan with the default settings. If `backends` is empty, it compares the built-in ones.
    pub(crate) fn new(backends: Vec<Backend>, quick: bool, seed: u64) -> Result<Self> {
        let backends = if backends.is_empty() {
            let mut specs = Vec::from_iter(CLUSTERERS.iter().map(|entry| entry.name.to_owned()));
            for Registered { name, studied_options, .. } in CLUSTERERS {
                specs.extend(studied_options.iter().map(|options| format!("{name}:{options}")));
            }
            specs.iter().map(|spec| spec.parse()).collect::<Result<_>>()?
        } else {
            backends
        };
        Ok(Self {
            backends,
            graphs: Vec::new(),
            signal: None,
            vertices: Vec::new(),
            coarsening: Coarsening::default(),
            bases: vec![BasisKind::default()],
            repeats: DEFAULT_REPEATS,
            quick,
            seed,
        })
    }

    fn sizes(&self, backend: &Backend) -> Vec<usize> {
        if !self.vertices.is_empty() {
            return self.vertices.clone();
        }
        if self.quick {
            return vec![500, 1000, 2000, 4000];
        }
        let entry = registered(&backend.name);
        let largest = entry.map_or(LARGEST_OUTSIDE_SIZE, |entry| entry.largest_study_size);
        [1000, 3000, 10_000, 30_000, 100_000, 250_000]
            .into_iter()
            .filter(|&size| size <= largest)
            .collect()
    }

    pub(crate) fn run(&self) -> Result<Tables> {
        let geometric: NamedFamily = "geometric".parse()?;
        let timed: Vec<_> = self
            .backends
            .iter()
            .flat_map(|backend| self.sizes(backend).into_iter().map(move |size| (backend, size)))
            .collect();
        timed.iter().try_for_each(|&(_, size)| geometric.family.ensure_fits(size))?;
        let generate = |spec: &str| {
            spec.parse::<NamedFamily>()?.generate(if self.quick { 600 } else { 2500 }, self.seed)
        };
        let minnesota = NamedGraph::minnesota()?;
        let generated = FAMILIES.into_iter().map(generate).collect::<Result<Vec<_>>>()?;

        let given = self
            .graphs
            .iter()
            .enumerate()
            .map(|(index, named_graph)| (named_graph, Some(format!("clusters-{}", index + 1))));
        let named_graphs: Vec<_> = [(&minnesota, Some("clusters".into()))]
            .into_iter()
            .chain(generated.iter().map(|named_graph| (named_graph, None)))
            .chain(given)
            .collect();
        let progress = console::progress("clustering", named_graphs.len() + timed.len());
        // The search is from the end, because a user's file may have the same name as a built-in
        // graph, and comes after it.
        let signal = self.signal.as_ref().and_then(|(name, channels)| {
            let place =
                named_graphs.iter().rposition(|(named_graph, _)| named_graph.name == *name)?;
            Some((place, channels))
        });
        let mut results = Results::default();
        for (place, (named_graph, scene)) in named_graphs.into_iter().enumerate() {
            progress.set_message(named_graph.name.clone());
            let channels = match signal {
                Some((owner, channels)) if owner == place => &channels[..],
                _ => &[],
            };
            let compared = self.compare(named_graph, channels)?;
            self.tabulate(named_graph, &compared, &mut results);
            let is_mapped = named_graph.file.graph.vertex_count() <= MAX_MAPPED_VERTICES;
            if let Some(name) = scene.filter(|_| is_mapped) {
                results
                    .tables
                    .put_scene(&name, &self.scene(named_graph, &compared.first_trials)?)?;
            }
            progress.inc(1);
        }
        let mut scaling = Vec::new();
        for (backend, vertices) in timed {
            progress.set_message(format!("{}, N = {vertices}", backend.name));
            let named_graph = geometric.generate(vertices, self.seed)?;
            let (row, peak_bytes) = machine::with_peak_memory(|| self.time(&named_graph, backend));
            scaling.push(Scaling { peak_bytes, ..row? });
            progress.inc(1);
        }
        let fits =
            grouped(&scaling, |row| &row.clusterer).into_iter().filter_map(|(clusterer, rows)| {
                let fit = fit::power_law(rows.iter().map(|row| (row.vertices, row.seconds)))?;
                Some(Fit {
                    family: geometric.name.clone(),
                    clusterer: clusterer.clone(),
                    operation: "chain".into(),
                    ..fit
                })
            });

        let mut tables = results.tables;
        tables.put(&results.scores)?;
        tables.put(&results.compared)?;
        tables.put(&results.curves)?;
        tables.put(&fits.collect::<Vec<_>>())?;
        tables.put(&scaling)?;
        Ok(tables)
    }

    /// Times how long `backend` takes to build a chain on `named_graph`.
    fn time(&self, named_graph: &NamedGraph, backend: &Backend) -> Result<Scaling> {
        let graph = &named_graph.file.graph;
        let clusterer = backend.on(&named_graph.file.ids)?;
        let effort = Effort { least: 1, most: 7, seconds: if self.quick { 0.02 } else { 1.0 } };
        let built = timing::set_up(effort, || {
            Ok(Chain::build(graph, &*clusterer, &self.coarsening, self.seed)?)
        });
        let (chain, time) =
            built.with_context(|| format!("{} on {}", backend.name, named_graph.name))?;
        let quality = Quality::measure(graph, &chain.clusters(chain.finest().saturating_sub(1)))?;
        Ok(Scaling {
            clusterer: backend.name.clone(),
            vertices: graph.vertex_count(),
            seconds: time.median,
            kept_weight: quality.kept_weight,
            peak_bytes: None,
        })
    }

    /// Compares all clusterers on one graph, with test signals and with the user's `channels`.
    fn compare(&self, named_graph: &NamedGraph, channels: &[Vec<f64>]) -> Result<Compared> {
        let owned = self.backends.iter().map(|backend| backend.on(&named_graph.file.ids));
        let owned = owned.collect::<Result<Vec<_>>>()?;
        let clusterers: Vec<&dyn Clusterer> = owned.iter().map(|clusterer| &**clusterer).collect();
        let comparison = Comparison {
            graph: &named_graph.file.graph,
            given: channels,
            coarsening: &self.coarsening,
            bases: &self.bases,
            repeats: self.repeats,
            seed: self.seed,
        };
        // An error names the clusterer that was running.
        let mut error_context = named_graph.name.clone();
        let compared = comparison.run(&clusterers, &mut |place| {
            error_context = format!("{} on {}", self.backends[place].name, named_graph.name);
        });
        compared.context(error_context)
    }

    fn tabulate(&self, named_graph: &NamedGraph, compared: &Compared, results: &mut Results) {
        results.compared.extend(compared.scores.iter().map(|score| rows::Comparison {
            graph: named_graph.name.clone(),
            basis: score.basis.to_string(),
            clusterer: self.backends[score.clusterer].name.clone(),
            score: score.score.into(),
            mean: score.value.mean,
            low: score.value.low,
            high: score.value.high,
            difference: score.difference.mean,
            difference_low: score.difference.low,
            difference_high: score.difference.high,
        }));
        let size = named_graph.file.graph.vertex_count();
        let term_counts = geometric_sizes(size.div_ceil(500), size.div_ceil(2), 10);
        let times = compared.scores.iter().filter(|score| score.score == "seconds");
        for ((backend, trial), time) in self.backends.iter().zip(&compared.first_trials).zip(times)
        {
            for curve in &trial.scores.curves {
                results.curves.extend(term_counts.iter().map(|&terms| Approximation {
                    graph: named_graph.name.clone(),
                    clusterer: backend.name.clone(),
                    signal: curve.kind.name().into(),
                    terms,
                    relative_error: curve.errors[terms] as f32,
                    basis: Some(curve.basis.to_string()),
                }));
            }
            results.scores.push(self.first_repeat(named_graph, backend, trial, time.value.mean));
        }
    }

    fn first_repeat(
        &self,
        named_graph: &NamedGraph,
        backend: &Backend,
        trial: &Trial,
        mean_seconds: f64,
    ) -> Clustering {
        let scores = &trial.scores;
        // The first basis's curves come first.
        let error = |kind: SignalKind| {
            scores.curves.iter().find(|curve| curve.kind == kind).map(|curve| curve.quoted_error())
        };
        if let Err(cause) = &scores.eigenvalue_error {
            let (clusterer, graph) = (&backend.name, &named_graph.name);
            console::warn(format!(
                "{clusterer} on {graph}: the eigenvalue error could not be computed, since \
                 {cause}"
            ));
        }
        Clustering {
            graph: named_graph.name.clone(),
            clusterer: backend.name.clone(),
            seconds: mean_seconds,
            kept_weight: scores.quality.kept_weight,
            normalised_cut: scores.quality.normalised_cut,
            size_spread: scores.quality.size_spread,
            largest_cluster: scores.quality.largest_cluster,
            connected_share: scores.quality.connected_share,
            smooth_error: error(SignalKind::Smooth).unwrap_or(f64::NAN),
            piecewise_error: error(SignalKind::PiecewiseSmooth).unwrap_or(f64::NAN),
            vertices: named_graph.file.graph.vertex_count(),
            clusters: scores.clusters,
            levels: trial.levels,
            largest_share: Some(scores.largest_share),
            eigenvalue_error: scores.eigenvalue_error.clone().ok().flatten(),
            signal_error: error(SignalKind::Given),
            basis: Some(self.bases[0].to_string()),
            repeats: Some(self.repeats),
        }
    }

    /// A map of each clusterer's coarsest clusters.
    fn scene(&self, named_graph: &NamedGraph, trials: &[Trial]) -> Result<Scene> {
        let columns = self.backends.iter().zip(trials).map(|(backend, trial)| {
            let count = trial.coarsest.count();
            let labels = trial.coarsest.labels().iter().map(|&label| f64::from(label));
            (format!("{}, {}: {count} clusters", named_graph.name, backend.name), labels.collect())
        });
        Ok(Scene { drawing: named_graph.drawing()?, columns: columns.collect() })
    }
}
