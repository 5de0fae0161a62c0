//! Draws a map's edges, or an even sample of them. The more they overlap, the fainter they are
//! drawn.

use fgt_drawing::globe;
use fgt_drawing::limits::range;
use plotters::style::Color;

use crate::canvas::{Canvas, Point};
use crate::colour_map::{BACKGROUND, GUIDE};
use crate::error::Result;

/// More edges than this hide each other, and only make the file large.
const MAX_IN_MAP: usize = 20_000;
const MAX_IN_FIGURE: usize = 45_000;
/// Above this share of a map's area, opaque edges would run together.
const DENSE_COVER: f64 = 0.5;
/// The segments in one translucent path. Overlapping strokes darken each other only if they are in
/// different paths, so these are kept short.
const PER_FAINT_PATH: usize = 100;

pub(super) struct Sample<'a> {
    edges: Vec<[u32; 2]>,
    points: &'a [Point],
    /// On a map of the globe, the width of a whole turn.
    turn: Option<f64>,
}

pub(super) fn length([from, to]: [Point; 2]) -> f64 {
    ((to.0 - from.0).powi(2) + (to.1 - from.1).powi(2)).sqrt()
}

impl<'a> Sample<'a> {
    /// Takes the edges that are not hidden. If they exceed one panel's share of the figure's limit,
    /// a sample is taken.
    pub(super) fn new(
        edges: &[[u32; 2]],
        points: &'a [Point],
        turn: Option<f64>,
        is_hidden: impl Fn([Point; 2]) -> bool,
        panels: usize,
    ) -> Self {
        let most = MAX_IN_MAP.min(MAX_IN_FIGURE / panels).max(1);
        let is_visible = |edge: &[u32; 2]| !is_hidden(edge.map(|end| points[end as usize]));
        let mut edges: Vec<[u32; 2]> = edges.iter().copied().filter(is_visible).collect();
        if edges.len() > most {
            // A fixed stride could fall in step with a grid; the golden ratio's multiples cannot.
            let golden = (5f64.sqrt() - 1.0) / 2.0;
            let pick = |index: usize| {
                edges[((index as f64 * golden).fract() * edges.len() as f64) as usize]
            };
            edges = (0..most).map(pick).collect();
        }
        Self { edges, points, turn }
    }

    pub(super) fn segments(&self, is_wanted: impl Fn(usize, usize) -> bool) -> Vec<[Point; 2]> {
        let ends = self.edges.iter().map(|edge| edge.map(|end| end as usize));
        let sides = range(self.points.iter().map(|point| point.0));
        ends.filter(|ends| is_wanted(ends[0], ends[1]))
            .flat_map(|ends| {
                globe::lines(ends.map(|end| self.points[end].into()), self.turn, sides)
            })
            .map(|line| line.map(Point::from))
            .collect()
    }

    pub(super) fn draw(&self, canvas: &mut Canvas<'_>, width: f64, area: f64) -> Result<()> {
        let segments = self.segments(|_, _| true);
        let ink = width * segments.iter().copied().map(length).sum::<f64>();
        let cover = ink / area.max(canvas.em.powi(2));
        if cover <= DENSE_COVER || segments.len() <= PER_FAINT_PATH {
            return canvas.segments(&segments, BACKGROUND.to_rgba(), width);
        }
        let colour = GUIDE.mix((0.4 * (DENSE_COVER / cover).sqrt()).max(0.04));
        segments.chunks(PER_FAINT_PATH).try_for_each(|part| canvas.segments(part, colour, width))
    }
}
