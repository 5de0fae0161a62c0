//! Colours that stay apart under colour blindness.

use fgt_drawing::palette;
use plotters::style::RGBColor;

pub(crate) const INK: RGBColor = RGBColor(26, 26, 26);
pub(crate) const GUIDE: RGBColor = RGBColor(130, 130, 130);
pub(crate) const BACKGROUND: RGBColor = RGBColor(200, 200, 200);
pub(crate) const GRID: RGBColor = RGBColor(232, 232, 232);

pub(crate) const SERIES: [RGBColor; 8] = converted(palette::SERIES);

/// Converts a palette to plotters' type. It uses `while`, since a `const fn` cannot use iterators.
pub(crate) const fn converted<const N: usize>(palette: [[u8; 3]; N]) -> [RGBColor; N] {
    let mut colours = [INK; N];
    let mut index = 0;
    while index < N {
        let [red, green, blue] = palette[index];
        colours[index] = RGBColor(red, green, blue);
        index += 1;
    }
    colours
}

/// The colour at `share`, from 0 to 1, along evenly spaced `stops`.
pub(crate) fn along(stops: &[RGBColor], share: f64) -> RGBColor {
    let position = share.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
    let index = (position as usize).min(stops.len() - 2);
    let past_stop = position - index as f64;
    let mix = |from: u8, to: u8| {
        (f64::from(from) + past_stop * (f64::from(to) - f64::from(from))).round() as u8
    };
    let (from, to) = (stops[index], stops[index + 1]);
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}

pub(crate) fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
