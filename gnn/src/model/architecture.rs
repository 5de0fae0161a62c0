//! The sizes of a classifier's layers, and their checks.

use fgt_runtime::memory;
use fgt_transform::Band;

use crate::{Batch, Error, Sample};

const MAX_MLP_LAYERS: usize = 100;

/// The shape of a [`Classifier`](crate::Classifier).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Architecture {
    /// The number of features at a vertex.
    pub inputs: usize,
    /// The width of the hidden layers.
    pub hidden: usize,
    /// The number of classes.
    pub classes: usize,
    /// The number of linear layers after the pooling.
    pub mlp_layers: usize,
    /// The width of the MLP's hidden layers, if it is not `hidden`.
    pub mlp_hidden: Option<usize>,
    /// Whether the convolutions' Glorot weights start √2 times as large, as suits ReLU.
    pub relu_gain: bool,
    /// The bands of the filter G in each [`FgConv`](crate::FgConv), with their numbers of gains.
    /// Without bands, G is the identity and the model cannot see the graph's edges.
    pub bands: Vec<(Band, usize)>,
}

impl Architecture {
    /// The paper's architecture for these samples. The MLP has three layers, and G has enough gains
    /// for the largest graph.
    pub fn new(samples: &[Sample], hidden: usize) -> Self {
        Self {
            inputs: samples
                .first()
                .map_or(0, |sample| sample.features.len() / sample.vertex_count()),
            hidden,
            classes: samples.iter().map(|sample| sample.class as usize + 1).max().unwrap_or(0),
            mlp_layers: 3,
            mlp_hidden: None,
            relu_gain: false,
            bands: Batch::new(samples.iter().map(|sample| sample.transform.clone()))
                .longest_bands(),
        }
    }

    pub(super) fn mlp_width(&self) -> usize {
        self.mlp_hidden.unwrap_or(self.hidden)
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        if self.inputs == 0
            || self.hidden == 0
            || self.mlp_hidden == Some(0)
            || self.classes < 2
            || !(1..=MAX_MLP_LAYERS).contains(&self.mlp_layers)
        {
            let Self { inputs, hidden, classes, mlp_layers, .. } = self;
            return Err(Error::Parameter(format!(
                "a classifier needs at least one input feature, hidden widths of at least 1, \
                 at least two classes, and 1 to {MAX_MLP_LAYERS} MLP layers; this one has \
                 {inputs} features, a width of {hidden}, {classes} classes and {mlp_layers} \
                 MLP layers"
            )));
        }
        let width = self.hidden.max(self.mlp_width()) as f64;
        let matrix_rows = self.inputs as f64 + self.mlp_layers as f64 * width + self.classes as f64;
        let gains: f64 = self.bands.iter().map(|(_, length)| *length as f64).sum();
        let weights = width * matrix_rows + 2.0 * gains;
        // Each weight also needs room for its gradient, Adam's two moments, its value in the best
        // epoch, and temporary values.
        Ok(memory::ensure(40.0 * weights, || format!("a model of width {}", self.hidden))?)
    }
}
