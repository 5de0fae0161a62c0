//! The tables of means with 95% intervals: the classifiers' accuracies and the clusterers' scores.

use fgt_frontend::score::{Estimate, verdict};

use super::grouped;
use super::rows::{Accuracy, Comparison, Interval};

/// A row for each model. The first model is compared with each of the others, split by split: its
/// lead is its accuracy minus theirs.
pub(crate) fn intervals(accuracies: &[Accuracy]) -> Vec<Interval> {
    let models = grouped(accuracies, |row| &row.model);
    let interval = |(index, (model, runs)): (usize, &(&String, Vec<&Accuracy>))| {
        let accuracies: Vec<f64> = runs.iter().map(|run| run.accuracy).collect();
        let Estimate { mean, low, high } = Estimate::of(&accuracies);
        let (_, first_runs) = &models[0];
        let lead_on = |run: &&Accuracy| {
            let first = first_runs.iter().find(|first| first.repeat == run.repeat)?;
            Some(first.accuracy - run.accuracy)
        };
        let leads: Vec<f64> =
            if index == 0 { Vec::new() } else { runs.iter().filter_map(lead_on).collect() };
        let Estimate { mean: mean_lead, low: lead_low, high: lead_high } = Estimate::of(&leads);
        let lead = (!leads.is_empty()).then_some(mean_lead);
        let (dataset, model, splits) = (runs[0].dataset.clone(), model.to_string(), runs.len());
        Interval { dataset, model, splits, mean, low, high, lead, lead_low, lead_high }
    };
    models.iter().enumerate().map(interval).collect()
}

impl Comparison {
    pub(crate) fn of(row: &verdict::Row) -> Self {
        Self {
            graph: row.graph.clone(),
            basis: row.basis.clone(),
            clusterer: row.clusterer.clone(),
            score: row.score.clone(),
            mean: row.value.mean,
            low: row.value.low,
            high: row.value.high,
            difference: row.difference.map(|difference| difference.mean),
            difference_low: row.difference.and_then(|difference| difference.low),
            difference_high: row.difference.and_then(|difference| difference.high),
            clear: Some(row.is_clear),
        }
    }

    /// The inverse of [`Comparison::of`].
    pub(crate) fn to_row(&self, repeats: usize) -> verdict::Row {
        let Self { graph, basis, clusterer, score, mean, low, high, .. } = self.clone();
        let value = Estimate { mean, low, high };
        let (low, high) = (self.difference_low, self.difference_high);
        let difference = self.difference.map(|mean| Estimate { mean, low, high });
        let is_clear = self.clear == Some(true);
        verdict::Row { graph, basis, clusterer, score, value, difference, repeats, is_clear }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lead_is_paired_by_split() {
        let run = |(model, repeat, accuracy): (&str, usize, f64)| Accuracy {
            model: model.into(),
            repeat,
            accuracy,
            ..Accuracy::default()
        };
        let rows =
            intervals(&[("a", 1, 60.0), ("a", 2, 90.0), ("b", 2, 87.0), ("b", 1, 59.0)].map(run));
        assert_eq!((rows[0].mean, rows[0].lead, rows[1].lead), (75.0, None, Some(2.0)));
        assert!((rows[0].high.unwrap() - 75.0 - 15.0 * 12.7062).abs() < 1e-3);
        assert!((rows[1].lead_low.unwrap() - 2.0 + 12.7062).abs() < 1e-4);
    }
}
