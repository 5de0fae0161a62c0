//! Panels in rows, with their letters, titles and legends.

use crate::canvas::{self, Canvas, Frame, Place, UNITS_PER_MM};
use crate::error::{Error, Result};
use crate::{Chart, Diagram, Map, Picture, Style, legend};

/// A journal's full text width.
const DEFAULT_WIDTH_MM: f64 = 180.0;
/// Panels wrap onto more rows before they get narrower than this many times the font size.
const LEAST_PANEL_EMS: f64 = 13.0;

/// One part of a [`Figure`].
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is named for the type that it holds")]
pub enum Panel {
    Chart(Chart),
    Map(Map),
    Diagram(Diagram),
}

/// A figure as data, which can be drawn in any [`Style`].
#[derive(Debug, Clone)]
pub struct Figure {
    columns: usize,
    panels: Vec<Panel>,
    /// One legend below all panels, instead of one in each.
    shared_legend: bool,
}

impl Figure {
    /// Panels in rows of `columns`, or of fewer where the width is too small for them.
    pub fn new(columns: usize, panels: impl IntoIterator<Item = Panel>) -> Self {
        Self { columns, panels: panels.into_iter().collect(), shared_legend: false }
    }

    /// Charts with one legend below them.
    pub fn charts(columns: usize, charts: impl IntoIterator<Item = Chart>) -> Self {
        Self { shared_legend: true, ..Self::new(columns, charts.into_iter().map(Panel::Chart)) }
    }

    /// Whether it has no panels.
    pub fn is_empty(&self) -> bool {
        self.panels.is_empty()
    }

    /// Lays the figure out. Its height follows from its content.
    ///
    /// # Errors
    /// A style out of range, or a panel whose edges or values do not fit its points.
    pub fn draw(&self, style: &Style) -> std::result::Result<Picture, Error> {
        style.check()?;
        let default_width =
            if self.panels.len() == 1 { DEFAULT_WIDTH_MM / 2.0 } else { DEFAULT_WIDTH_MM };
        let (width, em) = (
            style.width_mm.unwrap_or(default_width) * UNITS_PER_MM,
            style.font_size * 25.4 / 72.0 * UNITS_PER_MM,
        );
        let fitting = (width / (LEAST_PANEL_EMS * em)) as usize;
        let columns = self.columns.min(self.panels.len()).min(fitting).max(1);
        let panel_width = width / columns as f64;

        canvas::draw(width, em, |canvas| {
            let mut top = 0.3 * em;
            if let Some(title) = &style.title {
                top += canvas.wrapped_text(
                    title,
                    (width / 2.0, top),
                    width - em,
                    1.25,
                    Place::Centre,
                )? + 0.4 * em;
            }
            let mut letters = (0..).map(|index| {
                if self.panels.len() == 1 || self.panels.len() > 26 {
                    String::new()
                } else {
                    format!("({}) ", char::from(b'a' + index as u8))
                }
            });
            for row in self.panels.chunks(columns) {
                let left = |column: usize| column as f64 * panel_width;
                let mut title_height: f64 = 0.0;
                for (column, (panel, letter)) in row.iter().zip(&mut letters).enumerate() {
                    let title = format!("{letter}{}", panel.title());
                    title_height = title_height.max(canvas.wrapped_text(
                        &title,
                        (left(column) + 0.4 * em, top),
                        panel_width - 0.8 * em,
                        1.0,
                        Place::Left,
                    )?);
                }
                top += title_height;
                let mut height: f64 = 0.0;
                for (column, panel) in row.iter().enumerate() {
                    height = height.max(panel.draw(
                        canvas,
                        Frame { left: left(column), top, width: panel_width },
                        !self.shared_legend,
                    )?);
                }
                top += height + 0.5 * em;
            }
            if self.shared_legend {
                let series = self.panels.iter().flat_map(|panel| {
                    if let Panel::Chart(chart) = panel { &chart.series[..] } else { &[] }
                });
                top +=
                    legend::draw(canvas, series, Frame { left: em, top, width: width - 2.0 * em })?;
            }
            Ok(top + 0.2 * em)
        })
    }
}

impl Panel {
    fn title(&self) -> &str {
        match self {
            Self::Chart(chart) => &chart.title,
            Self::Map(map) => &map.title,
            Self::Diagram(diagram) => &diagram.title,
        }
    }

    /// Returns the height that it took.
    fn draw(&self, canvas: &mut Canvas<'_>, frame: Frame, with_legend: bool) -> Result<f64> {
        match self {
            Self::Chart(chart) => chart.draw(canvas, frame, with_legend),
            Self::Map(map) => map.draw(canvas, frame),
            Self::Diagram(diagram) => diagram.draw(canvas, frame),
        }
    }
}
