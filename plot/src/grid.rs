//! A chart's axes on the canvas, with their ticks and grid lines.

use crate::canvas::{Canvas, Point};
use crate::colour_map::{GRID, INK};
use crate::error::Result;
use crate::text::Anchor;
use crate::ticks::Ticks;

/// The size of a tick's label.
pub(crate) const TICK_EMS: f64 = 0.9;

pub(crate) struct Grid<'a> {
    pub(crate) left: f64,
    pub(crate) right: f64,
    pub(crate) top: f64,
    pub(crate) bottom: f64,
    pub(crate) x: Ticks,
    pub(crate) y: Ticks,
    /// Whether the horizontal labels are names, of which none may be left out.
    pub(crate) has_categories: bool,
    /// Converts plotted coordinates to canvas units.
    pub(crate) at: &'a dyn Fn(Point) -> Point,
}

impl Grid<'_> {
    pub(crate) fn x_at(&self, value: f64) -> f64 {
        (self.at)((value, self.y.low)).0
    }

    fn y_at(&self, value: f64) -> f64 {
        (self.at)((self.x.low, value)).1
    }

    pub(crate) fn draw(&self, canvas: &Canvas<'_>) -> Result<()> {
        let em = canvas.em;
        let Self { left, right, top, bottom, .. } = *self;
        let tick = |from: Point, to: Point| canvas.line([from, to], INK, 0.06);
        let below = |value| (self.x_at(value), bottom + 1.05 * em);
        let stride = if self.has_categories { 1 } else { stride_of(canvas, &self.x, below, 0) };
        for (index, (value, label)) in self.x.labelled.iter().enumerate() {
            let x = self.x_at(*value);
            canvas.line([(x, top), (x, bottom)], GRID, 0.06)?;
            tick((x, bottom), (x, bottom + 0.35 * em))?;
            if index % stride == 0 {
                canvas.text(label, below(*value), TICK_EMS, Anchor::Centre)?;
            }
        }
        let beside = |value| (left - 0.5 * em, self.y_at(value));
        let stride = stride_of(canvas, &self.y, beside, 1);
        for (index, (value, label)) in self.y.labelled.iter().enumerate() {
            let y = self.y_at(*value);
            canvas.line([(left, y), (right, y)], GRID, 0.06)?;
            tick((left - 0.35 * em, y), (left, y))?;
            if index % stride == 0 {
                canvas.text(label, beside(*value), TICK_EMS, Anchor::Right)?;
            }
        }
        for &value in &self.x.minor {
            let x = self.x_at(value);
            tick((x, bottom), (x, bottom + 0.18 * em))?;
        }
        for &value in &self.y.minor {
            let y = self.y_at(value);
            tick((left - 0.18 * em, y), (left, y))?;
        }
        canvas.line([(left, top), (left, bottom), (right, bottom)], INK, 0.07)
    }
}

/// The least n for which every n-th label stays clear of the next along `axis`, which is 0 for the
/// horizontal one.
fn stride_of(
    canvas: &Canvas<'_>,
    ticks: &Ticks,
    place: impl Fn(f64) -> Point,
    axis: usize,
) -> usize {
    let span = |(value, label): &(f64, String)| {
        let extent = canvas.extent(label, place(*value), TICK_EMS, Anchor::Centre);
        let shift = if axis == 0 { canvas.page.borrow().shift(extent) } else { 0.0 };
        extent[axis].map(|end| end + shift)
    };
    let spans: Vec<[f64; 2]> = ticks.labelled.iter().map(span).collect();
    let gap = if axis == 0 { 0.4 * canvas.em } else { 0.0 };
    let are_apart = |(one, other): (&[f64; 2], &[f64; 2])| {
        f64::max(other[0] - one[1], one[0] - other[1]) >= gap
    };
    let fits = |&stride: &usize| spans.iter().zip(&spans[stride..]).step_by(stride).all(are_apart);
    (1..spans.len()).find(fits).unwrap_or(spans.len().max(1))
}
