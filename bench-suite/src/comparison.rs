use std::path::Path;

use fgt_frontend::ChainOptions;
use fgt_frontend::score::{DEFAULT_SCORED_SHARE, Rules};
use fgt_plot::{Format, Style};
use fgt_transform::Clusterer;

use crate::backend::Backend;
use crate::report::{Record, Report, Study};
use crate::studies::clustering::Plan;
use crate::system::console::Terminal;

/// The study of `fgt clustering`, for any [`Clusterer`]s.
#[derive(Default)]
pub struct Comparison {
    backends: Vec<Backend>,
    quick: bool,
    seed: u64,
}

impl Comparison {
    /// Adds a clusterer, which tables and figures call `name`. The others are compared with the
    /// first. It gets plain sums as coarse weights, and its chains are completed.
    #[must_use]
    pub fn clusterer(mut self, name: &str, clusterer: impl Clusterer + 'static) -> Self {
        self.backends.push(Backend::custom(name, clusterer));
        self
    }

    /// Uses small graphs, so that the study takes seconds.
    #[must_use]
    pub fn quick(self) -> Self {
        Self { quick: true, ..self }
    }

    /// Sets the seed of the graphs, chains and signals. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Runs the study, writes its tables and figures into `folder`, and returns its summary as
    /// text. If no clusterer was added, it compares the built-in ones.
    ///
    /// # Errors
    /// Returns an error if a clusterer fails, if there is not enough memory, or if `folder` cannot
    /// be written. What was finished before a clusterer failed is still written.
    pub fn write(self, folder: &Path) -> Result<String, Box<dyn std::error::Error + Send + Sync>> {
        let levels = ChainOptions { complete: true, ..ChainOptions::default() };
        let rules = Rules::new(&levels, DEFAULT_SCORED_SHARE, self.seed, &Terminal)?;
        let tables = Plan::new(self.backends, rules, self.quick)?.run()?;
        let report = Report::new(Record::new(Study::Clustering, self.seed), tables)?;
        report.write(folder, Format::ALL, &Style::default())?;
        Ok(report.text(folder, Format::ALL))
    }
}
