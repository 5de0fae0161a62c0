//! The value of `--framelet BAND:NODE`, which names one framelet.

use std::str::FromStr;

use anyhow::{Context, Result};
use fgt_formats::Ids;
use fgt_frontend::find_row;
use fgt_transform::{Band, Domain, Transform};

use crate::figures::plot::Layer;

#[derive(Clone)]
pub(super) struct FrameletName {
    band: Band,
    node: String,
}

impl FromStr for FrameletName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (band, node) =
            text.split_once(':').ok_or("must be a band and a node, such as w1_1:7")?;
        Ok(Self { band: band.parse().map_err(|error| format!("{error}"))?, node: node.into() })
    }
}

impl FrameletName {
    /// Computes this framelet of `transform`, ready to be drawn. `ids` names the vertices.
    pub(super) fn layer(&self, transform: &Transform, ids: &Ids) -> Result<Layer> {
        let Self { band, node } = self;
        let transform = transform.clone().in_domain(Domain::Vertex)?;
        let (_, index) =
            find_row(&transform, &band.to_string(), node, ids).context("--framelet")?;
        let place = if transform.bands().any(|own| own == (*band, ids.count())) {
            format!("vertex {}", ids.get(index))
        } else {
            format!("node {index}")
        };
        Ok(Layer::framelet(*band, node, &place, transform.framelet(*band, index)?))
    }
}
