//! The methods that the study compares.

use anyhow::Result;
use fgt_transform::{Accuracy, Coarsening, Denoiser, Dyadic, Transform};
use rayon::prelude::*;

use super::total_variation::TotalVariation;
use super::{Plan, singular_values, tikhonov};
use crate::backend::Backend;
use crate::studies::signals::{norm, relative_error};
use crate::studies::timing::{self, Effort};

const ONCE: Effort = Effort { least: 1, most: 1, seconds: 0.0 };

pub(super) enum Method<'a> {
    /// What `fgt denoise` does, with `--time` if the signal has time steps.
    Default,
    /// The same with `--guided`.
    Guided,
    /// The same without `--time`.
    EachStepAlone,
    /// The Haar basis alone, on this many chains from one clusterer.
    Chains(&'a Backend, usize),
    Undecimated,
    Tikhonov,
    TotalVariation,
    SingularValues,
}

/// A function that denoises each noisy version of a signal. It also gets the clean signal, which
/// only the baselines may use.
pub(super) type Estimator<'a> = Box<dyn Fn(&[Vec<f64>], &[f64]) -> Result<Vec<Vec<f64>>> + 'a>;

impl Method<'_> {
    pub(super) fn name(&self) -> String {
        match self {
            Self::Default => "default".into(),
            Self::Guided => "guided".into(),
            Self::EachStepAlone => "each step alone".into(),
            Self::Chains(backend, 1) => format!("{}, 1 chain", backend.name),
            Self::Chains(backend, chains) => format!("{}, {chains} chains", backend.name),
            Self::Undecimated => "undecimated".into(),
            Self::Tikhonov => "tikhonov, best parameter".into(),
            Self::TotalVariation => "total variation, best parameter".into(),
            Self::SingularValues => "singular value shrinkage, true σ".into(),
        }
    }

    /// Sets the method up. Also returns the seconds that it takes to denoise `noisy`, including the
    /// set-up.
    pub(super) fn prepare<'p>(
        &self,
        plan: &'p Plan,
        noisy: &[f64],
        clean: &[f64],
    ) -> Result<(Estimator<'p>, f64)> {
        let graph = &plan.named_graph.file.graph;
        match *self {
            Self::Default | Self::Guided | Self::EachStepAlone => {
                let time = plan.steps > 1 && !matches!(self, Self::EachStepAlone);
                let guided = matches!(self, Self::Guided);
                let denoiser = Denoiser::default().chains(plan.chains).time(time).guided(guided);
                let denoise = move |signal: &[f64], channels| {
                    Ok(denoiser.denoise(graph, signal, channels, plan.seed)?.signal)
                };
                let seconds = seconds(|| denoise(noisy, plan.steps))?;
                let estimator = move |batch: &[Vec<f64>], _: &[f64]| match plan.steps {
                    // Channels would share their guide, and so see through each other's noise.
                    1 if !guided => as_channels(batch, &denoise),
                    steps => batch.iter().map(|noisy| denoise(noisy, steps)).collect(),
                };
                Ok((Box::new(estimator), seconds))
            }
            Self::Chains(backend, chains) => {
                let clusterer = backend.on(&plan.named_graph.file.ids)?;
                let denoiser = Denoiser::default().chains(chains);
                in_transforms(noisy, || {
                    Ok(denoiser.plan(graph, &*clusterer, &Coarsening::to_root(), plan.seed)?)
                })
            }
            Self::Undecimated => in_transforms(noisy, || {
                let (filters, accuracy) = (Dyadic::spline(2, 5)?, Accuracy::Tolerance(1e-6));
                Ok(vec![Transform::undecimated_chebyshev(graph, &filters, accuracy)?])
            }),
            Self::Tikhonov => baseline(
                [noisy, clean],
                |noisy, clean| tikhonov::best_parameter(graph, noisy, clean),
                |tau, noisy| Ok(tikhonov::smooth(graph, tau, noisy)),
            ),
            Self::TotalVariation => {
                let (searcher, solver) = (TotalVariation::new(graph), TotalVariation::new(graph));
                baseline(
                    [noisy, clean],
                    move |noisy, clean| searcher.best_parameter(noisy, clean),
                    move |lambda, noisy| Ok(solver.smooth(lambda, noisy)),
                )
            }
            Self::SingularValues => baseline(
                [noisy, clean],
                |noisy, clean| {
                    relative_error(noisy, clean) * norm(clean) / (clean.len() as f64).sqrt()
                },
                |sigma, noisy| singular_values::shrink(noisy, plan.steps, sigma),
            ),
        }
    }
}

fn seconds(run: impl Fn() -> Result<Vec<f64>>) -> Result<f64> {
    Ok(timing::set_up(ONCE, run)?.1.median)
}

/// Prepares a baseline: `parameter` chooses its parameter from the noisy and the clean signal, and
/// `solve` denoises with that. Only `solve` is timed.
fn baseline<'p>(
    [noisy, clean]: [&[f64]; 2],
    parameter: impl Fn(&[f64], &[f64]) -> f64 + Sync + 'p,
    solve: impl Fn(f64, &[f64]) -> Result<Vec<f64>> + Sync + 'p,
) -> Result<(Estimator<'p>, f64)> {
    let chosen = parameter(noisy, clean);
    let seconds = seconds(|| solve(chosen, noisy))?;
    let estimator = move |batch: &[Vec<f64>], clean: &[f64]| {
        batch.par_iter().map(|noisy| solve(parameter(noisy, clean), noisy)).collect()
    };
    Ok((Box::new(estimator), seconds))
}

/// Prepares a method that shrinks the coefficients of the transforms that `build` makes.
fn in_transforms<'p>(
    noisy: &[f64],
    build: impl Fn() -> Result<Vec<Transform>>,
) -> Result<(Estimator<'p>, f64)> {
    let (transforms, time) = timing::set_up(ONCE, || {
        let transforms = build()?;
        Denoiser::default().apply(&transforms, noisy, 1)?;
        Ok(transforms)
    })?;
    let denoise = move |signal: &[f64], channels| {
        Ok(Denoiser::default().apply(&transforms, signal, channels)?.signal)
    };
    Ok((Box::new(move |batch, _| as_channels(batch, &denoise)), time.median))
}

/// Denoises a `batch` as the channels of one signal, so that they share the set-up.
fn as_channels(
    batch: &[Vec<f64>],
    denoise: &impl Fn(&[f64], usize) -> Result<Vec<f64>>,
) -> Result<Vec<Vec<f64>>> {
    let row = |vertex| batch.iter().map(move |noisy: &Vec<f64>| noisy[vertex]);
    let denoised = denoise(&Vec::from_iter((0..batch[0].len()).flat_map(row)), batch.len())?;
    let column = |channel| denoised[channel..].iter().step_by(batch.len()).copied().collect();
    Ok((0..batch.len()).map(column).collect())
}

/// This many steps narrow the range to a few thousandths of its width.
const STEPS: usize = 12;

/// The point in `range` at which `error` is least, found by golden-section search.
pub(super) fn minimise(range: (f64, f64), mut error: impl FnMut(f64) -> f64) -> f64 {
    let mut probe = |place: f64| (place, error(place));
    let between = |from: f64, to: f64| from + 0.381_966 * (to - from);
    // The minimum lies between `near` and `far`, in either order. `far` is the end further from the
    // best point so far, and the next probe goes towards it.
    let (mut near, mut far) = range;
    let mut best = probe(between(near, far));
    for _ in 0..STEPS {
        let next = probe(between(best.0, far));
        if next.1 < best.1 {
            (near, best) = (best.0, next);
        } else {
            (near, far) = (next.0, near);
        }
    }
    best.0
}
