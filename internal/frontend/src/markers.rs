//! Warns of numbers such as −9999, which look like markers of missing values but were not declared
//! with `--missing`.

use fgt_formats::Signal;

use crate::FrontEnd;

/// The limits of 16-bit integers, and the fill values of climate models and of netCDF.
const FILL_VALUES: [f64; 6] = [-32768.0, -32767.0, 32767.0, 65535.0, 1e20, 9.969_21e36];

/// Whether `value` is one of [`FILL_VALUES`], or is at least 99 in magnitude and written with nines
/// alone, as −9999 and 99.9 are.
fn is_customary(value: f64) -> bool {
    let digits = (value.abs() as f32).to_string().replace('.', "");
    (value.abs() >= 99.0 && digits.bytes().all(|digit| digit == b'9'))
        || FILL_VALUES.contains(&value)
        // The two large values may have been stored in single precision.
        || FILL_VALUES[4..].iter().any(|&fill| fill as f32 == value as f32)
}

/// The least or the largest of `values`, if it is a customary marker and its distance from all
/// other values exceeds their range.
fn marker(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let range_without = |excluded: f64| {
        let others = values.clone().filter(|&value| value != excluded);
        others.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
            [low.min(value), high.max(value)]
        })
    };
    // No value equals NaN, so this is the range of them all.
    range_without(f64::NAN).into_iter().filter(|&extreme| is_customary(extreme)).find(|&extreme| {
        let [low, high] = range_without(extreme);
        low <= high && f64::max(low - extreme, extreme - high) > high - low
    })
}

/// Warns of the first likely marker. Channels are judged one by one, unless they are `time` steps.
pub(crate) fn warn_of_markers(signal: &Signal, time: bool, front: &dyn FrontEnd) {
    let stride = if time { 1 } else { signal.channels() };
    let of_channel =
        |channel: usize| marker(signal.values()[channel..].iter().step_by(stride).copied());
    if let Some(value) = (0..stride).find_map(of_channel) {
        let value =
            if value.abs() < 1e9 { (value as f32).to_string() } else { format!("{value:e}") };
        front.warn(format!(
            "the value {value} looks like a marker of missing values, but was read as a number; {} makes it a gap",
            front.option("missing")
        ));
    }
}
