//! Stores a transform as its [`Recipe`]: a basis and each band's generator, or a graph and each
//! band's Chebyshev series.

use std::io;

use fgt_transform::filters::Filter;
use fgt_transform::{Band, Domain, Graph, Recipe, Transform};

use super::basis;
use crate::binary::npy::Data;
use crate::binary::{Archive, ArchiveWriter};
use crate::error::{Result, refuse, shown};

pub(super) fn write(archive: &mut ArchiveWriter<'_>, transform: &Transform) -> io::Result<()> {
    let bands: Vec<String> = transform.bands().map(|(band, _)| band.to_string()).collect();
    archive.strings("bands", &bands)?;
    let domain = if transform.domain() == Domain::Vertex { "vertex" } else { "spectral" };
    archive.string("domain", domain)?;
    match transform.recipe() {
        recipe @ (Recipe::Decimated { basis, generators, .. }
        | Recipe::Undecimated { basis, generators, .. }) => {
            let is_decimated = matches!(recipe, Recipe::Decimated { .. });
            archive.string("kind", if is_decimated { "decimated" } else { "undecimated" })?;
            basis::write(archive, &**basis)?;
            generators.iter().try_for_each(|(band, generator)| {
                archive.reals(&format!("generator_{band}"), &generator.values())
            })
        }
        recipe @ (Recipe::Chebyshev { graph, series, .. }
        | Recipe::NormalisedChebyshev { graph, series }) => {
            if let Recipe::Chebyshev { bound, .. } = recipe {
                archive.string("kind", "chebyshev")?;
                archive.array("bound", &[], Data::Real(&[*bound]))?;
            } else {
                archive.string("kind", "normalised-chebyshev")?;
            }
            archive.scalar("graph_size", graph.vertex_count() as u32)?;
            let (ends, weights): (Vec<[u32; 2]>, Vec<f64>) =
                graph.edges().map(|(from, to, weight)| ([from as u32, to as u32], weight)).unzip();
            archive.array("edges", &[ends.len(), 2], Data::Whole(ends.as_flattened()))?;
            archive.reals("edge_weights", &weights)?;
            series
                .iter()
                .try_for_each(|(band, series)| archive.reals(&format!("series_{band}"), series))
        }
        _ => Err(io::Error::other("this kind of transform has no stored form")),
    }
}

pub(super) fn read(archive: &mut Archive) -> Result<Recipe> {
    let bands: Vec<Band> = archive
        .strings("bands")?
        .iter()
        .map(|name| name.parse())
        .collect::<std::result::Result<_, _>>()?;
    let domain = match archive.string("domain")?.as_str() {
        "vertex" => Domain::Vertex,
        "spectral" => Domain::Spectral,
        other => refuse!("the domain {} is neither vertex nor spectral", shown(other)),
    };
    Ok(match archive.string("kind")?.as_str() {
        kind @ ("decimated" | "undecimated") => {
            let basis = basis::read(archive)?;
            let generators = per_band(archive, "generator", &bands, |values| Filter::new(&values))?;
            if kind == "decimated" {
                Recipe::Decimated { basis, generators, domain }
            } else {
                Recipe::Undecimated { basis, generators, domain }
            }
        }
        "chebyshev" => {
            let [bound] = archive.array("bound")?.values[..] else {
                refuse!("the array 'bound' must hold one number");
            };
            let series = per_band(archive, "series", &bands, |series| series)?;
            Recipe::Chebyshev { graph: read_graph(archive)?, bound, series }
        }
        "normalised-chebyshev" => {
            let series = per_band(archive, "series", &bands, |series| series)?;
            Recipe::NormalisedChebyshev { graph: read_graph(archive)?, series }
        }
        other => refuse!(
            "the kind {} is not one of decimated, undecimated, chebyshev and normalised-chebyshev",
            shown(other)
        ),
    })
}

fn read_graph(archive: &mut Archive) -> Result<Graph> {
    let ends = archive.indices("edges")?;
    let weights = archive.array("edge_weights")?.values;
    if ends.len() != 2 * weights.len() {
        refuse!("the arrays 'edges' and 'edge_weights' have the wrong sizes");
    }
    let edges = ends
        .chunks_exact(2)
        .zip(weights)
        .map(|(ends, weight)| (ends[0] as usize, ends[1] as usize, weight));
    Ok(Graph::from_edges(archive.scalar("graph_size")? as usize, edges)?)
}

/// Reads the array `{prefix}_{band}` for each of `bands`, and converts it with `make`.
fn per_band<T>(
    archive: &mut Archive,
    prefix: &str,
    bands: &[Band],
    make: impl Fn(Vec<f64>) -> T,
) -> Result<Vec<(Band, T)>> {
    bands
        .iter()
        .map(|&band| Ok((band, make(archive.array(&format!("{prefix}_{band}"))?.values))))
        .collect()
}
