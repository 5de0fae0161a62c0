mod execute;
mod level;
mod stage;
mod tree;

use fgt_chain::Chain;

use self::execute::{Plan, Scratch};
use self::level::Level;
use self::stage::Stage;
pub use self::tree::{HaarVariant, TreeLevel};
use crate::basis::{Generic, Task};
use crate::kernel::{Gather, Isa, Source};
use crate::real::carve;
use crate::{Basis, Call, Error, Kernel, Passage, Real};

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
    /// By level, coarsest first.
    levels: Vec<Level>,
    /// By the level at which each starts.
    stages: Vec<Stage>,
    /// The factor from the sum at the root to the first coefficient.
    root_scale: f64,
    /// Where the variant's order of vectors is not depth-first: each vector's depth-first place.
    spectrum_order: Option<Vec<u32>>,
    scratch_rows: usize,
    isa: Isa,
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
        let sizes: Vec<usize> = tree.iter().rev().map(|level| level.order.len()).collect();
        let spectrum_order = tree::spectrum_order(&tree, variant);
        let (levels, family_sizes, root_scale) = level::build(tree, variant)?;
        let stages: Vec<Stage> = (0..levels.len())
            .map(|start| Stage::new(&levels[..=start], &family_sizes[..=start]))
            .collect();
        let reordered_rows = spectrum_order.as_ref().map_or(0, Vec::len);
        let scratch_rows = reordered_rows + stage::scratch_rows(&stages);
        Ok(Self {
            variant,
            sizes,
            levels,
            stages,
            root_scale,
            spectrum_order,
            scratch_rows,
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
        let describe = |level: &Level| TreeLevel {
            order: level.order.as_slice().to_vec(),
            family_sizes: level.families.sizes(),
        };
        self.levels.iter().map(describe).collect()
    }

    /// Copies `signal` with its vertices in depth-first order, which makes every cluster contiguous.
    /// Any transform does at least this much, so its time is the *floor* of the benchmarks.
    ///
    /// # Errors
    /// A buffer that is not N × `channels`.
    pub fn gather_into<T: Real>(
        &self,
        signal: &[T],
        channels: usize,
        ordered: &mut [T],
    ) -> Result<(), Error> {
        Error::check_length("input", signal.len(), self.sizes[0], channels)?;
        Error::check_length("output", ordered.len(), self.sizes[0], channels)?;
        let source = Gather::new(signal, &self.levels[self.levels.len() - 1].order, channels);
        if channels == 1 {
            let (groups, rest) = ordered.as_chunks_mut::<8>();
            groups
                .iter_mut()
                .enumerate()
                .for_each(|(group, out)| *out = source.load(group).map(T::from_f64));
            (8 * groups.len()..).zip(rest).for_each(|(vertex, out)| *out = source.row(vertex)[0]);
        } else {
            ordered
                .chunks_exact_mut(channels)
                .enumerate()
                .for_each(|(vertex, row)| row.copy_from_slice(source.row(vertex)));
        }
        Ok(())
    }
}

impl Haar {
    fn plan<'a, T>(&'a self, task: Task, passage: Option<Passage<'a, T>>) -> Plan<'a, T> {
        Plan {
            levels: &self.levels,
            stages: &self.stages,
            root_scale: self.root_scale,
            isa: self.isa,
            channels: task.channels,
            passage,
        }
    }

    /// Whether the kernels give the spectrum in its final order, as [`Haar::run_through`] needs.
    pub(crate) fn is_depth_first(&self) -> bool {
        self.spectrum_order.is_none()
    }

    pub(crate) fn run_through<T: Real>(
        &self,
        passage: Passage<'_, T>,
        task: Task,
        input: &[T],
        output: &mut [T],
        sums: &mut [f64],
        staging: &mut [T],
    ) {
        self.plan(task, Some(passage)).run(task, input, output, Scratch { sums, staging });
    }
}

impl Basis for Haar {
    fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    fn scratch_len(&self, channels: usize) -> usize {
        self.scratch_rows.saturating_mul(channels)
    }

    fn apply(&self, call: Call<'_>) {
        call.run(self);
    }

    /// Linear time: the adjoint transform with every factor squared.
    fn weighted_squares(&self, level: usize, weights: &[f64]) -> Vec<f64> {
        assert_eq!(self.levels[level].order.as_slice().len(), weights.len());
        let mut weights = weights.to_vec();
        if let Some(order) = &self.spectrum_order {
            weights
                .clone()
                .into_iter()
                .zip(order)
                .for_each(|(weight, &place)| weights[place as usize] = weight);
        }
        let mut squares = vec![weights[0] * self.root_scale.powi(2)];
        for (index, step) in self.levels[..=level].iter().enumerate() {
            squares = step.families.synthesise_squares(&weights[step.parents..], &squares);
            let scales = if index == level { &step.entry_scales } else { &step.total_scales };
            squares
                .iter_mut()
                .zip(scales.iter().flatten())
                .for_each(|(square, scale)| *square *= scale * scale);
        }
        self.levels[level]
            .order
            .as_slice()
            .iter()
            .zip(squares)
            .for_each(|(&node, square)| weights[node as usize] = square);
        weights
    }
}

impl Generic for Haar {
    fn run<T: Real>(&self, task: Task, input: &[T], output: &mut [T], mut scratch: &mut [f64]) {
        let run = |input: &[T], output: &mut [T], sums: &mut [f64]| {
            self.plan(task, None).run(task, input, output, Scratch { sums, staging: &mut [] });
        };
        let Some(order) = &self.spectrum_order else {
            return run(input, output, scratch);
        };
        let depth_first: &mut [T] = carve(&mut scratch, input.len());
        let rows = order
            .iter()
            .map(|&place| place as usize * task.channels..(place as usize + 1) * task.channels);
        if task.adjoint {
            input
                .chunks_exact(task.channels)
                .zip(rows)
                .for_each(|(row, place)| copy_row(row, &mut depth_first[place]));
            run(depth_first, output, scratch);
        } else {
            run(input, depth_first, scratch);
            output
                .chunks_exact_mut(task.channels)
                .zip(rows)
                .for_each(|(row, place)| copy_row(&depth_first[place], row));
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
