//! Compares clustering back ends: their chains' quality, and their time against N.

use anyhow::{Context, Result};
use fgt_transform::chain::Quality;
use fgt_transform::internal::Scorer;
use fgt_transform::{Chain, Coarsening};

use super::timing::{self, Effort, Time};
use super::{MAX_MAPPED_VERTICES, NamedFamily, Subject, fit, geometric_sizes};
use crate::backend::Backend;
use crate::system::{console, machine};
use crate::tables::rows::{Approximation, Clustering, Fit, Scaling};
use crate::tables::{Scene, Tables, grouped};

const BUILT_IN: [&str; 8] = [
    "matching",
    "pairs",
    "metis",
    "kmedoids",
    "spectral",
    "random",
    "matching:balance=4",
    "kmedoids:balance=4",
];
const FAMILIES: [&str; 6] = ["geometric", "grid", "blocks", "preferential", "uniform", "hubs"];

pub(crate) struct Plan {
    backends: Vec<Backend>,
    /// Beside Minnesota and the families.
    pub(crate) graphs: Vec<Subject>,
    /// A user's channels, with the name of their graph: one of `graphs`, or else Minnesota.
    pub(crate) signal: Option<(String, Vec<Vec<f64>>)>,
    /// The sizes for time against N; empty for those that suit each back end.
    pub(crate) vertices: Vec<usize>,
    pub(crate) coarsening: Coarsening,
    quick: bool,
    seed: u64,
}

#[derive(Default)]
struct Results {
    scores: Vec<Clustering>,
    curves: Vec<Approximation>,
    tables: Tables,
}

impl Plan {
    /// With no back ends, it compares the built-in ones.
    pub(crate) fn new(backends: Vec<Backend>, quick: bool, seed: u64) -> Result<Self> {
        let backends = if backends.is_empty() {
            BUILT_IN.iter().map(|name| name.parse()).collect::<Result<_>>()?
        } else {
            backends
        };
        Ok(Self {
            backends,
            graphs: Vec::new(),
            signal: None,
            vertices: Vec::new(),
            coarsening: Coarsening::default(),
            quick,
            seed,
        })
    }

    fn sizes(&self, backend: &Backend) -> Vec<usize> {
        let largest = match backend.name.split(':').next() {
            _ if !self.vertices.is_empty() => return self.vertices.clone(),
            _ if self.quick => return vec![500, 1000, 2000, 4000],
            Some("matching" | "pairs" | "metis" | "random") => 250_000,
            Some("kmedoids") => 100_000,
            _ => 30_000,
        };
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
        let minnesota = Subject::minnesota()?;
        let generated = FAMILIES.into_iter().map(generate).collect::<Result<Vec<_>>>()?;

        let given = self
            .graphs
            .iter()
            .enumerate()
            .map(|(index, subject)| (subject, Some(format!("clusters-{}", index + 1))));
        let subjects: Vec<_> = [(&minnesota, Some("clusters".into()))]
            .into_iter()
            .chain(generated.iter().map(|subject| (subject, None)))
            .chain(given)
            .collect();
        let progress = console::progress("clustering", subjects.len() + timed.len());
        // A user's file may have the name of a built-in graph, and comes after it.
        let signal = self.signal.as_ref().and_then(|(name, channels)| {
            let place = subjects.iter().rposition(|(subject, _)| subject.name == *name)?;
            Some((place, channels))
        });
        let mut results = Results::default();
        for (place, (subject, scene)) in subjects.into_iter().enumerate() {
            progress.set_message(subject.name.clone());
            let scene = scene.filter(|_| subject.file.graph.vertex_count() <= MAX_MAPPED_VERTICES);
            let channels = match signal {
                Some((owner, channels)) if owner == place => channels.clone(),
                _ => Vec::new(),
            };
            self.compare(subject, channels, scene, &mut results)?;
            progress.inc(1);
        }
        let mut scaling = Vec::new();
        for (backend, vertices) in timed {
            progress.set_message(format!("{}, N = {vertices}", backend.name));
            let subject = geometric.generate(vertices, self.seed)?;
            let (built, peak_bytes) = machine::with_peak_memory(|| self.build(&subject, backend));
            let (_, time, quality) = built?;
            scaling.push(Scaling {
                clusterer: backend.name.clone(),
                vertices,
                seconds: time.median,
                kept_weight: quality.kept_weight,
                peak_bytes,
            });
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
        tables.put(&results.curves)?;
        tables.put(&fits.collect::<Vec<_>>())?;
        tables.put(&scaling)?;
        Ok(tables)
    }

    fn build(&self, subject: &Subject, backend: &Backend) -> Result<(Chain, Time, Quality)> {
        let graph = &subject.file.graph;
        let clusterer = backend.on(&subject.file.ids)?;
        let effort = Effort { least: 1, most: 7, seconds: if self.quick { 0.02 } else { 1.0 } };
        let built = timing::building(effort, || {
            Ok(Chain::build(graph, &*clusterer, &self.coarsening, self.seed)?)
        });
        let (chain, time) =
            built.with_context(|| format!("{} on {}", backend.name, subject.name))?;
        let quality = Quality::measure(graph, &chain.clusters(chain.finest().saturating_sub(1)))?;
        Ok((chain, time, quality))
    }

    /// Scores every back end on `subject` and the user's `channels` on it, and stores a map of the coarsest
    /// clusters under the name `scene`.
    fn compare(
        &self,
        subject: &Subject,
        channels: Vec<Vec<f64>>,
        scene: Option<String>,
        results: &mut Results,
    ) -> Result<()> {
        let size = subject.file.graph.vertex_count();
        let scorer = Scorer::new(&subject.file.graph, channels, self.seed);
        let term_counts = geometric_sizes(size.div_ceil(500), size.div_ceil(2), 10);
        let mut columns = Vec::new();
        for backend in &self.backends {
            let (chain, time, quality) = self.build(subject, backend)?;
            let scores = scorer.score(&chain)?;
            for (kind, errors) in &scores.curves {
                let point = |terms: usize| Approximation {
                    graph: subject.name.clone(),
                    clusterer: backend.name.clone(),
                    signal: (*kind).into(),
                    terms,
                    relative_error: errors[terms] as f32,
                };
                results.curves.extend(term_counts.iter().copied().map(point));
            }
            let quoted_errors = scores.quoted_errors();
            let eigenvalue_error = scores.eigenvalue_error.unwrap_or_else(|cause| {
                console::warn(format!(
                    "{} on {}: no eigenvalue error, since {cause}",
                    backend.name, subject.name
                ));
                None
            });
            results.scores.push(Clustering {
                graph: subject.name.clone(),
                clusterer: backend.name.clone(),
                seconds: time.median,
                kept_weight: quality.kept_weight,
                normalised_cut: quality.normalised_cut,
                size_spread: quality.size_spread,
                largest_cluster: quality.largest_cluster,
                connected_share: quality.connected_share,
                smooth_error: quoted_errors[0],
                piecewise_error: quoted_errors[1],
                vertices: size,
                clusters: scores.clusters,
                levels: chain.finest() + 1,
                largest_share: Some(scores.largest_share),
                eigenvalue_error,
                signal_error: quoted_errors.get(2).copied(),
            });
            let labels = chain.clusters(0).labels().iter().map(|&label| f64::from(label)).collect();
            columns.push((
                format!("{}, {}: {} clusters", subject.name, backend.name, chain.size(0)),
                labels,
            ));
        }
        if let Some(name) = scene {
            results.tables.put_scene(&name, &Scene { drawing: subject.drawing()?, columns })?;
        }
        Ok(())
    }
}
