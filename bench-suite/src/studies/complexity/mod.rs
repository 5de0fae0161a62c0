//! The timing study of section 8.2.

mod bench;

use anyhow::{Context, Result};
use fgt_transform::{BasisKind, Chain, Coarsening};

use self::bench::{Bench, time_in_turn};
use super::timing::{self, Effort};
use super::{NamedFamily, Subject, fit, geometric_sizes};
use crate::backend::Backend;
use crate::system::{console, machine};
use crate::tables::rows::{Cache, Fit, Timing};
use crate::tables::{Tables, grouped};

const WHOLE_MATRIX: &str = "uniform:keep=all";

/// The transforms of all sizes up to this are timed together at the end, a sample of each in turn,
/// so that drift in the machine's speed cannot tilt the fit. Larger ones would not all fit in memory.
const MAX_WAITING_VERTICES: usize = 250_000;

type Prepared = (Vec<Timing>, Vec<Bench>);

pub(crate) struct Plan {
    /// Empty for the paper's sizes.
    pub(crate) vertices: Vec<usize>,
    /// Empty for the paper's family.
    pub(crate) families: Vec<NamedFamily>,
    pub(crate) graphs: Vec<Subject>,
    pub(crate) backends: Vec<Backend>,
    pub(crate) bases: Vec<BasisKind>,
    pub(crate) coarsening: Coarsening,
    pub(crate) quick: bool,
    pub(crate) seed: u64,
}

impl Plan {
    /// The largest graph on which quadratic work is done unasked: the whole matrix and the control.
    fn quadratic_limit(&self) -> usize {
        if self.quick { 1600 } else { 4000 }
    }

    /// The same for cubic work; the full study's takes Minnesota in.
    fn cubic_limit(&self) -> usize {
        if self.quick { 1000 } else { 2700 }
    }

    fn sizes(&self, basis: BasisKind) -> Vec<usize> {
        match (self.vertices.is_empty(), basis.is_dense(), self.quick) {
            (false, ..) => self.vertices.clone(),
            (_, true, true) => geometric_sizes(250, self.cubic_limit(), 4),
            (_, true, false) => geometric_sizes(500, 2500, 7),
            (_, false, true) => geometric_sizes(500, 8000, 6),
            (_, false, false) => geometric_sizes(500, 30_000, 16),
        }
    }

    /// Each random graph with its bases, all checked for memory before any is drawn.
    fn schedule(&self) -> Result<Vec<(NamedFamily, usize, Vec<BasisKind>)>> {
        let families = match &self.families[..] {
            [] => vec![
                ("uniform".parse()?, usize::MAX),
                (WHOLE_MATRIX.parse()?, self.quadratic_limit()),
            ],
            given => given
                .iter()
                .map(|family| (family.clone(), usize::MAX))
                .collect::<Vec<(NamedFamily, _)>>(),
        };
        let sizes: std::collections::BTreeSet<usize> =
            self.bases.iter().flat_map(|&basis| self.sizes(basis)).collect();
        let mut schedule = Vec::new();
        for (family, limit) in families {
            for &size in sizes.range(..=limit) {
                let bases: Vec<_> = self
                    .bases
                    .iter()
                    .copied()
                    .filter(|&basis| self.sizes(basis).contains(&size))
                    .collect();
                family.family.ensure_fits(size).with_context(|| family.name.clone())?;
                self.coarsening.resolve(size)?;
                bases.iter().try_for_each(|basis| basis.ensure_fits(size, 1))?;
                schedule.push((family.clone(), size, bases));
            }
        }
        for subject in &self.graphs {
            self.bases
                .iter()
                .try_for_each(|basis| basis.ensure_fits(subject.file.graph.vertex_count(), 1))
                .with_context(|| subject.name.clone())?;
        }
        Ok(schedule)
    }

    pub(crate) fn run(&self) -> Result<Tables> {
        let (schedule, minnesota) = (self.schedule()?, Subject::minnesota()?);
        let progress = console::progress("complexity", schedule.len() + 2 + self.graphs.len());
        let effort = Effort { least: 7, most: if self.quick { 9 } else { 61 }, seconds: 15.0 };
        let (mut timings, mut waiting) = (Vec::new(), Vec::new());
        let mut record = |name: &str, real_graph, prepare: &dyn Fn() -> Result<Prepared>| {
            progress.set_message(name.to_owned());
            let (measured, peak_bytes) = machine::with_peak_memory(|| {
                let (mut rows, benches) = prepare()?;
                let (mut large, small): (Vec<_>, Vec<_>) = benches
                    .into_iter()
                    .partition(|bench| bench.case.vertices > MAX_WAITING_VERTICES);
                rows.extend(time_in_turn(&mut large, Effort { seconds: 3.0, ..effort })?);
                anyhow::Ok((rows, small))
            });
            let (rows, mut small) = measured.with_context(|| name.to_owned())?;
            small.iter_mut().for_each(|bench| {
                (bench.case.peak_bytes, bench.case.real_graph) = (peak_bytes, real_graph)
            });
            timings.extend(rows.into_iter().map(|row| Timing { peak_bytes, real_graph, ..row }));
            waiting.extend(small);
            progress.inc(1);
            anyhow::Ok(())
        };
        for (family, size, bases) in &schedule {
            record(&format!("{}, N = {size}", family.name), false, &|| {
                self.prepare(&family.generate(*size, self.seed)?, bases)
            })?;
        }
        let suits = |basis: &BasisKind| {
            !basis.is_dense() || minnesota.file.graph.vertex_count() <= self.cubic_limit()
        };
        record(&minnesota.name, true, &|| {
            self.prepare(&minnesota, &self.bases.iter().copied().filter(suits).collect::<Vec<_>>())
        })?;
        for subject in &self.graphs {
            record(&subject.name, true, &|| self.prepare(subject, &self.bases))?;
        }
        progress.set_message("the transforms");
        timings.extend(time_in_turn(&mut waiting, effort)?);
        let mut ordered = Vec::new();
        for (_, mut rows) in grouped(&timings, |row| &row.family) {
            rows.sort_by_key(|row| row.vertices);
            ordered.extend(rows.into_iter().cloned());
        }
        let timings = ordered;

        let groups = grouped(timings.iter().filter(|row| !row.real_graph), |row| {
            [&row.family, &row.clusterer, &row.basis, &row.operation]
        });
        let fits = groups.into_iter().filter_map(|(key, rows)| {
            let [family, clusterer, basis, operation] = key.map(String::clone);
            Some(Fit {
                family,
                clusterer,
                basis,
                operation,
                ..fit::power_law(rows.iter().map(|row| (row.vertices, row.seconds)))?
            })
        });
        let mut tables = Tables::default();
        tables.put(&fits.collect::<Vec<_>>())?;
        tables.put(&timings)?;
        let caches = machine::caches().into_iter().map(|(level, bytes)| Cache { level, bytes });
        tables.put(&caches.collect::<Vec<_>>())?;
        Ok(tables)
    }

    /// Times the set-up and the control, and makes the transforms ready to be timed.
    fn prepare(&self, subject: &Subject, bases: &[BasisKind]) -> Result<Prepared> {
        let (graph, mut rows, mut benches) = (&subject.file.graph, Vec::new(), Vec::new());
        let effort = Effort { least: 1, most: 9, seconds: if self.quick { 0.05 } else { 1.5 } };
        for backend in &self.backends {
            let clusterer = backend.on(&subject.file.ids)?;
            let (chain, chain_time) = timing::building(effort, || {
                Ok(Chain::build(graph, &*clusterer, &self.coarsening, self.seed)?)
            })?;
            for kind in bases {
                let (basis, basis_time) = timing::building(effort, || Ok(kind.build(&chain)?))?;
                let case = Timing {
                    family: subject.name.clone(),
                    clusterer: backend.name.clone(),
                    basis: kind.to_string(),
                    vertices: graph.vertex_count(),
                    edges: graph.edge_count(),
                    levels: chain.finest() + 1,
                    ..Timing::default()
                };
                let bench = Bench::new(case, basis, self.seed)?;
                rows.extend([bench.row("chain", chain_time), bench.row("basis", basis_time)]);
                if graph.vertex_count() <= self.quadratic_limit() {
                    rows.push(bench.time_dense(Effort { least: 7, most: 21, seconds: 0.2 })?);
                }
                benches.push(bench);
            }
        }
        Ok((rows, benches))
    }
}
