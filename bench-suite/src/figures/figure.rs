//! A figure with its file name and caption.

use anyhow::Result;
use fgt_plot::{Chart, Format, Map, Paint, Panel, Picture};
use fgt_runtime::memory;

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

pub(super) fn map_panel(title: &str, drawing: &Drawing, values: Vec<f64>, paint: Paint) -> Panel {
    Panel::Map(Map::new(title, drawing.points.clone(), drawing.edges.clone(), values, paint))
}

/// The bytes of `picture` as a file. Returns an error if its pixels would not fit in memory.
pub(crate) fn export(picture: &Picture, format: Format) -> Result<Vec<u8>> {
    memory::ensure(picture.raster_bytes(format), || "a PNG of this size".into())?;
    Ok(picture.export(format)?)
}
