//! The bases that a speed study runs on one graph.

use std::sync::Arc;

use anyhow::Result;
use fgt_transform::basis::Kernel;
use fgt_transform::{Chain, Coarsening, Graph, Haar, Matching};

use super::contest::Implementation;

pub(super) struct Bases<'a> {
    pub(super) graph: &'a Graph,
    seed: u64,
    /// The same basis in each kernel, fastest first.
    pub(super) kernels: Vec<(Implementation, Arc<Haar>)>,
}

impl<'a> Bases<'a> {
    pub(super) fn new(graph: &'a Graph, seed: u64) -> Result<Self> {
        let mut bases = Self { graph, seed, kernels: Vec::new() };
        let haar = Haar::new(&bases.chain(&Coarsening::default())?);
        for kernel in Kernel::available() {
            let forced = Arc::new(haar.clone().with_kernel(kernel)?);
            bases.kernels.push((Implementation::Kernel(kernel), forced));
        }
        Ok(bases)
    }

    pub(super) fn chain(&self, coarsening: &Coarsening) -> Result<Chain> {
        Ok(Chain::build(self.graph, &Matching::default(), coarsening, self.seed)?)
    }

    /// The place of `implementation` among the kernels; a floor uses the fastest.
    pub(super) fn place(&self, implementation: Implementation) -> usize {
        self.kernels.iter().position(|(kernel, _)| *kernel == implementation).unwrap_or(0)
    }

    pub(super) fn haar(&self, implementation: Implementation) -> &Haar {
        &self.kernels[self.place(implementation)].1
    }
}
