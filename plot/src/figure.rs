//! Panels in rows, with their letters, titles, colour bars and legend.

use crate::canvas::{self, Canvas, Frame, UNITS_PER_MM};
use crate::chart::Proportions;
use crate::colour_bar::ColourBar;
use crate::error::Result;
use crate::picture::MM_PER_INCH;
use crate::text::Anchor;
use crate::{Chart, Diagram, Map, Picture, Style, legend};

/// A journal's full text width.
const DEFAULT_WIDTH_MM: f64 = 180.0;
/// Panels wrap onto more rows before they get narrower than this many times the font size.
const MIN_PANEL_EMS: f64 = 13.0;
const POINTS_PER_INCH: f64 = 72.0;

/// One part of a [`Figure`].
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is named for the type that it holds")]
pub enum Panel {
    Chart(Chart),
    Map(Map),
    Diagram(Diagram),
}

impl Panel {
    fn title(&self) -> &str {
        match self {
            Self::Chart(chart) => &chart.title,
            Self::Map(map) => &map.title,
            Self::Diagram(diagram) => &diagram.title,
        }
    }
}

/// A figure as data, which can be drawn in any [`Style`].
///
/// Its charts share one legend. Neighbouring maps with the same scale share a colour bar.
#[derive(Debug, Clone)]
pub struct Figure {
    columns: usize,
    panels: Vec<Panel>,
}

impl Figure {
    /// Panels in rows of `columns`, or of fewer where the width is too small for them.
    pub fn new(columns: usize, panels: impl IntoIterator<Item = Panel>) -> Self {
        Self { columns, panels: panels.into_iter().collect() }
    }

    /// A figure of charts alone.
    pub fn charts(columns: usize, charts: impl IntoIterator<Item = Chart>) -> Self {
        Self::new(columns, charts.into_iter().map(Panel::Chart))
    }

    /// Whether it has no panels.
    pub fn is_empty(&self) -> bool {
        self.panels.is_empty()
    }

    /// Lays the figure out. Its height follows from its content. If its text does not fit, it takes
    /// fewer columns, and [`Picture::faults`] lists whatever does not fit even then.
    ///
    /// # Errors
    /// Returns an error if:
    /// - the style's width, font size, dot size or resolution is out of range;
    /// - an edge of a map or diagram leads to a point that does not exist;
    /// - a map that shows values does not have one for each point;
    /// - a surface's picture would not fit in memory.
    pub fn draw(&self, style: &Style) -> Result<Picture> {
        style.check()?;
        let chosen: Vec<Panel> =
            style.panels.iter().filter_map(|&index| self.panels.get(index).cloned()).collect();
        let figure = if chosen.is_empty() { self } else { &Self::new(self.columns, chosen) };
        let default_width =
            if figure.panels.len() == 1 { DEFAULT_WIDTH_MM / 2.0 } else { DEFAULT_WIDTH_MM };
        let width = style.width_mm.unwrap_or(default_width) * UNITS_PER_MM;
        let em = style.font_size * MM_PER_INCH / POINTS_PER_INCH * UNITS_PER_MM;
        let fitting = (width / (MIN_PANEL_EMS * em)) as usize;
        let most = self.columns.min(figure.panels.len()).min(fitting).max(1);

        let mut best = figure.draw_in(most, style, width, em)?;
        for columns in (1..most).rev() {
            if best.faults().is_empty() {
                break;
            }
            let picture = figure.draw_in(columns, style, width, em)?;
            if picture.faults().len() < best.faults().len() {
                best = picture;
            }
        }
        Ok(best)
    }

    fn draw_in(&self, columns: usize, style: &Style, width: f64, em: f64) -> Result<Picture> {
        canvas::draw(width, style, em, columns == 1, |canvas| {
            let mut top = 0.3 * em;
            if let Some(title) = &style.title {
                let frame = Frame { left: em / 2.0, top, width: width - em };
                top += canvas.wrapped_text(title, frame, 1.25, Anchor::Centre)? + 0.4 * em;
            }
            top += self.draw_rows(canvas, columns, Frame { left: 0.0, top, width })?;
            canvas.confine_text(Frame { left: 0.0, top, width });
            let series = self.chart_panels().flat_map(|chart| &chart.series);
            top += legend::draw(canvas, series, Frame { left: em, top, width: width - 2.0 * em })?;
            Ok(top + 0.2 * em)
        })
    }

    fn chart_panels(&self) -> impl Iterator<Item = &Chart> {
        self.panels
            .iter()
            .filter_map(|own| if let Panel::Chart(own) = own { Some(own) } else { None })
    }

    /// Draws the panels, and returns their height. If all maps have the same scale, one colour bar
    /// is drawn beneath the last row. Otherwise each row has its own bars.
    fn draw_rows(&self, canvas: &mut Canvas<'_>, columns: usize, frame: Frame) -> Result<f64> {
        let em = canvas.em;
        let width = frame.width / columns as f64;
        let proportions = Proportions::new(canvas, &self.chart_panels().collect::<Vec<_>>(), width);
        let scale = |panel: &Panel| if let Panel::Map(map) = panel { map.scale() } else { None };
        let scales: Vec<_> = self.panels.iter().filter_map(scale).collect();
        let has_one_scale = scales.iter().all(|scale| *scale == scales[0]);

        let mut top = frame.top;
        let mut all_bars = Vec::new();
        for (row, panels) in self.panels.chunks(columns).enumerate() {
            top +=
                self.draw_titles(canvas, row * columns, panels, Frame { left: 0.0, top, width })?;
            let mut height: f64 = 0.0;
            let mut bars = Vec::new();
            for (column, panel) in panels.iter().enumerate() {
                let frame = Frame { left: column as f64 * width, top, width };
                canvas.confine_text(frame);
                let (taken, bar) = match panel {
                    Panel::Chart(chart) => (chart.draw(canvas, frame, proportions)?, None),
                    Panel::Map(map) => map.draw(canvas, frame, self.panels.len())?,
                    Panel::Diagram(diagram) => (diagram.draw(canvas, frame)?, None),
                };
                height = height.max(taken);
                bars.push(bar);
            }
            top += height;
            if has_one_scale {
                all_bars.extend(bars.into_iter().flatten());
            } else {
                top += draw_bars(canvas, &bars, Frame { left: 0.0, top, width })?;
            }
            top += 0.5 * em;
        }
        if let Some(bar) = all_bars.into_iter().reduce(ColourBar::merged) {
            top += bar.draw(canvas, Frame { top: top - 0.5 * em, ..frame })?;
        }
        Ok(top - frame.top)
    }

    /// Draws the titles of one row, and returns their height. `first` is the index of the row's
    /// first panel, and `frame` is that panel's frame.
    fn draw_titles(
        &self,
        canvas: &Canvas<'_>,
        first: usize,
        row: &[Panel],
        frame: Frame,
    ) -> Result<f64> {
        let mut height: f64 = 0.0;
        for (column, panel) in row.iter().enumerate() {
            let title = panel.title();
            let title = match self.panels.len() {
                2..=26 => format!("({}) {title}", char::from(b'a' + (first + column) as u8)),
                _ => title.to_owned(),
            };
            let own = Frame { left: column as f64 * frame.width, ..frame };
            canvas.confine_text(own);
            height = height.max(canvas.wrapped_text(
                &title,
                own.inset(0.4 * canvas.em, 0.0),
                1.0,
                Anchor::Left,
            )?);
        }
        Ok(height)
    }
}

/// Draws a bar beneath each run of columns with the same scale, and returns the height. `frame` is
/// that of the first column.
fn draw_bars(canvas: &Canvas<'_>, bars: &[Option<ColourBar>], mut frame: Frame) -> Result<f64> {
    let mut height: f64 = 0.0;
    for run in bars.chunk_by(|one, other| one.map(|bar| bar.scale) == other.map(|bar| bar.scale)) {
        let width = run.len() as f64 * frame.width;
        if let Some(bar) = run.iter().flatten().copied().reduce(ColourBar::merged) {
            height = height.max(bar.draw(canvas, Frame { width, ..frame })?);
        }
        frame.left += width;
    }
    Ok(height)
}
