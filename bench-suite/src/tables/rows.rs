//! The columns of every stored table.
//!
//! A column may be added at the end, as an `Option` so that older tables still open. It may never
//! be renamed or removed.

use super::row::rows;

rows! {
    /// The time of one operation at one size: its median and quartiles.
    ///
    /// `real_graph` marks a graph that is not from a random family, and so is not fitted.
    /// `overhead` is the fixed cost of a call, in seconds. `steady_seconds` is the median after a
    /// correction for changes in the machine's speed. For an outside program's chain, `overhead` is
    /// the time of its starts, and is already subtracted.
    Timing in "timings.csv" {
        family: String, clusterer: String, basis: String, operation: String, vertices: usize,
        seconds: f64, low_quartile: f64, high_quartile: f64, samples: usize,
        edges: usize, levels: usize, round_trip_error: f64, peak_bytes: Option<u64>, real_graph: bool,
        high_passes: Option<usize>, channels: Option<usize>, overhead: Option<f64>, steady_seconds: Option<f64>,
    }

    /// A fit of t = k1·N^exponent, over the sizes N from `smallest` to `largest`.
    ///
    /// `low` and `high` bound the exponent's 95% interval. The net exponent is fitted to t minus
    /// the fixed cost of a call. docs/reproducing.md defines the other columns.
    Fit in "fits.csv" {
        family: String, clusterer: String, basis: String, operation: String,
        exponent: f64, low: Option<f64>, high: Option<f64>, r2: f64, k1: f64, sizes: usize,
        high_passes: Option<usize>, channels: Option<usize>, smallest: Option<usize>, largest: Option<usize>,
        overhead: Option<f64>, net_exponent: Option<f64>, net_low: Option<f64>, net_high: Option<f64>,
        count_exponent: Option<f64>, seconds_per_vertex: Option<f64>,
    }

    /// The additions and multiplications of one operation, on all channels together.
    ///
    /// The spoc of a vector is its number of distinct non-zero values. The column `spoc` is its sum
    /// over the basis, and is empty for the smooth basis.
    Count in "counts.csv" {
        family: String, clusterer: String, basis: String, operation: String, vertices: usize,
        additions: usize, multiplications: usize, spoc: Option<usize>, high_passes: usize, channels: usize,
    }

    /// The size of one of the processor's data caches.
    Cache in "caches.csv" { level: u32, bytes: u64 }

    /// The time of one operation in one implementation: its median and quartiles.
    Speed in "speed.csv" {
        operation: String, vertices: usize, channels: usize, threads: usize, implementation: String,
        seconds: f64, low_quartile: f64, high_quartile: f64, samples: usize,
        family: String, kernel: String, round_trip_error: Option<f64>,
    }

    /// The time of one operation in another library (a peer) and in fgt. The script
    /// `peers/peers.py` writes this table.
    Peer in "peers.csv" {
        operation: String, peer: String, family: String, vertices: usize,
        peer_seconds: f64, peer_error: f64, fgt_seconds: f64, fgt_error: f64, fgt_avx2_seconds: Option<f64>,
    }

    /// The scores of a clusterer on one graph, in the first of its `repeats`. The signals' errors
    /// are those in the first `basis`. Only `seconds` is a mean over all repeats; a ready chain has
    /// none. `sizes` are those of the chain that was scored, and `keep` is the share of the terms.
    Clustering in "clustering.csv" {
        graph: String, clusterer: String, seconds: Option<f64>, kept_weight: f64, normalised_cut: f64,
        size_spread: f64, largest_cluster: usize, connected_share: f64,
        smooth_error: f64, piecewise_error: f64, vertices: usize, clusters: usize, levels: usize,
        largest_share: Option<f64>, eigenvalue_error: Option<f64>, signal_error: Option<f64>,
        basis: Option<String>, repeats: Option<usize>, sizes: Option<String>, complete: Option<bool>, keep: Option<f64>,
    }

    /// A score's mean over the repeats, and its mean difference from the first clusterer's score,
    /// with 95% intervals. There is no difference between levels with unequal numbers of clusters.
    Comparison in "comparison.csv" {
        graph: String, basis: String, clusterer: String, score: String, mean: f64, low: Option<f64>, high: Option<f64>,
        difference: Option<f64>, difference_low: Option<f64>, difference_high: Option<f64>, clear: Option<bool>,
    }

    /// The error left when test signals are approximated by their largest `terms` coefficients.
    Approximation in "n-term.csv" {
        graph: String, clusterer: String, signal: String, terms: usize, relative_error: f32, basis: Option<String>,
    }

    /// The time that a clusterer takes to build a chain on a graph of one size. `overhead` is the
    /// time of an outside program's starts, which is already subtracted.
    Scaling in "scaling.csv" { clusterer: String, vertices: usize, seconds: f64, kept_weight: f64, peak_bytes: Option<u64>, overhead: Option<f64> }

    /// What a partial study could not finish. An interruption names no clusterer.
    Failure in "failures.csv" { graph: String, clusterer: Option<String>, cause: String }

    /// Signal-to-noise ratios in dB, over the noise draws.
    Denoising in "denoising.csv" {
        signal: String, method: String, input_snr: f64, output_snr: f64, output_snr_std: f64, draws: usize, seconds: f64,
    }

    /// One value of one filter, for the step from `fine` to `coarse` nodes. Filter 0 is the low
    /// pass.
    Mask in "filters.csv" { high_passes: usize, zeta: String, fine: usize, coarse: usize, filter: usize, index: usize, mask: f32 }

    /// A band's share of the energy of white noise. The last two columns are its share in the
    /// regions of the map where that is lowest and highest, divided by its overall share.
    BandResponse in "bands.csv" {
        basis: String, bank: String, band: String, energy_share: f64, weakest_region: f64, strongest_region: f64,
    }

    /// A band's mean share of the energy of the Laplacian's eigenvectors near an eigenvalue.
    BandFrequency in "bands-frequencies.csv" { basis: String, bank: String, band: String, eigenvalue: f32, energy_share: f32 }

    /// The error of a signal's best approximation by `terms` vectors of a basis.
    BasisError in "bases.csv" { basis: String, signal: String, terms: usize, relative_error: f32 }

    /// An edge in the chain of the paper's worked example. Nodes are named by their vertices.
    ToyEdge in "toy-chain.csv" { level: usize, from: String, to: String, weight: f64 }

    /// A framelet of the worked example, with its values at the vertices a to f.
    ToyFramelet in "toy-framelets.csv" { band: String, node: String, a: f64, b: f64, c: f64, d: f64, e: f64, f: f64 }

    /// The result of training one model on one split. Accuracies are in per cent.
    Accuracy in "accuracy.csv" {
        dataset: String, model: String, repeat: usize, accuracy: f64, validation_accuracy: f64, validation_loss: f64,
        best_epoch: usize, epochs: usize, learning_rate: f64, hidden: usize, weight_decay: f64, batch_size: usize, seconds: f64,
    }

    /// A model's mean accuracy and FGConv's lead over it, with 95% intervals. The lead is FGConv's
    /// accuracy minus this model's on the same split, averaged over the splits.
    Interval in "intervals.csv" {
        dataset: String, model: String, splits: usize, mean: f64, low: Option<f64>, high: Option<f64>,
        lead: Option<f64>, lead_low: Option<f64>, lead_high: Option<f64>,
    }

    /// The losses after one epoch of training.
    Loss in "losses.csv" { model: String, repeat: usize, epoch: usize, training_loss: f32, validation_loss: f32 }

    /// A data set's size, and how it was prepared and split.
    DatasetStatistics in "dataset.csv" {
        dataset: String, graphs: usize, classes: usize, max_nodes: usize, min_nodes: usize, mean_nodes: f64, mean_edges: f64,
        features: usize, clusterer: String, chain_seconds: f64, searched: usize, preset: Option<String>, splits: Option<String>,
    }
}

/// How the names of the baselines in `denoising.csv` begin.
pub(crate) const BASELINES: [&str; 3] = ["tikhonov", "total variation", "singular value shrinkage"];

/// Whether the method of this `name` is a baseline.
pub(crate) fn is_baseline(name: &str) -> bool {
    BASELINES.iter().any(|baseline| name.starts_with(baseline))
}

impl Failure {
    pub(crate) fn describe(&self) -> String {
        match &self.clusterer {
            Some(clusterer) => format!("{clusterer} on {}: {}", self.graph, self.cause),
            None => format!("interrupted at {}", self.graph),
        }
    }
}

/// The transforms in `timings.csv`. Each forward transform is followed by its inverse.
pub(crate) const TRANSFORMS: [&str; 6] =
    ["dft", "adft", "decompose", "reconstruct", "decompose-vertex", "reconstruct-vertex"];
