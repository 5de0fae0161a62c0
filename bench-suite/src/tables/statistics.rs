//! Means, with their spread and their 95% intervals.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use super::grouped;
use super::rows::{Accuracy, Interval};

/// The mean and the sample standard deviation, which is 0 for a single value.
pub(crate) fn mean_and_deviation(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let values: Vec<f64> = values.collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let freedom = values.len().max(2) - 1;
    (mean, (squares / freedom as f64).sqrt())
}

/// The mean, and the ends of its interval if there are at least two values.
fn mean_and_interval(values: &[f64]) -> (f64, [Option<f64>; 2]) {
    let (mean, deviation) = mean_and_deviation(values.iter().copied());
    let count = values.len();
    let half_width = (count > 1).then(|| student_95(count - 1) * deviation / (count as f64).sqrt());
    (mean, [-1.0, 1.0].map(|side| half_width.map(|width| mean + side * width)))
}

/// A row for each model. The first is the one whose lead on the others is taken, split by split.
pub(crate) fn intervals(accuracies: &[Accuracy]) -> Vec<Interval> {
    let models = grouped(accuracies, |row| &row.model);
    let interval = |(index, (model, runs)): (usize, &(&String, Vec<&Accuracy>))| {
        let accuracies: Vec<f64> = runs.iter().map(|run| run.accuracy).collect();
        let (mean, [low, high]) = mean_and_interval(&accuracies);
        let (_, first_runs) = &models[0];
        let lead_on = |run: &&Accuracy| {
            let first = first_runs.iter().find(|first| first.repeat == run.repeat)?;
            Some(first.accuracy - run.accuracy)
        };
        let leads: Vec<f64> =
            if index == 0 { Vec::new() } else { runs.iter().filter_map(lead_on).collect() };
        let (mean_lead, [lead_low, lead_high]) = mean_and_interval(&leads);
        let lead = (!leads.is_empty()).then_some(mean_lead);
        Interval {
            dataset: runs[0].dataset.clone(),
            model: model.to_string(),
            splits: runs.len(),
            mean,
            low,
            high,
            lead,
            lead_low,
            lead_high,
        }
    };
    models.iter().enumerate().map(interval).collect()
}

/// The t within ±which 95% of Student's distribution lies, by bisection on its closed form in the
/// angle atan(t/√freedom). `freedom` is at least 1.
pub(crate) fn student_95(freedom: usize) -> f64 {
    let coverage = |angle: f64| {
        let is_odd = freedom % 2 == 1;
        let (sine, cosine) = angle.sin_cos();
        let mut term = if is_odd { cosine } else { 1.0 };
        let mut series = 0.0;
        for power in (usize::from(is_odd)..freedom - 1).step_by(2) {
            series += term;
            term *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
        }
        if is_odd { FRAC_2_PI * (angle + sine * series) } else { sine * series }
    };
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if coverage(middle) < 0.95 {
            low = middle;
        } else {
            high = middle;
        }
    }
    (freedom as f64).sqrt() * low.tan()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_the_tables() {
        for (freedom, expected) in [(1, 12.7062), (2, 4.3027), (5, 2.5706), (14, 2.1448)] {
            assert!((student_95(freedom) - expected).abs() < 1e-4);
        }
    }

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
