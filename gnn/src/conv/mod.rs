mod op;

use std::sync::Arc;

use candle_core::{Result, Tensor, bail};
use fgt_transform::Band;

use self::op::Filtering;
use crate::{Batch, init};

/// The framelet graph convolution layer, FGConv.
///
/// It computes V·G·W·(features × weight) + bias. Here W decomposes each channel into spectral
/// framelet coefficients, G is a trainable diagonal matrix whose entries are called *gains*, and V
/// reconstructs a signal from the coefficients.
///
/// One G serves graphs of any size. In each band, a graph uses as many of the first gains as it has
/// coefficients. If it has more coefficients than the layer has gains, the rest get the gain 1.
///
/// Apart from the matrix product, a forward pass costs two Fourier transforms, and its gradient
/// costs three.
#[derive(Debug, Clone)]
pub struct FgConv {
    weight: Tensor,
    bias: Tensor,
    gains: Tensor,
    bands: Arc<[(Band, usize)]>,
}

impl FgConv {
    /// Makes a layer from your own tensors.
    ///
    /// `weight` has the shape inputs × outputs, and `bias` has one entry for each output. `bands`
    /// lists each band with its number of gains, and `gains` holds those gains, band after band.
    /// With no bands, G is the identity.
    ///
    /// # Errors
    /// Returns an error if `weight` is not a matrix, or if `bias` or `gains` has the wrong shape.
    pub fn new(
        weight: Tensor,
        bias: Tensor,
        gains: Tensor,
        bands: Vec<(Band, usize)>,
    ) -> Result<Self> {
        let (_, outputs) = weight.dims2()?;
        let length = gain_count(&bands);
        if bias.dims() != [outputs] || gains.dims() != [length] {
            bail!(
                "FGConv needs {outputs} biases and {length} gains, not {:?} and {:?}",
                bias.dims(),
                gains.dims()
            );
        }
        Ok(Self { weight, bias, gains, bands: bands.into() })
    }

    /// Makes a trainable `f32` layer with random initial values: the weights are Glorot-uniform,
    /// the biases are 0, and the gains are uniform on (0.9, 1.1). `bands` usually comes from
    /// [`Batch::longest_bands`].
    ///
    /// # Errors
    /// Returns an error if candle cannot create the tensors.
    pub fn seeded(
        inputs: usize,
        outputs: usize,
        bands: Vec<(Band, usize)>,
        seed: u64,
    ) -> Result<Self> {
        Self::with_weight_scale(inputs, outputs, bands, 1.0, seed)
    }

    /// As [`FgConv::seeded`], with weights `scale` times as large.
    pub(crate) fn with_weight_scale(
        inputs: usize,
        outputs: usize,
        bands: Vec<(Band, usize)>,
        scale: f32,
        seed: u64,
    ) -> Result<Self> {
        let random = &mut init::generator(seed);
        let radius = scale * (6.0 / (inputs + outputs) as f32).sqrt();
        let weight = init::uniform((inputs, outputs), 0.0, radius, random)?;
        let gains = init::uniform(gain_count(&bands), 1.0, 0.1, random)?;
        let bias = init::uniform(outputs, 0.0, 0.0, random)?;
        Self::new(weight, bias, gains, bands)
    }

    /// The weight, the bias and the gains, for an optimiser.
    pub fn parameters(&self) -> [&Tensor; 3] {
        [&self.weight, &self.bias, &self.gains]
    }

    /// Applies the layer, without an activation function.
    ///
    /// # Errors
    /// Returns an error unless `features` has one row for each vertex of the batch and one column
    /// for each input. It must be on the CPU, and have the layer's type, `f32` or `f64`.
    pub fn forward(&self, batch: &Batch, features: &Tensor) -> Result<Tensor> {
        self.apply(batch, features, false)
    }

    /// Applies the layer and ReLU in one pass, which is faster than applying ReLU afterwards.
    ///
    /// # Errors
    /// Returns an error in the same cases as [`FgConv::forward`].
    pub fn forward_relu(&self, batch: &Batch, features: &Tensor) -> Result<Tensor> {
        self.apply(batch, features, true)
    }

    fn apply(&self, batch: &Batch, features: &Tensor, relu: bool) -> Result<Tensor> {
        let filtering = Filtering { batch: batch.clone(), bands: self.bands.clone(), relu };
        features.matmul(&self.weight)?.apply_op3(
            &self.gains.contiguous()?,
            &self.bias.contiguous()?,
            filtering,
        )
    }
}

fn gain_count(bands: &[(Band, usize)]) -> usize {
    bands.iter().map(|(_, length)| length).sum()
}
