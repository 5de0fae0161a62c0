//! Trains a classifier, and scores it.

use candle_core::{Device, Tensor};
use candle_nn::{AdamW, Optimizer, ParamsAdamW};
use fgt_runtime::memory;
use fgt_transform::chain::derive_seed;
use rand::seq::SliceRandom;

use crate::{Architecture, Classifier, Error, Sample, init};

/// The memory for the activations and gradients of one hidden unit at one vertex, during a step.
const BYTES_PER_ACTIVATION: f64 = 80.0;

/// The settings for training with Adam, L2 weight decay, and early stopping on the validation loss.
/// The defaults are among the values that the paper searches.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Training {
    /// Adam's step size; default 0.005.
    pub learning_rate: f64,
    /// The L2 weight decay: this multiple of each weight is added to its gradient; default 0.0005.
    pub weight_decay: f64,
    /// The number of graphs in a mini-batch, at least 2; default 32.
    pub batch_size: usize,
    /// The maximum number of epochs; default 50.
    pub epochs: usize,
    /// Training stops after this many epochs without a better validation loss; default 10.
    pub patience: usize,
}

impl Default for Training {
    fn default() -> Self {
        Self { learning_rate: 5e-3, weight_decay: 5e-4, batch_size: 32, epochs: 50, patience: 10 }
    }
}

/// How well a model does on some samples.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The mean cross-entropy.
    pub loss: f64,
    /// The share classified correctly, in per cent.
    pub accuracy: f64,
}

/// One epoch of training.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Epoch {
    /// The mean cross-entropy of its mini-batches.
    pub training_loss: f64,
    /// The score on the validation samples after it.
    pub validation: Score,
}

/// A model with the weights of its best epoch.
#[derive(Debug)]
#[non_exhaustive]
pub struct Trained {
    /// The model.
    pub model: Classifier,
    /// Every epoch that was run.
    pub epochs: Vec<Epoch>,
    /// The index of the epoch with the least validation loss.
    pub best: usize,
}

impl Classifier {
    /// The loss and accuracy on `samples`.
    ///
    /// # Errors
    /// Returns an error in the same cases as [`Classifier::predict`].
    pub fn score(&self, samples: &[&Sample]) -> Result<Score, Error> {
        let mut loss = 0.0;
        let mut correct = 0.0;
        for (row, sample) in self.predict(samples)?.iter().zip(samples) {
            let class = sample.class as usize;
            let predicted = (0..row.len()).max_by(|&a, &b| row[a].total_cmp(&row[b]));
            loss -= f64::from(row.get(class).copied().unwrap_or(f32::NEG_INFINITY));
            correct += f64::from(predicted == Some(class));
        }
        Ok(Score {
            loss: loss / samples.len() as f64,
            accuracy: 100.0 * correct / samples.len() as f64,
        })
    }
}

impl Training {
    /// Trains a new model, and returns it with the weights of the epoch that had the lowest
    /// validation loss. The same seed gives the same model.
    ///
    /// # Errors
    /// Returns an error if:
    /// - a setting or a size in `architecture` is out of range;
    /// - there are fewer than two training samples, or no validation samples;
    /// - a sample does not have `architecture.inputs` features at each vertex;
    /// - the model or a mini-batch would not fit in memory;
    /// - the validation loss is not finite after any epoch.
    pub fn run(
        &self,
        architecture: &Architecture,
        training: &[&Sample],
        validation: &[&Sample],
        seed: u64,
    ) -> Result<Trained, Error> {
        self.check(architecture, training, validation)?;
        let model = Classifier::new(architecture, derive_seed(seed, 0))?;
        // AdamW's own decay is decoupled; the paper's is plain L2, added to the gradients below.
        let mut optimiser = AdamW::new(
            model.parameters(),
            ParamsAdamW { lr: self.learning_rate, weight_decay: 0.0, ..Default::default() },
        )?;
        let mut order = training.to_vec();
        let mut random = init::generator(derive_seed(seed, 1));
        let mut epochs = Vec::new();
        let mut best = 0;
        let mut best_loss = f64::INFINITY;
        let mut best_weights = None;
        for epoch in 0..self.epochs {
            order.shuffle(&mut random);
            let training_loss = self.epoch(&model, &mut optimiser, &order)?;
            let validation = model.score(validation)?;
            epochs.push(Epoch { training_loss, validation });
            if validation.loss < best_loss {
                best = epoch;
                best_loss = validation.loss;
                best_weights = Some(model.snapshot()?);
            } else if epoch - best >= self.patience {
                break;
            }
        }
        let best_weights = best_weights.ok_or_else(|| {
            Error::Parameter("the loss was never finite; lower the learning rate".into())
        })?;
        model.restore(&best_weights)?;
        Ok(Trained { model, epochs, best })
    }

    /// Makes one pass over `samples`, and returns the mean training loss.
    fn epoch(
        &self,
        model: &Classifier,
        optimiser: &mut AdamW,
        samples: &[&Sample],
    ) -> Result<f64, Error> {
        let mut total = 0.0;
        let mut count = 0.0;
        // A last batch of one graph is skipped, since batch normalisation needs a variance.
        for batch in samples.chunks(self.batch_size).filter(|batch| batch.len() > 1) {
            let classes = Tensor::from_iter(batch.iter().map(|sample| sample.class), &Device::Cpu)?;
            let loss = candle_nn::loss::cross_entropy(&model.forward(batch, true)?, &classes)?;
            let mut gradients = loss.backward()?;
            for parameter in model.parameters() {
                if let Some(gradient) = gradients.remove(&parameter) {
                    gradients
                        .insert(&parameter, (gradient + parameter.detach() * self.weight_decay)?);
                }
            }
            optimiser.step(&gradients)?;
            total += f64::from(loss.to_scalar::<f32>()?) * batch.len() as f64;
            count += batch.len() as f64;
        }
        Ok(total / count)
    }

    fn check(
        &self,
        architecture: &Architecture,
        training: &[&Sample],
        validation: &[&Sample],
    ) -> Result<(), Error> {
        let has_valid_rates = self.learning_rate > 0.0
            && self.weight_decay >= 0.0
            && (self.learning_rate + self.weight_decay).is_finite();
        if !has_valid_rates || self.batch_size < 2 || self.epochs == 0 {
            return Err(Error::Parameter(format!(
                "training needs a finite, positive learning rate, a finite weight decay that \
                 is not negative, a batch size of at least 2 and at least one epoch, but the \
                 settings are {self:?}"
            )));
        }
        if training.len() < 2 || validation.is_empty() {
            return Err(Error::Parameter(
                "training needs at least two training samples and one validation sample".into(),
            ));
        }
        let mut sizes: Vec<usize> = training.iter().map(|sample| sample.vertex_count()).collect();
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        let activations = sizes.iter().take(self.batch_size).sum::<usize>() as f64
            * (architecture.hidden + architecture.inputs) as f64;
        Ok(memory::ensure(BYTES_PER_ACTIVATION * activations, || {
            format!("a batch of {} graphs at width {}", self.batch_size, architecture.hidden)
        })?)
    }
}
