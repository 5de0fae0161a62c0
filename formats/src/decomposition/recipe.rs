//! Stores a transform as its [`Recipe`]: a basis and each band's generator, or a graph and each
//! band's Chebyshev series.

use std::io;
use std::sync::Arc;

use fgt_transform::basis::internal::{StoredArray, StoredArrays, load, store};
use fgt_transform::filters::Filter;
use fgt_transform::{Band, Basis, Domain, Graph, Recipe, Transform, basis};

use crate::binary::npy::Data;
use crate::binary::{Archive, ArchiveWriter};
use crate::error::{Error, Result, refuse, shown};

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
            write_basis(archive, &**basis)?;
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
            series.iter().try_for_each(|(band, own)| archive.reals(&format!("series_{band}"), own))
        }
        _ => Err(io::Error::other("this kind of transform has no stored form")),
    }
}

pub(super) fn read(archive: &mut Archive) -> Result<Recipe> {
    let names = archive.strings("bands")?;
    let bands: Vec<Band> = names.iter().map(|name| name.parse()).collect::<Result<_, _>>()?;
    let domain = match archive.string("domain")?.as_str() {
        "vertex" => Domain::Vertex,
        "spectral" => Domain::Spectral,
        other => refuse!("the domain {} is neither vertex nor spectral", shown(other)),
    };
    Ok(match archive.string("kind")?.as_str() {
        kind @ ("decimated" | "undecimated") => {
            let basis = read_basis(archive)?;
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
    let pairs = ends.as_chunks::<2>().0.iter().zip(weights);
    let edges = pairs.map(|(ends, weight)| (ends[0] as usize, ends[1] as usize, weight));
    Ok(Graph::from_edges(archive.scalar("graph_size")? as usize, edges)?)
}

/// Reads the array `{prefix}_{band}` for each of `bands`, and converts it with `make`.
fn per_band<T>(
    archive: &mut Archive,
    prefix: &str,
    bands: &[Band],
    make: impl Fn(Vec<f64>) -> T,
) -> Result<Vec<(Band, T)>> {
    let read = |&band| Ok((band, make(archive.array(&format!("{prefix}_{band}"))?.values)));
    bands.iter().map(read).collect()
}

fn write_basis(archive: &mut ArchiveWriter<'_>, basis: &dyn Basis) -> io::Result<()> {
    let stored = store(basis)
        .ok_or_else(|| io::Error::other("only the built-in bases have a stored form"))?;
    archive.indices("sizes", &basis.sizes().iter().map(|&size| size as u32).collect::<Vec<_>>())?;
    archive.string("basis", &stored.name)?;
    stored.arrays.iter().try_for_each(|(name, array)| match array {
        StoredArray::Indices(values) => archive.indices(name, values),
        StoredArray::Reals(values) => archive.reals(name, values),
        StoredArray::Square(values) => {
            archive.array(name, &[values.len().isqrt(); 2], Data::Real(values))
        }
    })
}

/// Lets a basis read its arrays from an archive. A failure to read is kept here, since the basis's
/// error type cannot hold it.
struct Arrays<'a> {
    archive: &'a mut Archive,
    failure: Option<Error>,
}

impl Arrays<'_> {
    fn fail(&mut self, failure: Error) -> basis::Error {
        basis::Error::Invalid(self.failure.insert(failure).to_string())
    }
}

impl StoredArrays for Arrays<'_> {
    fn indices(&mut self, name: &str) -> Result<Vec<u32>, basis::Error> {
        self.archive.indices(name).map_err(|failure| self.fail(failure))
    }

    fn reals(&mut self, name: &str) -> Result<Vec<f64>, basis::Error> {
        self.archive.array(name).map(|array| array.values).map_err(|failure| self.fail(failure))
    }
}

fn read_basis(archive: &mut Archive) -> Result<Arc<dyn Basis>> {
    let name = archive.string("basis")?;
    let mut arrays = Arrays { archive, failure: None };
    let Some(basis) = load(&name, &mut arrays) else {
        refuse!("the basis {} is unknown", shown(&name))
    };
    basis.map_err(|error| arrays.failure.unwrap_or_else(|| error.into()))
}
