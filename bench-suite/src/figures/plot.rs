//! Users' own values on their graph.

use anyhow::{Context, Result, ensure};
use fgt_formats::{Decomposition, Ids, Signal};
use fgt_plot::{Figure, Paint};
use fgt_transform::{Band, Chain};

use super::map_panel;
use crate::system::console::warn;
use crate::tables::{Drawing, named_channels};

const MAX_CHANNELS: usize = 12;

/// What one panel shows.
pub(crate) struct Layer {
    pub(crate) title: String,
    values: Vec<f64>,
    paint: Paint,
}

impl Layer {
    pub(crate) fn bare(title: &str) -> Self {
        Self { title: title.into(), values: Vec::new(), paint: Paint::Values }
    }
}

pub(crate) fn figure(drawing: &Drawing, layers: Vec<Layer>) -> Figure {
    let columns = match layers.len() {
        4 => 2,
        ..10 => 3,
        _ => 4,
    };
    let panel = |layer: Layer| map_panel(&layer.title, drawing, layer.values, layer.paint);
    Figure::new(columns, layers.into_iter().map(panel))
}

/// The channels that `wanted` names, or else the first `most`.
fn choose(names: &[String], wanted: &[String], most: usize) -> Result<Vec<usize>> {
    if wanted.is_empty() {
        if names.len() > most {
            warn(format!(
                "drawing the first {most} of {} channels; --channel chooses others",
                names.len()
            ));
        }
        return Ok((0..names.len().min(most)).collect());
    }
    let find = |name: &String| {
        let by_number =
            || name.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
        names.iter().position(|own| own == name).or_else(by_number).with_context(|| {
            format!(
                "--channel: '{name}' is neither a channel's name nor a number from 1 to {}",
                names.len()
            )
        })
    };
    wanted.iter().map(find).collect()
}

pub(crate) fn channels(signal: &Signal, wanted: &[String]) -> Result<Vec<Layer>> {
    let (names, values): (Vec<_>, Vec<_>) = named_channels(signal).into_iter().unzip();
    Ok(choose(&names, wanted, MAX_CHANNELS)?
        .into_iter()
        .map(|index| Layer {
            title: names[index].clone(),
            values: values[index].clone(),
            paint: Paint::Values,
        })
        .collect())
}

/// The signal and each band's component, with the stored vertices matched to `ids`.
pub(crate) fn bands(stored: &Decomposition, ids: &Ids, wanted: &[String]) -> Result<Vec<Layer>> {
    let (signal, find) = (stored.reconstruct()?, stored.ids().finder());
    let row = |vertex| {
        find(&ids.get(vertex)).with_context(|| {
            format!(
                "the decomposition has no vertex '{}', so it is of another graph",
                ids.get(vertex)
            )
        })
    };
    let rows: Vec<usize> = (0..ids.count()).map(row).collect::<Result<_>>()?;
    let names: Vec<String> = named_channels(&signal).into_iter().map(|channel| channel.0).collect();
    let mut layers = Vec::new();
    for channel in choose(&names, wanted, 1)? {
        let layer = |title: String, all: &[f64], paint| Layer {
            title,
            values: rows.iter().map(|row| all[row * names.len() + channel]).collect(),
            paint,
        };
        layers.push(layer(names[channel].clone(), signal.values(), Paint::Values));
        for (band, _) in stored.transform().bands() {
            let paint =
                if matches!(band, Band::Low { .. }) { Paint::Values } else { Paint::Signed };
            layers.push(layer(
                band.to_string(),
                &stored.transform().component(stored.coefficients(), band)?,
                paint,
            ));
        }
    }
    Ok(layers)
}

pub(crate) fn clusters(chain: &Chain, level: usize) -> Result<Vec<Layer>> {
    ensure!(
        level <= chain.finest(),
        "--level {level}: the chain has the levels 0 to {}",
        chain.finest()
    );
    let values = chain.clusters(level).labels().iter().map(|&label| f64::from(label)).collect();
    Ok(vec![Layer {
        title: format!("level {level}: {} clusters", chain.size(level)),
        values,
        paint: Paint::Clusters,
    }])
}
