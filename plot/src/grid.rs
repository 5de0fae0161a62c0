//! A chart's axes on the canvas, with their ticks and grid lines.

use crate::canvas::{Canvas, Point};
use crate::colour::{GRID, INK};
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
        for (value, label) in &self.x.labelled {
            let x = self.x_at(*value);
            canvas.line([(x, top), (x, bottom)], GRID, 0.06)?;
            tick((x, bottom), (x, bottom + 0.35 * em))?;
            canvas.text(label, (x, bottom + 1.05 * em), TICK_EMS, Anchor::Centre)?;
        }
        for (value, label) in &self.y.labelled {
            let y = self.y_at(*value);
            canvas.line([(left, y), (right, y)], GRID, 0.06)?;
            tick((left - 0.35 * em, y), (left, y))?;
            canvas.text(label, (left - 0.5 * em, y), TICK_EMS, Anchor::Right)?;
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
