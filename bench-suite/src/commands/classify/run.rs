use std::path::Path;

use anyhow::{Context, Result};
use fgt_formats::{Dataset, Reader};
use fgt_gnn::Training;
use serde_json::json;

use super::Args;
use crate::builtin;
use crate::commands::Output;
use crate::commands::options::folder_output;
use crate::report::{Record, Report};
use crate::studies::classification::{Encoding, Hyperparameters, Plan, predict};
use crate::system::console::warn;
use crate::system::restart;
use crate::tables::{Study, Summary, mean_and_deviation};

/// Left to itself, candle keeps a pool that spins against the runs in parallel here, which halves
/// their speed.
fn restart_for_candle() {
    let threads = rayon::current_num_threads().to_string();
    restart::with_variables(&[("CANDLE_NUM_THREADS", "1"), ("RAYON_NUM_THREADS", &threads)]);
}

impl Args {
    pub(in crate::commands) fn run(self, seed: u64) -> Result<Output> {
        restart_for_candle();
        let mut reader = Reader::default();
        let given = self
            .dataset
            .as_ref()
            .filter(|path| path.exists() || !path.as_os_str().eq_ignore_ascii_case("mutag"));
        let dataset = given.map_or_else(builtin::mutag, |path| Ok(reader.read_dataset(path)?))?;
        reader.take_notices().into_iter().for_each(warn);
        match &self.model {
            Some(path) => self.apply(path, &dataset).with_context(|| path.display().to_string()),
            None => self.train(&dataset, seed),
        }
    }

    fn train(&self, dataset: &Dataset, seed: u64) -> Result<Output> {
        let folder =
            self.study.folder(&format!("{}/{}", Study::Classification.name(), dataset.name))?;
        let (repeats, epochs, trials) =
            if self.study.quick { (2, 10, 3) } else { (10, 50, usize::MAX) };
        let mut training = Training::default();
        (training.learning_rate, training.weight_decay, training.batch_size) =
            (self.learning_rate, self.weight_decay, self.batch_size);
        (training.epochs, training.patience) = (self.epochs.unwrap_or(epochs), self.patience);
        let clusterer = self.clusterer.clone().map_or_else(|| "spectral".parse(), Ok)?;
        let plan = Plan {
            dataset,
            encoding: Encoding::new(
                dataset,
                self.attributes,
                &clusterer,
                self.basis,
                self.high_passes,
                seed,
            )?,
            hyperparameters: Hyperparameters {
                hidden: self.hidden,
                mlp_layers: self.mlp_layers.unwrap_or(if dataset.name == "DD" { 2 } else { 3 }),
                training,
            },
            repeats: self.repeats.unwrap_or(repeats).into(),
            search: if self.search { self.trials.unwrap_or(trials) } else { 0 },
            controls: !self.no_controls,
            folder: &folder,
        };
        let outcome = plan.run()?;
        let (report, figures) = (
            Report::new(Record::new(Study::Classification, seed), outcome.tables)?,
            &self.study.figures,
        );
        let files = report.write_with(
            &folder,
            &figures.formats,
            &figures.style.get()?,
            vec![("model.safetensors".into(), outcome.model)],
        )?;
        let ((mean, deviation), mut json) =
            (mean_and_deviation(outcome.accuracies.iter().copied()), report.json()?);
        json.extend(
            [
                ("accuracy_mean", json!(mean)),
                ("accuracy_std", json!(deviation)),
                ("accuracies", json!(outcome.accuracies)),
            ]
            .map(|(key, value)| (key.into(), value)),
        );
        Ok(folder_output(json, &report.text(), &folder, &files))
    }

    fn apply(&self, model: &Path, dataset: &Dataset) -> Result<Output> {
        let predictions = predict(
            &std::fs::read(model)?,
            dataset,
            self.clusterer.as_ref().map(|backend| backend.name.as_str()),
        )?;
        let hits: Option<Vec<bool>> = dataset
            .examples
            .iter()
            .zip(&predictions)
            .map(|(example, predicted)| Some(*example.class.as_ref()? == predicted.0))
            .collect();
        let accuracy =
            hits.map(|hits| 100.0 * mean_and_deviation(hits.into_iter().map(f64::from)).0);
        let caption = accuracy.map_or_else(
            || "Predictions.".into(),
            |accuracy| format!("Predictions; {accuracy:.1}% agree with the data set's classes."),
        );
        let rows = predictions.iter().zip(1..).map(|((class, probability), graph)| {
            vec![format!("{graph}"), class.clone(), format!("{probability:.3}")]
        });
        let text =
            Summary::new("predictions", &caption, &["graph", "class", "probability"], rows).text();
        let (classes, probabilities): (Vec<_>, Vec<_>) = predictions.into_iter().unzip();
        Ok(Output::new(
            json!({ "predictions": classes, "probabilities": probabilities, "accuracy": accuracy }),
        )
        .with_text(text))
    }
}
