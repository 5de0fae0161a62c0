#[cfg(feature = "gnn")]
mod run;

use std::path::PathBuf;

use fgt_transform::BasisKind;

use super::options::{StudyOptions, basis_names, count, parse_backend};
use crate::backend::Backend;

/// Train and test the paper's graph classifier, FGConv-Sum (needs a build with `--features gnn`)
///
/// Two controls are trained on the same splits. In one, the learnt filter G is fixed to the
/// identity, so that the model cannot see the edges. In the other, the graphs are clustered at
/// random.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt classify\n  fgt classify arrangements\n  fgt classify PROTEINS.zip --preset authors --repeats 30\n  fgt classify PROTEINS.zip --search --trials 20\n  fgt classify new-graphs/ --model reports/classification/MUTAG/model.safetensors"
)]
pub(super) struct Args {
    /// A data set in the TUDataset format, as a folder or a zip file; or the name of a built-in
    /// one, MUTAG or arrangements [default: MUTAG]
    dataset: Option<PathBuf>,
    /// The number of random splits into 80% training, 10% validation and 10% test graphs [default:
    /// 10, or 2 with --quick]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    repeats: Option<u16>,
    /// Read the folds from a file instead of splitting at random. The file holds JSON, or one line
    /// for each fold that lists its test graphs, or one line for each graph that gives its fold.
    /// Graphs count from 0
    #[arg(long, value_name = "FILE", conflicts_with = "repeats")]
    splits: Option<PathBuf>,
    /// Use the settings of the script that the paper's authors released, instead of the defaults
    /// below. Options that you give still apply
    #[arg(long, value_parser = ["authors"])]
    preset: Option<String>,
    /// For each split, choose the learning rate, width, weight decay and batch size from the
    /// paper's grid, by validation loss. An interrupted search resumes when you run it again
    #[arg(long, conflicts_with_all = ["learning_rate", "hidden", "weight_decay", "batch_size"])]
    search: bool,
    /// Try only this many of the grid's 320 combinations, chosen at random [default: all, or 3 with
    /// --quick]
    #[arg(long, requires = "search", value_parser = count)]
    trials: Option<usize>,
    /// Do not train the two controls (the identity filter, and random clustering)
    #[arg(long)]
    no_controls: bool,
    /// Classify the data set with this stored model instead of training
    #[arg(long, value_name = "FILE", conflicts_with_all = ["search", "repeats", "splits", "preset", "out", "basis", "high_passes", "attributes", "hidden", "mlp_layers", "learning_rate", "weight_decay", "batch_size", "epochs", "patience"])]
    model: Option<PathBuf>,

    /// The clusterer, as for `fgt chain` [default: spectral; with --model, the one that the model
    /// was trained with]
    #[arg(long, value_name = "SPEC", value_parser = parse_backend, help_heading = "Model")]
    clusterer: Option<Backend>,
    /// The basis on each graph's chain [default: haar]
    #[arg(long, value_parser = basis_names(), help_heading = "Model")]
    basis: Option<BasisKind>,
    /// The number of high-pass filters
    #[arg(long, value_name = "R", default_value_t = 3, help_heading = "Model")]
    high_passes: usize,
    /// Use the data set's node attributes as features, in addition to its node labels
    #[arg(long, help_heading = "Model")]
    attributes: bool,
    /// The width of the hidden layers [default: 64]
    #[arg(long, help_heading = "Model")]
    hidden: Option<usize>,
    /// The number of linear layers after the pooling [default: 3, or 2 for the data set DD]
    #[arg(long, help_heading = "Model")]
    mlp_layers: Option<usize>,

    /// The learning rate of the Adam optimiser [default: 0.005]
    #[arg(long, help_heading = "Training")]
    learning_rate: Option<f64>,
    /// The L2 weight decay [default: 0.0005]
    #[arg(long, help_heading = "Training")]
    weight_decay: Option<f64>,
    /// The number of graphs in a mini-batch [default: 32]
    #[arg(long, help_heading = "Training")]
    batch_size: Option<usize>,
    /// The maximum number of epochs [default: 50, or 10 with --quick]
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
