//! Transforms to denoise in, on chains or bases of the caller's choice.

use std::sync::Arc;

use fgt_basis::{Basis, Haar};
use fgt_chain::{Cancellation, Chain, Clusterer, Coarsening, Graph, derive_seed};
use fgt_filters::Bank;
use fgt_runtime::{memory, threads};
use rayon::prelude::*;

use super::Denoiser;
use crate::{Domain, Error, Transform};

/// The memory that a transform and its framelets' norms take for each coefficient, rounded up.
const BYTES_PER_COEFFICIENT: f64 = 24.0;

impl Denoiser {
    /// Builds the chains in parallel, each from a seed of its own, and a Haar transform on each.
    ///
    /// # Errors
    /// Returns an error if the number of chains is 0, if the transforms will not fit in memory, or
    /// if [`Chain::build`] fails.
    pub fn plan(
        &self,
        graph: &Graph,
        clusterer: &dyn Clusterer,
        coarsening: &Coarsening,
        seed: u64,
    ) -> Result<Vec<Transform>, Error> {
        self.plan_with(graph, seed, |seed| {
            Ok(Arc::new(Haar::new(&Chain::build(graph, clusterer, coarsening, seed)?)))
        })
    }

    /// As [`Denoiser::plan`], with the bases that `build` makes from each chain's seed.
    ///
    /// # Errors
    /// Returns an error if the number of chains is 0, if the transforms will not fit in memory, or
    /// if `build` fails.
    pub fn plan_with(
        &self,
        graph: &Graph,
        seed: u64,
        build: impl Fn(u64) -> Result<Arc<dyn Basis>, Error> + Sync,
    ) -> Result<Vec<Transform>, Error> {
        let chains = self.chain_count()?;
        let vertices = graph.vertex_count();
        let plan = |&chain: &u64| {
            Transform::decimated(build(derive_seed(seed, chain))?, &Bank::sharp())?
                .in_domain(Domain::Spectral)
        };
        // Even a tiny graph's plan has a fixed part, as large as that of about 200 coefficients.
        let ensure_fits = |coefficients: usize| {
            let bytes = BYTES_PER_COEFFICIENT * (coefficients + 200) as f64 * chains as f64;
            memory::ensure(bytes, || {
                format!("denoising with {chains} chains on {vertices} vertices")
            })
        };
        ensure_fits(vertices)?;
        // The number of coefficients depends on the chains' depth. So one batch is built first, and
        // the memory is checked again before the rest.
        let numbers: Vec<u64> = (0..chains as u64).collect();
        let (first, others) = numbers.split_at(threads::available().min(chains));
        let mut transforms = in_batches(first, plan)?;
        ensure_fits(transforms[0].coefficient_count())?;
        transforms.extend(in_batches(others, plan)?);
        Ok(transforms)
    }
}

/// Maps `items` in parallel, in batches of one item for each thread. That bounds the memory in use,
/// and lets cancellation be checked between batches.
pub(super) fn in_batches<I: Sync, R: Send>(
    items: &[I],
    map: impl Fn(&I) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    let mut results = Vec::new();
    for batch in items.chunks(threads::available()) {
        Cancellation::check()?;
        results.extend(batch.par_iter().map(&map).collect::<Result<Vec<R>, Error>>()?);
    }
    Ok(results)
}
