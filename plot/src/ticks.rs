//! Chooses the range and the ticks of an axis.
//!
//! A logarithmic axis is drawn as a linear one over log10. plotters' own logarithmic axis prints
//! labels such as 9.999999999e-9, and has no ticks within a decade.

use fgt_drawing::limits::range;

/// An axis in plotted coordinates.
pub(crate) struct Ticks {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) labelled: Vec<(f64, String)>,
    pub(crate) minor: Vec<f64>,
}

/// Chooses a range that covers `values` with a margin, and about `most` labels. The values are in
/// plotted coordinates, which are logarithms if `log` is set.
pub(crate) fn covering(values: impl Iterator<Item = f64>, log: bool, most: usize) -> Ticks {
    let [low, high] = range(values.filter(|value| value.is_finite()));
    let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
    let margin = match high - low {
        span if log => (0.05 * span).max((0.7 - span) / 2.0),
        span if span > 1e-9 * high.abs().max(1e-290) => 0.05 * span,
        _ => 0.5 * high.abs().max(1.0),
    };
    if log {
        logarithmic(low - margin, high + margin, most)
    } else {
        linear(low - margin, high + margin, most)
    }
}

/// Ticks within exactly `low..high`, which must not be empty. Their step is the least of 1, 2 or 5
/// times a power of ten that divides the range into no more than `most` parts.
pub(crate) fn linear(low: f64, high: f64, most: usize) -> Ticks {
    let min_step = high / most as f64 - low / most as f64;
    let power = min_step.log10().floor() as i32;
    let (digit, power) = [(1, power), (2, power), (5, power)]
        .into_iter()
        .find(|&(digit, _)| f64::from(digit) * 10f64.powi(power) >= min_step)
        .unwrap_or((1, power + 1));
    let step = f64::from(digit) * 10f64.powi(power);
    let first = (low / step).ceil();
    let values = (0..=most)
        .map(|index| (first + index as f64) * step)
        .take_while(|&value| value <= high + 1e-9 * step);
    Ticks {
        low,
        high,
        labelled: values.map(|value| (value, label(value, power))).collect(),
        minor: Vec::new(),
    }
}

/// Labels at the powers of ten. Where those are too few, also at their multiples by 2 and 5, or by
/// 3.
fn logarithmic(low: f64, high: f64, most: usize) -> Ticks {
    let decades = low.floor() as i32..=high.ceil() as i32;
    // Each digit × 10^power within the range, as its position, its digit and its power.
    let multiples = |digits: &'static [i32]| {
        let all = decades.clone().flat_map(move |power| {
            digits
                .iter()
                .map(move |&digit| (f64::from(power) + f64::from(digit).log10(), digit, power))
        });
        all.filter(|tick| (low..=high).contains(&tick.0)).collect::<Vec<_>>()
    };
    let most = most.max(3);
    let powers = multiples(&[1]);
    let enough_powers = if high < -2.0 { 2 } else { 3 };
    let ticks = if powers.len() >= enough_powers {
        powers
    } else {
        let denser = [multiples(&[1, 2, 5]), multiples(&[1, 3])];
        denser.into_iter().find(|ticks| ticks.len() <= most).unwrap_or(powers)
    };
    let is_plain = low > -4.5 && high < 5.0;
    let name = |digit: i32, power| {
        if is_plain {
            label(f64::from(digit) * 10f64.powi(power), power)
        } else {
            scientific(&digit.to_string(), power)
        }
    };
    let labelled = ticks
        .iter()
        .step_by(ticks.len().div_ceil(most).max(1))
        .map(|&(value, digit, power)| (value, name(digit, power)))
        .collect();
    let minor = multiples(if high - low > 7.0 { &[1] } else { &[1, 2, 3, 4, 5, 6, 7, 8, 9] })
        .into_iter()
        .map(|tick| tick.0)
        .collect();
    Ticks { low, high, labelled, minor }
}

/// Formats `value`, whose last significant digit is worth 10^`power`.
fn label(value: f64, power: i32) -> String {
    let text = if value == 0.0 {
        "0".into()
    } else if (-4..=5).contains(&power) {
        format!("{value:.*}", (-power).max(0) as usize)
    } else {
        let exponent = (value.abs().log10() + 1e-9).floor() as i32;
        let decimals = (exponent - power).max(0) as usize;
        let mantissa = value / 10f64.powi(exponent);
        scientific(&format!("{mantissa:.decimals$}"), exponent)
    };
    text.replace('-', "−")
}

fn scientific(digits: &str, power: i32) -> String {
    let raise = |letter: char| {
        letter
            .to_digit(10)
            .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
            .unwrap_or('⁻')
    };
    let raised: String = power.to_string().chars().map(raise).collect();
    if digits == "1" { format!("10{raised}") } else { format!("{digits}×10{raised}") }
}

#[cfg(test)]
mod tests {
    use super::covering;

    fn labels(values: [f64; 2], log: bool) -> Vec<String> {
        covering(values.into_iter().map(|value| if log { value.log10() } else { value }), log, 6)
            .labelled
            .into_iter()
            .map(|tick| tick.1)
            .collect()
    }

    #[test]
    fn labels_are_clean_on_awkward_ranges() {
        assert_eq!(labels([1e-8, 1e-5], true), ["10⁻⁸", "10⁻⁷", "10⁻⁶", "10⁻⁵"]);
        assert_eq!(labels([2.0, 8.0], true), ["2", "5"]);
        assert_eq!(labels([0.0, 0.0], false), ["−0.4", "−0.2", "0", "0.2", "0.4"]);
        assert_eq!(labels([0.0, 3e-9], false), ["0", "10⁻⁹", "2×10⁻⁹", "3×10⁻⁹"]);
    }
}
