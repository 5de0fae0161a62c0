//! The Haar basis. A chain becomes an ordered [`tree`], which is cut into [`stage`]s of tiles and laid
//! out as a [`plan`]. A transform is a [`sweep`] over that plan, which calls the kernels on each [`tile`].

mod cost;
mod detour;
pub mod floor;
mod fused;
mod level;
mod plan;
mod schedule;
mod stage;
pub(crate) mod stored;
mod sweep;
mod tile;
pub(crate) mod tree;
mod weights;
mod workers;

use std::sync::OnceLock;

use fgt_chain::Chain;

use self::fused::NoBands;
pub(crate) use self::fused::{FusedBand, Fusion};
use self::plan::{Plan, Width};
use self::sweep::Sweep;
pub use self::tree::{HaarVariant, TreeLevel};
use crate::basis::{Generic, Task};
use crate::cost::Cost;
use crate::kernel::{Isa, Permutation};
use crate::real::take_scratch;
use crate::registry::{BuiltIn, OnChain};
use crate::stored::{StoredArrays, StoredBasis};
use crate::{Basis, BasisKind, Call, Error, Kernel, Real};

/// The Haar basis of a chain (HONBC, Algorithm 3).
///
/// A family of k siblings adds k − 1 vectors: the i-th sets sibling i against all later ones. Set-up
/// and transforms take linear time whatever the cluster sizes, and no basis matrix is formed.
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
    plan: Plan,
    /// Made when a signal first has several channels.
    plan_for_rows: OnceLock<Plan>,
    /// Where the variant's order of vectors is not depth-first: each vector's depth-first place.
    spectrum_order: Option<Vec<u32>>,
    /// Each level's nodes in depth-first order. No transform needs them, so they are found on demand.
    depth_first: OnceLock<Vec<Permutation>>,
    pub(crate) isa: Isa,
}

impl Haar {
    /// The basis with vertex masses, whose vectors are constant on clusters.
    pub fn new(chain: &Chain) -> Self {
        Self::with_variant(chain, HaarVariant::VertexMasses)
    }

    /// Any of the three variants.
    pub fn with_variant(chain: &Chain, variant: HaarVariant) -> Self {
        Self::from_tree(variant, tree::of_chain(chain, variant)).expect("a chain is a tree")
    }

    /// Rebuilds the basis whose [`Haar::tree`] this is.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the levels do not form a tree.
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
    /// [`Error::Kernel`] if this processor lacks its instructions.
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

    /// Rows need smaller tiles to stay in cache, unless two such tiles hold the whole graph.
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

impl OnChain for Haar {
    fn build(kind: BasisKind, chain: &Chain) -> Result<Self, Error> {
        let variant = match kind {
            BasisKind::HaarPrinted => HaarVariant::Printed,
            BasisKind::HaarAuthors => HaarVariant::Authors,
            _ => HaarVariant::VertexMasses,
        };
        Ok(Self::with_variant(chain, variant))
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

    /// Linear time: the adjoint transform with every factor squared.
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

/// Spares one channel the call to `memcpy`.
#[inline(always)]
fn copy_row<T: Copy>(from: &[T], to: &mut [T]) {
    match (from, to) {
        ([from], [to]) => *to = *from,
        (from, to) => to.copy_from_slice(from),
    }
}
