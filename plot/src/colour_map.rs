//! Colour maps by name.

use std::str::FromStr;

use colorous::Gradient;
use plotters::style::RGBColor;

use crate::Error;
use crate::colour::{along, converted};

#[derive(Clone, Copy)]
enum Colours {
    Gradient(Gradient),
    Stops(&'static [RGBColor]),
}

const BLUE_RED: &[RGBColor] = &converted(fgt_drawing::palette::BLUE_RED);

/// Samples of Moreland's map.
const COOL_WARM: &[RGBColor] = &[
    RGBColor(59, 76, 192),
    RGBColor(98, 130, 234),
    RGBColor(141, 176, 254),
    RGBColor(184, 208, 249),
    RGBColor(221, 221, 221),
    RGBColor(245, 196, 173),
    RGBColor(244, 154, 123),
    RGBColor(222, 96, 77),
    RGBColor(180, 4, 38),
];

/// This map stops short of white, on which dots would be invisible.
const BLACK_GREY: &[RGBColor] = &[RGBColor(0, 0, 0), RGBColor(230, 230, 230)];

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
    ("blue-red", Colours::Stops(BLUE_RED)),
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
