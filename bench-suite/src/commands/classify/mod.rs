#[cfg(feature = "gnn")]
mod run;

use std::path::PathBuf;

use fgt_transform::BasisKind;

use super::options::{StudyOptions, basis_names, count, parse_backend};
use crate::backend::Backend;

/// Graph classification with FGConv-Sum, beside two controls (needs the feature `gnn`)
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt classify\n  fgt classify arrangements\n  fgt classify PROTEINS.zip --preset authors --repeats 30\n  fgt classify PROTEINS.zip --search --trials 20\n  fgt classify new-graphs/ --model reports/classification/MUTAG/model.safetensors"
)]
pub(super) struct Args {
    /// A TU data set, as a folder or a zip; or a built-in one, MUTAG or arrangements [default: MUTAG]
    dataset: Option<PathBuf>,
    /// Random 80/10/10 splits [default: 10, or 2 if quick]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    repeats: Option<u16>,
    /// Published folds instead of random splits: JSON, a line of test graphs for each fold, or a line with each graph's fold
    #[arg(long, value_name = "FILE", conflicts_with = "repeats")]
    splits: Option<PathBuf>,
    /// The settings of the authors' released script; the options below override them
    #[arg(long, value_parser = ["authors"])]
    preset: Option<String>,
    /// Choose the learning rate, width, decay and batch size from the paper's grid, for each split, by validation loss. An interrupted search resumes
    #[arg(long, conflicts_with_all = ["learning_rate", "hidden", "weight_decay", "batch_size"])]
    search: bool,
    /// Try only this many of the grid's 320 points, drawn by the seed [default: all, or 3 if quick]
    #[arg(long, requires = "search", value_parser = count)]
    trials: Option<usize>,
    /// Leave out the controls: G fixed to the identity, and random clustering
    #[arg(long)]
    no_controls: bool,
    /// Classify the data set with this stored model instead of training
    #[arg(long, value_name = "FILE", conflicts_with_all = ["search", "repeats", "splits", "preset", "out", "basis", "high_passes", "attributes", "hidden", "mlp_layers", "learning_rate", "weight_decay", "batch_size", "epochs", "patience"])]
    model: Option<PathBuf>,

    /// The clustering back end [default: spectral]
    #[arg(long, value_name = "SPEC", value_parser = parse_backend, help_heading = "Model")]
    clusterer: Option<Backend>,
    /// The basis on each graph's chain [default: haar]
    #[arg(long, value_parser = basis_names(), help_heading = "Model")]
    basis: Option<BasisKind>,
    /// The number of high passes
    #[arg(long, value_name = "R", default_value_t = 3, help_heading = "Model")]
    high_passes: usize,
    /// Use the node attributes beside the node labels
    #[arg(long, help_heading = "Model")]
    attributes: bool,
    /// The width of the hidden layers [default: 64]
    #[arg(long, help_heading = "Model")]
    hidden: Option<usize>,
    /// Linear layers after the pooling [default: 3, or 2 for DD]
    #[arg(long, help_heading = "Model")]
    mlp_layers: Option<usize>,

    /// Adam's step size [default: 0.005]
    #[arg(long, help_heading = "Training")]
    learning_rate: Option<f64>,
    /// The L2 decay [default: 0.0005]
    #[arg(long, help_heading = "Training")]
    weight_decay: Option<f64>,
    /// Graphs in a mini-batch [default: 32]
    #[arg(long, help_heading = "Training")]
    batch_size: Option<usize>,
    /// The most epochs [default: 50, or 10 if quick]
    #[arg(long, help_heading = "Training")]
    epochs: Option<usize>,
    /// Stop after this many epochs without a better validation loss [default: 10]
    #[arg(long, help_heading = "Training")]
    patience: Option<usize>,

    #[command(flatten)]
    study: StudyOptions,
}

#[cfg(not(feature = "gnn"))]
impl Args {
    pub(super) fn run(self, _seed: u64) -> anyhow::Result<super::Output> {
        anyhow::bail!(
            "this fgt was built without the feature `gnn`; in the checkout, run `cargo run --release --features gnn -- classify`, or add `--features gnn` to `cargo install`"
        )
    }
}
