//! What a user chooses of a figure's appearance.

use crate::Font;
use crate::error::{Error, Result};

/// How a figure looks.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Style {
    /// From 30 to 1000. The default is a journal's text width, 180, or half that for one panel.
    pub width_mm: Option<f64>,
    /// In points, from 3 to 48; default 7.
    pub font_size: f64,
    /// The default is [`Font::sans`].
    pub font: Font,
    /// Stands above the panels.
    pub title: Option<String>,
    /// Whether maps stay readable in grey, where the two ends of a diverging scale look alike.
    /// Values in the lower half of such a scale are then drawn as rings. The default is filled
    /// dots.
    pub grey_safe: bool,
    /// Stands beneath each colour bar.
    pub bar_label: Option<String>,
    /// The width of a map's dots, from 0.05 to 20. The default follows their number.
    pub dot_size_mm: Option<f64>,
    /// The resolution of a PNG and of a surface's picture, from 30 to 2400; default 300.
    pub dpi: f64,
    /// The panels to draw, counted from 0. A figure that has none of them is drawn whole, as it is
    /// by default.
    pub panels: Vec<usize>,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            width_mm: None,
            font_size: 7.0,
            font: Font::sans(),
            title: None,
            grey_safe: false,
            bar_label: None,
            dot_size_mm: None,
            dpi: 300.0,
            panels: Vec::new(),
        }
    }
}

impl Style {
    pub(crate) fn check(&self) -> Result<()> {
        let ranges = [
            ("font size", Some(self.font_size), 3.0, 48.0),
            ("resolution", Some(self.dpi), 30.0, 2400.0),
            ("dot size", self.dot_size_mm, 0.05, 20.0),
            ("width", self.width_mm, 30.0, 1000.0),
        ];
        for (what, value, least, most) in ranges {
            if let Some(value) = value.filter(|value| !(least..=most).contains(value)) {
                return Err(Error::Style { what, value, least, most });
            }
        }
        Ok(())
    }
}
