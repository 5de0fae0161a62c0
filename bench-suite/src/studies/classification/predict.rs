//! Applies a stored model to new graphs.

use anyhow::{Context, Result};
use fgt_formats::Dataset;
use fgt_gnn::Classifier;

use super::encoding::Encoding;

/// A graph's most probable class, and its probability.
pub(crate) type Prediction = (String, f32);

/// Classifies `dataset` with a stored model. If `clusterer` is given, it replaces the one that the
/// model was trained with.
pub(crate) fn predict(
    model_file: &[u8],
    dataset: &Dataset,
    clusterer: Option<&str>,
) -> Result<Vec<Prediction>> {
    let (model, note) = Classifier::from_bytes(model_file)?;
    let mut encoding: Encoding =
        serde_json::from_str(&note).context("the model does not say how to prepare its graphs")?;
    // A model file may come from anyone, so it must not be able to choose a program to run.
    anyhow::ensure!(
        clusterer.is_some() || !encoding.clusterer.starts_with("cmd:"),
        "the model was trained with an outside program as its clusterer; name it again with --clusterer"
    );
    if let Some(clusterer) = clusterer {
        encoding.clusterer = clusterer.into();
    }
    let samples = encoding.samples(dataset)?;
    let best = |row: Vec<f32>| {
        let (class, score) = encoding
            .classes
            .iter()
            .zip(row)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .context("the model has no classes")?;
        Ok((class.clone(), score.exp()))
    };
    model.predict(&samples.iter().collect::<Vec<_>>())?.into_iter().map(best).collect()
}
