//! Points and lines on two axes.

use fgt_drawing::limits::range;
use plotters::prelude::*;

use crate::canvas::{Canvas, Frame, Point, whole};
use crate::colour_map::GUIDE;
use crate::error::Result;
use crate::grid::{Grid, TICK_EMS};
use crate::text::{Anchor, LINE_SPACING};
use crate::ticks::Ticks;
use crate::{Axis, Series};

const NOTE_EMS: f64 = 0.8;
const MARK_EMS: f64 = 0.8;
/// About this much of a panel's width lies beside its axes.
const MARGIN_EMS: f64 = 6.0;
/// A note's text starts this far from the vertical axis, after its marker.
const NOTE_INDENT_EMS: f64 = 1.5;

/// Series on two axes.
#[derive(Debug, Clone)]
pub struct Chart {
    pub(crate) title: String,
    x: Axis,
    y: Axis,
    pub(crate) series: Vec<Series>,
    /// The x and the label of each vertical line.
    marks: Vec<(f64, String)>,
    /// Values that the vertical axis must cover, besides the data.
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
        let notes_height =
            charts.iter().map(|chart| chart.notes_size(canvas, width).1).fold(0.0, f64::max);
        let label_height =
            charts.iter().map(|chart| canvas.text_width(&chart.y.label, 1.0)).fold(0.0, f64::max);
        let height =
            (0.58 * width).clamp(7.0 * em, 20.0 * em).max(2.0 * notes_height).max(label_height);
        let ticks =
            charts.iter().flat_map(|chart| chart.vertical_ticks(canvas, width, height).labelled);
        let label_width = ticks.map(|tick| canvas.text_width(&tick.1, TICK_EMS)).fold(em, f64::max);
        Self { height, label_width }
    }
}

impl Chart {
    /// The series are drawn in their order.
    pub fn new(title: &str, x: Axis, y: Axis, series: impl IntoIterator<Item = Series>) -> Self {
        let (title, series) = (title.into(), series.into_iter().collect());
        Self { title, x, y, series, marks: Vec::new(), including: Vec::new(), note_heading: None }
    }

    /// Sets the labelled vertical lines, each at its x. Those beyond the axis are left out.
    #[must_use]
    pub fn with_marks(self, marks: Vec<(f64, String)>) -> Self {
        Self { marks, ..self }
    }

    /// Stretches the vertical axis to include `y`.
    #[must_use]
    pub fn including(mut self, y: f64) -> Self {
        self.including.push(y);
        self
    }

    /// Sets a heading above the series' notes, to say what they are.
    #[must_use]
    pub fn with_note_heading(self, heading: &str) -> Self {
        Self { note_heading: Some(heading.into()), ..self }
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        self.series.iter().flat_map(|series| {
            let ends = series.bars.iter().flat_map(|&(x, low, high)| [(x, low), (x, high)]);
            series.markers.iter().copied().chain(series.curve_points()).chain(ends)
        })
    }

    /// A point of the data in plotted coordinates, if both axes can show it.
    fn plotted(&self, (x, y): Point) -> Option<Point> {
        let (x, y) = (self.x.plotted(x), self.y.plotted(y));
        (x.is_finite() && y.is_finite()).then_some((x, y))
    }

    /// Each line of the notes, with the series whose marker goes before it. They are broken into
    /// several lines only if no layout has wider panels.
    fn notes(&self, canvas: &Canvas<'_>, panel_width: f64) -> Vec<(Option<&Series>, String)> {
        let notes =
            self.series.iter().filter_map(|series| Some((Some(series), series.note.as_deref()?)));
        let heading = self.note_heading.as_deref().filter(|_| notes.clone().next().is_some());
        let room = panel_width - (MARGIN_EMS + NOTE_INDENT_EMS) * canvas.em;
        let width = if canvas.is_last_resort { room } else { f64::INFINITY };
        let mut lines = Vec::new();
        for (mut series, note) in heading.map(|heading| (None, heading)).into_iter().chain(notes) {
            let own = canvas.lines(note, width, NOTE_EMS);
            lines.extend(own.into_iter().map(|line| (series.take(), line)));
        }
        lines
    }

    fn notes_size(&self, canvas: &Canvas<'_>, panel_width: f64) -> Point {
        let notes = self.notes(canvas, panel_width);
        let indent = NOTE_INDENT_EMS * canvas.em;
        let widths = notes.iter().map(|note| canvas.text_width(&note.1, NOTE_EMS) + indent);
        (widths.fold(0.0, f64::max), notes.len() as f64 * LINE_SPACING * NOTE_EMS * canvas.em)
    }

    /// The ticks of the vertical axis. It covers the data, and reaches high enough to keep them
    /// below the notes in the top left corner.
    fn vertical_ticks(&self, canvas: &Canvas<'_>, panel_width: f64, height: f64) -> Ticks {
        let plotted = || self.points().filter_map(|point| self.plotted(point));
        let heights = || {
            plotted().map(|point| point.1).chain(self.including.iter().map(|&y| self.y.plotted(y)))
        };
        let (notes_width, notes_height) = self.notes_size(canvas, panel_width);
        let [left, right] = range(plotted().map(|point| point.0));
        let notes_end =
            left + (right - left) * notes_width / (panel_width - MARGIN_EMS * canvas.em).max(1.0);
        let [_, highest_beneath_notes] =
            range(plotted().filter(|point| point.0 <= notes_end).map(|point| point.1));
        let [low, _] = range(heights());
        let share_for_data = 1.0 - (notes_height + 0.5 * canvas.em) / height;
        let top_for_notes =
            (notes_height > 0.0).then(|| low + (highest_beneath_notes - low) / share_for_data);
        let most = (height / (2.0 * canvas.em)).clamp(4.0, 8.0) as usize;
        self.y.ticks(heights().chain(top_for_notes), most)
    }

    fn draw_notes(&self, canvas: &Canvas<'_>, frame: Frame, (left, top): Point) -> Result<()> {
        let em = canvas.em;
        let x = left + NOTE_INDENT_EMS * em;
        for (line, (series, note)) in self.notes(canvas, frame.width).into_iter().enumerate() {
            let y = top + (line as f64 + 0.5) * LINE_SPACING * NOTE_EMS * em;
            if let Some(series) = series {
                series.draw_marker(canvas, (left + 0.8 * em, y))?;
            }
            if x + canvas.text_width(&note, NOTE_EMS) > frame.left + frame.width {
                canvas.fault(format!("{note:?} is wider than its chart"));
            }
            canvas.text(&note, (x, y), NOTE_EMS, Anchor::Left)?;
        }
        Ok(())
    }

    /// Draws the chart, and returns its height.
    pub(crate) fn draw(
        &self,
        canvas: &Canvas<'_>,
        frame: Frame,
        proportions: Proportions,
    ) -> Result<f64> {
        let em = canvas.em;
        let Proportions { height, label_width } = proportions;
        let left = frame.left + 2.4 * em + label_width;
        let right = (frame.left + frame.width - 1.1 * em).max(left + em);
        let top = frame.top + 0.4 * em;
        let bottom = top + height;
        let most_labels = ((right - left) / (3.2 * em)).clamp(3.0, 7.0) as usize;
        let x = self.x.ticks(self.points().map(|point| self.x.plotted(point.0)), most_labels);
        let y = self.vertical_ticks(canvas, frame.width, height);

        let area = canvas.area.clone().shrink(whole((left, top)), whole((right - left, height)));
        let axes = ChartBuilder::on(&area).build_cartesian_2d(x.low..x.high, y.low..y.high)?;
        let at = |point: Point| {
            let (x, y) = axes.backend_coord(&point);
            (f64::from(x), f64::from(y))
        };
        let has_categories = !self.x.categories.is_empty();
        let grid = Grid { left, right, top, bottom, x, y, has_categories, at: &at };
        grid.draw(canvas)?;
        let beside = (frame.left + 0.9 * em, top + height / 2.0);
        canvas.text(&self.y.label, beside, 1.0, Anchor::Upright)?;
        let below = ((left + right) / 2.0, bottom + 2.35 * em);
        canvas.text(&self.x.label, below, 1.0, Anchor::Centre)?;
        self.draw_notes(canvas, frame, (left, top))?;
        self.draw_marks(canvas, &grid)?;
        self.draw_series(canvas, &grid)?;
        Ok(bottom + (1.8 + LINE_SPACING) * em - frame.top)
    }

    fn draw_marks(&self, canvas: &Canvas<'_>, grid: &Grid<'_>) -> Result<()> {
        let em = canvas.em;
        let Grid { top, bottom, .. } = *grid;
        for (value, label) in &self.marks {
            let value = self.x.plotted(*value);
            if !(grid.x.low..grid.x.high).contains(&value) {
                continue;
            }
            let x = grid.x_at(value);
            canvas.line([(x, top), (x, bottom)], GUIDE, 0.06)?;
            // An axis that was stretched down to zero has its free space there.
            let half = canvas.text_width(label, MARK_EMS) / 2.0 + 0.3 * em;
            let middle = if self.including.contains(&0.0) { bottom - half } else { top + half };
            let [left, right] = [x - 0.55 * em, x + 0.55 * em];
            let places = [(left, middle), (right, middle), (left, top + bottom - middle)];
            let extent = |place: Point| canvas.extent(label, place, MARK_EMS, Anchor::Upright);
            let is_free = |&place: &Point| canvas.page.borrow().occupant(extent(place)).is_none();
            let place = places.into_iter().find(is_free).unwrap_or(places[0]);
            canvas.text(label, place, MARK_EMS, Anchor::Upright)?;
        }
        Ok(())
    }

    fn draw_series(&self, canvas: &Canvas<'_>, grid: &Grid<'_>) -> Result<()> {
        let place = |point: Point| self.plotted(point).map(grid.at);
        for series in &self.series {
            series.draw_curve(canvas, series.curve_points().filter_map(place).collect())?;
            for &(x, low, high) in &series.bars {
                let ends = [(x, low), (x, high)].into_iter().filter_map(place);
                canvas.line(ends, series.colour(), 0.08)?;
            }
            for point in series.markers.iter().copied().filter_map(place) {
                series.draw_marker(canvas, point)?;
            }
        }
        Ok(())
    }
}
