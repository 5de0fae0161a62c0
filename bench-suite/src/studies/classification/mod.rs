//! Graph classification with FGConv-Sum (the paper's section 8.4), and its two controls.
//!
//! The control `identity` fixes the learnt filter G to the identity, so that the model cannot see
//! the edges. The control `random` clusters each graph at random. All three models are trained once
//! in each *repeat*, on the same split of the data set.

mod arrangements;
mod encoding;
mod folds;
mod search;

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use fgt_formats::Dataset;
use fgt_gnn::{Architecture, Sample, Split, Trained, Training};
use fgt_transform::chain::derive_seed;

pub(crate) use self::arrangements::arrangements;
pub(crate) use self::encoding::{Encoding, predict};
pub(crate) use self::folds::Folds;
use self::search::each_on_one_thread;
use crate::system::console;
use crate::tables::rows::{Accuracy, DatasetStatistics, Loss};
use crate::tables::{Tables, intervals};

/// What the paper's grid varies, and the rest of the training's settings.
#[derive(Clone)]
pub(crate) struct Hyperparameters {
    pub(crate) hidden: usize,
    pub(crate) mlp_layers: usize,
    /// Whether to follow the authors' script, which halves the width in the MLP and multiplies the
    /// convolutions' initial weights by √2.
    pub(crate) as_authors: bool,
    pub(crate) training: Training,
}

pub(crate) struct Plan<'a> {
    pub(crate) dataset: &'a Dataset,
    pub(crate) encoding: Encoding,
    pub(crate) hyperparameters: Hyperparameters,
    pub(crate) repeats: usize,
    /// The user's folds. Without them, the splits are random.
    pub(crate) folds: Option<Folds>,
    /// How many points of the grid to try for each split; 0 for no search.
    pub(crate) search: usize,
    pub(crate) controls: bool,
    /// Where the search keeps its finished runs.
    pub(crate) folder: &'a Path,
}

/// FGConv, or one of its controls.
#[derive(Clone, Copy)]
struct Model<'a> {
    name: &'static str,
    samples: &'a [Sample],
    /// Whether G is learnt. Otherwise it is the identity.
    has_filters: bool,
}

impl<'a> Model<'a> {
    fn fgconv(samples: &'a [Sample]) -> Self {
        Self { name: "fgconv", samples, has_filters: true }
    }
}

pub(crate) struct Outcome {
    pub(crate) tables: Tables,
    /// The model's test accuracy in each repeat.
    pub(crate) accuracies: Vec<f64>,
    /// The model of the repeat with the lowest validation loss, as the bytes of its file.
    pub(crate) model: Vec<u8>,
}

impl Plan<'_> {
    pub(crate) fn run(&self) -> Result<Outcome> {
        let start = Instant::now();
        let samples = self.encoding.samples(self.dataset)?;
        let statistics = self.statistics(start.elapsed().as_secs_f64());
        let chosen = search::choose(self, &samples)?;

        let mut random = self.encoding.clone();
        random.clusterer = "random".into();
        let on_random_chains =
            if self.controls { random.samples(self.dataset)? } else { Vec::new() };
        let mut models = vec![Model::fgconv(&samples)];
        if self.controls {
            models.push(Model { name: "identity", samples: &samples, has_filters: false });
            models.push(Model { name: "random", samples: &on_random_chains, has_filters: true });
        }
        let repeats = |&model| (0..self.repeats).map(move |repeat| (model, repeat));
        let runs: Vec<_> = models.iter().flat_map(repeats).collect();
        let progress = console::progress("classify", runs.len());
        let finished = each_on_one_thread(&runs, |&(model, repeat)| {
            let run = self.train_and_test(&chosen[repeat], model, repeat)?;
            progress.inc(1);
            Ok(run)
        })?;

        let losses = finished.iter().flat_map(|(row, trained)| {
            trained.epochs.iter().zip(1..).map(|(losses, epoch)| Loss {
                model: row.model.clone(),
                repeat: row.repeat,
                epoch,
                training_loss: losses.training_loss as f32,
                validation_loss: losses.validation.loss as f32,
            })
        });
        let mut tables = Tables::default();
        tables.put(&losses.collect::<Vec<_>>())?;
        let accuracies: Vec<Accuracy> = finished.iter().map(|(row, _)| row.clone()).collect();
        tables.put(&accuracies)?;
        tables.put(&intervals(&accuracies))?;
        tables.put(&[statistics])?;
        let fgconv = &finished[..self.repeats];
        let best = fgconv.iter().min_by(|a, b| a.0.validation_loss.total_cmp(&b.0.validation_loss));
        let (_, best) = best.context("there are no repeats")?;
        Ok(Outcome {
            tables,
            accuracies: fgconv.iter().map(|(row, _)| row.accuracy).collect(),
            model: best.model.to_bytes(&serde_json::to_string(&self.encoding)?)?,
        })
    }

    fn train_and_test(
        &self,
        settings: &Hyperparameters,
        model: Model<'_>,
        repeat: usize,
    ) -> Result<(Accuracy, Trained)> {
        let start = Instant::now();
        let (trained, split) = self.train(settings, model, repeat)?;
        let seconds = start.elapsed().as_secs_f64();
        let validation = trained.epochs[trained.best].validation;
        let row = Accuracy {
            dataset: self.dataset.name.clone(),
            model: model.name.into(),
            repeat: repeat + 1,
            accuracy: trained.model.score(&split.test)?.accuracy,
            validation_accuracy: validation.accuracy,
            validation_loss: validation.loss,
            best_epoch: trained.best + 1,
            epochs: trained.epochs.len(),
            learning_rate: settings.training.learning_rate,
            hidden: settings.hidden,
            weight_decay: settings.training.weight_decay,
            batch_size: settings.training.batch_size,
            seconds,
        };
        Ok((row, trained))
    }

    /// Trains on the split of `repeat`.
    fn train<'a>(
        &self,
        settings: &Hyperparameters,
        model: Model<'a>,
        repeat: usize,
    ) -> Result<(Trained, Split<'a>)> {
        let seed = derive_seed(self.encoding.seed, repeat as u64);
        let split = match &self.folds {
            Some(folds) => folds.split(repeat, model.samples),
            None => Split::random(model.samples, seed)?,
        };
        let mut architecture = Architecture::new(model.samples, settings.hidden);
        architecture.mlp_layers = settings.mlp_layers;
        architecture.mlp_hidden = settings.as_authors.then_some(settings.hidden.div_ceil(2));
        architecture.relu_gain = settings.as_authors;
        if !model.has_filters {
            architecture.bands.clear();
        }
        let trained =
            settings.training.run(&architecture, &split.training, &split.validation, seed)?;
        Ok((trained, split))
    }

    fn statistics(&self, chain_seconds: f64) -> DatasetStatistics {
        let examples = &self.dataset.examples;
        let graphs = examples.len();
        let edges: usize = examples.iter().map(|example| example.graph.edge_count()).sum();
        let nodes = || examples.iter().map(|example| example.graph.vertex_count());
        DatasetStatistics {
            dataset: self.dataset.name.clone(),
            graphs,
            classes: self.encoding.classes.len(),
            max_nodes: nodes().max().unwrap_or(0),
            min_nodes: nodes().min().unwrap_or(0),
            mean_nodes: nodes().sum::<usize>() as f64 / graphs as f64,
            mean_edges: edges as f64 / graphs as f64,
            features: self.encoding.width(),
            clusterer: self.encoding.clusterer.clone(),
            chain_seconds,
            searched: self.search.min(search::GRID_POINTS),
            preset: self.hyperparameters.as_authors.then(|| "authors".into()),
            splits: self.folds.as_ref().map(|folds| folds.name.clone()),
        }
    }
}
