//! The smooth basis: the Haar transform, with a plane rotation after each detail.
//!
//! A Haar detail is a difference between neighbouring blocks of vertices. On a smooth signal that
//! difference is mostly a slope, which the surrounding clusters show as well, so the detail can be
//! predicted from them. Subtracting the prediction, as the lifting scheme does, would leave a small
//! detail but lose orthogonality. Rotating by the prediction leaves nearly the same detail, and
//! keeps the basis orthonormal.
//!
//! # Terms
//!
//! *Family*, *mass*, *detail*, *spectrum* and *orthonormal coordinate* are as in [`crate::haar`].
//! All values here are orthonormal coordinates.
//!
//! - A level's *coarse values* c are those of its parents, which are also called its *clusters*.
//! - A node's *share* in a cluster other than its parent is the weight of its edges to that
//!   cluster, over the weight of all its edges, loops aside.
//! - A detail's *row* B is a sparse vector over the clusters, such that B·c predicts the detail.
//! - A node's *place* is its position in the depth-first order of its level. This module indexes
//!   nodes by place, since siblings are then adjacent, and neighbours in the graph mostly close.
//!
//! # The transform
//!
//! Each level, from the vertices up, takes two steps:
//!
//! 1. The Haar step ([`families`]) turns the level's values into coarse values c and details d.
//! 2. Each detail in turn is rotated with the coarse values in its row ([`rotations`]). With the
//!    prediction g = B·c and ρ = √(1 + ‖B‖²):
//!
//! ```text
//! d ← (d − g)/ρ        c ← c + B·(d − g/(1 + ρ))/ρ        (both from the old d)
//! ```
//!
//! The rotated c is the input of the next level. Level 0 has no clusters to predict from, and takes
//! only the Haar step. The adjoint undoes all steps in reverse order, each rotation with −B.
//! [`sweep`] runs both directions.
//!
//! # The rows
//!
//! The rows depend only on the graph and the chain, so they are made once ([`predict`]). A node is
//! guessed to differ from its parent's mean by a share of each neighbouring cluster's difference
//! from it. A detail compares a node of mass a with its later siblings of mass b, so let r be the
//! node's shares minus theirs, with an entry at the parent that makes r add up to 0. Then
//!
//! ```text
//! B(q) = √(a·b/(a + b)) · r(q)/√mass(q)
//! ```
//!
//! where the square roots convert between means and orthonormal coordinates. As r adds up to 0, a
//! constant signal has g = 0 and d = 0, and no rotation changes it.
//!
//! # An example
//!
//! A path of six vertices carries the ramp 0, 1, …, 5. Its clusters are three pairs, with edges of
//! weight 3 within them and of weight 1 between them.
//!
//! ```text
//!    P         Q         R
//! 0 ═══ 1 ─ 2 ═══ 3 ─ 4 ═══ 5
//! ```
//!
//! The Haar step gives c = (1, 5, 9)/√2, and Q's detail is d = (2 − 3)/√2. Vertex 2 has the share ¼
//! in P, and vertex 3 has ¼ in R, so r = (¼, 0, −¼) and B = (⅛, 0, −⅛). The prediction is g = (1 −
//! 9)/(8√2), which equals d. So the rotation leaves the detail 0, and moves its energy into c,
//! which goes from (0.707, 3.536, 6.364) to (0.663, 3.536, 6.408). The details of P and R are
//! rotated next, and change c again.
//!
//! These weights were chosen to make the prediction exact. With equal weights it would be 2d, and
//! the detail would shrink only a little. A poor prediction costs sparsity, but never
//! orthogonality.

mod families;
mod predict;
mod rotations;
mod stored;
mod sweep;

use fgt_chain::{Chain, Graph};
use fgt_runtime::memory;

use self::families::Families;
use self::predict::Predictor;
use self::rotations::{Planner, Rotations};
pub(crate) use self::sweep::WORK_PER_VALUE;
use crate::cost::Cost;
use crate::haar::tree;
use crate::kernel::Isa;
use crate::registry::BuiltIn;
use crate::stored::{StoredArrays, StoredBasis};
use crate::{Basis, Call, Error, HaarVariant, Kernel, TreeLevel};

/// The memory for a plan in which every row has the most entries, and for its tree.
const MAX_BYTES_PER_VERTEX: f64 = 230.0;

/// An orthonormal basis whose vectors overlap, so that a smooth signal has small details.
///
/// It is the [`Haar`](crate::Haar) basis with one plane rotation after each detail, which takes out
/// the slope that the neighbouring clusters show. Set-up and transforms take linear time on any
/// chain. Its coarse vectors are not constant on clusters, so Haar suits piecewise constant signals
/// better.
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
    /// Returns [`Error::TooLarge`] if the basis may not fit in memory.
    pub fn new(chain: &Chain) -> Result<Self, Error> {
        smooth_on_tree(
            tree::of_chain(chain, HaarVariant::VertexMasses),
            chain.graph(chain.finest()),
        )
    }

    /// Builds the basis on `tree`. `add_rows` is called for each level but level 0, finest first,
    /// with the masses of its nodes, and gives the planner the rows of its details.
    fn from_parts(
        tree: Vec<TreeLevel>,
        mut add_rows: impl FnMut(&TreeLevel, &[u32], &mut Planner) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let sizes: Vec<usize> = tree.iter().rev().map(|level| level.order.len()).collect();
        let mut masses = vec![1; sizes[0]];
        let mut levels = Vec::new();
        for (index, level) in tree.into_iter().enumerate().rev() {
            let mut rotations = Rotations::default();
            if index > 0 {
                let coarse_size = level.family_sizes.len();
                let mut planner = Planner::new(level.order.len() - coarse_size, coarse_size);
                add_rows(&level, &masses, &mut planner)?;
                rotations = planner.finish();
            }
            levels.push(Level {
                places: places(&level.order)?,
                families: Families::new(&level.family_sizes, &masses),
                rotations,
            });
            masses = tree::family_totals(&level.family_sizes, &masses);
        }
        levels.reverse();
        Ok(Self { sizes, levels, isa: Isa::fastest() })
    }

    /// Uses `kernel` instead of the fastest one.
    ///
    /// # Errors
    /// Returns [`Error::Kernel`] if this processor lacks the kernel's instructions.
    pub fn with_kernel(self, kernel: Kernel) -> Result<Self, Error> {
        Ok(Self { isa: Isa::detect(kernel).ok_or(Error::Kernel(kernel))?, ..self })
    }
}

/// The smooth basis of a Haar basis's `tree`, whose finest level must have the vertices of `graph`.
///
/// # Errors
/// Returns an error if the basis may not fit in memory, or if a level's order is not a permutation.
pub fn smooth_on_tree(tree: Vec<TreeLevel>, graph: &Graph) -> Result<Smooth, Error> {
    // Besides the plan, two coarse graphs are held at a time.
    ensure_fits(graph.vertex_count(), 1, 18.0 * graph.adjacency().nnz() as f64)?;
    let mut predictor = Predictor::Finest(graph);
    Smooth::from_parts(tree, |level, masses, planner| {
        predictor.step(level, masses, planner);
        Ok(())
    })
}

/// The Haar tree that `basis` was built on.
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

/// Checks that `count` bases on `vertices` fit in memory, along with `other_bytes`.
pub(crate) fn ensure_fits(vertices: usize, count: usize, other_bytes: f64) -> Result<(), Error> {
    let bytes = MAX_BYTES_PER_VERTEX * vertices as f64 * count as f64 + other_bytes;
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
