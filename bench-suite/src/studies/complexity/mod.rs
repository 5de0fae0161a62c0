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
mod plan;
mod spoc;

use std::sync::Arc;

use anyhow::{Context, Result};
use fgt_transform::{Basis, BasisKind};

use self::bench::{Bench, time_interleaved};
pub(crate) use self::plan::Plan;
use super::failures::Failures;
use super::timing::{self, Effort, Time};
use super::{NamedFamily, NamedGraph};
use crate::backend::Backend;
use crate::system::{console, interrupt, machine};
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
    /// The chains of outside programs, whose memory is not this process's.
    of_programs: Vec<Timing>,
}

impl Results {
    /// Adds the results of one graph.
    fn add(&mut self, mut results: Self, peak_bytes: Option<u64>, real_graph: bool) {
        let waiting = results.waiting.iter_mut().map(|bench| &mut bench.case);
        for case in results.timings.iter_mut().chain(waiting) {
            case.peak_bytes = peak_bytes;
            case.real_graph = real_graph;
        }
        self.timings
            .extend(results.of_programs.into_iter().map(|row| Timing { real_graph, ..row }));
        self.timings.extend(results.timings);
        self.counts.extend(results.counts);
        self.waiting.extend(results.waiting);
    }
}

/// A basis, with the times that it took to build its chain and to build the basis.
struct SetUp {
    case: Timing,
    basis: Arc<dyn Basis>,
    times: [(&'static str, Time); 2],
    /// Whether an outside program built the chain, and if they are known, the seconds of its starts.
    is_program: bool,
    starts: Option<f64>,
}

impl Plan {
    pub(crate) fn run(&self) -> Result<Tables> {
        let schedule = self.schedule()?;
        interrupt::study(|| self.run_on(&schedule))
    }

    fn run_on(&self, schedule: &[(NamedFamily, usize, Vec<BasisKind>)]) -> Result<Tables> {
        let minnesota = NamedGraph::minnesota()?;
        let suits = |basis: &BasisKind| {
            !basis.is_dense() || minnesota.file.graph.vertex_count() <= self.cubic_limit()
        };
        let built_in = (&minnesota, self.bases.iter().copied().filter(suits).collect());
        let given = self.graphs.iter().map(|named_graph| (named_graph, self.bases.clone()));
        let real_graphs: Vec<_> =
            self.has_built_in.then_some(built_in).into_iter().chain(given).collect();

        let progress = console::progress("complexity", schedule.len() + real_graphs.len() + 1);
        let effort = Effort { least: 7, most: if self.quick { 15 } else { 61 }, seconds: 15.0 };
        let (mut all, mut failures) = (Results::default(), Failures::default());
        let mut record =
            |name: &str, real_graph, set_up: &dyn Fn(&mut Failures) -> Result<Vec<SetUp>>| {
                if failures.is_interrupted(name) {
                    return Ok(());
                }
                progress.set_message(name.to_owned());
                let (measured, peak_bytes) = machine::with_peak_memory(|| {
                    self.measure(set_up(&mut failures)?, Effort { seconds: 3.0, ..effort })
                });
                all.add(measured.with_context(|| name.to_owned())?, peak_bytes, real_graph);
                progress.inc(1);
                anyhow::Ok(())
            };
        for (family, size, bases) in schedule {
            let name = format!("{}, N = {size}", family.name);
            record(&name, false, &|failures| {
                // The bar is hidden when stderr is not a terminal, so slow sizes are announced in
                // words.
                if progress.is_hidden() && *size >= SLOW_VERTICES {
                    console::say("progress", &name);
                }
                let mut named_graph = family.generate(*size, self.seed)?;
                named_graph.file.coordinates = None;
                self.set_up(&named_graph, &name, bases, failures)
            })?;
        }
        for (named_graph, bases) in &real_graphs {
            let name = &named_graph.name;
            record(name, true, &|failures| self.set_up(named_graph, name, bases, failures))?;
        }
        progress.set_message("the transforms");
        let cases = all.timings.iter().chain(all.waiting.iter().map(|bench| &bench.case));
        let smallest = bench::benches(cases, self.seed)?;
        all.waiting.extend(smallest);
        let seconds = if interrupt::requested() { 0.0 } else { effort.seconds };
        all.timings.extend(time_interleaved(&mut all.waiting, Effort { seconds, ..effort })?);
        bench::attach(&mut all.timings);
        let mut tables = tabulate(&all.timings, &all.counts, &self.backends)?;
        failures.record(!all.timings.is_empty(), &mut tables)?;
        Ok(tables)
    }

    /// Builds and times each chain and basis. `label` names the graph in `failures`.
    fn set_up(
        &self,
        named_graph: &NamedGraph,
        label: &str,
        bases: &[BasisKind],
        failures: &mut Failures,
    ) -> Result<Vec<SetUp>> {
        let graph = &named_graph.file.graph;
        let effort = Effort { least: 1, most: 9, seconds: if self.quick { 0.05 } else { 1.5 } };
        let mut set_ups = Vec::new();
        for backend in &self.backends {
            if failures.is_interrupted(label) {
                break;
            }
            let entrant = backend.entrant(&named_graph.file.ids)?;
            let timed = entrant.time(graph, &self.coarsening, self.seed, effort.seconds);
            let Ok((chain, times)) = timed.map_err(|own| failures.add(label, &backend.name, own))
            else {
                continue;
            };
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
                    times: [("chain", Time::of(&times.samples)), ("basis", basis_time)],
                    is_program: entrant.is_program(),
                    starts: times.overhead,
                });
            }
        }
        Ok(set_ups)
    }

    /// Counts the operations of all transforms, and times the large ones. The graph and its chains
    /// are not needed here, so a generated graph has been freed by then.
    fn measure(&self, set_ups: Vec<SetUp>, effort: Effort) -> Result<Results> {
        let mut results = Results::default();
        for SetUp { case, basis, times, is_program, starts } in set_ups {
            let spoc = spoc::total(&*basis)?;
            for setting in self.settings() {
                let bench = Bench::new(&case, basis.clone(), setting, self.seed)?;
                let [chain, basis_row] = times.map(|(operation, time)| bench.row(operation, time));
                if is_program {
                    results.of_programs.push(Timing { overhead: starts, ..chain });
                } else {
                    results.timings.push(chain);
                }
                results.timings.push(basis_row);
                results.counts.extend(bench.counts(spoc));
                if case.vertices <= self.control_limit() {
                    let time = control::time(&*basis, setting.channels, self.seed)?;
                    results.timings.push(bench.row(control::OPERATION, time));
                }
                if case.vertices * setting.channels <= MAX_WAITING_VALUES {
                    results.waiting.push(bench);
                } else {
                    results.timings.extend(time_interleaved(&mut [bench], effort)?);
                }
            }
        }
        Ok(results)
    }
}

fn tabulate(timings: &[Timing], counts: &[Count], backends: &[Backend]) -> Result<Tables> {
    let mut ordered = Vec::new();
    for (_, mut rows) in grouped(timings, |row| &row.family) {
        rows.sort_by_key(|row| row.vertices);
        ordered.extend(rows.into_iter().cloned());
    }
    let caches: Vec<_> =
        machine::caches().into_iter().map(|(level, bytes)| Cache { level, bytes }).collect();
    let last_cache = caches.iter().map(|cache| cache.bytes).max();

    let mut tables = Tables::default();
    tables.put(&fits::of_all(&ordered, counts, backends, last_cache))?;
    tables.put(&ordered)?;
    tables.put(counts)?;
    tables.put(&caches)?;
    Ok(tables)
}
