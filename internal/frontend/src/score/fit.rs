//! The fit t = k1·N^k2, by least squares on logarithms.

use super::statistics::student_95;

/// With fewer sizes than this, an exponent would be too uncertain to report.
const MIN_SIZES: usize = 4;

/// The relative uncertainty of the fixed cost. That cost is measured on a different input from the
/// timed ones, and on a shared machine its quartiles lie about this far from its median.
const OVERHEAD_UNCERTAINTY: f64 = 0.25;
/// A size enters the net fit only if its time exceeds the fixed cost by this factor. Otherwise the
/// difference would be mostly the error in that cost.
const MIN_TIME_OVER_OVERHEAD: f64 = 1.5;

/// A fit of t = k1·N^exponent.
#[derive(Debug, Clone, Copy)]
pub struct PowerLaw {
    /// The exponent.
    pub exponent: f64,
    /// Half the width of its 95% interval.
    pub margin: f64,
    /// The share of the variance of ln t that the fit explains.
    pub r2: f64,
    /// The factor.
    pub k1: f64,
    /// The number of points that were fitted.
    pub sizes: usize,
    /// The least and the largest N among them.
    pub span: [usize; 2],
}

/// Fits a power law to `points`, which are pairs `(N, t)`. Returns `None` unless there are at least
/// four different sizes.
pub fn power_law(points: impl Iterator<Item = (usize, f64)>) -> Option<PowerLaw> {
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
    Some(PowerLaw {
        exponent,
        margin: student_95(freedom) * standard_error,
        r2: 1.0 - residual / squares_y.max(f64::MIN_POSITIVE),
        k1: (mean_y - exponent * mean_x).exp(),
        sizes: sizes.len(),
        span: [*sizes.iter().min()?, *sizes.iter().max()?],
    })
}

/// Fits the times minus their fixed costs, from `points` that are `(N, t, fixed cost)`. The result
/// of a second run is expected to fall within the margin.
///
/// The margin combines two uncertainties in quadrature: the scatter of the times about the fitted
/// line, and how far the exponent moves if the fixed cost is wrong.
pub fn net_power_law(points: &[(usize, f64, f64)]) -> Option<PowerLaw> {
    let fit_without = |overheads: f64| {
        let clear = points.iter().filter(|point| point.1 > MIN_TIME_OVER_OVERHEAD * point.2);
        power_law(clear.map(|&(size, seconds, overhead)| (size, seconds - overheads * overhead)))
    };
    let net = fit_without(1.0)?;
    // The difference between two runs has √2 times the scatter of one.
    let scatter = std::f64::consts::SQRT_2 * net.margin;
    let (low, high) =
        (fit_without(1.0 - OVERHEAD_UNCERTAINTY)?, fit_without(1.0 + OVERHEAD_UNCERTAINTY)?);
    let from_overhead = (high.exponent - low.exponent).abs() / 2.0;
    Some(PowerLaw { margin: scatter.hypot(from_overhead), ..net })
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
        assert!((fit.margin - 4.3027 * 0.18f64.sqrt()).abs() < 1e-4);
        assert!(power_law(points.into_iter().skip(1)).is_none());
    }
}
