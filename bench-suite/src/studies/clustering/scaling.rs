//! Times each clusterer's chain on geometric graphs of growing size.

use anyhow::Result;
use fgt_transform::chain::Quality;
use fgt_transform::chain::internal::registered;

use super::Plan;
use crate::backend::Backend;
use crate::studies::NamedFamily;
use crate::studies::failures::Failures;
use crate::studies::fit::chain_fit;
use crate::system::{console, machine};
use crate::tables::Tables;
use crate::tables::rows::{Fit, Scaling};

pub(super) const FAMILY: &str = "geometric";
/// The most vertices at which a clusterer of the user's is timed by default.
const LARGEST_OUTSIDE_SIZE: usize = 30_000;

impl Plan {
    /// The numbers of vertices at which `backend` is timed.
    pub(super) fn timed_sizes(&self, backend: &Backend) -> Vec<usize> {
        if !self.vertices.is_empty() || !self.has_built_in {
            return self.vertices.clone();
        }
        if self.quick {
            return vec![500, 1000, 2000, 4000];
        }
        let entry = registered(&backend.spec);
        let largest = entry.map_or(LARGEST_OUTSIDE_SIZE, |entry| entry.largest_study_size);
        let sizes = [1000, 3000, 10_000, 30_000, 100_000, 250_000];
        sizes.into_iter().filter(|&size| size <= largest).collect()
    }

    /// Adds the times and their fits to `tables`.
    pub(super) fn time_all(&self, failures: &mut Failures, tables: &mut Tables) -> Result<()> {
        let family: NamedFamily = FAMILY.parse()?;
        let progress = console::progress("timing", self.backends.len());
        let (mut scaling, mut fits) = (Vec::new(), Vec::new());
        for backend in &self.backends {
            let mut times = Vec::new();
            for vertices in self.timed_sizes(backend) {
                let label = format!("{FAMILY}, N = {vertices}");
                if failures.is_interrupted(&label) {
                    break;
                }
                progress.set_message(format!("{}, N = {vertices}", backend.name));
                match self.time(backend, &family, vertices) {
                    Ok(row) => {
                        times.push((vertices, row.seconds, row.overhead));
                        scaling.push(row);
                    }
                    Err(cause) => failures.add(&label, &backend.name, cause),
                }
            }
            fits.extend(chain_fit(backend, &times).map(|fit| Fit {
                family: FAMILY.into(),
                clusterer: backend.name.clone(),
                operation: "chain".into(),
                ..fit
            }));
            progress.inc(1);
        }
        tables.put(&fits)?;
        tables.put(&scaling)
    }

    fn time(&self, backend: &Backend, family: &NamedFamily, vertices: usize) -> Result<Scaling> {
        let file = family.generate(vertices, self.rules.seed)?.file;
        let entrant = backend.entrant(&file.ids)?;
        let seconds = if self.quick { 0.02 } else { 1.0 };
        let (timed, peak_bytes) = machine::with_peak_memory(|| {
            entrant.time(&file.graph, &self.timed_levels, self.rules.seed, seconds)
        });
        let (chain, times) = timed?;
        let first_level = chain.clusters(chain.finest().saturating_sub(1));
        Ok(Scaling {
            clusterer: backend.name.clone(),
            vertices: file.graph.vertex_count(),
            seconds: times.median(),
            kept_weight: Quality::measure(&file.graph, &first_level)?.kept_weight,
            peak_bytes: peak_bytes.filter(|_| !entrant.is_program()),
            overhead: times.overhead,
        })
    }
}
