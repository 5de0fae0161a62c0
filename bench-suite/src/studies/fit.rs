//! The fit t = k1·N^k2, by least squares on logarithms.

use fgt_frontend::score::student_95;

use crate::tables::rows::Fit;

/// With fewer sizes than this, an exponent would be too uncertain to report.
const MIN_SIZES: usize = 4;

/// Fits a power law to `points`, which are pairs `(N, t)`. The names in the result are left empty.
/// Returns `None` unless there are at least four different sizes.
pub(super) fn power_law(points: impl Iterator<Item = (usize, f64)>) -> Option<Fit> {
    let (sizes, ys): (Vec<usize>, Vec<f64>) =
        points.map(|(size, seconds)| (size, seconds.ln())).unzip();
    if sizes.iter().collect::<std::collections::BTreeSet<_>>().len() < MIN_SIZES {
        return None;
    }
    let xs: Vec<f64> = sizes.iter().map(|&size| (size as f64).ln()).collect();
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let (mean_x, mean_y) = (mean(&xs), mean(&ys));
    let centred_sum = |term: &dyn Fn(f64, f64) -> f64| {
        xs.iter().zip(&ys).map(|(x, y)| term(x - mean_x, y - mean_y)).sum::<f64>()
    };
    let squares_x = centred_sum(&|x, _| x * x);
    let squares_y = centred_sum(&|_, y| y * y);
    let exponent = centred_sum(&|x, y| x * y) / squares_x;
    let residual = centred_sum(&|x, y| (y - exponent * x).powi(2));
    let freedom = xs.len() - 2;
    let standard_error = (residual / freedom as f64 / squares_x).sqrt();
    let half_width = student_95(freedom) * standard_error;
    Some(Fit {
        exponent,
        low: Some(exponent - half_width),
        high: Some(exponent + half_width),
        r2: 1.0 - residual / squares_y.max(f64::MIN_POSITIVE),
        k1: (mean_y - exponent * mean_x).exp(),
        sizes: sizes.len(),
        smallest: sizes.iter().copied().min(),
        largest: sizes.iter().copied().max(),
        ..Fit::default()
    })
}

#[cfg(test)]
mod tests {
    use super::power_law;

    #[test]
    fn a_case_worked_out() {
        // In log2 the points are (0, 0), (1, 2), (2, 1) and (3, 3), so the slope is 0.8 and its
        // standard error is √0.18.
        let points = [(1, 1.0), (2, 4.0), (4, 2.0), (8, 8.0)];
        let fit = power_law(points.into_iter()).unwrap();
        for (found, expected) in [(fit.exponent, 0.8), (fit.r2, 0.64), (fit.k1, 2f64.powf(0.3))] {
            assert!((found - expected).abs() < 1e-12);
        }
        assert!((fit.high.unwrap() - 0.8 - 4.3027 * 0.18f64.sqrt()).abs() < 1e-4);
        assert!(power_law(points.into_iter().skip(1)).is_none());
    }
}
