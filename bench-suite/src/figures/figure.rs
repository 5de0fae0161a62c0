//! A figure with its file name and caption.

use anyhow::Result;
use fgt_plot::{Chart, Format, Map, Paint, Panel, Picture, Style, View};
use fgt_runtime::memory;

use crate::system::console::warn;
use crate::tables::Drawing;

pub(crate) struct Figure {
    /// The file name, without extension.
    pub(crate) name: String,
    pub(crate) caption: String,
    pub(crate) content: fgt_plot::Figure,
}

impl Figure {
    pub(super) fn new(
        name: &str,
        caption: &str,
        columns: usize,
        panels: impl IntoIterator<Item = Panel>,
    ) -> Self {
        let content = fgt_plot::Figure::new(columns, panels);
        Self { name: name.into(), caption: caption.into(), content }
    }

    pub(super) fn charts(
        name: &str,
        caption: &str,
        columns: usize,
        charts: impl IntoIterator<Item = Chart>,
    ) -> Self {
        let content = fgt_plot::Figure::charts(columns, charts);
        Self { name: name.into(), caption: caption.into(), content }
    }
}

/// A map, from the view that shows most if the drawing is not flat.
pub(super) fn map_panel(title: &str, drawing: &Drawing, values: Vec<f64>, paint: Paint) -> Panel {
    let view = drawing.views(&[]).ok().and_then(|views| views[0]);
    panel_from(view, title, drawing, values, paint)
}

pub(super) fn panel_from(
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
