//! Points and lines on two axes.

use plotters::prelude::*;

use crate::canvas::{Canvas, Frame, LINE_SPACING, Place, Point, whole};
use crate::colour::{GRID, GUIDE, INK};
use crate::error::Result;
use crate::{Series, legend, ticks};

const TICK_SCALE: f64 = 0.9;

/// An axis with its label. Its range follows the data.
#[derive(Debug, Clone)]
pub struct Axis {
    label: String,
    log: bool,
}

impl Axis {
    /// Equal steps for equal differences.
    pub fn linear(label: &str) -> Self {
        Self { label: label.into(), log: false }
    }

    /// Equal steps for equal ratios. Values that are not positive are left out.
    pub fn log(label: &str) -> Self {
        Self { label: label.into(), log: true }
    }

    fn plotted(&self, value: f64) -> f64 {
        if self.log { value.log10() } else { value }
    }
}

/// Series on two axes.
#[derive(Debug, Clone)]
pub struct Chart {
    pub(crate) title: String,
    x: Axis,
    y: Axis,
    pub(crate) series: Vec<Series>,
    marks: Vec<(f64, String)>,
    including: Vec<f64>,
}

impl Chart {
    /// The series are drawn in their order.
    pub fn new(title: &str, x: Axis, y: Axis, series: impl IntoIterator<Item = Series>) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            series: series.into_iter().collect(),
            marks: Vec::new(),
            including: Vec::new(),
        }
    }

    /// Adds labelled vertical lines, drawn where they fall within the data.
    #[must_use]
    pub fn with_marks(self, marks: Vec<(f64, String)>) -> Self {
        Self { marks, ..self }
    }

    /// Stretches the vertical axis to `height`.
    #[must_use]
    pub fn including(mut self, height: f64) -> Self {
        self.including.push(height);
        self
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        self.series.iter().flat_map(|series| {
            let ends = series.bars.iter().flat_map(|&(x, low, high)| [(x, low), (x, high)]);
            series
                .markers
                .iter()
                .chain(series.curve.iter().flat_map(|curve| &curve.1))
                .copied()
                .chain(ends)
        })
    }

    pub(crate) fn draw(&self, canvas: &Canvas<'_>, frame: Frame, with_legend: bool) -> Result<f64> {
        let em = canvas.em;
        let height = (0.58 * frame.width).clamp(7.0 * em, 20.0 * em);
        let heights = self.points().map(|point| point.1).chain(self.including.iter().copied());
        let y = ticks::covering(
            heights.map(|y| self.y.plotted(y)),
            self.y.log,
            (height / (2.0 * em)).clamp(4.0, 8.0) as usize,
        );
        let label_width = y
            .labelled
            .iter()
            .map(|tick| canvas.text_width(&tick.1, TICK_SCALE))
            .fold(1.8 * em, f64::max);
        let (left, top) = (frame.left + 2.4 * em + label_width, frame.top + 0.4 * em);
        let (right, bottom) = ((frame.left + frame.width - 1.1 * em).max(left + em), top + height);
        let x = ticks::covering(
            self.points().map(|point| self.x.plotted(point.0)),
            self.x.log,
            ((right - left) / (3.2 * em)).clamp(3.0, 7.0) as usize,
        );

        let area = canvas.area.clone().shrink(whole((left, top)), whole((right - left, height)));
        let axes = ChartBuilder::on(&area).build_cartesian_2d(x.low..x.high, y.low..y.high)?;
        let at = |x: f64, y: f64| {
            let (x, y) = axes.backend_coord(&(x, y));
            (f64::from(x), f64::from(y))
        };
        let tick = |from: Point, to: Point| canvas.line([from, to], INK, 0.06);
        for (value, label) in &x.labelled {
            let (x, _) = at(*value, y.low);
            canvas.line([(x, top), (x, bottom)], GRID, 0.06)?;
            tick((x, bottom), (x, bottom + 0.35 * em))?;
            canvas.text(label, (x, bottom + 1.05 * em), TICK_SCALE, Place::Centre)?;
        }
        for (value, label) in &y.labelled {
            let (_, y) = at(x.low, *value);
            canvas.line([(left, y), (right, y)], GRID, 0.06)?;
            tick((left - 0.35 * em, y), (left, y))?;
            canvas.text(label, (left - 0.5 * em, y), TICK_SCALE, Place::Right)?;
        }
        x.minor
            .iter()
            .map(|&value| at(value, y.low).0)
            .try_for_each(|x| tick((x, bottom), (x, bottom + 0.18 * em)))?;
        y.minor
            .iter()
            .map(|&value| at(x.low, value).1)
            .try_for_each(|y| tick((left - 0.18 * em, y), (left, y)))?;
        canvas.line([(left, top), (left, bottom), (right, bottom)], INK, 0.07)?;
        canvas.text(
            &self.y.label,
            (frame.left + 0.9 * em, top + height / 2.0),
            1.0,
            Place::Upright,
        )?;
        canvas.text(
            &self.x.label,
            ((left + right) / 2.0, bottom + 2.35 * em),
            1.0,
            Place::Centre,
        )?;
        for (value, label) in self
            .marks
            .iter()
            .map(|(value, label)| (self.x.plotted(*value), label))
            .filter(|mark| (x.low..x.high).contains(&mark.0))
        {
            let (x, _) = at(value, y.low);
            canvas.line([(x, top), (x, bottom)], GUIDE, 0.06)?;
            canvas.text(
                label,
                (x - 0.55 * em, top + canvas.text_width(label, 0.8) / 2.0),
                0.8,
                Place::Upright,
            )?;
        }

        let place = |&(x, y): &Point| {
            Some((self.x.plotted(x), self.y.plotted(y)))
                .filter(|(x, y)| (x + y).is_finite())
                .map(|(x, y)| at(x, y))
        };
        for series in &self.series {
            series.draw_curve(
                canvas,
                series.curve.iter().flat_map(|curve| &curve.1).filter_map(place).collect(),
            )?;
            series.bars.iter().try_for_each(|&(x, low, high)| {
                canvas.line([(x, low), (x, high)].iter().filter_map(place), series.colour(), 0.08)
            })?;
            series
                .markers
                .iter()
                .filter_map(place)
                .try_for_each(|point| series.draw_marker(canvas, point))?;
        }
        let mut end = bottom + (1.8 + LINE_SPACING) * em;
        if with_legend {
            end += legend::draw(
                canvas,
                self.series.iter(),
                Frame { left: frame.left + em, top: end, width: frame.width - 1.5 * em },
            )?;
        }
        Ok(end - frame.top)
    }
}
