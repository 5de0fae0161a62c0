//! Fits three exponents for each operation: that of its time, that of its time minus the fixed cost
//! of a call (the net exponent), and that of its operation counts.

use fgt_frontend::score::{net_power_law, power_law};

use super::control;
use crate::backend::Backend;
use crate::studies::fit::{chain_fit, fit_row};
use crate::tables::grouped;
use crate::tables::rows::{Count, Fit, Timing};

/// A fit for each operation in each case, over the random graphs.
pub(super) fn of_all(
    timings: &[Timing],
    counts: &[Count],
    backends: &[Backend],
    last_cache: Option<u64>,
) -> Vec<Fit> {
    let groups = grouped(timings.iter().filter(|row| !row.real_graph), |row| {
        ([&row.family, &row.clusterer, &row.basis, &row.operation], row.high_passes, row.channels)
    });
    let mut fits = Vec::new();
    for ((names, high_passes, channels), mut rows) in groups {
        let [family, clusterer, basis, operation] = names.map(String::clone);
        if operation == control::OPERATION {
            rows = control::on_one_side(rows, last_cache);
        }
        let backend = backends.iter().find(|backend| backend.name == clusterer);
        let fit = match backend.filter(|_| operation == "chain") {
            Some(backend) => {
                let times = rows.iter().map(|row| (row.vertices, row.seconds, row.overhead));
                chain_fit(backend, &times.collect::<Vec<_>>())
            }
            None => with_net_exponent(&rows),
        };
        let Some(fit) = fit else { continue };
        let counted = counts.iter().filter(|row| {
            [&row.family, &row.clusterer, &row.basis, &row.operation] == names
                && (Some(row.high_passes), Some(row.channels)) == (high_passes, channels)
        });
        let counted =
            counted.map(|row| (row.vertices, (row.additions + row.multiplications) as f64));
        let largest = rows[rows.len() - 1];
        fits.push(Fit {
            family,
            clusterer,
            basis,
            operation,
            high_passes,
            channels,
            count_exponent: power_law(counted).map(|fit| fit.exponent),
            seconds_per_vertex: Some(largest.seconds / largest.vertices as f64),
            ..fit
        });
    }
    fits
}

/// The fit of the times, with the exponent of the times minus their fixed cost.
fn with_net_exponent(rows: &[&Timing]) -> Option<Fit> {
    let fit = fit_row(power_law(rows.iter().map(|row| (row.vertices, row.seconds)))?);
    let steady =
        rows.iter().filter_map(|row| Some((row.vertices, row.steady_seconds?, row.overhead?)));
    let net = net_power_law(&steady.collect::<Vec<_>>());
    Some(Fit {
        overhead: rows[0].overhead,
        net_exponent: net.map(|net| net.exponent),
        net_low: net.map(|net| net.exponent - net.margin),
        net_high: net.map(|net| net.exponent + net.margin),
        ..fit
    })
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
        let fit = &of_all(&[100, 1000, 2000, 4000, 8000].map(row), &[], &[], None)[0];
        assert!(fit.exponent < 0.5 && (fit.net_exponent.unwrap() - 1.0).abs() < 1e-12);
        // Times without any scatter still leave the uncertainty of the fixed cost.
        assert!(fit.net_low.unwrap() < 0.95 && fit.net_high.unwrap() > 1.05);
    }
}
