//! The Haar basis of a chain, and its transforms in linear time.
//!
//! # Terms
//!
//! A chain is a tree. Its finest level has the graph's vertices as *nodes*, each coarser level has
//! clusters of the level below, and one virtual *root* stands above level 0, the coarsest.
//!
//! - A *family* is the children of one node, in a fixed order. All of level 0 is the root's family.
//! - A node's *mass* is the number of vertices under it. (The other two [`HaarVariant`]s give every
//!   node the mass 1. This page describes the default.)
//! - A node's *sum* is the sum of the signal over those vertices. Its *mean* is sum/mass, and its
//!   *orthonormal coordinate* is sum/√mass. At a vertex all three are the signal's value.
//! - A *detail* is the coefficient of one Haar vector. It compares a node with all its later
//!   siblings together, so a family of k nodes has k − 1 details.
//! - The *spectrum* is the list of all N coefficients: that of the constant vector, then the
//!   details level by level from the coarsest. Within a level the families go in depth-first order.
//! - A signal has a *row* for each node, with a value for each *channel*. So has its spectrum, for
//!   each coefficient. All channels go through the same arithmetic.
//!
//! # The transform
//!
//! The DFT climbs from the vertices to the root, and walks each family from its last node to its
//! first. Let a node have the sum h and the mass a, and its later siblings together the sum t and
//! the mass b. A *merge* computes
//!
//! ```text
//! detail = (b·h − a·t) / √(a·b·(a + b))        t ← h + t
//! ```
//!
//! The detail is the difference of the two means, scaled so that its basis vector has the norm 1.
//! After the family's first node, t is the family's *total*, which is its parent's sum at the next
//! level. The root's sum over √N is the first coefficient. That makes N − 1 merges in all.
//!
//! The adjoint is also the inverse. It descends from the root, and each *split* turns a mean and a
//! detail into the means of a node and of its later siblings.
//!
//! # An example
//!
//! Four vertices have the values 5, 3, 1 and 7. The first three form one cluster, in that order,
//! and the fourth forms another.
//!
//! ```text
//!            root            merge      h  a   t  b   detail               new t
//!           /    \           3 | 1      3  1   1  1   (3 − 1)/√2  =  √2      4
//!          P      Q          5 | 3 1    5  1   4  2   (10 − 4)/√6 =  √6      9
//!        / | \    |          P | Q      9  3   7  1   (9 − 21)/√12 = −√12   16
//!       5  3  1   7
//! ```
//!
//! The first coefficient is 16/√4 = 8, so the spectrum is (8, −√12, √6, √2). Its squares add up to
//! 84, as do the signal's. Q has one child, and so adds no detail.
//!
//! # How it is made fast
//!
//! A merge is only four operations, so the time would go to cache misses and mispredicted branches.
//! The work is therefore laid out once, in a [`plan`]:
//!
//! 1. [`tree`] orders the siblings, and lists each level depth first, so that every sub-tree is
//!    contiguous.
//! 2. [`stage`] groups up to five consecutive levels into a *stage*, and cuts each stage into
//!    *tiles* of whole sub-trees. A tile's sums stay in cache, and tiles do not depend on each
//!    other. The parents of a stage's coarsest level are the *stage's roots*.
//! 3. [`level`] sorts each tile's families by size, so that the loops over them are regular, and
//!    [`weights`] tabulates the factors of their merges.
//!
//! A transform is then a [`sweep`] over the stages, each of which hands the sums of its roots to
//! the next. [`schedule`] shares a stage's tiles among threads, [`tile`] takes one tile through its
//! levels, and [`crate::kernel`] does the arithmetic of one level of one tile.
//!
//! To save more memory traffic, [`fused`] computes framelet bands while a tile's details are still
//! in cache.

pub mod floor;
mod fused;
mod level;
mod plan;
mod schedule;
mod stage;
pub(crate) mod stored;
mod sweep;
mod tile;
mod tile_bands;
pub(crate) mod tree;
mod weights;

use std::sync::OnceLock;

use fgt_chain::Chain;

pub(crate) use self::fused::Fusion;
use self::plan::{Plan, Width};
use self::sweep::Sweep;
pub(crate) use self::tile_bands::FusedBand;
use self::tile_bands::NoBands;
pub use self::tree::{HaarVariant, TreeLevel};
use crate::basis::{Generic, Task};
use crate::cost::Cost;
use crate::kernel::{Isa, Permutation};
use crate::real::take_scratch;
use crate::registry::BuiltIn;
use crate::stored::{StoredArrays, StoredBasis};
use crate::{Basis, Call, Error, Kernel, Real};

/// The Haar basis of a chain (HONBC, Algorithm 3).
///
/// A family of k siblings adds k − 1 vectors: the i-th sets sibling i against all later ones.
/// Set-up and transforms take linear time whatever the cluster sizes, and no basis matrix is
/// formed.
///
/// ```
/// use fgt_basis::{Fourier, Haar, spoc, support};
/// use fgt_chain::{Chain, Graph};
///
/// let graph = Graph::from_edges(5, [(0, 1, 1.0), (2, 3, 1.0), (3, 4, 1.0)])?;
/// let haar = Haar::new(&Chain::from_parents(&graph, vec![vec![0, 0, 1, 1, 1]])?);
/// let vector = Fourier::new(&haar).vector(2)?;
/// assert_eq!((spoc(&vector), support(&vector)), (2, vec![2, 3, 4]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Haar {
    variant: HaarVariant,
    sizes: Vec<usize>,
    /// The plan for one channel, which also serves several channels on a small graph.
    plan: Plan,
    /// A plan with smaller tiles, made when a signal first has several channels.
    plan_for_rows: OnceLock<Plan>,
    /// Each vector's place in the depth-first order that the kernels produce. It is `None` if the
    /// variant has that order itself.
    spectrum_order: Option<Vec<u32>>,
    /// Each level's nodes in depth-first order. No transform needs them, so they are found on
    /// demand.
    depth_first: OnceLock<Vec<Permutation>>,
    pub(crate) isa: Isa,
}

impl Haar {
    /// The basis with vertex masses, whose vectors are constant on clusters.
    pub fn new(chain: &Chain) -> Self {
        Self::with_variant(chain, HaarVariant::VertexMasses)
    }

    /// The basis of `chain` in any of the three variants.
    pub fn with_variant(chain: &Chain, variant: HaarVariant) -> Self {
        Self::from_tree(variant, tree::of_chain(chain, variant)).expect("a chain is a tree")
    }

    /// Rebuilds the basis whose [`Haar::tree`] this is.
    ///
    /// # Errors
    /// Returns [`Error::Invalid`] if the levels do not form a tree.
    pub fn from_tree(variant: HaarVariant, tree: Vec<TreeLevel>) -> Result<Self, Error> {
        tree::check(&tree)?;
        let plan = Plan::new(&tree, variant, Width::OneChannel)?;
        Ok(Self {
            variant,
            sizes: tree.iter().rev().map(|level| level.order.len()).collect(),
            plan,
            plan_for_rows: OnceLock::new(),
            spectrum_order: tree::spectrum_order(&tree, variant),
            depth_first: OnceLock::new(),
            isa: Isa::fastest(),
        })
    }

    /// Uses `kernel` instead of the fastest one.
    ///
    /// # Errors
    /// Returns [`Error::Kernel`] if this processor lacks the kernel's instructions.
    pub fn with_kernel(self, kernel: Kernel) -> Result<Self, Error> {
        Ok(Self { isa: Isa::detect(kernel).ok_or(Error::Kernel(kernel))?, ..self })
    }

    /// Which variant this is.
    pub fn variant(&self) -> HaarVariant {
        self.variant
    }

    /// The ordered tree that, with the variant, fixes the basis: its levels, coarsest first.
    pub fn tree(&self) -> Vec<TreeLevel> {
        self.plan.tree()
    }

    /// The plan for signals of `channels`. Several channels need smaller tiles to stay in cache,
    /// unless the graph is so small that two such tiles hold all of it.
    fn plan_for(&self, channels: usize) -> &Plan {
        if channels == 1 || self.sizes[0] <= 2 * Width::Rows.tile_nodes() as usize {
            return &self.plan;
        }
        self.plan_for_rows.get_or_init(|| {
            Plan::new(&self.tree(), self.variant, Width::Rows).expect("the tree made a plan before")
        })
    }

    fn sweep(&self, level: usize, channels: usize) -> Sweep<'_> {
        Sweep { plan: self.plan_for(channels), isa: self.isa, level, channels }
    }
}

impl BuiltIn for Haar {
    fn cost(&self, level: usize) -> Option<Cost> {
        let multiplications = usize::from(self.plan.root_scale() != 1.0);
        Some(self.plan.cost(0..=level) + Cost { additions: 0, multiplications })
    }

    fn store(&self) -> StoredBasis {
        self.store_as("haar")
    }

    fn load(name: &str, arrays: &mut dyn StoredArrays) -> Result<Self, Error> {
        Self::load_as(name, arrays)
    }
}

impl Basis for Haar {
    fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    fn scratch_len(&self, channels: usize) -> usize {
        let reordered_rows = if self.spectrum_order.is_some() { self.sizes[0] } else { 0 };
        reordered_rows
            .saturating_mul(channels)
            .saturating_add(self.plan_for(channels).scratch_len(channels))
    }

    fn apply(&self, call: Call<'_>) {
        call.run(self);
    }

    /// Takes linear time, since it is the adjoint transform with every factor squared.
    fn weighted_squares(&self, level: usize, weights: &[f64]) -> Vec<f64> {
        assert_eq!(self.plan.levels[level].size(), weights.len());
        let Some(order) = &self.spectrum_order else {
            return self.plan.split_squares(level, weights);
        };
        let mut depth_first = vec![0.0; weights.len()];
        for (&weight, &place) in weights.iter().zip(order) {
            depth_first[place as usize] = weight;
        }
        self.plan.split_squares(level, &depth_first)
    }
}

impl Generic for Haar {
    fn run<T: Real>(&self, task: Task, input: &[T], output: &mut [T], mut scratch: &mut [f64]) {
        let Task { adjoint, level, channels } = task;
        let sweep = self.sweep(level, channels);
        let run = |input: &[T], output: &mut [T], scratch: &mut [f64]| match adjoint {
            true => sweep.down(T::values(input), None, T::values_mut(output), scratch),
            false => sweep.up(T::values(input), T::values_mut(output), NoBands, scratch),
        };
        let Some(order) = &self.spectrum_order else {
            return run(input, output, scratch);
        };
        // The kernels keep the spectrum in depth-first order, so this variant's is permuted.
        let depth_first: &mut [T] = take_scratch(&mut scratch, input.len());
        let rows =
            order.iter().map(|&place| place as usize * channels..(place as usize + 1) * channels);
        if adjoint {
            for (row, place) in input.chunks_exact(channels).zip(rows) {
                copy_row(row, &mut depth_first[place]);
            }
            run(depth_first, output, scratch);
        } else {
            run(input, depth_first, scratch);
            for (row, place) in output.chunks_exact_mut(channels).zip(rows) {
                copy_row(&depth_first[place], row);
            }
        }
    }
}

/// Copies a row. A single value is assigned, which avoids a call to `memcpy`.
#[inline(always)]
fn copy_row<T: Copy>(from: &[T], to: &mut [T]) {
    match (from, to) {
        ([from], [to]) => *to = *from,
        (from, to) => to.copy_from_slice(from),
    }
}
