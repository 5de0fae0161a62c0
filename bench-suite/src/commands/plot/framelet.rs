//! `--framelet BAND:NODE`.

use std::str::FromStr;

use anyhow::{Context, Result};
use fgt_formats::Ids;
use fgt_transform::{Band, Domain, Transform};

use crate::figures::plot::{Layer, find_band};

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
    /// `ids` names the transform's vertices.
    pub(super) fn layer(&self, transform: &Transform, ids: &Ids) -> Result<Layer> {
        let Self { band, node } = self;
        let transform = transform.clone().in_domain(Domain::Vertex)?;
        let (_, nodes) = find_band(&transform, &band.to_string()).context("--framelet")?;
        let is_on_vertices = nodes == ids.count();
        let vertex = ids.finder()(node).filter(|_| is_on_vertices);
        let index = vertex.or_else(|| node.parse().ok().filter(|&index| index < nodes));
        let index = index.with_context(|| {
            let or_id = if is_on_vertices { "a vertex's id or " } else { "" };
            format!(
                "--framelet {band}:{node}: the node must be {or_id}a number from 0 to {}",
                nodes - 1
            )
        })?;
        let place = if is_on_vertices {
            format!("vertex {}", ids.get(index))
        } else {
            format!("node {index}")
        };
        Ok(Layer::framelet(*band, node, &place, transform.framelet(*band, index)?))
    }
}
