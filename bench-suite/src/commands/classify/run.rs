//! The work of `fgt classify`, which is compiled only with the feature `gnn`.

use std::path::Path;

use anyhow::{Context, Result};
use fgt_formats::{Dataset, Reader};
use fgt_frontend::score::mean_and_deviation;
use fgt_gnn::Training;
use fgt_transform::BasisKind;
use serde_json::json;

use super::Args;
use crate::builtin;
use crate::commands::Output;
use crate::commands::options::folder_output;
use crate::report::{Record, Report, Study};
use crate::studies::classification::{
    Encoding, Folds, Hyperparameters, Plan, arrangements, predict,
};
use crate::system::console::warn;
use crate::system::restart;
use crate::tables::Summary;

/// Restarts the process with environment variables that make training faster.
///
/// By default, candle's own threads busy-wait, and so halve the speed of the training runs that
/// this command makes in parallel. Also, glibc returns each step's tensors to the system, which
/// must zero the pages again for the next step; that takes a quarter of the time.
fn restart_for_candle() {
    let threads = rayon::current_num_threads().to_string();
    restart::with_variables(&[
        ("CANDLE_NUM_THREADS", "1"),
        ("RAYON_NUM_THREADS", &threads),
        ("MALLOC_MMAP_THRESHOLD_", "4000000000"),
        ("MALLOC_TRIM_THRESHOLD_", "4000000000"),
        ("MALLOC_TOP_PAD_", "67108864"),
    ]);
}

impl Args {
    pub(crate) fn run(self, seed: u64) -> Result<Output> {
        restart_for_candle();
        let mut reader = Reader::default();
        let path = self.dataset.as_deref().unwrap_or(Path::new("MUTAG"));
        let is_built_in = |name: &str| {
            path.as_os_str().eq_ignore_ascii_case(name)
                && (self.dataset.is_none() || !path.exists())
        };
        let dataset = if is_built_in("MUTAG") {
            builtin::mutag()?
        } else if is_built_in("arrangements") {
            arrangements()?
        } else {
            reader.read_dataset(path)?
        };
        reader.take_notices().into_iter().for_each(warn);
        match &self.model {
            Some(path) => self.apply(path, &dataset).with_context(|| path.display().to_string()),
            None => self.train(&dataset, seed),
        }
    }

    /// Takes each setting from its option if that is given, else from the preset, else from the
    /// defaults.
    fn hyperparameters(&self, dataset: &Dataset) -> Hyperparameters {
        let as_authors = self.preset.is_some();
        let mut training = Training::default();
        if as_authors {
            training.learning_rate = 5e-4;
            training.weight_decay = 1e-3;
            training.batch_size = 64;
            training.epochs = 30;
            training.patience = usize::MAX;
        }
        training.learning_rate = self.learning_rate.unwrap_or(training.learning_rate);
        training.weight_decay = self.weight_decay.unwrap_or(training.weight_decay);
        training.batch_size = self.batch_size.unwrap_or(training.batch_size);
        training.epochs =
            self.epochs.unwrap_or(if self.study.quick { 10 } else { training.epochs });
        training.patience = self.patience.unwrap_or(training.patience);
        let default_hidden = if as_authors { 128 } else { 64 };
        let default_mlp_layers = if as_authors || dataset.name == "DD" { 2 } else { 3 };
        Hyperparameters {
            hidden: self.hidden.unwrap_or(default_hidden),
            mlp_layers: self.mlp_layers.unwrap_or(default_mlp_layers),
            as_authors,
            training,
        }
    }

    fn train(&self, dataset: &Dataset, seed: u64) -> Result<Output> {
        let folder =
            self.study.folder(&format!("{}/{}", Study::Classification.name(), dataset.name))?;
        let default_repeats = if self.study.quick { 2 } else { 10 };
        let default_trials = if self.study.quick { 3 } else { usize::MAX };
        let hyperparameters = self.hyperparameters(dataset);
        let clusterer = self.clusterer.clone().map_or_else(|| "spectral".parse(), Ok)?;
        let usual =
            if hyperparameters.as_authors { BasisKind::HaarAuthors } else { BasisKind::Haar };
        let basis = self.basis.unwrap_or(usual);
        let mut encoding =
            Encoding::new(dataset, self.attributes, &clusterer, basis, self.high_passes, seed)?;
        encoding.authors_bank = hyperparameters.as_authors;
        let folds =
            self.splits.as_ref().map(|path| Folds::read(path, dataset.examples.len(), seed));
        let folds = folds.transpose()?;
        let repeats =
            folds.as_ref().map_or(self.repeats.unwrap_or(default_repeats).into(), Folds::count);
        let plan = Plan {
            dataset,
            encoding,
            hyperparameters,
            repeats,
            folds,
            search: if self.search { self.trials.unwrap_or(default_trials) } else { 0 },
            controls: !self.no_controls,
            folder: &folder,
        };
        let outcome = plan.run()?;
        let report = Report::new(Record::new(Study::Classification, seed), outcome.tables)?;
        let figures = &self.study.figures;
        let model = vec![("model.safetensors".into(), outcome.model)];
        let files = report.write_with(&folder, &figures.formats, &figures.style.get()?, model)?;
        let (mean, deviation) = mean_and_deviation(outcome.accuracies.iter().copied());
        let mut json = report.json()?;
        json.insert("accuracy_mean".into(), json!(mean));
        json.insert("accuracy_std".into(), json!(deviation));
        json.insert("accuracies".into(), json!(outcome.accuracies));
        Ok(folder_output(json, &report.text(&folder, &self.study.figures.formats), &folder, &files))
    }

    /// Classifies `dataset` with the stored `model`.
    fn apply(&self, model: &Path, dataset: &Dataset) -> Result<Output> {
        let clusterer = self.clusterer.as_ref().map(|backend| backend.name.as_str());
        let predictions = predict(&std::fs::read(model)?, dataset, clusterer)?;
        // This is `None` if the data set does not give its graphs' classes.
        let pairs = dataset.examples.iter().zip(&predictions);
        let hits: Option<Vec<bool>> =
            pairs.map(|(own, found)| Some(*own.class.as_ref()? == found.0)).collect();
        let accuracy =
            hits.map(|hits| 100.0 * mean_and_deviation(hits.into_iter().map(f64::from)).0);
        let caption = accuracy.map_or_else(
            || "Predictions.".into(),
            |accuracy| format!("Predictions; {accuracy:.1}% agree with the data set's classes."),
        );
        let rows = predictions.iter().zip(1..).map(|((class, probability), graph)| {
            vec![format!("{graph}"), class.clone(), format!("{probability:.3}")]
        });
        let text = Summary::new("predictions", &caption, "graph, class, probability", rows).text();
        let (classes, probabilities): (Vec<_>, Vec<_>) = predictions.into_iter().unzip();
        let json =
            json!({ "predictions": classes, "probabilities": probabilities, "accuracy": accuracy });
        Ok(Output::new(json).with_text(text))
    }
}
