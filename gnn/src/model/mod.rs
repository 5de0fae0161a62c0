//! The paper's graph classifier, FGConv-Sum.

mod architecture;
mod file;

use candle_core::{Device, Module, ModuleT, Tensor, Var};
use candle_nn::{BatchNorm, Linear};
use fgt_transform::chain::derive_seed;

pub use self::architecture::Architecture;
use crate::{Batch, Error, FgConv, Sample, init};

/// The number of graphs that are classified at once. The result does not depend on it.
const EVALUATION_BATCH: usize = 32;

/// FGConv-Sum: two FGConv layers with ReLU, sum pooling, and an MLP with batch normalisation.
/// [`Training::run`](crate::Training::run) makes one.
#[derive(Debug)]
pub struct Classifier {
    architecture: Architecture,
    convolutions: [FgConv; 2],
    hidden: Vec<(Linear, BatchNorm)>,
    output: Linear,
    /// Every tensor by name: first the trained ones, then batch normalisation's running statistics.
    state: Vec<(String, Var)>,
    /// The number of trained tensors at the start of `state`.
    trained: usize,
}

impl Classifier {
    pub(crate) fn new(architecture: &Architecture, seed: u64) -> Result<Self, Error> {
        architecture.check()?;
        let random = &mut init::generator(seed);
        let width = architecture.hidden;
        let mlp_width = architecture.mlp_width();
        let weight_scale = if architecture.relu_gain { std::f32::consts::SQRT_2 } else { 1.0 };
        let convolution = |inputs, index| {
            let bands = architecture.bands.clone();
            FgConv::with_weight_scale(inputs, width, bands, weight_scale, derive_seed(seed, index))
        };
        let convolutions = [convolution(architecture.inputs, 0)?, convolution(width, 1)?];
        let mut named = Vec::new();
        for (index, layer) in convolutions.iter().enumerate() {
            let names = ["weight", "bias", "gains"].map(|part| format!("conv{index}.{part}"));
            named.extend(names.into_iter().zip(layer.parameters().map(Tensor::clone)));
        }
        let mut parameter = |name: String, shape: &[usize], centre, radius| {
            init::uniform(shape, centre, radius, random)
                .inspect(|tensor| named.push((name, tensor.clone())))
        };
        let mut linears = Vec::new();
        for index in 0..architecture.mlp_layers {
            let inputs = if index == 0 { width } else { mlp_width };
            let radius = (inputs as f32).sqrt().recip();
            let outputs =
                if index + 1 == architecture.mlp_layers { architecture.classes } else { mlp_width };
            let weight =
                parameter(format!("linear{index}.weight"), &[outputs, inputs], 0.0, radius)?;
            let bias = parameter(format!("linear{index}.bias"), &[outputs], 0.0, radius)?;
            linears.push(Linear::new(weight, Some(bias)));
        }
        let output = linears.pop().expect("there is a layer");
        let mut statistics = Vec::new();
        let mut hidden = Vec::new();
        for (index, linear) in linears.into_iter().enumerate() {
            let scale = parameter(format!("norm{index}.weight"), &[mlp_width], 1.0, 0.0)?;
            let shift = parameter(format!("norm{index}.bias"), &[mlp_width], 0.0, 0.0)?;
            let mean = scale.zeros_like()?;
            let variance = scale.ones_like()?;
            let norm = BatchNorm::new(mlp_width, mean, variance, scale, shift, 1e-5)?;
            statistics.extend([
                (format!("norm{index}.mean"), norm.running_mean().clone()),
                (format!("norm{index}.variance"), norm.running_var().clone()),
            ]);
            hidden.push((linear, norm));
        }
        // A model without bands has empty gains, which are neither trained nor stored.
        named.retain(|(_, tensor)| tensor.elem_count() > 0);
        let trained = named.len();
        let state = named
            .into_iter()
            .chain(statistics)
            .map(|(name, tensor)| Ok((name, Var::from_tensor(&tensor)?)))
            .collect::<Result<_, Error>>()?;
        Ok(Self {
            architecture: architecture.clone(),
            convolutions,
            hidden,
            output,
            state,
            trained,
        })
    }

    pub(crate) fn parameters(&self) -> Vec<Var> {
        self.state[..self.trained].iter().map(|(_, variable)| variable.clone()).collect()
    }

    pub(crate) fn snapshot(&self) -> candle_core::Result<Vec<Tensor>> {
        self.state.iter().map(|(_, variable)| variable.detach().copy()).collect()
    }

    pub(crate) fn restore(&self, snapshot: &[Tensor]) -> candle_core::Result<()> {
        self.state.iter().zip(snapshot).try_for_each(|((_, variable), saved)| variable.set(saved))
    }

    /// A row of class scores for each sample.
    pub(crate) fn forward(&self, samples: &[&Sample], training: bool) -> Result<Tensor, Error> {
        let inputs = self.architecture.inputs;
        if let Some(mismatched) =
            samples.iter().find(|sample| sample.features.len() != sample.vertex_count() * inputs)
        {
            let values = mismatched.features.len();
            let vertices = mismatched.vertex_count();
            return Err(Error::Parameter(format!(
                "a graph of {vertices} vertices has {values} feature values, but the model \
                 takes {inputs} for each vertex"
            )));
        }
        let batch = Batch::new(samples.iter().map(|sample| sample.transform.clone()));
        let features = samples.iter().map(|sample| &*sample.features).collect::<Vec<_>>().concat();
        let mut values = Tensor::from_vec(features, ((), inputs), &Device::Cpu)?;
        for layer in &self.convolutions {
            values = layer.forward_relu(&batch, &values)?;
        }
        values = batch.sum_pool(&values)?;
        for (linear, norm) in &self.hidden {
            values = norm.forward_t(&linear.forward(&values)?, training)?.relu()?;
        }
        Ok(self.output.forward(&values)?)
    }

    /// For each sample, the logarithm of each class's probability. Graphs may be larger than any
    /// that the model has seen.
    ///
    /// # Errors
    /// Returns an error if a sample does not have the model's number of features at each vertex.
    pub fn predict(&self, samples: &[&Sample]) -> Result<Vec<Vec<f32>>, Error> {
        let mut rows = Vec::new();
        for batch in samples.chunks(EVALUATION_BATCH) {
            let scores = self.forward(batch, false)?.detach();
            rows.extend(candle_nn::ops::log_softmax(&scores, 1)?.to_vec2()?);
        }
        Ok(rows)
    }
}
