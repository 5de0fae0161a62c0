//! A candle operation that applies a linear map to each graph of a batch.
//!
//! The backward pass of a linear map is its adjoint, so one implementation serves both directions.
//! Sum pooling and framelet pooling are such maps.

use std::sync::Arc;

use candle_core::{CpuStorage, CustomOp1, Layout, Result, Shape, Tensor};
use rayon::prelude::*;

use crate::storage::{Float, pieces, slice};

/// A linear map for each graph of a batch.
pub(crate) trait PerGraph: Send + Sync + 'static {
    /// Each graph's numbers of rows before and after the map.
    fn rows(&self) -> impl Iterator<Item = [usize; 2]>;
    /// Applies the map of one graph, or its adjoint, to that graph's rows.
    fn map<T: Float>(
        &self,
        graph: usize,
        adjoint: bool,
        values: &[T],
        channels: usize,
    ) -> Result<Vec<T>>;
}

pub(crate) fn apply(map: &Arc<impl PerGraph>, adjoint: bool, input: &Tensor) -> Result<Tensor> {
    input.contiguous()?.apply_op1(Op { map: map.clone(), adjoint })
}

struct Op<M> {
    map: Arc<M>,
    adjoint: bool,
}

impl<M: PerGraph> Op<M> {
    fn run<T: Float>(&self, values: &[T], channels: usize) -> Result<(CpuStorage, Shape)> {
        let inputs =
            pieces(values, self.map.rows().map(|rows| rows[usize::from(self.adjoint)]), channels)?;
        let map = |(graph, values)| self.map.map(graph, self.adjoint, values, channels);
        let output =
            inputs.into_par_iter().enumerate().map(map).collect::<Result<Vec<_>>>()?.concat();
        let shape = (output.len() / channels, channels).into();
        Ok((T::to_cpu_storage_owned(output), shape))
    }
}

impl<M: PerGraph> CustomOp1 for Op<M> {
    fn name(&self) -> &'static str {
        "graph-pool"
    }

    fn cpu_fwd(&self, storage: &CpuStorage, layout: &Layout) -> Result<(CpuStorage, Shape)> {
        let (_, channels) = layout.shape().dims2()?;
        match storage {
            CpuStorage::F64(_) => self.run::<f64>(slice(storage, layout)?, channels),
            _ => self.run::<f32>(slice(storage, layout)?, channels),
        }
    }

    fn bwd(&self, _input: &Tensor, _output: &Tensor, upstream: &Tensor) -> Result<Option<Tensor>> {
        apply(&self.map, !self.adjoint, upstream).map(Some)
    }
}
