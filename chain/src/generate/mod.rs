//! Seeded random graphs.

mod geometric;
mod structured;
mod uniform;

use std::str::FromStr;

use crate::{Error, Graph, spec};

/// A family of random graphs, parsed from `name` or `name:key=value,…`.
///
/// | name | options, with defaults | graph |
/// |---|---|---|
/// | `uniform` | `keep=32` or `keep=all` | the paper's: every weight uniform on (0, 1), of which each vertex keeps its heaviest |
/// | `geometric` | `degree=10`, `order=spatial\|shuffled` | points in the unit square, joined within a radius r with weight exp(−(d/r)²) |
/// | `grid` | | a square lattice with unit weights, its last row possibly short |
/// | `blocks` | `count=4`, `inside=16`, `between=1`, `weight=0.01` | equal runs of vertices, with these mean degrees inside and between them; `weight` is that of the edges between |
/// | `preferential` | `edges=3` | Barabási–Albert: each new vertex joins `edges` earlier ones |
/// | `hubs` | `degree=8`, `exponent=2.1` | degrees by a power law, as in social networks: a tree and further edges, all with ends drawn by popularity |
///
/// ```
/// let family: fgt_chain::GraphFamily = "geometric:degree=8".parse()?;
/// assert_eq!(family.generate(1000, 0)?.graph.vertex_count(), 1000);
/// # Ok::<(), fgt_chain::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct GraphFamily(Kind);

#[derive(Debug, Clone, PartialEq)]
enum Kind {
    Uniform { keep: usize },
    Geometric { degree: f64, shuffled: bool },
    Grid,
    Blocks(structured::Blocks),
    Preferential { edges: usize },
    Hubs { degree: f64, exponent: f64 },
}

/// A random graph, with its drawing if the family has one.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Generated {
    /// The graph.
    pub graph: Graph,
    /// A point for each vertex, for `geometric` and `grid`.
    pub coordinates: Option<Vec<[f64; 2]>>,
}

const REGISTRY: &[spec::Entry<Kind>] = &[
    ("uniform", |spec| {
        let read = |text: &str| {
            if text == "all" {
                Some(usize::MAX)
            } else {
                text.parse().ok().filter(|&keep| keep > 0)
            }
        };
        Ok(Kind::Uniform {
            keep: spec.take("keep", "a positive whole number or all", read)?.unwrap_or(32),
        })
    }),
    ("geometric", |spec| {
        Ok(Kind::Geometric {
            degree: spec.number("degree", 0.1..=1e6, 10.0)?,
            shuffled: spec.switch("order", "spatial", "shuffled")?,
        })
    }),
    ("grid", |_| Ok(Kind::Grid)),
    ("blocks", |spec| {
        Ok(Kind::Blocks(structured::Blocks {
            count: spec.number("count", 1..=Graph::MAX_VERTICES, 4)?,
            inside: spec.number("inside", 0.0..=1e6, 16.0)?,
            between: spec.number("between", 0.0..=1e6, 1.0)?,
            weight: spec.number("weight", 0.0..=1e12, 0.01)?,
        }))
    }),
    ("preferential", |spec| Ok(Kind::Preferential { edges: spec.number("edges", 1..=1000, 3)? })),
    ("hubs", |spec| {
        Ok(Kind::Hubs {
            degree: spec.number("degree", 2.0..=1e6, 8.0)?,
            exponent: spec.number("exponent", 1.5..=100.0, 2.1)?,
        })
    }),
];

impl FromStr for GraphFamily {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        spec::parse(text, "graph family", REGISTRY).map(Self)
    }
}

impl GraphFamily {
    /// An estimate, for the memory checks.
    fn expected_edges(&self, vertices: usize) -> f64 {
        let mean_degree = match &self.0 {
            Kind::Uniform { keep } => 2.0 * *keep as f64,
            Kind::Geometric { degree, .. } | Kind::Hubs { degree, .. } => *degree,
            Kind::Grid => 4.0,
            Kind::Blocks(blocks) => blocks.inside + blocks.between,
            Kind::Preferential { edges } => 2.0 * *edges as f64,
        };
        let size = vertices as f64;
        size * mean_degree.min(size - 1.0) / 2.0
    }

    /// Checks, without drawing anything, that a graph of this size can be made.
    ///
    /// # Errors
    /// Returns an error if [`Graph::ensure_fits`] refuses the size with its expected number of
    /// edges, or if a `uniform` graph would have over 400,000 vertices.
    pub fn ensure_fits(&self, vertices: usize) -> Result<(), Error> {
        Graph::ensure_fits(vertices, self.expected_edges(vertices) as usize)?;
        match self.0 {
            Kind::Uniform { .. } if vertices > uniform::MAX_VERTICES => {
                Err(Error::Parameter(format!(
                    "uniform draws N²/2 weights, so it stops at {} vertices, not {vertices}; use geometric",
                    uniform::MAX_VERTICES
                )))
            }
            _ => Ok(()),
        }
    }

    /// Draws a graph. `uniform` takes time quadratic in `vertices`, the others linear.
    ///
    /// # Errors
    /// Returns an error if [`GraphFamily::ensure_fits`] does.
    pub fn generate(&self, vertices: usize, seed: u64) -> Result<Generated, Error> {
        self.ensure_fits(vertices)?;
        let (graph, coordinates) = match &self.0 {
            Kind::Uniform { keep } => (uniform::generate(vertices, *keep, seed)?, None),
            Kind::Geometric { degree, shuffled } => {
                let (graph, points) = geometric::generate(vertices, *degree, *shuffled, seed)?;
                (graph, Some(points))
            }
            Kind::Grid => {
                let (graph, points) = structured::grid(vertices)?;
                (graph, Some(points))
            }
            Kind::Blocks(blocks) => (blocks.generate(vertices, seed)?, None),
            Kind::Preferential { edges } => {
                (structured::preferential(vertices, *edges, seed)?, None)
            }
            Kind::Hubs { degree, exponent } => {
                (structured::hubs(vertices, *degree, *exponent, seed)?, None)
            }
        };
        Ok(Generated { graph, coordinates })
    }
}

/// About the most memory that a graph of this size takes along with its chain and Haar basis, while
/// they are built. The figures are measured.
pub fn set_up_bytes(family: &GraphFamily, vertices: usize) -> f64 {
    let per_edge = match family.0 {
        Kind::Grid | Kind::Geometric { shuffled: false, .. } => 36.0,
        // The clusterer makes a renumbered copy of a shuffled graph.
        Kind::Geometric { .. } => 60.0,
        // Coarse graphs keep most of the edges.
        _ => 85.0,
    };
    90.0 * vertices as f64 + per_edge * family.expected_edges(vertices)
}
