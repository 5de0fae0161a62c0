//! The maps of `fgt plot`: a signal, its bands, a framelet or clusters, drawn on the user's graph.

mod layer;

use anyhow::{Context, Result, anyhow, ensure};
use fgt_formats::internal::{error_parts, find_columns};
use fgt_formats::{Decomposition, Ids, Signal};
use fgt_frontend::find_band;
use fgt_plot::{Figure, Paint, View};
use fgt_transform::internal::variance_shares;
use fgt_transform::{Band, Chain};

use self::layer::Kind;
pub(crate) use self::layer::{Colouring, Layer};
use super::{panel_from, words};
use crate::system::console::warn;
use crate::tables::{Drawing, named_channels};

const MAX_CHANNELS: usize = 12;

/// A panel for each of `layers` from each of `views`, in which `None` is the flat map.
pub(crate) fn figure(
    drawing: &Drawing,
    views: &[Option<View>],
    layers: Vec<Layer>,
    colouring: &Colouring,
) -> Figure {
    let columns = match (layers.len(), views.len()) {
        // A layer's views stay in one row.
        (3.., 2) => 4,
        (_, views @ 2..) => views.min(4),
        (4, _) => 2,
        (..7 | 9, _) => 3,
        _ => 4,
    };
    let scales = colouring.scales(&layers);
    let mut panels = Vec::new();
    for (layer, scale) in layers.into_iter().zip(scales) {
        let paint = match layer.kind {
            Kind::Signal => Paint::Values(scale),
            Kind::Details | Kind::Framelet => Paint::Details(scale),
            Kind::Clusters => Paint::Clusters,
            Kind::Bare => Paint::Bare,
        };
        for &view in views {
            let title = match view.filter(|_| views.len() > 1) {
                Some(view) => {
                    format!("{}, from {}", layer.title, view.to_string().replace('-', "−"))
                }
                None => layer.title.clone(),
            };
            panels.push(panel_from(view, &title, drawing, layer.values.clone(), paint));
        }
    }
    Figure::new(columns, panels)
}

/// The indices of the channels that `wanted` names, or of the first `most` if it names none.
pub(super) fn choose_channels(
    names: &[String],
    wanted: &[String],
    most: usize,
) -> Result<Vec<usize>> {
    let count = names.len();
    if !wanted.is_empty() {
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        return find_columns("--channel", wanted, &names)
            .map_err(|error| anyhow!("{}", error_parts(&error).1));
    }
    if count > most {
        warn(format!("drawing the first {most} of {count} channels; --channel chooses others"));
    }
    Ok((0..count.min(most)).collect())
}

pub(crate) fn channels(signal: &Signal, wanted: &[String]) -> Result<Vec<Layer>> {
    let (names, values): (Vec<_>, Vec<_>) = named_channels(signal).into_iter().unzip();
    let layer = |index: usize| Layer::new(&names[index], values[index].clone(), Kind::Signal);
    Ok(choose_channels(&names, wanted, MAX_CHANNELS)?.into_iter().map(layer).collect())
}

/// A layer for the signal and one for each band's part of it; or only those that `wanted_bands`
/// names.
pub(crate) fn bands(
    stored: &Decomposition,
    wanted_channels: &[String],
    wanted_bands: &[String],
) -> Result<Vec<Layer>> {
    let transform = stored.transform();
    // A panel without a band is the signal's.
    let find = |name: &String| match name.as_str() {
        "signal" => Ok(None),
        _ => Ok(Some(find_band(transform, name)?.0)),
    };
    let mut panels: Vec<Option<Band>> =
        wanted_bands.iter().map(find).collect::<Result<_>>().context("--bands")?;
    if panels.is_empty() {
        panels = [None].into_iter().chain(transform.bands().map(|band| Some(band.0))).collect();
    }
    let (names, signals): (Vec<_>, Vec<_>) =
        named_channels(&stored.reconstruct()?).into_iter().unzip();
    let channels = choose_channels(&names, wanted_channels, 1)?;
    let mut layers = Vec::new();
    for &channel in &channels {
        let shares = variance_shares(transform, stored.coefficients(), channel..channel + 1)?;
        let prefix =
            if channels.len() > 1 { format!("{}, ", names[channel]) } else { String::new() };
        for panel in &panels {
            let Some(&(band, share)) = shares.iter().find(|share| Some(share.0) == *panel) else {
                layers.push(Layer::new(&names[channel], signals[channel].clone(), Kind::Signal));
                continue;
            };
            let component = transform.component(stored.coefficients(), band)?;
            let values = component.into_iter().skip(channel).step_by(names.len()).collect();
            let kind = if matches!(band, Band::Low { .. }) { Kind::Signal } else { Kind::Details };
            let title =
                format!("{prefix}{}, {} of the variance", words::band(band), words::percent(share));
            layers.push(Layer { title, ..Layer::new(&band.to_string(), values, kind) });
        }
    }
    Ok(layers)
}

/// Reorders the values of `layers` from the order of the `stored` ids to that of the graph's `ids`.
pub(crate) fn reordered(mut layers: Vec<Layer>, stored: &Ids, ids: &Ids) -> Result<Vec<Layer>> {
    let find = stored.finder();
    let row = |vertex| {
        let id = ids.get(vertex);
        find(&id).with_context(|| {
            format!("the decomposition has no vertex '{id}', so it belongs to another graph")
        })
    };
    let rows: Vec<usize> = (0..ids.count()).map(row).collect::<Result<_>>()?;
    for layer in &mut layers {
        layer.values = rows.iter().map(|&row| layer.values[row]).collect();
    }
    Ok(layers)
}

pub(crate) fn clusters(chain: &Chain, level: usize) -> Result<Layer> {
    let finest = chain.finest();
    ensure!(level <= finest, "--level {level}: the chain has the levels 0 to {finest}");
    let values = chain.clusters(level).labels().iter().map(|&label| f64::from(label)).collect();
    let name = format!("level {level}: {} clusters", chain.size(level));
    Ok(Layer::new(&name, values, Kind::Clusters))
}
