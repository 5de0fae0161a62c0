//! What a chart's axis measures, with its range and its ticks.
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
    let ticks = if log { logarithmic } else { linear };
    ticks(low - margin, high + margin, most)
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
    let values = (0..=most).map(|index| (first + index as f64) * step);
    let within = values.take_while(|&value| value <= high + 1e-9 * step);
    let labelled = within.map(|value| (value, label(value, power))).collect();
    Ticks { low, high, labelled, minor: Vec::new() }
}

/// Labels at the powers of ten. Where those are too few, also at their multiples by 2 and 5, or by
/// 3.
fn logarithmic(low: f64, high: f64, most: usize) -> Ticks {
    let decades = low.floor() as i32..=high.ceil() as i32;
    // Each digit × 10^power within the range, as its position, its digit and its power.
    let multiples = |digits: &'static [i32]| {
        let mut all = Vec::new();
        for power in decades.clone() {
            all.extend(
                digits.iter().map(|&own| (f64::from(power) + f64::from(own).log10(), own, power)),
            );
        }
        all.retain(|tick| (low..=high).contains(&tick.0));
        all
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
    let name = |&(value, digit, power): &(f64, i32, i32)| match is_plain {
        true => (value, label(f64::from(digit) * 10f64.powi(power), power)),
        false => (value, scientific(&digit.to_string(), power)),
    };
    let labelled = ticks.iter().step_by(ticks.len().div_ceil(most).max(1)).map(name).collect();
    let minor = multiples(if high - low > 7.0 { &[1] } else { &[1, 2, 3, 4, 5, 6, 7, 8, 9] });
    let minor = minor.into_iter().map(|tick| tick.0).collect();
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
    let raised = |digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize);
    let raise = |letter: char| letter.to_digit(10).and_then(raised).unwrap_or('⁻');
    let raised: String = power.to_string().chars().map(raise).collect();
    if digits == "1" { format!("10{raised}") } else { format!("{digits}×10{raised}") }
}

/// Beyond this, the length of a linear axis with its margins could overflow.
const MAX_LINEAR: f64 = 1e307;

/// An axis with its label. Its range follows the data.
#[derive(Debug, Clone)]
pub struct Axis {
    pub(crate) label: String,
    is_log: bool,
    is_whole: bool,
    /// The names of the places 0, 1, 2 and so on; empty for an axis of numbers.
    pub(crate) categories: Vec<String>,
}

impl Axis {
    /// Equal steps for equal differences. Values beyond ±10³⁰⁷ are left out, as infinite ones are.
    pub fn linear(label: &str) -> Self {
        Self { label: label.into(), is_log: false, is_whole: false, categories: Vec::new() }
    }

    /// A linear axis with ticks at whole numbers only.
    pub fn whole(label: &str) -> Self {
        Self { is_whole: true, ..Self::linear(label) }
    }

    /// Equal steps for equal ratios. Values that are not positive are left out.
    pub fn log(label: &str) -> Self {
        Self { is_log: true, ..Self::linear(label) }
    }

    /// Named places at 0, 1, 2 and so on, each with half a step of room on either side.
    pub fn categories(label: &str, names: &[&str]) -> Self {
        Self { categories: names.iter().map(|&name| name.into()).collect(), ..Self::linear(label) }
    }

    /// Chooses a range that covers `values`, with about `most` labels. The values must already have
    /// been through [`Axis::plotted`].
    pub(crate) fn ticks(&self, values: impl Iterator<Item = f64>, most: usize) -> Ticks {
        if !self.categories.is_empty() {
            return Ticks {
                low: -0.5,
                high: self.categories.len() as f64 - 0.5,
                labelled: (0..).map(f64::from).zip(self.categories.iter().cloned()).collect(),
                minor: Vec::new(),
            };
        }
        let mut ticks = covering(values, self.is_log, most);
        if self.is_whole {
            ticks.labelled.retain(|(value, _)| (value - value.round()).abs() < 1e-9);
            for (value, label) in &mut ticks.labelled {
                *label = (value.round() as i64).to_string();
            }
        }
        ticks
    }

    /// The *plotted coordinate* of `value`: its log10 on a logarithmic axis, and otherwise the
    /// value itself. It is not finite for a value that is left out.
    pub(crate) fn plotted(&self, value: f64) -> f64 {
        if self.is_log {
            value.log10()
        } else if value.abs() <= MAX_LINEAR {
            value
        } else {
            f64::NAN
        }
    }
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
