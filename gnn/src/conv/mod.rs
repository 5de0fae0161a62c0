mod op;

use std::sync::Arc;

use candle_core::{Result, Tensor, bail};
use fgt_transform::Band;

use self::op::Filtering;
use crate::{Batch, init};

/// The FGConv layer: V·G·W·(features × weight) + bias, with a trainable diagonal G on the spectral
/// framelet coefficients.
///
/// One G serves graphs of any size. A graph uses the first gains of each band, and where its band
/// is longer than the layer's, G is 1. Beside the matrix product, a pass costs two Fourier
/// transforms, and its gradient three.
#[derive(Debug, Clone)]
pub struct FgConv {
    weight: Tensor,
    bias: Tensor,
    gains: Tensor,
    bands: Arc<[(Band, usize)]>,
}

impl FgConv {
    /// A layer from your own tensors: `weight` is inputs × outputs, `bias` has the outputs, and
    /// `gains` has the `bands` one after another. With no bands, G is the identity.
    ///
    /// # Errors
    /// Shapes that do not fit together.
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

    /// A trainable `f32` layer: Glorot weights, no bias, and G uniform on
    /// (0.9, 1.1). `bands` usually comes from [`Batch::longest_bands`].
    ///
    /// # Errors
    /// Whatever candle reports.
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

    /// The layer without an activation.
    ///
    /// # Errors
    /// Features that are not a row of inputs for each vertex of the batch.
    pub fn forward(&self, batch: &Batch, features: &Tensor) -> Result<Tensor> {
        self.apply(batch, features, false)
    }

    /// The layer with ReLU, in one pass, which is faster than applying ReLU afterwards.
    ///
    /// # Errors
    /// As [`FgConv::forward`].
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
