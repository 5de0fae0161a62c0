//! Numbers that look like marks of missing values, though the user has not said so.

use fgt_formats::Signal;

use crate::FrontEnd;

/// The limits of 16-bit integers, and the fill values of climate models and of netCDF.
const FILL_VALUES: [f64; 6] = [-32768.0, -32767.0, 32767.0, 65535.0, 1e20, 9.969_21e36];

/// Whether `value` is one of those, or is written with nines alone, as −9999 and 99.9 are.
fn is_customary(value: f64) -> bool {
    let digits = (value.abs() as f32).to_string().replace('.', "");
    (value.abs() >= 99.0 && digits.bytes().all(|digit| digit == b'9'))
        || FILL_VALUES.contains(&value)
        || FILL_VALUES[4..].iter().any(|&fill| fill as f32 == value as f32)
}

/// The least or the largest of `values`, if it is a customary mark, and farther from all others than
/// those are from each other.
fn marker(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let range = |without: f64| {
        let others = values.clone().filter(|&value| value != without);
        others.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
            [low.min(value), high.max(value)]
        })
    };
    range(f64::NAN).into_iter().filter(|&extreme| is_customary(extreme)).find(|&extreme| {
        let [low, high] = range(extreme);
        low <= high && f64::max(low - extreme, extreme - high) > high - low
    })
}

/// Warns of the first such number. Channels are judged one by one, unless they are `time` steps.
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
