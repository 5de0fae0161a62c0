//! A classifier as a safetensors file, with its architecture in the file's metadata.

use std::collections::HashMap;

use candle_core::Device;
use safetensors::SafeTensors;
use serde::{Deserialize, Serialize};

use super::{Architecture, Classifier};
use crate::Error;

const FORMAT_VERSION: u32 = 1;
const METADATA_KEY: &str = "fgt";

#[derive(Deserialize)]
struct Version {
    format_version: u32,
}

#[derive(Serialize, Deserialize)]
struct Metadata {
    format_version: u32,
    inputs: usize,
    hidden: usize,
    classes: usize,
    mlp_layers: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mlp_hidden: Option<usize>,
    bands: Vec<(String, usize)>,
    note: String,
}

fn unusable(cause: impl std::fmt::Display) -> Error {
    // candle appends a backtrace to its messages.
    Error::ModelFile(cause.to_string().lines().next().unwrap_or_default().to_owned())
}

impl Classifier {
    /// The model as the bytes of a safetensors file. `note` is stored with it; use that to record
    /// how graphs must be prepared for this model.
    ///
    /// # Errors
    /// Returns [`Error::ModelFile`] if the tensors or the metadata cannot be serialised.
    pub fn to_bytes(&self, note: &str) -> Result<Vec<u8>, Error> {
        let Architecture { inputs, hidden, classes, mlp_layers, mlp_hidden, ref bands, .. } =
            self.architecture;
        let bands = bands.iter().map(|(band, length)| (band.to_string(), *length)).collect();
        let metadata = Metadata {
            format_version: FORMAT_VERSION,
            inputs,
            hidden,
            classes,
            mlp_layers,
            mlp_hidden,
            bands,
            note: note.to_owned(),
        };
        let text = serde_json::to_string(&metadata).map_err(unusable)?;
        let entries = HashMap::from([(METADATA_KEY.to_owned(), text)]);
        let tensors = self.state.iter().map(|(name, variable)| (name, variable.as_tensor()));
        safetensors::serialize(tensors, Some(entries)).map_err(unusable)
    }

    /// Reads the model and the note that [`Classifier::to_bytes`] stored.
    ///
    /// # Errors
    /// Returns [`Error::ModelFile`] if the file is damaged, was not written by this crate, or has
    /// another format version. Returns another error if the stored architecture is not valid, or
    /// would not fit in memory.
    pub fn from_bytes(bytes: &[u8]) -> Result<(Self, String), Error> {
        let (_, header) = SafeTensors::read_metadata(bytes).map_err(unusable)?;
        let text = header
            .metadata()
            .as_ref()
            .and_then(|entries| entries.get(METADATA_KEY))
            .ok_or_else(|| unusable("fgt did not write it"))?;
        let Version { format_version } = serde_json::from_str(text).map_err(unusable)?;
        if format_version != FORMAT_VERSION {
            return Err(unusable(format!(
                "its format version is {format_version}, but this fgt reads only {FORMAT_VERSION}; use a newer fgt"
            )));
        }
        let Metadata { inputs, hidden, classes, mlp_layers, mlp_hidden, bands, note, .. } =
            serde_json::from_str(text).map_err(unusable)?;
        let bands = bands
            .into_iter()
            .map(|(name, length)| Ok((name.parse().map_err(unusable)?, length)))
            .collect::<Result<_, Error>>()?;
        // The seed and `relu_gain` affect only the initial weights, which the stored ones replace.
        let architecture = Architecture {
            inputs,
            hidden,
            classes,
            mlp_layers,
            mlp_hidden,
            relu_gain: false,
            bands,
        };
        let model = Self::new(&architecture, 0)?;
        let tensors =
            candle_core::safetensors::load_buffer(bytes, &Device::Cpu).map_err(unusable)?;
        for (name, variable) in &model.state {
            let stored = tensors
                .get(name)
                .ok_or_else(|| unusable(format!("the tensor {name} is missing")))?;
            variable.set(stored).map_err(unusable)?;
        }
        Ok((model, note))
    }
}
