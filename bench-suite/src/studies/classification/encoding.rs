//! Turns a data set's graphs into the model's samples.
//!
//! The [`Encoding`] is stored with the model, so that new graphs can be prepared in the same way.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};
use fgt_formats::{Dataset, Example, Ids};
use fgt_gnn::{Classifier, Sample};
use fgt_runtime::memory;
use fgt_transform::{Bank, BasisKind, Chain, Coarsening, Transform};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::backend::Backend;
use crate::system::console;

/// Larger degrees share the last one-hot feature.
const MAX_DEGREE_FEATURES: usize = 128;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Encoding {
    pub(super) clusterer: String,
    basis: String,
    high_passes: usize,
    /// Whether the bank is `authors`, and not `paper`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) authors_bank: bool,
    pub(super) seed: u64,
    pub(super) classes: Vec<String>,
    /// The node labels, sorted. A vertex's features are its one-hot label, then `attributes`
    /// attributes, and then its one-hot degree in `degrees` places.
    labels: Vec<String>,
    attributes: usize,
    degrees: usize,
}

fn attribute_count(example: &Example) -> usize {
    example.attributes.len() / example.graph.vertex_count()
}

impl Encoding {
    /// Chooses the features. Node attributes are used if they are asked for, or if the data set has
    /// no node labels. Degrees are used if it has neither.
    pub(crate) fn new(
        dataset: &Dataset,
        with_attributes: bool,
        clusterer: &Backend,
        basis: BasisKind,
        high_passes: usize,
        seed: u64,
    ) -> Result<Self> {
        let examples = &dataset.examples;
        let classes: Option<BTreeSet<String>> =
            examples.iter().map(|example| example.class.clone()).collect();
        let classes = classes
            .with_context(|| format!("the file {}_graph_labels.txt is missing", dataset.name))?;
        ensure!(classes.len() > 1, "{} has only one class", dataset.name);
        let labels: BTreeSet<&String> =
            examples.iter().flat_map(|example| &example.node_labels).collect();
        let attributes =
            if with_attributes || labels.is_empty() { attribute_count(&examples[0]) } else { 0 };
        if with_attributes && attributes == 0 {
            bail!("--attributes: the file {}_node_attributes.txt is missing", dataset.name);
        }
        let degrees = examples.iter().flat_map(|example| example.graph.degrees());
        let degrees =
            MAX_DEGREE_FEATURES.min(degrees.fold(0.0, |most, own| own.max(most)) as usize + 1);
        Ok(Self {
            clusterer: clusterer.name.clone(),
            basis: basis.to_string(),
            high_passes,
            authors_bank: false,
            seed,
            classes: classes.into_iter().collect(),
            degrees: if labels.is_empty() && attributes == 0 { degrees } else { 0 },
            labels: labels.into_iter().cloned().collect(),
            attributes,
        })
    }

    pub(super) fn width(&self) -> usize {
        self.labels.len().saturating_add(self.attributes).saturating_add(self.degrees)
    }

    /// Builds every graph's two-level chain and basis, in parallel.
    pub(super) fn samples(&self, dataset: &Dataset) -> Result<Vec<Sample>> {
        let backend: Backend = self.clusterer.parse()?;
        let basis: BasisKind = self.basis.parse()?;
        let nodes: usize =
            dataset.examples.iter().map(|example| example.graph.vertex_count()).sum();
        memory::ensure(4.0 * nodes as f64 * self.width() as f64, || {
            format!("{} features at {nodes} nodes", self.width())
        })?;
        let bank = (if self.authors_bank { Bank::authors } else { Bank::paper })(self.high_passes);
        let progress = console::progress("chains", dataset.examples.len());
        let sample = |example: &Example| {
            let size = example.graph.vertex_count();
            let clusterer = backend.on(&Ids::counted(1, size))?;
            let coarsening = Coarsening::sizes([size / 2 + 1]);
            let chain = Chain::build(&example.graph, &*clusterer, &coarsening, self.seed)?;
            let transform = Transform::decimated(basis.build(&chain)?, &bank)?;
            let class = self.classes.iter().position(|own| Some(own) == example.class.as_ref());
            progress.inc(1);
            anyhow::Ok(Sample::new(transform, self.features(example)?, class.unwrap_or(0) as u32))
        };
        let named = |(index, example): (usize, _)| {
            sample(example).with_context(|| format!("{}, graph {}", dataset.name, index + 1))
        };
        dataset.examples.par_iter().enumerate().map(named).collect()
    }

    /// A row of features for each vertex. A label that was not in the training data set leaves all
    /// the label features at 0.
    fn features(&self, example: &Example) -> Result<Vec<f32>> {
        ensure!(self.width() > 0, "the model has no features");
        let has_labels = !example.node_labels.is_empty();
        ensure!(self.labels.is_empty() || has_labels, "the model needs node labels");
        let (needed, given) = (self.attributes, attribute_count(example));
        ensure!(
            [0, given].contains(&needed),
            "the model needs {needed} node attributes, not {given}"
        );
        let mut features = vec![0.0; example.graph.vertex_count() * self.width()];
        for (vertex, row) in features.chunks_exact_mut(self.width()).enumerate() {
            let (labels, rest) = row.split_at_mut(self.labels.len());
            let (attributes, degrees) = rest.split_at_mut(self.attributes);
            if let Some(Ok(label)) =
                example.node_labels.get(vertex).map(|label| self.labels.binary_search(label))
            {
                labels[label] = 1.0;
            }
            attributes.copy_from_slice(&example.attributes[vertex * needed..][..needed]);
            if let Some(last) = self.degrees.checked_sub(1) {
                degrees[last.min(example.graph.degrees()[vertex] as usize)] = 1.0;
            }
        }
        Ok(features)
    }
}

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
        let best = encoding.classes.iter().zip(row).max_by(|a, b| a.1.total_cmp(&b.1));
        let (class, score) = best.context("the model has no classes")?;
        Ok((class.clone(), score.exp()))
    };
    model.predict(&samples.iter().collect::<Vec<_>>())?.into_iter().map(best).collect()
}
