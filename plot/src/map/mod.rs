//! Values or clusters on a drawn graph: a dot for each vertex, or a mosaic where dots would be too
//! many, or the picture of a surface.

mod dots;
mod edges;
mod mosaic;
mod space;

use std::sync::Arc;

use fgt_drawing::cluster_colours;
use fgt_drawing::limits::range;
use fgt_drawing::palette::SERIES;
use plotters::style::Color;

use self::mosaic::{Blend, Mosaic};
use crate::canvas::{Canvas, Frame, Point, UNITS_PER_MM};
use crate::colour_bar::ColourBar;
use crate::colour_map::series_colour;
use crate::error::{Error, Result};
use crate::{Scale, Surface, View};

/// More dots than this would be too small to tell apart.
const MAX_DOTS_IN_MAP: usize = 20_000;
/// The limit for all maps of a figure together, which bounds the file's size.
const MAX_DOTS_IN_FIGURE: usize = 80_000;

/// How a map turns values into colours.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Paint {
    /// Where vertices share a spot, their mean shows.
    Values(Scale),
    /// For values that swing about zero, and would cancel: where vertices share a spot, their root
    /// mean square shows, with the sign of the largest.
    Details(Scale),
    /// The values are cluster numbers, from 0. Every point needs one.
    Clusters,
    /// The graph alone; there are no values.
    Bare,
}

/// Values or clusters on a drawn graph.
#[derive(Debug, Clone)]
pub struct Map {
    pub(crate) title: String,
    points: Arc<[[f64; 2]]>,
    edges: Arc<[[u32; 2]]>,
    values: Vec<f64>,
    paint: Paint,
    turn: Option<f64>,
    space: Option<(Arc<Surface>, View)>,
}

impl Map {
    /// `edges` count the points from 0. `values` has one for each point; on a scale, NaN stands for
    /// none.
    pub fn new(
        title: &str,
        points: Arc<[[f64; 2]]>,
        edges: Arc<[[u32; 2]]>,
        values: Vec<f64>,
        paint: Paint,
    ) -> Self {
        Self { title: title.into(), points, edges, values, paint, turn: None, space: None }
    }

    /// Makes it a map of the globe, on which a whole turn is this wide. An edge that is longer than
    /// half of that leaves the map on one side, and comes back on the other.
    #[must_use]
    pub fn around_globe(self, turn: f64) -> Self {
        Self { turn: Some(turn), ..self }
    }

    /// Draws the vertices where `surface` has them, as seen from `view`. A NaN is drawn grey.
    #[must_use]
    pub fn in_space(self, surface: Arc<Surface>, view: View) -> Self {
        Self { space: Some((surface, view)), ..self }
    }

    pub(crate) fn scale(&self) -> Option<Scale> {
        match self.paint {
            Paint::Values(scale) | Paint::Details(scale) => Some(scale),
            Paint::Clusters | Paint::Bare => None,
        }
    }

    fn check(&self) -> Result<()> {
        let points = self.points.len();
        if self.values.len() != points && !matches!(self.paint, Paint::Bare) {
            return Err(Error::ValueCount { values: self.values.len(), points });
        }
        if let Some((surface, _)) = self.space.as_ref().filter(|own| own.0.points().len() != points)
        {
            return Err(Error::ValueCount { values: points, points: surface.points().len() });
        }
        Error::check_ends(self.edges.as_flattened().iter().map(|&end| end as usize), points)
    }

    /// Draws the map, and returns its height and the colour bar that belongs beneath it. `panels`
    /// is the number of panels in the figure, which share its limits on dots and edges.
    pub(crate) fn draw(
        &self,
        canvas: &mut Canvas<'_>,
        frame: Frame,
        panels: usize,
    ) -> Result<(f64, Option<ColourBar>)> {
        self.check()?;
        let em = canvas.em;
        let inner = frame.inset(1.3 * em, 0.7 * em);
        if let Some((surface, view)) = &self.space {
            return self.draw_in_space(canvas, frame, surface, *view);
        }
        let (points, height, unit) = self.place(inner);
        let vertices = points.len();
        let chosen = canvas.style.dot_size_mm.map(|size| size * UNITS_PER_MM);
        let diameter = |dots: usize| {
            let largest = if vertices > 300 { 0.6 * em } else { em };
            chosen.unwrap_or((0.8 * frame.width / (dots as f64).sqrt()).min(largest).max(3.0))
        };
        // Whoever sets the size of the dots wants dots.
        let mosaic = (chosen.is_none()
            && vertices > MAX_DOTS_IN_MAP.min(MAX_DOTS_IN_FIGURE / panels))
        .then(|| Mosaic::new(&points, &self.edges, inner, height, panels));
        let is_hidden = |edge| mosaic.as_ref().is_some_and(|mosaic| mosaic.hides(edge));
        let turn = self.turn.map(|turn| turn * unit);
        let edges = edges::Sample::new(&self.edges, &points, turn, is_hidden, panels);
        let edge_width = (diameter(vertices) / 5.0).clamp(1.5, 4.0);
        edges.draw(canvas, edge_width, inner.width * height)?;

        let shown = self.values.iter().filter(|value| value.is_finite()).count();
        let dot_diameter = diameter(if shown == 0 { vertices } else { shown });
        let mut bar = None;
        match self.paint {
            Paint::Values(scale) | Paint::Details(scale) => {
                let has_rings = mosaic.is_none() && dots::has_rings(canvas, &scale, dot_diameter);
                bar = Some(ColourBar { scale, clipped: scale.clips(&self.values), has_rings });
                let blend =
                    if let Paint::Details(_) = self.paint { Blend::SignedRms } else { Blend::Mean };
                match &mosaic {
                    Some(mosaic) => mosaic.draw_values(canvas, &self.values, blend, &scale)?,
                    None => dots::draw_values(canvas, &points, &self.values, &scale, dot_diameter)?,
                }
            }
            Paint::Clusters | Paint::Bare => {
                let is_bare = matches!(self.paint, Paint::Bare);
                let colours = self.palette_indices();
                match &mosaic {
                    Some(mosaic) => mosaic.draw_colours(canvas, &colours)?,
                    None if is_bare => {
                        dots::draw(canvas, &points, series_colour(0), 0.6 * dot_diameter)?
                    }
                    None => self.draw_clusters(canvas, &points, &edges, &colours, dot_diameter)?,
                }
            }
        }
        Ok((height + 1.1 * em + dot_diameter / 2.0, bar))
    }

    /// Each vertex's colour, on a map without a scale.
    fn palette_indices(&self) -> Vec<usize> {
        match self.paint {
            Paint::Bare => vec![0; self.points.len()],
            _ => cluster_colours(&self.values, &self.edges),
        }
    }

    /// A cluster's own edges take its colour, which shows its extent in grey too.
    fn draw_clusters(
        &self,
        canvas: &mut Canvas<'_>,
        points: &[Point],
        edges: &edges::Sample,
        colours: &[usize],
        diameter: f64,
    ) -> Result<()> {
        for (index, colour) in (0..SERIES.len()).map(series_colour).enumerate() {
            let inside = edges.segments(|from, to| {
                colours[from] == index && self.values[from] == self.values[to]
            });
            canvas.segments(&inside, colour.to_rgba(), diameter / 3.0)?;
        }
        for (index, colour) in (0..SERIES.len()).map(series_colour).enumerate() {
            let own = points.iter().zip(colours).filter(|pair| *pair.1 == index);
            let own: Vec<Point> = own.map(|pair| *pair.0).collect();
            dots::draw(canvas, &own, colour, 0.8 * diameter)?;
        }
        Ok(())
    }

    /// Fits the points into a square as wide as the frame, keeping their shape.
    /// It also returns the height and the scale.
    fn place(&self, frame: Frame) -> (Vec<Point>, f64, f64) {
        let [left, right] = range(self.points.iter().map(|point| point[0]));
        let [low, high] = range(self.points.iter().map(|point| point[1]));
        let unit = frame.width / (right - left).max(high - low).max(1e-300);
        let (middle, centre) = (frame.left + frame.width / 2.0, (left + right) / 2.0);
        let place =
            |&[x, y]: &[f64; 2]| (middle + (x - centre) * unit, frame.top + (high - y) * unit);
        (self.points.iter().map(place).collect(), ((high - low) * unit).max(0.0), unit)
    }
}
