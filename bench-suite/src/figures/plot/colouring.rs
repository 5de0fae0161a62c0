//! Chooses the colour scale of each layer of a figure.

use fgt_drawing::limits::{least_for_details, shared};
use fgt_plot::{ColourMap, Scale};

use super::layer::{Kind, Layer};
use fgt_runtime::largest;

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
            layers
                .iter()
                .filter(|layer| layer.kind == kind)
                .map(|layer| &layer.values[..])
                .collect()
        };
        let least = least_for_details(&of_kind(Kind::Signal), &of_kind(Kind::Details));
        let mut scales: Vec<Scale> = layers.iter().map(|layer| layer.own_scale(least)).collect();
        if self.is_shared {
            let panels = layers
                .iter()
                .zip(&scales)
                .map(|(layer, scale)| (&layer.values[..], scale.limits()));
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
