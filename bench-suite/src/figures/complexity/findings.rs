//! What the complexity study found, in a few sentences.

use super::cases::Case;
use crate::figures::Findings;
use crate::tables::duration;
use crate::tables::rows::{Fit, TRANSFORMS};

/// If a net exponent exceeds this, the findings explain why it can be above 1.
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
    let opening = "The DFT, the decomposition in both domains, and their inverses were timed \
        against the number of vertices, N. An exponent of 1 means linear time.";
    lines.insert(0, opening.into());
    if is_above_one {
        lines.push(
            "Times can grow faster than the operation counts, because larger graphs do not fit \
             in the processor's caches; the figure 'per-vertex' shows where that happens."
                .into(),
        );
    }
    let rows = cases.iter().flat_map(|case| &case.timings);
    let worst = rows.map(|row| row.round_trip_error).fold(0.0, f64::max);
    lines.push(format!("Every signal was rebuilt with a relative error of at most {worst:.1e}."));
    Some(Findings { summary: None, lines, figure: "complexity".into() })
}

/// The line about one case. A table from an earlier release has only the plain exponents.
fn exponents(label: &str, fits: &[&Fit]) -> Option<String> {
    let all = |value: fn(&Fit) -> Option<f64>| fits.iter().filter_map(move |fit| value(fit));
    let mut line =
        format!("{label}: the times have exponents of {}", range(all(|fit| Some(fit.exponent)))?);
    if let Some((net, overhead)) =
        range(all(|fit| fit.net_exponent)).zip(range_as(all(|fit| fit.overhead), duration))
    {
        line += &format!(", or {net} once the fixed cost of a call ({overhead}) is subtracted");
    }
    if let Some(counts) = range(all(|fit| fit.count_exponent)) {
        line += &format!(". The operation counts have exponents of {counts}");
    }
    if let Some((each, largest)) =
        range_as(all(|fit| fit.seconds_per_vertex), duration).zip(fits[0].largest)
    {
        line += &format!(". At N = {largest}, a transform takes {each} per vertex");
    }
    Some(line + ".")
}
