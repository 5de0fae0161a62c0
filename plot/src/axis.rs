//! What a chart's axis measures, and in which steps.

use crate::ticks::{self, Ticks};

/// Beyond this, the length of a linear axis with its margins could overflow.
const MAX_LINEAR: f64 = 1e307;

/// An axis with its label. Its range follows the data.
#[derive(Debug, Clone)]
pub struct Axis {
    pub(crate) label: String,
    is_log: bool,
    is_whole: bool,
    /// The names of the places 0, 1, 2 and so on; empty for an axis of numbers.
    pub(crate) categories: Vec<String>,
}

impl Axis {
    /// Equal steps for equal differences. Values beyond ±10³⁰⁷ are left out, as infinite ones are.
    pub fn linear(label: &str) -> Self {
        Self { label: label.into(), is_log: false, is_whole: false, categories: Vec::new() }
    }

    /// A linear axis with ticks at whole numbers only.
    pub fn whole(label: &str) -> Self {
        Self { is_whole: true, ..Self::linear(label) }
    }

    /// Equal steps for equal ratios. Values that are not positive are left out.
    pub fn log(label: &str) -> Self {
        Self { is_log: true, ..Self::linear(label) }
    }

    /// Named places at 0, 1, 2 and so on, each with half a step of room on either side.
    pub fn categories(label: &str, names: &[&str]) -> Self {
        Self { categories: names.iter().map(|&name| name.into()).collect(), ..Self::linear(label) }
    }

    /// Chooses a range that covers `values`, with about `most` labels. The values must already have
    /// been through [`Axis::plotted`].
    pub(crate) fn ticks(&self, values: impl Iterator<Item = f64>, most: usize) -> Ticks {
        if !self.categories.is_empty() {
            return Ticks {
                low: -0.5,
                high: self.categories.len() as f64 - 0.5,
                labelled: (0..).map(f64::from).zip(self.categories.iter().cloned()).collect(),
                minor: Vec::new(),
            };
        }
        let mut ticks = ticks::covering(values, self.is_log, most);
        if self.is_whole {
            ticks.labelled.retain(|(value, _)| (value - value.round()).abs() < 1e-9);
            for (value, label) in &mut ticks.labelled {
                *label = (value.round() as i64).to_string();
            }
        }
        ticks
    }

    /// The *plotted coordinate* of `value`: its log10 on a logarithmic axis, and otherwise the
    /// value itself. It is not finite for a value that is left out.
    pub(crate) fn plotted(&self, value: f64) -> f64 {
        if self.is_log {
            value.log10()
        } else if value.abs() <= MAX_LINEAR {
            value
        } else {
            f64::NAN
        }
    }
}
