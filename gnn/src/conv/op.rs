//! Filtering, bias and activation as one candle operation, with its gradients.

use std::ops::Range;
use std::sync::Arc;

use candle_core::{CpuStorage, CustomOp3, DType, Error, Layout, Result, Shape, Tensor};
use fgt_transform::{Band, Convolution, Real, Transform};
use rayon::prelude::*;

use crate::Batch;
use crate::batch::column_sums;
use crate::storage::{Float, pieces, slice, with_slice};

pub(super) struct Filtering {
    pub(super) batch: Batch,
    pub(super) bands: Arc<[(Band, usize)]>,
    pub(super) relu: bool,
}

type Gradients = (Option<Tensor>, Option<Tensor>, Option<Tensor>);

impl Filtering {
    /// Matches a graph's coefficients with the layer's gains. For each band that both have, this
    /// gives a range of the graph's coefficients and the equally long range of gains for them.
    fn overlaps(&self, transform: &Transform) -> Vec<(Range<usize>, Range<usize>)> {
        let (mut overlaps, mut own) = (Vec::new(), 0);
        for (band, length) in transform.bands() {
            if let Some(index) = self.bands.iter().position(|shared| shared.0 == band) {
                let shared: usize = self.bands[..index].iter().map(|band| band.1).sum();
                let common = length.min(self.bands[index].1);
                overlaps.push((own..own + common, shared..shared + common));
            }
            own += length;
        }
        overlaps
    }

    /// A gain for each of a graph's coefficients: one of the layer's `shared` gains, or else 1.
    fn gains_of<T: Float>(&self, transform: &Transform, shared: &[T]) -> Vec<T> {
        let mut gains = vec![<T as Real>::from_f64(1.0); transform.coefficient_count()];
        for (own, in_layer) in self.overlaps(transform) {
            gains[own].copy_from_slice(&shared[in_layer]);
        }
        gains
    }

    /// Cuts `values` into the rows of each graph.
    fn graphs<'a, T>(&self, values: &'a [T], channels: usize) -> Result<Vec<&'a [T]>> {
        pieces(
            values,
            self.batch.transforms().iter().map(|transform| transform.vertex_count()),
            channels,
        )
    }

    fn forward<T: Float>(&self, features: &[T], gains: &[T], bias: &[T]) -> Result<CpuStorage> {
        let (channels, mut output) = (bias.len(), vec![T::default(); features.len()]);
        let mut rest = &mut output[..];
        let graphs: Vec<_> = self
            .graphs(features, channels)?
            .into_iter()
            .map_while(|input| Some((input, rest.split_off_mut(..input.len())?)))
            .collect();
        let filter = |((input, output), transform): ((&[T], &mut [T]), &Arc<Transform>)| {
            if gains.is_empty() {
                output.copy_from_slice(input);
            } else {
                let convolution = Convolution::new(transform)?;
                convolution.apply_into(
                    &self.gains_of(transform, gains),
                    input,
                    channels,
                    output,
                    &mut convolution.scratch(channels),
                )?;
            }
            for row in output.chunks_exact_mut(channels) {
                for (value, &bias) in row.iter_mut().zip(bias) {
                    let sum = *value + bias;
                    *value = if self.relu && sum < T::default() { T::default() } else { sum };
                }
            }
            Ok::<_, fgt_transform::Error>(())
        };
        graphs
            .into_par_iter()
            .zip(self.batch.transforms())
            .try_for_each(filter)
            .map_err(Error::wrap)?;
        Ok(T::to_cpu_storage_owned(output))
    }

    /// The gradients with respect to the features, the gains and the bias. `upstream` is the
    /// gradient with respect to `output`.
    fn backward<T: Float>(
        &self,
        [features, output, upstream]: [&[T]; 3],
        gains: &[T],
        channels: usize,
    ) -> Result<[Vec<T>; 3]> {
        let graphs = (
            self.graphs(features, channels)?,
            self.graphs(output, channels)?,
            self.graphs(upstream, channels)?,
            self.batch.transforms(),
        );
        let differentiate =
            |(features, output, upstream, transform): (&[T], &[T], &[T], &Arc<Transform>)| {
                let through_relu = |(&slope, &value): (&T, &T)| {
                    if self.relu && value <= T::default() { T::default() } else { slope }
                };
                let upstream: Vec<T> = upstream.iter().zip(output).map(through_relu).collect();
                let bias = column_sums(&upstream, channels);
                if gains.is_empty() {
                    return Ok([upstream, Vec::new(), bias]);
                }
                let gradients = Convolution::new(transform)?.gradients(
                    &self.gains_of(transform, gains),
                    features,
                    &upstream,
                    channels,
                )?;
                Ok::<_, fgt_transform::Error>([gradients.signal, gradients.gains, bias])
            };
        let per_graph: Vec<_> = graphs
            .into_par_iter()
            .map(differentiate)
            .collect::<std::result::Result<_, _>>()
            .map_err(Error::wrap)?;

        // The graphs' gradients are added in the batch's order, so that the sums do not depend on
        // the number of threads.
        let add = |sums: &mut [T], terms: &[T]| {
            sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum += term)
        };
        let mut for_features = Vec::with_capacity(features.len());
        let mut for_gains = vec![T::default(); gains.len()];
        let mut for_bias = vec![T::default(); channels];
        for ([features, gains, bias], transform) in
            per_graph.into_iter().zip(self.batch.transforms())
        {
            for_features.extend(features);
            if !gains.is_empty() {
                for (own, in_layer) in self.overlaps(transform) {
                    add(&mut for_gains[in_layer], &gains[own]);
                }
            }
            add(&mut for_bias, &bias);
        }
        Ok([for_features, for_gains, for_bias])
    }

    fn gradients<T: Float>(
        &self,
        [features, gains, bias, output, upstream]: [&Tensor; 5],
    ) -> Result<Gradients> {
        let (gain_values, channels) = (gains.to_vec1::<T>()?, bias.elem_count());
        let [for_features, for_gains, for_bias] = with_slice(features, |features| {
            with_slice(output, |output| {
                with_slice(upstream, |upstream| {
                    self.backward([features, output, upstream], &gain_values, channels)
                })
            })
        })?;
        let like = |values, tensor: &Tensor| {
            Tensor::from_vec(values, tensor.shape(), tensor.device()).map(Some)
        };
        Ok((like(for_features, features)?, like(for_gains, gains)?, like(for_bias, bias)?))
    }
}

impl CustomOp3 for Filtering {
    fn name(&self) -> &'static str {
        "fgconv"
    }

    fn cpu_fwd(
        &self,
        features: &CpuStorage,
        layout: &Layout,
        gains: &CpuStorage,
        gain_layout: &Layout,
        bias: &CpuStorage,
        bias_layout: &Layout,
    ) -> Result<(CpuStorage, Shape)> {
        let output = match features {
            CpuStorage::F64(_) => self.forward::<f64>(
                slice(features, layout)?,
                slice(gains, gain_layout)?,
                slice(bias, bias_layout)?,
            ),
            _ => self.forward::<f32>(
                slice(features, layout)?,
                slice(gains, gain_layout)?,
                slice(bias, bias_layout)?,
            ),
        };
        Ok((output?, layout.shape().clone()))
    }

    fn bwd(
        &self,
        features: &Tensor,
        gains: &Tensor,
        bias: &Tensor,
        output: &Tensor,
        upstream: &Tensor,
    ) -> Result<Gradients> {
        let gradients = if features.dtype() == DType::F64 {
            Self::gradients::<f64>
        } else {
            Self::gradients::<f32>
        };
        gradients(self, [features, gains, bias, output, upstream])
    }
}
