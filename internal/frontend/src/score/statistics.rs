//! Means with their 95% intervals, by Student's t.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

/// The mean of a sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    /// The sample's mean.
    pub mean: f64,
    /// The lower end of the mean's 95% interval. A single value has no interval.
    pub low: Option<f64>,
    /// The upper end.
    pub high: Option<f64>,
}

impl Estimate {
    /// The mean of independent `values`, with its interval.
    pub fn of(values: &[f64]) -> Self {
        let (mean, deviation) = mean_and_deviation(values.iter().copied());
        let count = values.len();
        let half_width =
            (count > 1).then(|| student_95(count - 1) * deviation / (count as f64).sqrt());
        Self {
            mean,
            low: half_width.map(|width| mean - width),
            high: half_width.map(|width| mean + width),
        }
    }

    /// The chance that `count` values with a true mean of 0 give an estimate this far from 0.
    pub fn p_value(&self, count: usize) -> f64 {
        let Some(high) = self.high.filter(|_| count > 1 && self.mean != 0.0) else { return 1.0 };
        let freedom = count - 1;
        let standard_error = (high - self.mean) / student_95(freedom);
        // Values that agree to rounding are one observation repeated, which shows nothing of chance.
        if standard_error <= 1e-9 * self.mean.abs() {
            return 1.0;
        }
        1.0 - coverage(self.mean.abs().atan2(standard_error * (freedom as f64).sqrt()), freedom)
    }
}

/// The mean and the sample standard deviation, which is 0 for a single value.
pub fn mean_and_deviation(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let values: Vec<f64> = values.collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let freedom = values.len().max(2) - 1;
    (mean, (squares / freedom as f64).sqrt())
}

/// The t for which 95% of Student's distribution lies between −t and t. `freedom` is at least 1.
pub(super) fn student_95(freedom: usize) -> f64 {
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if coverage(middle, freedom) < 0.95 {
            low = middle;
        } else {
            high = middle;
        }
    }
    (freedom as f64).sqrt() * low.tan()
}

/// The share of Student's distribution between −t and t, where `angle` is atan(t/√freedom).
/// In that angle it is a finite series (Abramowitz and Stegun, 26.7.3 and 26.7.4).
fn coverage(angle: f64, freedom: usize) -> f64 {
    let is_odd = freedom % 2 == 1;
    let (sine, cosine) = angle.sin_cos();
    let mut term = if is_odd { cosine } else { 1.0 };
    let mut series = 0.0;
    for power in (usize::from(is_odd)..freedom - 1).step_by(2) {
        series += term;
        term *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
    }
    if is_odd { FRAC_2_PI * (angle + sine * series) } else { sine * series }
}

/// The value below which this `share` of `values` lies, by linear interpolation.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let place = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place as usize], sorted[place.ceil() as usize]);
    below + place.fract() * (above - below)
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
    fn a_p_value_matches_scipys() {
        // scipy.stats.ttest_1samp([1, 2, 3, 4, 5], 0)
        assert!((Estimate::of(&[1.0, 2.0, 3.0, 4.0, 5.0]).p_value(5) - 0.013_235_6).abs() < 1e-7);
        assert_eq!(Estimate::of(&[0.0; 5]).p_value(5), 1.0);
        assert_eq!(Estimate::of(&[0.7; 5]).p_value(5), 1.0);
        assert_eq!(Estimate::of(&[7.0]).p_value(1), 1.0);
    }
}
