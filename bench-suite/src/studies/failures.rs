//! What a study could not finish. A failure or an interruption loses nothing that was finished.

use anyhow::{Result, bail};

use crate::system::{console, interrupt};
use crate::tables::Tables;
use crate::tables::rows::Failure;

#[derive(Default)]
pub(super) struct Failures(Vec<Failure>);

impl Failures {
    /// Notes and reports that `clusterer` failed, unless an interruption made it fail.
    pub(super) fn add(&mut self, graph: &str, clusterer: &str, cause: impl std::fmt::Display) {
        if !self.is_interrupted(graph) {
            let cause = format!("{cause:#}");
            console::warn(format!("{clusterer} on {graph}: {cause}"));
            self.0.push(Failure { graph: graph.into(), clusterer: Some(clusterer.into()), cause });
        }
    }

    /// Whether the study must stop. If so, it notes the `graph` that it had reached.
    pub(super) fn is_interrupted(&mut self, graph: &str) -> bool {
        let is_requested = interrupt::requested();
        if is_requested && self.0.iter().all(|failure| failure.clusterer.is_some()) {
            let cause = "interrupted".into();
            self.0.push(Failure { graph: graph.into(), clusterer: None, cause });
        }
        is_requested
    }

    /// Adds the failures to `tables`. If there are no results to keep, the first one is an error.
    pub(super) fn record(self, has_results: bool, tables: &mut Tables) -> Result<()> {
        if let Some(first) = self.0.first().filter(|_| !has_results) {
            bail!("nothing was measured: {}", first.describe());
        }
        tables.put(&self.0)
    }
}
