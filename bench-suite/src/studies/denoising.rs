//! Output against input SNR, for framelet shrinkage and for Tikhonov smoothing.

use anyhow::{Result, ensure};
use fgt_transform::chain::derive_seed;
use fgt_transform::{Accuracy, Coarsening, Denoiser, Dyadic, Transform};
use rayon::prelude::*;

use super::signals::{noise, norm, on_map, relative_error};
use super::timing::{self, Effort};
use super::{MAX_MAPPED_VERTICES, Subject, tikhonov};
use crate::backend::Backend;
use crate::system::console;
use crate::tables::rows::Denoising;
use crate::tables::{Named, Scene, Tables, mean_and_deviation};

/// The norms of undecimated framelets take quadratic time.
const MAX_UNDECIMATED_VERTICES: usize = 10_000;
const ONCE: Effort = Effort { least: 1, most: 1, seconds: 0.0 };

pub(crate) struct Plan {
    pub(crate) subject: Subject,
    /// Clean signals by name.
    pub(crate) signals: Vec<Named>,
    pub(crate) snrs: Vec<f64>,
    pub(crate) draws: usize,
    pub(crate) chains: usize,
    /// The first is also run with one chain.
    pub(crate) backends: Vec<Backend>,
    pub(crate) seed: u64,
}

/// Minnesota with its synthetic signals.
pub(crate) fn built_in() -> Result<(Subject, Vec<Named>)> {
    let subject = Subject::minnesota()?;
    let signals = on_map(&subject.drawing()?.points).map(|(name, values)| (name.into(), values));
    Ok((subject, signals.into()))
}

type Planner<'a> = Box<dyn Fn() -> Result<Vec<Transform>> + 'a>;

enum Method<'a> {
    Chains(&'a Backend, usize),
    Undecimated,
    Tikhonov,
}

/// One method's estimates of every draw of every signal at every SNR, in that order of nesting.
struct Outcome {
    name: String,
    seconds: f64,
    snrs: Vec<f64>,
    /// For each signal, the estimate of the draw that the maps show.
    shown: Vec<Vec<f64>>,
}

impl Plan {
    /// The noise is scaled so that every draw has exactly the SNR asked for.
    fn noisy(&self, signal: usize, snr: usize, draw: usize) -> Vec<f64> {
        let clean = &self.signals[signal].1;
        let noise = noise(clean.len(), derive_seed(self.seed, (signal * self.draws + draw) as u64));
        let scale = norm(clean) / norm(&noise) * 10f64.powf(-self.snrs[snr] / 20.0);
        clean.iter().zip(noise).map(|(value, noise)| value + scale * noise).collect()
    }

    fn shown_snr(&self) -> usize {
        (0..self.snrs.len())
            .min_by(|&a, &b| (self.snrs[a] - 6.0).abs().total_cmp(&(self.snrs[b] - 6.0).abs()))
            .unwrap_or(0)
    }

    pub(crate) fn run(&self) -> Result<Tables> {
        for (name, values) in &self.signals {
            ensure!(
                norm(values).is_normal(),
                "the signal '{name}' is zero or too large, so it has no SNR"
            );
        }
        let size = self.subject.file.graph.vertex_count();
        let mut methods: Vec<Method<'_>> =
            self.backends.iter().map(|backend| Method::Chains(backend, self.chains)).collect();
        if self.chains > 1 {
            methods.insert(1, Method::Chains(&self.backends[0], 1));
        }
        if size <= MAX_UNDECIMATED_VERTICES {
            methods.push(Method::Undecimated);
        } else {
            console::warn(format!(
                "the undecimated transform is left out above {MAX_UNDECIMATED_VERTICES} vertices, since its norms take quadratic time"
            ));
        }
        methods.push(Method::Tikhonov);
        let progress = console::progress("denoising", methods.len());
        let outcomes: Vec<Outcome> = progress
            .wrap_iter(methods.iter())
            .map(|method| self.evaluate(method))
            .collect::<Result<_>>()?;

        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        for (signal, (name, clean)) in self.signals.iter().enumerate() {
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
            let estimates = [
                ("noisy", self.noisy(signal, self.shown_snr(), 0)),
                ("framelets", outcomes[0].shown[signal].clone()),
                ("Tikhonov", outcomes[outcomes.len() - 1].shown[signal].clone()),
            ];
            columns.push((name.clone(), clean.clone()));
            columns.extend(estimates.map(|(title, values)| {
                (format!("{title}, {:.1} dB", decibels(&values, clean)), values)
            }));
        }
        let mut tables = Tables::default();
        tables.put(&rows)?;
        if size <= MAX_MAPPED_VERTICES {
            columns.truncate(12);
            tables.put_scene("maps", &Scene { drawing: self.subject.drawing()?, columns })?;
        }
        Ok(tables)
    }

    fn evaluate(&self, method: &Method<'_>) -> Result<Outcome> {
        let (graph, first) = (&self.subject.file.graph, self.noisy(0, self.shown_snr(), 0));
        let (name, plan): (String, Planner<'_>) = match *method {
            Method::Chains(backend, chains) => {
                let clusterer = backend.on(&self.subject.file.ids)?;
                let name = format!(
                    "{}, {chains} chain{}",
                    backend.name,
                    if chains == 1 { "" } else { "s" }
                );
                (
                    name,
                    Box::new(move || {
                        Ok(Denoiser::default().chains(chains).plan(
                            graph,
                            &*clusterer,
                            &Coarsening::to_root(),
                            self.seed,
                        )?)
                    }),
                )
            }
            Method::Undecimated => (
                "undecimated".into(),
                Box::new(|| {
                    Ok(vec![Transform::undecimated_chebyshev(
                        graph,
                        &Dyadic::spline(2, 5)?,
                        Accuracy::Tolerance(1e-6),
                    )?])
                }),
            ),
            Method::Tikhonov => {
                let tau = tikhonov::best_parameter(graph, &first, &self.signals[0].1);
                let (_, time) =
                    timing::building(ONCE, || Ok(tikhonov::smooth(graph, tau, &first)))?;
                let smooth = |noisy: &Vec<f64>, clean: &[f64]| {
                    tikhonov::smooth(graph, tikhonov::best_parameter(graph, noisy, clean), noisy)
                };
                return self.score(
                    "tikhonov, best parameter".into(),
                    time.median,
                    |batch, clean| Ok(batch.par_iter().map(|noisy| smooth(noisy, clean)).collect()),
                );
            }
        };
        let (transforms, time) = timing::building(ONCE, || {
            let transforms = plan()?;
            Denoiser::default().apply(&transforms, &first, 1)?;
            Ok(transforms)
        })?;
        // As the channels of one signal, the draws share the work on the framelets' norms.
        self.score(name, time.median, |batch, _| {
            let interleaved: Vec<f64> = (0..first.len())
                .flat_map(|vertex| batch.iter().map(move |noisy| noisy[vertex]))
                .collect();
            let denoised =
                Denoiser::default().apply(&transforms, &interleaved, batch.len())?.signal;
            Ok((0..batch.len())
                .map(|channel| denoised[channel..].iter().step_by(batch.len()).copied().collect())
                .collect())
        })
    }

    /// `denoise` takes a signal's noisy versions, and its clean one, which only Tikhonov may use.
    fn score(
        &self,
        name: String,
        seconds: f64,
        denoise: impl Fn(&[Vec<f64>], &[f64]) -> Result<Vec<Vec<f64>>>,
    ) -> Result<Outcome> {
        let mut outcome = Outcome { name, seconds, snrs: Vec::new(), shown: Vec::new() };
        for (signal, (_, clean)) in self.signals.iter().enumerate() {
            let count = self.snrs.len().saturating_mul(self.draws);
            fgt_transform::chain::internal::memory::ensure(
                32.0 * count as f64 * clean.len() as f64,
                || format!("{count} noisy signals"),
            )?;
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

fn decibels(estimate: &[f64], clean: &[f64]) -> f64 {
    -20.0 * relative_error(estimate, clean).max(f64::EPSILON).log10()
}
