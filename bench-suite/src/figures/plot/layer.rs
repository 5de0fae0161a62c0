//! Layers: the values that one panel of a figure draws on the graph, and their colour scale.

use fgt_drawing::limits::{least_for_details, shared};
use fgt_plot::{ColourMap, Scale};
use fgt_runtime::largest;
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
    pub(crate) fn of_scene(title: &str, values: Vec<f64>) -> Self {
        let band = title.split(',').next().and_then(|name| name.parse().ok());
        let kind =
            if matches!(band, Some(Band::High { .. })) { Kind::Details } else { Kind::Signal };
        Self::new(&words::with_bands(title), values, kind)
    }
}

/// The user's choices about colours.
#[derive(Default)]
pub(crate) struct Colouring {
    pub(crate) colours: Option<ColourMap>,
    pub(crate) limits: Option<Scale>,
    pub(crate) is_shared: bool,
}

impl Colouring {
    pub(super) fn scales(&self, layers: &[Layer]) -> Vec<Scale> {
        let of_kind = |kind: Kind| -> Vec<&[f64]> {
            layers.iter().filter(|own| own.kind == kind).map(|own| &own.values[..]).collect()
        };
        let least = least_for_details(&of_kind(Kind::Signal), &of_kind(Kind::Details));
        let mut scales: Vec<Scale> = layers.iter().map(|layer| layer.own_scale(least)).collect();
        if self.is_shared {
            let panels =
                layers.iter().map(|own| &own.values[..]).zip(scales.iter().map(Scale::limits));
            let [low, high] = shared(panels, layers.iter().any(|layer| layer.kind != Kind::Signal));
            Scale::between(low, high).into_iter().for_each(|scale| scales.fill(scale));
        }
        let chosen = |own: Scale| {
            let scale = self.limits.unwrap_or(own);
            self.colours.map_or(scale, |colours| scale.with_colours(colours))
        };
        scales.into_iter().map(chosen).collect()
    }
}

impl Layer {
    fn own_scale(&self, least_for_details: f64) -> Scale {
        match self.kind {
            Kind::Details => Scale::signed(&self.values, least_for_details),
            // A framelet's peak must not be clipped as if it were an outlier.
            Kind::Framelet => Scale::signed(&[], largest(&self.values)),
            Kind::Signal | Kind::Clusters | Kind::Bare => Scale::fitted(&self.values),
        }
    }
}
