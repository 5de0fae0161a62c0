//! The denoising study: adds noise to clean signals, and measures the signal-to-noise ratio (SNR)
//! that each method restores.
//!
//! The framelet methods are compared with baselines: Tikhonov smoothing, total variation and, for
//! time series, singular value shrinkage. A *draw* is one sample of the noise.

mod methods;
mod singular_values;
mod tikhonov;
mod total_variation;

use anyhow::{Result, ensure};
use fgt_frontend::score::mean_and_deviation;
use fgt_runtime::memory;
use fgt_transform::chain::derive_seed;

use self::methods::Method;
use super::signals::{from_coordinates, noise, norm, relative_error};
use super::{MAX_MAPPED_VERTICES, NamedGraph};
use crate::backend::Backend;
use crate::system::console;
use crate::tables::rows::{Denoising, is_baseline};
use crate::tables::{Named, Scene, Tables};

/// Larger graphs skip the undecimated method, because its framelets' norms take quadratic time.
const MAX_UNDECIMATED_VERTICES: usize = 10_000;

pub(crate) struct Plan {
    pub(crate) named_graph: NamedGraph,
    /// Clean signals by name.
    pub(crate) signals: Vec<Named>,
    /// The number of values that a signal has at each vertex. If it is above 1, they are time
    /// steps.
    pub(crate) steps: usize,
    pub(crate) snrs: Vec<f64>,
    pub(crate) draws: usize,
    pub(crate) chains: usize,
    /// The clusterers to compare. The first is also run with a single chain.
    pub(crate) backends: Vec<Backend>,
    pub(crate) seed: u64,
}

/// Minnesota with its synthetic signals.
pub(crate) fn built_in() -> Result<(NamedGraph, Vec<Named>)> {
    let named_graph = NamedGraph::minnesota()?;
    let signals = from_coordinates(&named_graph.drawing()?.points)
        .map(|(name, values)| (name.into(), values));
    Ok((named_graph, signals.into()))
}

/// The results of one method.
struct Outcome {
    name: String,
    seconds: f64,
    /// The output SNRs, ordered by signal, then by input SNR, then by draw.
    snrs: Vec<f64>,
    /// For each signal, the estimate of the draw that the maps show.
    shown: Vec<Vec<f64>>,
}

impl Plan {
    /// One noisy version of a signal; `signal` and `snr` are indices. The noise is scaled so that
    /// every draw has exactly the SNR asked for.
    fn noisy(&self, signal: usize, snr: usize, draw: usize) -> Vec<f64> {
        let clean = &self.signals[signal].1;
        let noise = noise(clean.len(), derive_seed(self.seed, (signal * self.draws + draw) as u64));
        let scale = norm(clean) / norm(&noise) * 10f64.powf(-self.snrs[snr] / 20.0);
        clean.iter().zip(noise).map(|(value, noise)| value + scale * noise).collect()
    }

    /// The index of the input SNR that the maps show, which is the one nearest to 6 dB.
    fn shown_snr(&self) -> usize {
        (0..self.snrs.len())
            .min_by(|&a, &b| (self.snrs[a] - 6.0).abs().total_cmp(&(self.snrs[b] - 6.0).abs()))
            .unwrap_or(0)
    }

    pub(crate) fn run(&self) -> Result<Tables> {
        for (name, values) in &self.signals {
            ensure!(
                norm(values).is_normal(),
                "the signal '{name}' is zero, or its values are too large or too small, so its \
                 SNR cannot be computed"
            );
        }
        let size = self.named_graph.file.graph.vertex_count();
        let methods = self.methods();
        let progress = console::progress("denoising", methods.len());
        let outcomes = progress.wrap_iter(methods.iter()).map(|method| self.evaluate(method));
        let outcomes = outcomes.collect::<Result<Vec<_>>>()?;

        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        for (signal, (name, _)) in self.signals.iter().enumerate() {
            for outcome in &outcomes {
                for (draws, &input_snr) in
                    outcome.snrs.chunks(self.draws).skip(signal * self.snrs.len()).zip(&self.snrs)
                {
                    let (output_snr, output_snr_std) = mean_and_deviation(draws.iter().copied());
                    rows.push(Denoising {
                        signal: name.clone(),
                        method: outcome.name.clone(),
                        input_snr,
                        output_snr,
                        output_snr_std,
                        draws: self.draws,
                        seconds: outcome.seconds,
                    });
                }
            }
            columns.extend(self.maps(signal, &outcomes));
        }
        let mut tables = Tables::default();
        tables.put(&rows)?;
        if size <= MAX_MAPPED_VERTICES {
            columns.truncate(12);
            tables.put_scene("maps", &Scene { drawing: self.named_graph.drawing()?, columns })?;
        }
        Ok(tables)
    }

    /// The default comes first, and the baselines last.
    fn methods(&self) -> Vec<Method<'_>> {
        if self.steps > 1 {
            return vec![
                Method::Default,
                Method::Guided,
                Method::EachStepAlone,
                Method::SingularValues,
            ];
        }
        let mut methods = vec![Method::Default, Method::Guided];
        methods.extend(self.backends.iter().map(|backend| Method::Chains(backend, self.chains)));
        if self.chains > 1 {
            methods.insert(3, Method::Chains(&self.backends[0], 1));
        }
        if self.named_graph.file.graph.vertex_count() <= MAX_UNDECIMATED_VERTICES {
            methods.push(Method::Undecimated);
        } else {
            console::warn(format!(
                "the undecimated transform is left out for graphs of more than \
                 {MAX_UNDECIMATED_VERTICES} vertices, since computing its framelets' norms \
                 takes quadratic time"
            ));
        }
        methods.extend([Method::Tikhonov, Method::TotalVariation]);
        methods
    }

    /// Four maps: the clean signal, one noisy draw of it, and the estimates of the default method
    /// and of the best baseline. For a time series, they show the middle step.
    fn maps(&self, signal: usize, outcomes: &[Outcome]) -> Vec<Named> {
        let (name, clean) = &self.signals[signal];
        let quality = |outcome: &&Outcome| decibels(&outcome.shown[signal], clean);
        let baselines = outcomes.iter().filter(|outcome| is_baseline(&outcome.name));
        let baseline =
            baselines.max_by(|a, b| quality(a).total_cmp(&quality(b))).expect("a baseline ran");
        let estimates = [
            ("noisy", &self.noisy(signal, self.shown_snr(), 0)),
            ("framelets", &outcomes[0].shown[signal]),
            (baseline.name.split(',').next().unwrap_or_default(), &baseline.shown[signal]),
        ];
        let shown =
            |values: &[f64]| values[self.steps / 2..].iter().step_by(self.steps).copied().collect();
        let mut maps = vec![(name.clone(), shown(clean))];
        maps.extend(estimates.map(|(title, values)| {
            (format!("{title}, {:.1} dB", decibels(values, clean)), shown(values))
        }));
        maps
    }

    fn evaluate(&self, method: &Method<'_>) -> Result<Outcome> {
        let (denoise, seconds) =
            method.prepare(self, &self.noisy(0, self.shown_snr(), 0), &self.signals[0].1)?;
        let mut outcome =
            Outcome { name: method.name(), seconds, snrs: Vec::new(), shown: Vec::new() };
        for (signal, (_, clean)) in self.signals.iter().enumerate() {
            let count = self.snrs.len().saturating_mul(self.draws);
            memory::ensure(32.0 * count as f64 * clean.len() as f64, || {
                format!("{count} noisy signals")
            })?;
            let batch: Vec<_> = (0..count)
                .map(|index| self.noisy(signal, index / self.draws, index % self.draws))
                .collect();
            let mut estimates = denoise(&batch, clean)?;
            outcome.snrs.extend(estimates.iter().map(|estimate| decibels(estimate, clean)));
            outcome.shown.push(estimates.swap_remove(self.shown_snr() * self.draws));
        }
        Ok(outcome)
    }
}

/// The SNR of `estimate`, in dB.
fn decibels(estimate: &[f64], clean: &[f64]) -> f64 {
    -20.0 * relative_error(estimate, clean).max(f64::EPSILON).log10()
}
