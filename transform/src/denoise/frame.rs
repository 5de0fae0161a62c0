//! One tight frame as the denoiser sees it: flat coefficients, some runs of which are details.

use std::ops::Range;
use std::sync::Arc;

use fgt_basis::{Basis, Fourier, Haar};
use fgt_chain::Cancellation;
use fgt_filters::Band;
use rayon::prelude::*;

use crate::{Domain, Error, Recipe, Transform};

/// A framelet with a smaller norm is rounding, and its coefficient says nothing.
const LEAST_NORM: f32 = 1e-6;
/// A band's statistics are taken from about this many of its rows at most, in each frame.
const SAMPLED_ROWS: usize = 1 << 15;

pub(super) struct Frame<'a> {
    form: Form<'a>,
    /// From coarse to fine.
    pub(super) details: Vec<(Band, Range<usize>)>,
}

enum Form<'a> {
    /// The `sharp` bank's spectral coefficients are the spectrum itself, with norms of 1.
    Orthonormal(Arc<dyn Basis>),
    Redundant {
        transform: &'a Transform,
        norms: Vec<f32>,
    },
}

/// A thread's buffers, which serve frame after frame.
#[derive(Default)]
pub(super) struct Workspace {
    pub(super) coefficients: [Vec<f64>; 3],
    pub(super) signal: Vec<f64>,
    pub(super) scratch: Vec<f64>,
}

impl<'a> Frame<'a> {
    pub(super) fn orthonormal(basis: Arc<dyn Basis>) -> Self {
        let steps = basis.sizes().windows(2).rev().enumerate();
        let details = steps
            .map(|(level, sizes)| (Band::High { level, pass: 1 }, sizes[1]..sizes[0]))
            .collect();
        Self { form: Form::Orthonormal(basis), details }
    }

    pub(super) fn new(transform: &'a Transform) -> Result<Self, Error> {
        if let Recipe::Decimated { basis, generators, domain: Domain::Spectral } =
            transform.recipe()
        {
            let frame = Self::orthonormal(basis.clone());
            let is_sharp = |((band, rows), (own, generator)): (
                &(Band, Range<usize>),
                &(Band, fgt_filters::Filter),
            )| {
                band == own
                    && generator
                        .values()
                        .iter()
                        .enumerate()
                        .all(|(row, &gain)| gain == f64::from(rows.contains(&row)))
            };
            if generators.len() == frame.details.len() + 1
                && frame.details.iter().zip(&generators[1..]).all(is_sharp)
            {
                return Ok(frame);
            }
        }
        let norms = transform.norms()?;
        let details = norms
            .layout
            .iter()
            .filter(|band| matches!(band.0, Band::High { .. }))
            .cloned()
            .collect();
        let norms = norms.values.iter().map(|&norm| norm as f32).collect();
        Ok(Self { form: Form::Redundant { transform, norms }, details })
    }

    pub(super) fn haar(&self) -> Option<&Haar> {
        let Form::Orthonormal(basis) = &self.form else { return None };
        (&**basis as &dyn std::any::Any).downcast_ref()
    }

    #[inline(always)]
    pub(super) fn norm(&self, row: usize) -> f64 {
        match &self.form {
            Form::Orthonormal(_) => 1.0,
            Form::Redundant { norms, .. } => norms[row].into(),
        }
    }

    /// An even sample of those `rows` whose coefficients say something.
    pub(super) fn sample(&self, rows: &Range<usize>) -> impl Iterator<Item = usize> {
        // An odd step does not fall in with families of two or four.
        let step = (rows.len() / SAMPLED_ROWS) | 1;
        rows.clone().step_by(step).filter(|&row| self.norm(row) > LEAST_NORM.into())
    }

    pub(super) fn analyse(
        &self,
        signal: &[f64],
        channels: usize,
        coefficients: &mut Vec<f64>,
        scratch: &mut Vec<f64>,
    ) -> Result<(), Error> {
        match &self.form {
            Form::Orthonormal(basis) => {
                coefficients.resize(signal.len(), 0.0);
                Fourier::new(&**basis).dft_into(
                    signal,
                    channels,
                    coefficients,
                    grown(scratch, basis.scratch_len(channels)),
                )?;
            }
            Form::Redundant { transform, .. } => {
                *coefficients = transform.decompose(signal, channels)?.values
            }
        }
        Ok(())
    }

    pub(super) fn synthesise(
        &self,
        coefficients: &[f64],
        channels: usize,
        signal: &mut Vec<f64>,
        scratch: &mut Vec<f64>,
    ) -> Result<(), Error> {
        match &self.form {
            Form::Orthonormal(basis) => {
                signal.resize(coefficients.len(), 0.0);
                Fourier::new(&**basis).adft_into(
                    coefficients,
                    channels,
                    signal,
                    grown(scratch, basis.scratch_len(channels)),
                )?;
            }
            Form::Redundant { transform, .. } => {
                let mut own = transform.zeros(channels)?;
                own.values.copy_from_slice(coefficients);
                *signal = transform.reconstruct(&own)?;
            }
        }
        Ok(())
    }
}

fn grown(scratch: &mut Vec<f64>, length: usize) -> &mut [f64] {
    scratch.resize(length.max(scratch.len()), 0.0);
    scratch
}

/// Maps `items` in parallel. Only a thread's worth is under way at a time, which bounds the memory.
pub(super) fn in_batches<I: Sync, R: Send>(
    items: &[I],
    map: impl Fn(&I) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    let mut results = Vec::new();
    for batch in items.chunks(rayon::current_num_threads()) {
        Cancellation::check()?;
        results.extend(batch.par_iter().map(&map).collect::<Result<Vec<R>, Error>>()?);
    }
    Ok(results)
}
