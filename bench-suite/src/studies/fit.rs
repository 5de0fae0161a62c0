//! The fit t = k1·N^k2, by least squares on logarithms.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use crate::tables::rows::Fit;

/// The numbers of a [`Fit`] to `(N, t)`; `None` unless there are two sizes.
pub(super) fn power_law(points: impl Iterator<Item = (usize, f64)>) -> Option<Fit> {
    let (xs, ys): (Vec<f64>, Vec<f64>) =
        points.map(|(size, seconds)| ((size as f64).ln(), seconds.ln())).unzip();
    xs.iter().find(|&&x| x != xs[0])?;
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let (mean_x, mean_y) = (mean(&xs), mean(&ys));
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        xs.iter().zip(&ys).map(|(x, y)| term(x - mean_x, y - mean_y)).sum::<f64>()
    };
    let exponent = sum(&|x, y| x * y) / sum(&|x, _| x * x);
    let (residual, freedom) = (sum(&|x, y| (y - exponent * x).powi(2)), xs.len() - 2);
    let half_width = (freedom > 0)
        .then(|| student_95(freedom) * (residual / freedom as f64 / sum(&|x, _| x * x)).sqrt());
    Some(Fit {
        exponent,
        low: half_width.map(|width| exponent - width),
        high: half_width.map(|width| exponent + width),
        r2: 1.0 - residual / sum(&|_, y| y * y).max(f64::MIN_POSITIVE),
        k1: (mean_y - exponent * mean_x).exp(),
        sizes: xs.len(),
        ..Fit::default()
    })
}

/// The t within ±which 95% of Student's distribution lies, by bisection on its closed form in the
/// angle atan(t/√freedom).
fn student_95(freedom: usize) -> f64 {
    let coverage = |angle: f64| {
        let (odd, (sine, cosine)) = (freedom % 2, angle.sin_cos());
        let (mut term, mut series) = (if odd == 1 { cosine } else { 1.0 }, 0.0);
        for power in (odd..freedom - 1).step_by(2) {
            series += term;
            term *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
        }
        if odd == 1 { FRAC_2_PI * (angle + sine * series) } else { sine * series }
    };
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        *(if coverage(middle) < 0.95 { &mut low } else { &mut high }) = middle;
    }
    (freedom as f64).sqrt() * low.tan()
}

#[cfg(test)]
mod tests {
    use super::{power_law, student_95};

    #[test]
    fn quantiles_match_the_tables() {
        for (freedom, expected) in [(1, 12.7062), (2, 4.3027), (5, 2.5706), (14, 2.1448)] {
            assert!((student_95(freedom) - expected).abs() < 1e-4);
        }
    }

    #[test]
    fn a_case_worked_out() {
        // In log2: (0, 0), (1, 2), (2, 2), so the slope is 1 and its standard error √(1/3).
        let fit = power_law([(1, 1.0), (2, 4.0), (4, 4.0)].into_iter()).unwrap();
        assert!(
            (fit.exponent - 1.0).abs() < 1e-12
                && (fit.r2 - 0.75).abs() < 1e-12
                && (fit.k1 - 2f64.cbrt()).abs() < 1e-12
        );
        assert!((fit.high.unwrap() - 1.0 - 12.7062 / 3f64.sqrt()).abs() < 1e-4);
        assert!(power_law([(5, 1.0), (5, 2.0)].into_iter()).is_none());
    }
}
