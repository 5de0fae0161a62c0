//! The lower and upper limits of a colour scale, which outliers cannot stretch.
//!
//! *Opposite* limits, −a and a, call for a diverging colour map, and any others for a sequential
//! one.

/// The largest shortfall, in decibels, that a chart comparing clusterers draws. A larger one would
/// stretch the axis until the other differences could not be seen.
pub const MAX_DRAWN_DECIBELS: f64 = 6.0;
/// At most this share of the values, at each end, can be outliers.
const TAIL: f64 = 0.02;
/// Values whose relative differences are below this are all the same, up to rounding.
const ROUNDING: f64 = 1e-9;
/// A signal has both signs if its weaker side reaches this share of its stronger one.
const BOTH_SIGNS: f64 = 0.25;
/// A detail band's limits are at least this share of the strongest one's, so that a band that is
/// almost zero looks pale.
const MIN_DETAIL_SHARE: f64 = 0.2;
/// Details below this share of the strongest signal are rounding error, and should stay pale.
const NEGLIGIBLE_DETAIL: f64 = 1e-12;

/// Whether a scale can run from `low` to `high`.
pub fn are_usable([low, high]: [f64; 2]) -> bool {
    low.is_finite() && high.is_finite() && high / 2.0 - low / 2.0 > 1e-300
}

/// The range of `values` without outliers. The limits are opposite if the values have both signs,
/// or are all the same.
pub fn fitted(values: &[f64]) -> [f64; 2] {
    let [low, high] = without_outliers(values.iter().copied());
    let largest = low.abs().max(high.abs());
    let is_sequential = (-low).min(high) < BOTH_SIGNS * largest && high - low > ROUNDING * largest;
    if is_sequential && are_usable([low, high]) { [low, high] } else { about_zero(largest) }
}

/// Opposite limits that reach as far as `values` do without outliers, and at least to `least`.
pub fn signed(values: &[f64], least: f64) -> [f64; 2] {
    let [_, largest] = without_outliers(values.iter().map(|value| value.abs()));
    about_zero(largest.max(least))
}

/// The value of `least` to pass to [`signed`] for every detail band of a figure. `details` and
/// `signals` hold the values of the figure's panels of each kind.
pub fn least_for_details(signals: &[&[f64]], details: &[&[f64]]) -> f64 {
    let strongest = |panels: &[&[f64]], limits: fn(&[f64]) -> [f64; 2]| {
        let nonzero = panels.iter().filter(|values| values.iter().any(|&value| value != 0.0));
        nonzero.flat_map(|values| limits(values)).map(f64::abs).fold(0.0, f64::max)
    };
    f64::max(
        MIN_DETAIL_SHARE * strongest(details, |values| signed(values, 0.0)),
        NEGLIGIBLE_DETAIL * strongest(signals, fitted),
    )
}

/// One pair of limits for all `panels`, each of which comes with its own. They are opposite if
/// `has_details`. A panel of zeros has no say.
pub fn shared<'a>(
    panels: impl Iterator<Item = (&'a [f64], [f64; 2])>,
    has_details: bool,
) -> [f64; 2] {
    let used = panels.filter(|(values, _)| values.iter().any(|&value| value != 0.0));
    let [low, high] = range(used.flat_map(|(_, limits)| limits));
    let ends = if low <= high { [low, high] } else { [0.0; 2] };
    if has_details { signed(&ends, 0.0) } else { fitted(&ends) }
}

/// The limits ±`largest`, or ±1 if `largest` is too small or not finite.
fn about_zero(largest: f64) -> [f64; 2] {
    let high = if (1e-290..=f64::MAX).contains(&largest) { largest } else { 1.0 };
    [-high, high]
}

/// The least and the greatest finite value that is not an outlier.
///
/// The *bulk* is the range without the two tails. An outlier lies outside it by more than half its
/// width. That margin is wider if there are few values to judge by.
fn without_outliers(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    if values.is_empty() {
        return [0.0; 2];
    }
    let [least, greatest] = range(values.iter().copied());
    let noise = 64.0 * f64::EPSILON * least.abs().max(greatest.abs());
    let middle = values.len() / 2;
    let median = *values.select_nth_unstable_by(middle, f64::total_cmp).1;
    let is_flat = |[low, high]: [f64; 2]| high - low <= noise;
    let mut bulk = without_tails(&mut values);
    if is_flat(bulk) {
        // The signal is sparse, so the bulk is taken from the few values that differ.
        values.retain(|value| (value - median).abs() > noise);
        values.push(median);
        let [low, high] = without_tails(&mut values);
        bulk = [low.min(median), high.max(median)];
    }
    if is_flat(bulk) {
        return [least, greatest];
    }
    let margin = (0.5 + 20.0 / values.len() as f64) * (bulk[1] - bulk[0]);
    range(values.into_iter().filter(|value| (bulk[0] - margin..=bulk[1] + margin).contains(value)))
}

/// The least and the greatest value between the tails. It reorders `values`.
fn without_tails(values: &mut [f64]) -> [f64; 2] {
    let count = values.len();
    let tail = if count < 10 { 0 } else { (TAIL * count as f64).ceil() as usize };
    [tail, count - 1 - tail].map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// The least and the greatest value. Without values, the first exceeds the second.
pub fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
}
