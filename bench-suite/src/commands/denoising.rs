use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::options::{
    InputOptions, StudyCommand, StudyOptions, count, distinct, parse_backend, within,
};
use crate::backend::Backend;
use crate::studies::denoising::{Plan, built_in};
use crate::tables::{Study, Tables, named_channels};

/// Compare denoisers: output against input SNR, on a clean signal with added noise
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt denoising --quick\n  fgt denoising roads.csv traffic.csv --snr 7 --coords places.csv\n  fgt denoising stations.csv hourly.csv --time"
)]
pub(super) struct Args {
    /// The graph [default: Minnesota, with three synthetic signals]
    #[arg(requires = "signal")]
    graph: Option<PathBuf>,
    /// The clean signal; each channel is a case of its own, unless --time is given
    signal: Option<PathBuf>,
    /// The input SNRs in dB
    #[arg(long, value_name = "DB", value_delimiter = ',', default_value = "0,5,10,15,20", allow_hyphen_values = true, value_parser = within(-200.0, 200.0))]
    snr: Vec<f64>,
    /// The signal's channels are time steps of one case; its rival is then singular value shrinkage
    #[arg(long, requires = "signal", conflicts_with = "backends")]
    time: bool,
    /// Noise draws at each SNR [default: 10, or 2 if quick]
    #[arg(long, value_parser = count)]
    draws: Option<usize>,
    /// Chains to average over [default: 16, or 4 if quick]
    #[arg(long, value_parser = count)]
    chains: Option<usize>,
    /// A back end; may be repeated. The first is also run with one chain
    #[arg(long = "clusterer", value_name = "SPEC", default_values = ["matching", "metis", "kmedoids", "spectral", "random"], value_parser = parse_backend)]
    backends: Vec<Backend>,
    /// A table of x and y for the maps [default: a computed layout]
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
        let (subject, signals) = match self.graph.as_ref().zip(self.signal.as_ref()) {
            Some((graph, signal)) => {
                let mut subject = self.input.subject(graph)?;
                let signal = self.input.in_time(self.time).signal(signal, &mut subject.file)?;
                let signals = if self.time {
                    ensure!(
                        signal.channels() > 1 && !signal.is_complex(),
                        "--time needs a real signal of at least two steps"
                    );
                    vec![(format!("{} steps", signal.channels()), signal.values().to_vec())]
                } else {
                    named_channels(&signal)
                };
                self.input.place(&mut subject.file, self.coords.as_deref())?;
                (subject, signals)
            }
            None => built_in()?,
        };
        let default_draws = if self.study.quick { 2 } else { 10 };
        let default_chains = if self.study.quick { 4 } else { 16 };
        Plan {
            steps: signals[0].1.len() / subject.file.graph.vertex_count(),
            subject,
            signals,
            snrs: distinct(&self.snr, |&snr| snr),
            draws: self.draws.unwrap_or(default_draws),
            chains: self.chains.unwrap_or(default_chains),
            backends: distinct(&self.backends, |backend| backend.name.clone()),
            seed,
        }
        .run()
    }
}
