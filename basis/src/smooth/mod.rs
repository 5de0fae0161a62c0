//! The smooth basis. Each level's Haar step ([`families`]) is followed by [`rotations`], which take
//! from each detail what the neighbouring clusters [`predict`] of it.
//!
//! Within this module a level's nodes go by their *places* in depth-first order, in which siblings
//! are adjacent, and neighbours in the graph mostly close.

mod families;
mod predict;
mod rotations;
mod stored;
mod sweep;

use fgt_chain::internal::memory;
use fgt_chain::{Chain, Graph};

use self::families::Families;
use self::predict::Predictor;
use self::rotations::{Rotations, Rows};
use crate::cost::Cost;
use crate::haar::tree;
use crate::kernel::Isa;
use crate::registry::{BuiltIn, OnChain};
use crate::stored::{StoredArrays, StoredBasis};
use crate::{Basis, BasisKind, Call, Error, HaarVariant, Kernel, TreeLevel};

/// A plan whose rotations all have the most entries, with the tree that it is made from.
const MOST_BYTES_PER_VERTEX: f64 = 230.0;

/// An orthonormal basis whose vectors overlap, so that a smooth signal has small details.
///
/// It is the [`Haar`](crate::Haar) basis with one plane rotation after each detail, which takes out
/// the slope that the neighbouring clusters show. Set-up and transforms take linear time on any chain.
/// Its coarse vectors are not constant on clusters, so Haar suits piecewise constant signals better.
///
/// ```
/// use fgt_basis::{Fourier, Haar, Smooth};
/// use fgt_chain::{Chain, Graph};
///
/// let path = Graph::from_edges(64, (1..64).map(|end| (end - 1, end, 1.0)))?;
/// let chain = Chain::from_parents(&path, vec![(0..64).map(|vertex| vertex / 2).collect()])?;
/// let ramp: Vec<f64> = (0..64).map(f64::from).collect();
/// let details = |spectrum: Vec<f64>| spectrum[32..].iter().map(|value| value * value).sum::<f64>();
/// let haar = details(Fourier::new(&Haar::new(&chain)).dft(&ramp, 1)?);
/// assert!(details(Fourier::new(&Smooth::new(&chain)?).dft(&ramp, 1)?) < haar);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Smooth {
    sizes: Vec<usize>,
    /// Coarsest first.
    levels: Vec<Level>,
    isa: Isa,
}

/// The step from a level to the one above it, or from level 0 to a single root.
#[derive(Debug, Clone)]
struct Level {
    /// Each node's place.
    places: Vec<u32>,
    families: Families,
    rotations: Rotations,
}

impl Smooth {
    /// The basis of `chain`, in time linear in the edges of its levels.
    ///
    /// # Errors
    /// [`Error::TooLarge`], if its plan may not fit in memory.
    pub fn new(chain: &Chain) -> Result<Self, Error> {
        smooth_on_tree(
            tree::of_chain(chain, HaarVariant::VertexMasses),
            chain.graph(chain.finest()),
        )
    }

    /// `rows_of` gives the rotations of each level but level 0, finest first, from its nodes' masses.
    fn from_parts(
        tree: Vec<TreeLevel>,
        mut rows_of: impl FnMut(&TreeLevel, &[u32]) -> Result<Rows, Error>,
    ) -> Result<Self, Error> {
        let sizes: Vec<usize> = tree.iter().rev().map(|level| level.order.len()).collect();
        let mut masses = vec![1; sizes[0]];
        let mut levels = Vec::new();
        for (index, level) in tree.into_iter().enumerate().rev() {
            let rows = if index > 0 { rows_of(&level, &masses)? } else { Rows::default() };
            levels.push(Level {
                places: places(&level.order)?,
                families: Families::new(&level.family_sizes, &masses),
                rotations: Rotations::new(&rows, level.family_sizes.len()),
            });
            masses = tree::family_totals(&level.family_sizes, &masses);
        }
        levels.reverse();
        Ok(Self { sizes, levels, isa: Isa::fastest() })
    }

    /// Uses `kernel` instead of the fastest one.
    ///
    /// # Errors
    /// [`Error::Kernel`] if this processor lacks its instructions.
    pub fn with_kernel(self, kernel: Kernel) -> Result<Self, Error> {
        Ok(Self { isa: Isa::detect(kernel).ok_or(Error::Kernel(kernel))?, ..self })
    }
}

/// The smooth basis of a Haar basis's `tree`, whose finest level must have the vertices of `graph`.
///
/// # Errors
/// As [`Smooth::new`].
pub fn smooth_on_tree(tree: Vec<TreeLevel>, graph: &Graph) -> Result<Smooth, Error> {
    // Two coarse graphs at a time.
    ensure_fits(graph.vertex_count(), 1, 18.0 * graph.adjacency().nnz() as f64)?;
    let mut predictor = Predictor::Finest(graph);
    Smooth::from_parts(tree, |level, masses| Ok(predictor.step(level, masses)))
}

/// The inverse of [`smooth_on_tree`].
pub fn tree_of_smooth(basis: &Smooth) -> Vec<TreeLevel> {
    let of_level = |level: &Level| TreeLevel {
        order: places(&level.places).expect("the places are a permutation"),
        family_sizes: level.families.sizes(),
    };
    basis.levels.iter().map(of_level).collect()
}

/// The inverse of the permutation `order`.
fn places(order: &[u32]) -> Result<Vec<u32>, Error> {
    let mut places = vec![u32::MAX; order.len()];
    for (&node, place) in order.iter().zip(0..) {
        match places.get_mut(node as usize) {
            Some(slot @ &mut u32::MAX) => *slot = place,
            _ => {
                return Err(Error::Invalid(
                    "a level's order must list each of its nodes once".into(),
                ));
            }
        }
    }
    Ok(places)
}

fn ensure_fits(vertices: usize, count: usize, other_bytes: f64) -> Result<(), Error> {
    let bytes = MOST_BYTES_PER_VERTEX * vertices as f64 * count as f64 + other_bytes;
    memory::ensure(bytes, || format!("the smooth basis on {vertices} vertices"))
        .map_err(Error::TooLarge)
}

impl BuiltIn for Smooth {
    fn cost(&self, level: usize) -> Option<Cost> {
        Some(
            self.levels[..=level]
                .iter()
                .map(|level| level.families.cost() + level.rotations.cost())
                .sum(),
        )
    }

    fn store(&self) -> StoredBasis {
        stored::store(self)
    }

    fn load(name: &str, arrays: &mut dyn StoredArrays) -> Result<Self, Error> {
        stored::load(name, arrays)
    }
}

impl OnChain for Smooth {
    fn build(_: BasisKind, chain: &Chain) -> Result<Self, Error> {
        Self::new(chain)
    }

    fn ensure_fits(vertices: usize, count: usize) -> Result<(), Error> {
        ensure_fits(vertices, count, 0.0)
    }
}

impl Basis for Smooth {
    fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    fn scratch_len(&self, channels: usize) -> usize {
        sweep::scratch_len(&self.sizes, channels)
    }

    fn apply(&self, call: Call<'_>) {
        call.run(self);
    }
}
