//! Turns each study's tables into [`Figure`]s, summaries and text. `fgt-plot` does the drawing.
//!
//! Throughout, a series' *look* is the number that selects its colour and marker in `fgt-plot`.

mod bands;
mod bases;
pub(crate) mod classification;
pub(crate) mod clustering;
pub(crate) mod complexity;
pub(crate) mod denoising;
mod fits;
pub(crate) mod paper;
mod peers;
pub(crate) mod plot;
pub(crate) mod spectrum;
pub(crate) mod speed;
mod toy;
pub(crate) mod words;

use anyhow::Result;
use fgt_plot::{Axis, Chart, Format, Line, Map, Paint, Panel, Picture, Series, Style, View};
use fgt_runtime::memory;

use crate::system::console::warn;
use crate::tables::{Drawing, Summary};

/// All that is shown of a study.
#[derive(Default)]
pub(crate) struct Presentation {
    pub(crate) figures: Vec<Figure>,
    pub(crate) summaries: Vec<Summary>,
    /// What the paper claims, beside what was measured.
    pub(crate) claims: Vec<(String, String)>,
    /// How the numbers were made.
    pub(crate) method: String,
    /// What the terminal shows at the end of a run. If this is `None`, it shows all summaries and
    /// the method.
    pub(crate) findings: Option<Findings>,
}

/// A study's results in a few lines.
pub(crate) struct Findings {
    /// The name of a summary to print before the lines.
    pub(crate) summary: Option<&'static str>,
    /// A finding in each line, in whole sentences.
    pub(crate) lines: Vec<String>,
    /// The name of the figure to open first.
    pub(crate) figure: String,
}

pub(crate) struct Figure {
    /// The file name, without extension.
    pub(crate) name: String,
    pub(crate) caption: String,
    pub(crate) content: fgt_plot::Figure,
}

impl Figure {
    fn new(
        name: &str,
        caption: &str,
        columns: usize,
        panels: impl IntoIterator<Item = Panel>,
    ) -> Self {
        let content = fgt_plot::Figure::new(columns, panels);
        Self { name: name.into(), caption: caption.into(), content }
    }

    fn charts(
        name: &str,
        caption: &str,
        columns: usize,
        charts: impl IntoIterator<Item = Chart>,
    ) -> Self {
        Self::new(name, caption, columns, charts.into_iter().map(Panel::Chart))
    }
}

/// A map, from the view that shows most if the drawing is not flat.
fn map_panel(title: &str, drawing: &Drawing, values: Vec<f64>, paint: Paint) -> Panel {
    let view = drawing.views(&[]).ok().and_then(|views| views[0]);
    panel_from(view, title, drawing, values, paint)
}

fn panel_from(
    view: Option<View>,
    title: &str,
    drawing: &Drawing,
    values: Vec<f64>,
    paint: Paint,
) -> Panel {
    let map = Map::new(title, drawing.points.clone(), drawing.edges.clone(), values, paint);
    Panel::Map(match (drawing.surface.clone().zip(view), drawing.turn) {
        (Some((surface, view)), _) => map.in_space(surface, view),
        (None, Some(turn)) => map.around_globe(turn),
        (None, None) => map,
    })
}

/// Lays out the figure called `name`, with a warning if its text does not fit.
pub(crate) fn draw(name: &str, figure: &fgt_plot::Figure, style: &Style) -> Result<Picture> {
    let picture = figure.draw(style)?;
    if let Some(fault) = picture.faults().first() {
        warn(format!(
            "the text of {name} does not fit: {fault}; try a larger --width or a smaller --font-size"
        ));
    }
    Ok(picture)
}

/// The bytes of `picture` as a file. Returns an error if its pixels would not fit in memory.
pub(crate) fn export(picture: &Picture, format: Format) -> Result<Vec<u8>> {
    memory::ensure(picture.raster_bytes(format), || "a PNG of this size".into())?;
    Ok(picture.export(format)?)
}

/// A chart whose horizontal axis is the number of vertices.
fn against_size(title: &str, y: Axis, series: impl IntoIterator<Item = Series>) -> Chart {
    Chart::new(title, Axis::log("vertices, N"), y, series)
}

/// A chart of the errors that are left after a number of terms.
fn n_term_chart(title: &str, series: impl IntoIterator<Item = Series>) -> Chart {
    Chart::new(title, Axis::log("terms kept, n"), Axis::log("relative error"), series)
}

/// One curve of [`n_term_chart`]. The rounding in an exact approximation is not drawn.
fn n_term_curve(
    label: &str,
    look: usize,
    line: Line,
    errors: impl Iterator<Item = (usize, f32)>,
) -> Series {
    let inexact =
        errors.filter(|own| own.1 > 1e-6).map(|(terms, error)| (terms as f64, error.into()));
    Series::joined(label, look, line, inexact.collect())
}
