use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::options::{
    InputOptions, StudyCommand, StudyOptions, count, distinct, distinct_backends,
    parse_named_backend, within,
};
use crate::backend::Backend;
use crate::report::Study;
use crate::studies::denoising::{Plan, built_in};
use crate::tables::{Tables, named_channels};

/// Compare denoising methods, by adding noise to a clean signal and removing it again
///
/// The study reports each method's output signal-to-noise ratio (SNR) at each input SNR. To denoise
/// data of your own, use `fgt denoise`.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt denoising --quick\n  fgt denoising roads.csv traffic.csv --snr 7 --coords places.csv\n  fgt denoising stations.csv hourly.csv --time"
)]
pub(super) struct Args {
    /// The graph [default: the Minnesota road network, with three synthetic signals]
    #[arg(requires = "signal")]
    graph: Option<PathBuf>,
    /// The clean signal. Each channel is studied separately, unless --time is given
    signal: Option<PathBuf>,
    /// The signal-to-noise ratios of the noisy inputs, in dB
    #[arg(long, value_name = "DB", value_delimiter = ',', default_value = "0,5,10,15,20", allow_hyphen_values = true, value_parser = within(-200.0, 200.0))]
    snr: Vec<f64>,
    /// Treat the channels as the steps of one time series. The baseline for comparison is then
    /// singular value shrinkage
    #[arg(long, requires = "signal", conflicts_with = "backends")]
    time: bool,
    /// The number of noisy copies of each signal at each SNR [default: 10, or 2 with --quick]
    #[arg(long, value_parser = count)]
    draws: Option<usize>,
    /// The number of chains whose estimates are averaged [default: 16, or 4 with --quick]
    #[arg(long, value_parser = count)]
    chains: Option<usize>,
    /// A clusterer to compare, as for `fgt chain`; may be repeated. The first is also run with a
    /// single chain
    #[arg(long = "clusterer", value_name = "[NAME=]SPEC", default_values = ["matching", "metis", "kmedoids", "spectral", "random"], value_parser = parse_named_backend)]
    backends: Vec<Backend>,
    /// A table of the vertices' x and y, for the maps [default: the graph file's coordinates, or
    /// else a computed layout]
    #[arg(long, value_name = "FILE", requires = "graph")]
    coords: Option<PathBuf>,
    #[command(flatten)]
    study: StudyOptions,
    #[command(flatten)]
    input: InputOptions,
}

impl StudyCommand for Args {
    const STUDY: Study = Study::Denoising;

    fn options(&self) -> &StudyOptions {
        &self.study
    }

    fn measure(&self, seed: u64) -> Result<Tables> {
        let (named_graph, signals) = match self.graph.as_ref().zip(self.signal.as_ref()) {
            Some((graph, signal)) => {
                let mut named_graph = self.input.named_graph(graph)?;
                let signal = self
                    .input
                    .for_signal(false, self.time)
                    .signal(signal, &mut named_graph.file)?;
                let signals = if self.time {
                    let has_steps = signal.channels() > 1 && !signal.is_complex();
                    ensure!(has_steps, "--time needs a real signal of at least two steps");
                    vec![(format!("{} steps", signal.channels()), signal.values().to_vec())]
                } else {
                    named_channels(&signal)
                };
                self.input.add_coordinates(&mut named_graph, self.coords.as_deref())?;
                (named_graph, signals)
            }
            None => built_in()?,
        };
        let default_draws = if self.study.quick { 2 } else { 10 };
        let default_chains = if self.study.quick { 4 } else { 16 };
        Plan {
            steps: signals[0].1.len() / named_graph.file.graph.vertex_count(),
            named_graph,
            signals,
            snrs: distinct(&self.snr, |&snr| snr),
            draws: self.draws.unwrap_or(default_draws),
            chains: self.chains.unwrap_or(default_chains),
            backends: distinct_backends(&self.backends),
            seed,
        }
        .run()
    }
}
