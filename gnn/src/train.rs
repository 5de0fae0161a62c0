use candle_core::{Device, Tensor};
use candle_nn::{AdamW, Optimizer, ParamsAdamW};
use fgt_transform::chain::derive_seed;
use fgt_transform::chain::internal::memory;
use rand::seq::SliceRandom;

use crate::{Architecture, Classifier, Error, Sample, init};

/// Activations and gradients of one hidden unit at one vertex, during a step.
const BYTES_PER_ACTIVATION: f64 = 80.0;

/// A data set in three parts.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Split<'a> {
    /// The samples that the weights are fitted to.
    pub training: Vec<&'a Sample>,
    /// The samples that decide when to stop, and between hyperparameters.
    pub validation: Vec<&'a Sample>,
    /// The samples that decide nothing.
    pub test: Vec<&'a Sample>,
}

impl<'a> Split<'a> {
    /// Your own split, such as a published one.
    pub fn new(
        training: Vec<&'a Sample>,
        validation: Vec<&'a Sample>,
        test: Vec<&'a Sample>,
    ) -> Self {
        Self { training, validation, test }
    }

    /// A random 80/10/10 split, which depends only on the seed and the number of samples.
    ///
    /// # Errors
    /// Fewer than four samples.
    pub fn random(samples: &'a [Sample], seed: u64) -> Result<Self, Error> {
        if samples.len() < 4 {
            return Err(Error::Parameter(format!(
                "a split needs at least 4 graphs, not {}",
                samples.len()
            )));
        }
        let mut training: Vec<&Sample> = samples.iter().collect();
        training.shuffle(&mut init::generator(seed));
        let tenth = ((samples.len() + 5) / 10).max(1);
        let test = training.split_off(training.len() - tenth);
        let validation = training.split_off(training.len() - tenth);
        Ok(Self { training, validation, test })
    }
}

/// Adam with L2 decay, and early stopping on the validation loss. The defaults lie in the paper's grid.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Training {
    /// Adam's step size; default 0.005.
    pub learning_rate: f64,
    /// This times each weight is added to its gradient; default 0.0005.
    pub weight_decay: f64,
    /// Graphs in a mini-batch, at least 2; default 32.
    pub batch_size: usize,
    /// The most epochs; default 50.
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
    /// As [`Classifier::predict`].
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
    /// Trains a new model. The same seed gives the same model, and no test sample is ever passed in.
    ///
    /// # Errors
    /// A setting out of range; too few samples; too little memory; a loss that is never finite.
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

    fn epoch(
        &self,
        model: &Classifier,
        optimiser: &mut AdamW,
        samples: &[&Sample],
    ) -> Result<f64, Error> {
        let mut total = 0.0;
        let mut count = 0.0;
        // Batch normalisation has no variance to go by in a last batch of one.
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
                "training needs a positive learning rate, no negative decay, batches of 2 or more and an epoch, unlike {self:?}"
            )));
        }
        if training.len() < 2 || validation.is_empty() {
            return Err(Error::Parameter(
                "training needs two samples, and one for validation".into(),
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
