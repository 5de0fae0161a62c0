//! The exponents of each operation: of its time, of its time net of the fixed cost, and of its counts.

use super::control;
use crate::studies::fit::power_law;
use crate::tables::grouped;
use crate::tables::rows::{Count, Fit, Timing};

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

/// The exponent of the times less their fixed cost. Its interval is where a second run would fall.
fn net_exponent(rows: &[&Timing]) -> Option<NetExponent> {
    // A size that takes less than twice the fixed cost would mostly show the error of that cost.
    let usable: Vec<(&Timing, f64)> = rows
        .iter()
        .filter_map(|&row| Some((row, row.overhead?)))
        .filter(|(row, overhead)| row.seconds > 1.5 * overhead)
        .collect();
    let net =
        power_law(usable.iter().map(|(row, overhead)| (row.vertices, row.seconds - overhead)))?;
    let scatter = net.high? - net.exponent;
    Some(NetExponent { exponent: net.exponent, margin: std::f64::consts::SQRT_2 * scatter })
}
