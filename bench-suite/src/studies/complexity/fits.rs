//! Fits three exponents for each operation: that of its time, that of its time minus the fixed cost
//! of a call (the net exponent), and that of its operation counts.

use super::control;
use crate::studies::fit::power_law;
use crate::tables::grouped;
use crate::tables::rows::{Count, Fit, Timing};

/// The relative uncertainty of the fixed cost. That cost is measured on a different chain from the
/// timed ones, and on a shared machine its quartiles lie about this far from its median.
const OVERHEAD_UNCERTAINTY: f64 = 0.25;
/// A size enters the net fit only if its time exceeds the fixed cost by this factor. Otherwise the
/// difference would be mostly the error in that cost.
const MIN_TIME_OVER_OVERHEAD: f64 = 1.5;

/// A fit for each operation in each case, over the random graphs.
pub(super) fn of_all(timings: &[Timing], counts: &[Count], last_cache: Option<u64>) -> Vec<Fit> {
    let groups = grouped(timings.iter().filter(|row| !row.real_graph), |row| {
        ([&row.family, &row.clusterer, &row.basis, &row.operation], row.high_passes, row.channels)
    });
    let mut fits = Vec::new();
    for ((names, high_passes, channels), mut rows) in groups {
        let [family, clusterer, basis, operation] = names.map(String::clone);
        if operation == control::OPERATION {
            rows = control::on_one_side(rows, last_cache);
        }
        let Some(fit) = power_law(rows.iter().map(|row| (row.vertices, row.seconds))) else {
            continue;
        };
        let counted = counts.iter().filter(|row| {
            [&row.family, &row.clusterer, &row.basis, &row.operation] == names
                && (Some(row.high_passes), Some(row.channels)) == (high_passes, channels)
        });
        let counted =
            counted.map(|row| (row.vertices, (row.additions + row.multiplications) as f64));
        let largest = rows[rows.len() - 1];
        let net = net_exponent(&rows);
        fits.push(Fit {
            family,
            clusterer,
            basis,
            operation,
            high_passes,
            channels,
            overhead: rows[0].overhead,
            net_exponent: net.map(|net| net.exponent),
            net_low: net.map(|net| net.exponent - net.margin),
            net_high: net.map(|net| net.exponent + net.margin),
            count_exponent: power_law(counted).map(|fit| fit.exponent),
            seconds_per_vertex: Some(largest.seconds / largest.vertices as f64),
            ..fit
        });
    }
    fits
}

#[derive(Clone, Copy)]
struct NetExponent {
    exponent: f64,
    /// Half the width of its interval.
    margin: f64,
}

/// The exponent of the times minus their fixed cost, with an interval in which the result of a
/// second run is expected to fall.
///
/// The interval combines two uncertainties in quadrature: the scatter of the times about the fitted
/// line, and how far the exponent moves if the fixed cost is wrong.
fn net_exponent(rows: &[&Timing]) -> Option<NetExponent> {
    let fit_without = |overheads: f64| {
        power_law(rows.iter().filter_map(|row| {
            let (seconds, overhead) = row.steady_seconds.zip(row.overhead)?;
            (seconds > MIN_TIME_OVER_OVERHEAD * overhead)
                .then_some((row.vertices, seconds - overheads * overhead))
        }))
    };
    let net = fit_without(1.0)?;
    // The difference between two runs has √2 times the scatter of one.
    let scatter = std::f64::consts::SQRT_2 * (net.high? - net.exponent);
    let (low, high) =
        (fit_without(1.0 - OVERHEAD_UNCERTAINTY)?, fit_without(1.0 + OVERHEAD_UNCERTAINTY)?);
    let from_overhead = (high.exponent - low.exponent).abs() / 2.0;
    Some(NetExponent { exponent: net.exponent, margin: scatter.hypot(from_overhead) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_linear_time_with_a_fixed_cost_has_the_net_exponent_one() {
        let row = |vertices: usize| Timing {
            vertices,
            seconds: 1e-6 + 1e-9 * vertices as f64,
            steady_seconds: Some(1e-6 + 1e-9 * vertices as f64),
            overhead: Some(1e-6),
            ..Timing::default()
        };
        let fit = &of_all(&[100, 1000, 2000, 4000, 8000].map(row), &[], None)[0];
        assert!(fit.exponent < 0.5 && (fit.net_exponent.unwrap() - 1.0).abs() < 1e-12);
        // Times without any scatter still leave the uncertainty of the fixed cost.
        assert!(fit.net_low.unwrap() < 0.95 && fit.net_high.unwrap() > 1.05);
    }
}
