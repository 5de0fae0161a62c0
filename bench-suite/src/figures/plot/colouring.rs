//! The scale of each layer of a figure.

use fgt_plot::{ColourMap, Scale};

use super::{Kind, Layer};
use crate::energy::largest_magnitude;

/// A detail band's scale is at least this share of the strongest one's, so that a band that is
/// almost zero looks it.
const LEAST_DETAIL_SCALE: f64 = 0.2;
/// Details below this share of the strongest signal are rounding, and worth no colour.
const ROUNDING: f64 = 1e-12;

/// What users choose of the colours.
#[derive(Default)]
pub(crate) struct Colouring {
    pub(crate) colours: Option<ColourMap>,
    pub(crate) limits: Option<Scale>,
    pub(crate) is_shared: bool,
}

impl Colouring {
    pub(super) fn scales(&self, layers: &[Layer]) -> Vec<Scale> {
        let least = f64::max(
            LEAST_DETAIL_SCALE * strongest(layers, Kind::Details),
            ROUNDING * strongest(layers, Kind::Signal),
        );
        let mut scales: Vec<Scale> = layers.iter().map(|layer| layer.own_scale(least)).collect();
        if self.is_shared {
            let scale = shared(layers, &scales);
            scales.fill(scale);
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
            // Its peak is no outlier.
            Kind::Framelet => Scale::signed(&[], largest_magnitude(&self.values)),
            Kind::Signal | Kind::Clusters | Kind::Bare => Scale::fitted(&self.values),
        }
    }

    fn is_nonzero(&self) -> bool {
        self.values.iter().any(|&value| value != 0.0)
    }
}

/// The farthest from zero that the scale of any layer of `kind` reaches.
fn strongest(layers: &[Layer], kind: Kind) -> f64 {
    let reach = |layer: &Layer| largest_magnitude(&layer.own_scale(0.0).limits());
    layers
        .iter()
        .filter(|layer| layer.kind == kind && layer.is_nonzero())
        .map(reach)
        .fold(0.0, f64::max)
}

/// One scale that covers the layers' own `scales`.
fn shared(layers: &[Layer], scales: &[Scale]) -> Scale {
    let used = layers.iter().zip(scales).filter(|(layer, _)| layer.is_nonzero());
    let ends: Vec<f64> = used.flat_map(|(_, scale)| scale.limits()).collect();
    let [low, high] =
        [f64::min, f64::max].map(|pick| ends.iter().copied().reduce(pick).unwrap_or(0.0));
    let has_signs = layers.iter().any(|layer| layer.kind != Kind::Signal);
    if has_signs { Scale::signed(&[low, high], 0.0) } else { Scale::fitted(&[low, high]) }
}
