//! Points and lines on two axes.

use plotters::prelude::*;

use crate::Series;
use crate::canvas::{Canvas, Frame, Point, whole};
use crate::colour::{GRID, GUIDE, INK};
use crate::error::Result;
use crate::scale::range;
use crate::text::{LINE_SPACING, Place};
use crate::ticks::{self, Ticks};

const TICK_SCALE: f64 = 0.9;
const NOTE_SCALE: f64 = 0.8;

/// An axis with its label. Its range follows the data.
#[derive(Debug, Clone)]
pub struct Axis {
    label: String,
    log: bool,
    is_whole: bool,
}

impl Axis {
    /// Equal steps for equal differences.
    pub fn linear(label: &str) -> Self {
        Self { label: label.into(), log: false, is_whole: false }
    }

    /// A linear axis with ticks at whole numbers only.
    pub fn whole(label: &str) -> Self {
        Self { is_whole: true, ..Self::linear(label) }
    }

    /// Equal steps for equal ratios. Values that are not positive are left out.
    pub fn log(label: &str) -> Self {
        Self { log: true, ..Self::linear(label) }
    }

    /// Covers `values`, already in plotted coordinates, with about `most` labels.
    fn ticks(&self, values: impl Iterator<Item = f64>, most: usize) -> Ticks {
        let mut ticks = ticks::covering(values, self.log, most);
        if self.is_whole {
            ticks.labelled.retain(|tick| (tick.0 - tick.0.round()).abs() < 1e-9);
            ticks.labelled.iter_mut().for_each(|tick| tick.1 = (tick.0.round() as i64).to_string());
        }
        ticks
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
    note_heading: Option<String>,
}

/// The measures that the charts of a figure share, so that their axes line up.
#[derive(Clone, Copy)]
pub(crate) struct Proportions {
    height: f64,
    label_width: f64,
}

impl Proportions {
    pub(crate) fn new(canvas: &Canvas<'_>, charts: &[&Chart], width: f64) -> Self {
        let em = canvas.em;
        let notes = charts.iter().map(|chart| chart.notes_size(canvas).1).fold(0.0, f64::max);
        let height = (0.58 * width).clamp(7.0 * em, 20.0 * em).max(2.0 * notes);
        let ticks =
            charts.iter().flat_map(|chart| chart.vertical_ticks(canvas, width, height).labelled);
        let label_width =
            ticks.map(|tick| canvas.text_width(&tick.1, TICK_SCALE)).fold(em, f64::max);
        Self { height, label_width }
    }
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
            note_heading: None,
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

    /// Says what the series' notes are.
    #[must_use]
    pub fn with_note_heading(self, heading: &str) -> Self {
        Self { note_heading: Some(heading.into()), ..self }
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

    /// Each line of the notes, with the series whose marker goes before it.
    fn notes(&self) -> Vec<(Option<&Series>, &str)> {
        let notes =
            self.series.iter().filter_map(|series| Some((Some(series), series.note.as_deref()?)));
        let heading = self.note_heading.as_deref().filter(|_| notes.clone().next().is_some());
        heading.map(|heading| (None, heading)).into_iter().chain(notes).collect()
    }

    fn notes_size(&self, canvas: &Canvas<'_>) -> Point {
        let notes = self.notes();
        let width = |(series, note): &(Option<&Series>, &str)| {
            canvas.text_width(note, NOTE_SCALE)
                + if series.is_some() { 1.8 } else { 0.8 } * canvas.em
        };
        (
            notes.iter().map(width).fold(0.0, f64::max),
            notes.len() as f64 * LINE_SPACING * NOTE_SCALE * canvas.em,
        )
    }

    /// The axis covers the data, and reaches high enough to keep them clear of the notes.
    fn vertical_ticks(&self, canvas: &Canvas<'_>, panel_width: f64, height: f64) -> Ticks {
        let plotted = || {
            self.points()
                .map(|(x, y)| (self.x.plotted(x), self.y.plotted(y)))
                .filter(|(x, y)| (x + y).is_finite())
        };
        let heights = || {
            plotted().map(|point| point.1).chain(self.including.iter().map(|&y| self.y.plotted(y)))
        };
        let (notes_width, notes_height) = self.notes_size(canvas);
        let [left, right] = range(plotted().map(|point| point.0));
        let notes_end =
            left + (right - left) * notes_width / (panel_width - 6.0 * canvas.em).max(1.0);
        let [_, beneath] =
            range(plotted().filter(|point| point.0 <= notes_end).map(|point| point.1));
        let [low, _] = range(heights());
        let clear = (notes_height > 0.0)
            .then(|| low + (beneath - low) / (1.0 - (notes_height + 0.5 * canvas.em) / height));
        let most = (height / (2.0 * canvas.em)).clamp(4.0, 8.0) as usize;
        self.y.ticks(heights().chain(clear), most)
    }

    fn draw_notes(&self, canvas: &Canvas<'_>, (left, top): Point) -> Result<()> {
        let em = canvas.em;
        for (line, (series, note)) in self.notes().into_iter().enumerate() {
            let y = top + (line as f64 + 0.5) * LINE_SPACING * NOTE_SCALE * em;
            series.map_or(Ok(()), |series| series.draw_marker(canvas, (left + 0.8 * em, y)))?;
            let indent = if series.is_some() { 1.5 } else { 0.5 } * em;
            canvas.text(note, (left + indent, y), NOTE_SCALE, Place::Left)?;
        }
        Ok(())
    }

    pub(crate) fn draw(
        &self,
        canvas: &Canvas<'_>,
        frame: Frame,
        proportions: Proportions,
    ) -> Result<f64> {
        let em = canvas.em;
        let Proportions { height, label_width } = proportions;
        let y = self.vertical_ticks(canvas, frame.width, height);
        let (left, top) = (frame.left + 2.4 * em + label_width, frame.top + 0.4 * em);
        let (right, bottom) = ((frame.left + frame.width - 1.1 * em).max(left + em), top + height);
        let x = self.x.ticks(
            self.points().map(|point| self.x.plotted(point.0)),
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
            // An axis that was stretched down to zero has its free space there.
            let half = canvas.text_width(label, 0.8) / 2.0 + 0.3 * em;
            let middle = if self.including.contains(&0.0) { bottom - half } else { top + half };
            canvas.text(label, (x - 0.55 * em, middle), 0.8, Place::Upright)?;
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
        self.draw_notes(canvas, (left, top))?;
        Ok(bottom + (1.8 + LINE_SPACING) * em - frame.top)
    }
}
