//! The complexity study: the timings of the paper's section 8.2, and the operation counts of its
//! section 6.1.
//!
//! 1. Each graph is generated, and the building of its chains and bases is timed.
//! 2. The transforms of a large graph are timed at once. Those of a small graph are put aside.
//! 3. At the end, all small transforms are timed together with interleaved samples, so that drift
//!    in the machine's speed cannot bias the exponents. The fixed cost of a call is measured with
//!    them.
//! 4. A power law is fitted to the times of each operation.

mod bench;
mod control;
mod fits;
mod overhead;
mod plan;
mod spoc;

use std::sync::Arc;

use anyhow::{Context, Result};
use fgt_transform::{Basis, BasisKind, Chain};

use self::bench::{Bench, time_interleaved};
pub(crate) use self::plan::Plan;
use super::NamedGraph;
use super::timing::{self, Effort, Time};
use crate::system::{console, machine};
use crate::tables::rows::{Cache, Count, Timing};
use crate::tables::{Tables, grouped};

/// The transforms of signals with up to this many values are put aside, and timed together at the
/// end. Larger ones would not all fit in memory.
const MAX_WAITING_VALUES: usize = 250_000;
/// From this size on, one graph can take minutes.
const SLOW_VERTICES: usize = 1_000_000;

#[derive(Default)]
struct Results {
    timings: Vec<Timing>,
    counts: Vec<Count>,
    /// The small transforms, which are yet to be timed.
    waiting: Vec<Bench>,
}

/// A basis, with the times that it took to build its chain and to build the basis.
struct SetUp {
    case: Timing,
    basis: Arc<dyn Basis>,
    times: [(&'static str, Time); 2],
}

impl Plan {
    pub(crate) fn run(&self) -> Result<Tables> {
        let schedule = self.schedule()?;
        let minnesota = NamedGraph::minnesota()?;
        let progress = console::progress("complexity", schedule.len() + 2 + self.graphs.len());
        let effort = Effort { least: 7, most: if self.quick { 15 } else { 61 }, seconds: 15.0 };
        let mut all = Results::default();
        let mut record = |name: &str, real_graph, set_up: &dyn Fn() -> Result<Vec<SetUp>>| {
            progress.set_message(name.to_owned());
            let (measured, peak_bytes) = machine::with_peak_memory(|| {
                self.measure(set_up()?, Effort { seconds: 3.0, ..effort })
            });
            let mut results = measured.with_context(|| name.to_owned())?;
            let waiting = results.waiting.iter_mut().map(|bench| &mut bench.case);
            for case in results.timings.iter_mut().chain(waiting) {
                case.peak_bytes = peak_bytes;
                case.real_graph = real_graph;
            }
            all.timings.extend(results.timings);
            all.counts.extend(results.counts);
            all.waiting.extend(results.waiting);
            progress.inc(1);
            anyhow::Ok(())
        };
        for (family, size, bases) in &schedule {
            let name = format!("{}, N = {size}", family.name);
            // The bar is hidden when stderr is not a terminal, so slow sizes are announced in
            // words.
            if progress.is_hidden() && *size >= SLOW_VERTICES {
                console::say("progress", &name);
            }
            record(&name, false, &|| {
                let mut named_graph = family.generate(*size, self.seed)?;
                named_graph.file.coordinates = None;
                self.set_up(&named_graph, bases)
            })?;
        }
        let suits = |basis: &BasisKind| {
            !basis.is_dense() || minnesota.file.graph.vertex_count() <= self.cubic_limit()
        };
        let bases: Vec<_> = self.bases.iter().copied().filter(suits).collect();
        record(&minnesota.name, true, &|| self.set_up(&minnesota, &bases))?;
        for named_graph in &self.graphs {
            record(&named_graph.name, true, &|| self.set_up(named_graph, &self.bases))?;
        }
        progress.set_message("the transforms");
        let cases = all.timings.iter().chain(all.waiting.iter().map(|bench| &bench.case));
        let smallest = overhead::benches(cases, self.seed)?;
        all.waiting.extend(smallest);
        all.timings.extend(time_interleaved(&mut all.waiting, effort)?);
        overhead::attach(&mut all.timings);
        tabulate(&all.timings, &all.counts)
    }

    fn set_up(&self, named_graph: &NamedGraph, bases: &[BasisKind]) -> Result<Vec<SetUp>> {
        let graph = &named_graph.file.graph;
        let effort = Effort { least: 1, most: 9, seconds: if self.quick { 0.05 } else { 1.5 } };
        let mut set_ups = Vec::new();
        for backend in &self.backends {
            let clusterer = backend.on(&named_graph.file.ids)?;
            let (chain, chain_time) = timing::set_up(effort, || {
                Ok(Chain::build(graph, &*clusterer, &self.coarsening, self.seed)?)
            })?;
            for kind in bases {
                let (basis, basis_time) = timing::set_up(effort, || Ok(kind.build(&chain)?))?;
                let case = Timing {
                    family: named_graph.name.clone(),
                    clusterer: backend.name.clone(),
                    basis: kind.to_string(),
                    vertices: graph.vertex_count(),
                    edges: graph.edge_count(),
                    levels: chain.finest() + 1,
                    ..Timing::default()
                };
                set_ups.push(SetUp {
                    case,
                    basis,
                    times: [("chain", chain_time), ("basis", basis_time)],
                });
            }
        }
        Ok(set_ups)
    }

    /// Counts the operations of all transforms, and times the large ones. The graph and its chains
    /// are not needed here, so a generated graph has been freed by then.
    fn measure(&self, set_ups: Vec<SetUp>, effort: Effort) -> Result<Results> {
        let mut results = Results::default();
        for SetUp { case, basis, times } in set_ups {
            let spoc = spoc::total(&*basis)?;
            for setting in self.settings() {
                let mut bench = Bench::new(&case, basis.clone(), setting, self.seed)?;
                results.timings.extend(times.map(|(operation, time)| bench.row(operation, time)));
                results.counts.extend(bench.counts(spoc));
                if case.vertices <= self.control_limit() {
                    let time = control::time(&*basis, setting.channels, self.seed)?;
                    results.timings.push(bench.row(control::OPERATION, time));
                }
                if case.vertices * setting.channels <= MAX_WAITING_VALUES {
                    results.waiting.push(bench);
                } else {
                    results
                        .timings
                        .extend(time_interleaved(std::slice::from_mut(&mut bench), effort)?);
                }
            }
        }
        Ok(results)
    }
}

fn tabulate(timings: &[Timing], counts: &[Count]) -> Result<Tables> {
    let mut ordered = Vec::new();
    for (_, mut rows) in grouped(timings, |row| &row.family) {
        rows.sort_by_key(|row| row.vertices);
        ordered.extend(rows.into_iter().cloned());
    }
    let caches: Vec<_> =
        machine::caches().into_iter().map(|(level, bytes)| Cache { level, bytes }).collect();
    let last_cache = caches.iter().map(|cache| cache.bytes).max();

    let mut tables = Tables::default();
    tables.put(&fits::of_all(&ordered, counts, last_cache))?;
    tables.put(&ordered)?;
    tables.put(counts)?;
    tables.put(&caches)?;
    Ok(tables)
}
