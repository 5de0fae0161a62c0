//! What the complexity study found, in a few sentences.

use super::cases::{Case, TRANSFORMS};
use crate::figures::Findings;
use crate::tables::duration;
use crate::tables::rows::Fit;

/// Exponents this far above 1 call for an explanation.
const NOTABLE_EXPONENT: f64 = 1.02;

/// "0.93 to 1.01", or one number where both ends print alike.
pub(super) fn range(values: impl Iterator<Item = f64>) -> Option<String> {
    range_as(values, |value| format!("{value:.2}"))
}

fn range_as(values: impl Iterator<Item = f64>, print: fn(f64) -> String) -> Option<String> {
    let values: Vec<f64> = values.collect();
    let low = print(values.iter().copied().reduce(f64::min)?);
    let high = print(values.iter().copied().reduce(f64::max)?);
    Some(if low == high { low } else { format!("{low} to {high}") })
}

/// `None` if there were too few sizes for any fit.
pub(super) fn of(cases: &[Case<'_>]) -> Option<Findings> {
    let mut lines = Vec::new();
    let mut is_above_one = false;
    for case in cases {
        let fits: Vec<&Fit> = TRANSFORMS.iter().filter_map(|name| case.fit(name)).collect();
        lines.extend(exponents(&case.label, &fits));
        is_above_one |= fits.iter().any(|fit| fit.net_exponent > Some(NOTABLE_EXPONENT));
    }
    if lines.is_empty() {
        return None;
    }
    lines.insert(0, "The six transforms were timed against the number of vertices, N. An exponent of 1 is linear time.".into());
    if is_above_one {
        lines.push("Times can grow faster than the operation counts, since larger graphs leave the processor's caches; the figure 'per-vertex' shows where.".into());
    }
    let rows = cases.iter().flat_map(|case| &case.timings);
    let worst = rows.map(|row| row.round_trip_error).fold(0.0, f64::max);
    lines.push(format!("Every signal was rebuilt with a relative error of at most {worst:.1e}."));
    Some(Findings { summary: None, lines, figure: "complexity".into() })
}

/// One case's line. A table of an earlier release has only the paper's fit.
fn exponents(label: &str, fits: &[&Fit]) -> Option<String> {
    let all = |value: fn(&Fit) -> Option<f64>| fits.iter().filter_map(move |fit| value(fit));
    let mut line =
        format!("{label}: the paper's fit gives {}", range(all(|fit| Some(fit.exponent)))?);
    if let Some((net, overhead)) =
        range(all(|fit| fit.net_exponent)).zip(range_as(all(|fit| fit.overhead), duration))
    {
        line += &format!("; without a call's fixed cost ({overhead}), {net}");
    }
    if let Some(counts) = range(all(|fit| fit.count_exponent)) {
        line += &format!("; the operation counts, {counts}");
    }
    if let Some((each, largest)) =
        range_as(all(|fit| fit.seconds_per_vertex), duration).zip(fits[0].largest)
    {
        line += &format!(". At N = {largest}, a vertex takes {each}");
    }
    Some(line + ".")
}
