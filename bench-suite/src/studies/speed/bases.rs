//! The bases that a speed study runs on one graph.

use std::sync::Arc;

use anyhow::Result;
use fgt_transform::basis::Kernel;
use fgt_transform::{Chain, Coarsening, Graph, Haar, Matching, Smooth};

use super::timer::Implementation;

/// Larger graphs skip the smooth basis, which would double the study's memory.
const MAX_SMOOTH_VERTICES: usize = 1_000_000;

pub(super) struct Bases<'a> {
    pub(super) graph: &'a Graph,
    seed: u64,
    /// The same Haar basis once for each kernel, fastest first.
    pub(super) kernels: Vec<(Implementation, Arc<Haar>)>,
    /// The smooth basis on the same chain.
    pub(super) smooth: Option<Arc<Smooth>>,
}

impl<'a> Bases<'a> {
    pub(super) fn new(graph: &'a Graph, seed: u64) -> Result<Self> {
        let mut bases = Self { graph, seed, kernels: Vec::new(), smooth: None };
        let chain = bases.chain(&Coarsening::default())?;
        if graph.vertex_count() <= MAX_SMOOTH_VERTICES {
            bases.smooth = Some(Arc::new(Smooth::new(&chain)?));
        }
        let haar = Haar::new(&chain);
        for kernel in Kernel::available() {
            let forced = Arc::new(haar.clone().with_kernel(kernel)?);
            bases.kernels.push((Implementation::Kernel(kernel), forced));
        }
        Ok(bases)
    }

    pub(super) fn chain(&self, coarsening: &Coarsening) -> Result<Chain> {
        Ok(Chain::build(self.graph, &Matching::default(), coarsening, self.seed)?)
    }

    /// The index of `implementation` in `kernels`. Anything that is not a kernel, such as a floor,
    /// gets the index of the fastest.
    pub(super) fn place(&self, implementation: Implementation) -> usize {
        self.kernels.iter().position(|(kernel, _)| *kernel == implementation).unwrap_or(0)
    }

    pub(super) fn haar(&self, implementation: Implementation) -> &Haar {
        &self.kernels[self.place(implementation)].1
    }
}
