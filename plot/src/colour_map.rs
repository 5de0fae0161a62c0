//! Colours that stay apart under colour blindness, and colour maps by name.

use std::str::FromStr;

use colorous::Gradient;
use fgt_drawing::palette;
use plotters::style::RGBColor;

use crate::Error;

#[derive(Clone, Copy)]
enum Colours {
    Gradient(Gradient),
    Stops(&'static [[u8; 3]]),
}

/// Samples of Moreland's map.
const COOL_WARM: &[[u8; 3]] = &[
    [59, 76, 192],
    [98, 130, 234],
    [141, 176, 254],
    [184, 208, 249],
    [221, 221, 221],
    [245, 196, 173],
    [244, 154, 123],
    [222, 96, 77],
    [180, 4, 38],
];

/// This map stops short of white, on which dots would be invisible.
const BLACK_GREY: &[[u8; 3]] = &[[0, 0, 0], [230, 230, 230]];

/// The first is the default, here and in [`DIVERGING`].
const SEQUENTIAL: &[(&str, Colours)] = &[
    ("viridis", Colours::Gradient(colorous::VIRIDIS)),
    ("plasma", Colours::Gradient(colorous::PLASMA)),
    ("inferno", Colours::Gradient(colorous::INFERNO)),
    ("magma", Colours::Gradient(colorous::MAGMA)),
    ("cividis", Colours::Gradient(colorous::CIVIDIS)),
    ("turbo", Colours::Gradient(colorous::TURBO)),
    ("gray", Colours::Stops(BLACK_GREY)),
    ("grey", Colours::Stops(BLACK_GREY)),
    ("Greys", Colours::Gradient(colorous::GREYS)),
    ("Blues", Colours::Gradient(colorous::BLUES)),
    ("Greens", Colours::Gradient(colorous::GREENS)),
    ("Reds", Colours::Gradient(colorous::REDS)),
    ("YlGnBu", Colours::Gradient(colorous::YELLOW_GREEN_BLUE)),
    ("YlOrRd", Colours::Gradient(colorous::YELLOW_ORANGE_RED)),
];

const DIVERGING: &[(&str, Colours)] = &[
    ("blue-red", Colours::Stops(&palette::BLUE_RED)),
    ("coolwarm", Colours::Stops(COOL_WARM)),
    ("RdBu", Colours::Gradient(colorous::RED_BLUE)),
    ("RdYlBu", Colours::Gradient(colorous::RED_YELLOW_BLUE)),
    ("BrBG", Colours::Gradient(colorous::BROWN_GREEN)),
    ("PiYG", Colours::Gradient(colorous::PINK_GREEN)),
    ("Spectral", Colours::Gradient(colorous::SPECTRAL)),
];

pub(crate) fn names() -> Vec<&'static str> {
    SEQUENTIAL.iter().chain(DIVERGING).map(|map| map.0).collect()
}

/// Colours from low to high. It parses from some of Matplotlib's names in any case, with `_r` to
/// reverse.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ColourMap {
    pub(crate) is_diverging: bool,
    index: usize,
    is_reversed: bool,
}

impl ColourMap {
    pub(crate) const SEQUENTIAL: Self = Self { is_diverging: false, index: 0, is_reversed: false };
    pub(crate) const DIVERGING: Self = Self { is_diverging: true, ..Self::SEQUENTIAL };

    /// The colour at `share`, from 0 to 1.
    pub(crate) fn at(self, share: f64) -> RGBColor {
        let share = if self.is_reversed { 1.0 - share } else { share };
        let maps = if self.is_diverging { DIVERGING } else { SEQUENTIAL };
        match maps[self.index].1 {
            Colours::Stops(stops) => along(stops, share),
            Colours::Gradient(gradient) => {
                let colour = gradient.eval_continuous(share);
                RGBColor(colour.r, colour.g, colour.b)
            }
        }
    }
}

impl FromStr for ColourMap {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let stem = name.strip_suffix("_r").unwrap_or(name);
        let among = |maps: &[(&str, Colours)], is_diverging| {
            let index = maps.iter().position(|map| map.0.eq_ignore_ascii_case(stem))?;
            Some(Self { is_diverging, index, is_reversed: stem != name })
        };
        among(SEQUENTIAL, false)
            .or_else(|| among(DIVERGING, true))
            .ok_or_else(|| Error::ColourMap { name: name.into() })
    }
}

pub(crate) const INK: RGBColor = RGBColor(26, 26, 26);
pub(crate) const GUIDE: RGBColor = RGBColor(130, 130, 130);
pub(crate) const BACKGROUND: RGBColor = RGBColor(200, 200, 200);
pub(crate) const GRID: RGBColor = RGBColor(232, 232, 232);

/// The colour of the series or the cluster with this number.
pub(crate) fn series_colour(number: usize) -> RGBColor {
    let [red, green, blue] = palette::SERIES[number % palette::SERIES.len()];
    RGBColor(red, green, blue)
}

/// The colour at `share`, from 0 to 1, along evenly spaced `stops`.
pub(crate) fn along(stops: &[[u8; 3]], share: f64) -> RGBColor {
    let position = share.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
    let index = (position as usize).min(stops.len() - 2);
    let [from, to] = [index, index + 1].map(|stop| stops[stop].map(f64::from));
    let mix = |part: usize| {
        (from[part] + (position - index as f64) * (to[part] - from[part])).round() as u8
    };
    RGBColor(mix(0), mix(1), mix(2))
}

pub(crate) fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
