//! Layers: the values that one panel of a figure draws on the graph.

use fgt_transform::Band;

use crate::figures::words;

/// What one panel shows.
pub(crate) struct Layer {
    /// The panel's name in the command's output, which scripts may rely on.
    pub(crate) name: String,
    pub(super) title: String,
    pub(super) values: Vec<f64>,
    pub(super) kind: Kind,
}

/// What a layer's values are, which decides how they are coloured.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Signal,
    Details,
    Framelet,
    Clusters,
    /// The graph alone, without values.
    Bare,
}

impl Layer {
    pub(super) fn new(name: &str, values: Vec<f64>, kind: Kind) -> Self {
        Self { name: name.into(), title: name.into(), values, kind }
    }

    pub(crate) fn bare(name: &str) -> Self {
        Self::new(name, Vec::new(), Kind::Bare)
    }

    pub(crate) fn framelet(band: Band, node: &str, place: &str, values: Vec<f64>) -> Self {
        let title = format!("Framelet of {} at {place}", words::band(band));
        Self { title, ..Self::new(&format!("{band}:{node}"), values, Kind::Framelet) }
    }

    /// A column of a study's scene, whose title starts with its band if it has one.
    pub(in crate::figures) fn of_scene(title: &str, values: Vec<f64>) -> Self {
        let band = title.split(',').next().and_then(|name| name.parse().ok());
        let kind =
            if matches!(band, Some(Band::High { .. })) { Kind::Details } else { Kind::Signal };
        Self::new(&words::with_bands(title), values, kind)
    }
}
