//! The studies. Each one measures something and returns tables, which `figures` then presents.

#[cfg(feature = "gnn")]
pub(crate) mod classification;
pub(crate) mod clustering;
pub(crate) mod complexity;
pub(crate) mod denoising;
mod failures;
mod fit;
pub(crate) mod paper;
mod signals;
pub(crate) mod speed;
mod timing;

use anyhow::Result;
use fgt_drawing::Places;
use fgt_formats::{GraphFile, Ids};
use fgt_frontend::links;
use fgt_transform::GraphFamily;
use fgt_transform::chain::internal::layout;

use crate::tables::Drawing;

/// A study neither stores nor draws maps of a graph with more vertices than this.
const MAX_MAPPED_VERTICES: usize = 200_000;

/// A graph with its name in tables and figures.
pub(crate) struct NamedGraph {
    pub(crate) name: String,
    pub(crate) file: GraphFile,
    /// The places that the user gave, instead of the file's own.
    pub(crate) places: Option<Places>,
}

impl NamedGraph {
    pub(crate) fn new(name: &str, file: GraphFile) -> Self {
        Self { name: name.into(), file, places: None }
    }

    pub(crate) fn minnesota() -> Result<Self> {
        Ok(Self::new("minnesota", crate::builtin::minnesota()?))
    }

    /// The graph drawn at the user's places or its file's, or else in a computed layout.
    pub(crate) fn drawing(&self) -> Result<Drawing> {
        let GraphFile { graph, coordinates, mesh, .. } = &self.file;
        let in_space = mesh.as_ref().and_then(|mesh| mesh.points());
        let places = match (&self.places, in_space, coordinates) {
            (Some(places), ..) => places.clone(),
            (_, Some(points), _) => Places::Space(points.to_vec()),
            (.., Some(points)) => Places::Plane(points.clone()),
            _ => Places::Plane(layout(graph)?),
        };

        Ok(Drawing::new(places, links(graph), mesh.as_ref().map(|mesh| mesh.triangles())))
    }
}

/// A kind of random graph, named by its spec.
#[derive(Clone)]
pub(crate) struct NamedFamily {
    name: String,
    pub(crate) family: GraphFamily,
}

impl std::str::FromStr for NamedFamily {
    type Err = fgt_transform::chain::Error;

    fn from_str(spec: &str) -> Result<Self, Self::Err> {
        Ok(Self { name: spec.into(), family: spec.parse()? })
    }
}

impl NamedFamily {
    pub(crate) fn generate(&self, vertices: usize, seed: u64) -> Result<NamedGraph> {
        let generated = self.family.generate(vertices, seed)?;
        let mut file = GraphFile::new(generated.graph, Ids::counted(1, vertices));
        file.coordinates = generated.coordinates;
        Ok(NamedGraph::new(&self.name, file))
    }
}

/// A geometric progression of `count` sizes from `first` to `last`. Sizes that round to the same
/// number appear only once.
pub(crate) fn geometric_sizes(first: usize, last: usize, count: usize) -> Vec<usize> {
    let span = last as f64 / first as f64;
    let steps = (count.max(2) - 1) as f64;
    let size = |step: usize| (first as f64 * span.powf(step as f64 / steps)).round() as usize;
    let mut sizes: Vec<usize> = (0..count).map(size).collect();
    sizes.dedup();
    sizes
}
