//! Fitted power laws, in charts and in summaries.

use fgt_plot::{Line, Series};

use crate::tables::rows::Fit;

pub(super) const EXPONENT_HEADING: &str = "exponent [95% CI]";

pub(super) fn interval(fit: &Fit) -> String {
    fit.low.zip(fit.high).map_or_else(|| "–".into(), |(low, high)| format!("[{low:.2}, {high:.2}]"))
}

/// The net exponent, which leaves out the fixed cost of a call, with its interval.
pub(super) fn net_exponent(fit: &Fit) -> Option<String> {
    Some(format!("{:.2} [{:.2}, {:.2}]", fit.net_exponent?, fit.net_low?, fit.net_high?))
}

/// A series of points, with the line and the exponent of `fit` if there is one. The line spans the
/// sizes that were fitted, or all sizes if the table does not record which those were.
pub(super) fn fitted(
    label: &str,
    look: usize,
    markers: Vec<(f64, f64)>,
    fit: Option<&Fit>,
) -> Series {
    let Some(fit) = fit else { return Series::markers(label, look, markers) };
    let sizes = || markers.iter().map(|point| point.0);
    let smallest = fit.smallest.map(|size| size as f64).or(sizes().reduce(f64::min)).unwrap_or(1.0);
    let largest = fit.largest.map(|size| size as f64).or(sizes().reduce(f64::max)).unwrap_or(1.0);
    let line = [smallest, largest].map(|size| (size, fit.k1 * size.powf(fit.exponent)));
    let mut note = format!("{:.2} {}", fit.exponent, interval(fit).replace('–', ""));
    if let Some(net) = net_exponent(fit).filter(|_| fit.net_exponent != Some(fit.exponent)) {
        note += &format!("; net {net}");
    }
    let note = note.replace('-', "−");
    Series::markers(label, look, markers).with_curve(Line::Solid, line.into()).with_note(note)
}
