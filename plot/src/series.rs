//! One set of points in a chart, and how it is drawn.

use fgt_drawing::palette::SERIES;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use crate::canvas::{Canvas, Point, whole};
use crate::colour_map::series_colour;
use crate::error::Result;

/// How a curve is stroked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Line {
    /// Without gaps.
    Solid,
    /// In dashes.
    Dashed,
    /// In dots.
    Dotted,
    /// In long dashes.
    LongDashed,
}

/// Markers, a curve and error bars that share a look and an entry in the legend.
#[derive(Debug, Clone)]
pub struct Series {
    pub(crate) label: String,
    pub(crate) note: Option<String>,
    look: usize,
    pub(crate) markers: Vec<Point>,
    pub(crate) bars: Vec<(f64, f64, f64)>,
    curve: Option<(Line, Vec<Point>)>,
}

impl Series {
    /// Markers alone. An empty `label` stays out of the legend. `look` chooses the colour and the
    /// marker together, so that series also differ in greyscale.
    pub fn markers(label: &str, look: usize, points: Vec<(f64, f64)>) -> Self {
        let label = label.into();
        Self { label, note: None, look, markers: points, bars: Vec::new(), curve: None }
    }

    /// A line alone.
    pub fn curve(label: &str, look: usize, line: Line, points: Vec<(f64, f64)>) -> Self {
        Self::markers(label, look, Vec::new()).with_curve(line, points)
    }

    /// Markers, joined by a line if there are several.
    pub fn joined(label: &str, look: usize, line: Line, points: Vec<(f64, f64)>) -> Self {
        let curve = (points.len() > 1).then(|| (line, points.clone()));
        Self { curve, ..Self::markers(label, look, points) }
    }

    /// Adds a line through other points than the markers', such as a fit.
    #[must_use]
    pub fn with_curve(self, line: Line, points: Vec<(f64, f64)>) -> Self {
        Self { curve: Some((line, points)), ..self }
    }

    /// Adds vertical bars, each an x with its lower and upper end.
    #[must_use]
    pub fn with_bars(self, bars: Vec<(f64, f64, f64)>) -> Self {
        Self { bars, ..self }
    }

    /// Adds a remark that holds in this chart only, such as a fitted exponent. It is written inside
    /// the axes, beside the series' marker.
    #[must_use]
    pub fn with_note(self, note: String) -> Self {
        Self { note: Some(note), ..self }
    }

    pub(crate) fn colour(&self) -> RGBColor {
        series_colour(self.look)
    }

    pub(crate) fn curve_points(&self) -> impl Iterator<Item = Point> {
        self.curve.iter().flat_map(|(_, points)| points).copied()
    }

    /// Strokes `points`, which are on the canvas, as this series' curve, if it has one.
    pub(crate) fn draw_curve(&self, canvas: &Canvas<'_>, points: Vec<Point>) -> Result<()> {
        let style = canvas.stroke(self.colour(), 0.13);
        let mut points: Vec<_> = points.into_iter().map(whole).collect();
        points.dedup();
        let ems = match self.curve {
            None => return Ok(()),
            Some((Line::Solid, _)) => {
                return Ok(canvas.area.draw(&PathElement::new(points, style))?);
            }
            Some((Line::Dashed, _)) => [0.45, 0.22],
            Some((Line::Dotted, _)) => [0.14, 0.18],
            Some((Line::LongDashed, _)) => [0.95, 0.25],
        };
        let [dash, gap] = ems.map(|ems| (ems * canvas.em).max(2.0) as u32);
        Ok(canvas.area.draw(&DashedPathElement::new(points, dash, gap, style))?)
    }

    /// A disc, or a regular polygon that is sized to look as large.
    pub(crate) fn draw_marker(&self, canvas: &Canvas<'_>, (x, y): Point) -> Result<()> {
        let radius = 0.24 * canvas.em;
        let fill = self.colour().filled();
        // The shapes shift by one whenever the colours repeat, which gives new combinations.
        let shape = (self.look + self.look / SERIES.len()) % 8;
        // A polygon has its number of corners, its rotation in turns, and its relative radius.
        let (corners, turn, size) = match shape {
            0 => {
                let disc = Circle::new(whole((x, y)), radius.round() as u32, fill);
                return Ok(canvas.area.draw(&disc)?);
            }
            1 => (4, 0.125, 1.25),
            2 => (3, 0.0, 1.4),
            3 => (4, 0.0, 1.35),
            4 => (3, 0.5, 1.4),
            5 => (5, 0.0, 1.2),
            6 => (3, 0.25, 1.4),
            _ => (3, 0.75, 1.4),
        };
        let corner = |index: i32| {
            let (sine, cosine) =
                (std::f64::consts::TAU * (turn + f64::from(index) / f64::from(corners))).sin_cos();
            whole((x + size * radius * sine, y - size * radius * cosine))
        };
        let outline: Vec<_> = (0..corners).map(corner).collect();
        Ok(canvas.area.draw(&Polygon::new(outline, fill))?)
    }
}
