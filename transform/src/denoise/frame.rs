//! One tight frame as the denoiser sees it: a flat list of coefficients, with a range of rows for
//! each band.

use std::ops::Range;
use std::sync::Arc;

use fgt_basis::internal::{as_haar, as_smooth, tree_of_smooth};
use fgt_basis::{Basis, Fourier, Haar, TreeLevel};
use fgt_filters::{Band, Filter};

use crate::{Domain, Error, Recipe, Transform};

/// A framelet with a smaller norm is zero up to rounding, so its coefficient is left out of all
/// statistics.
const MIN_NORM: f32 = 1e-6;
/// A band's statistics are taken from about this many of its rows at most, in each frame.
const SAMPLED_ROWS: usize = 1 << 15;

pub(super) struct Frame<'a> {
    form: Form<'a>,
    /// The low-pass band, with its rows.
    pub(super) approximation: Option<(Band, Range<usize>)>,
    /// The high-pass bands with their rows, from coarse to fine.
    pub(super) details: Vec<(Band, Range<usize>)>,
}

enum Form<'a> {
    /// A basis, whose spectrum serves as the coefficients. Each level's details are one band, as
    /// with the `sharp` bank, and every norm is 1.
    Orthonormal(Arc<dyn Basis>),
    /// Any other transform, with the norm of each of its framelets.
    Redundant { transform: &'a Transform, norms: Vec<f32> },
}

impl<'a> Frame<'a> {
    pub(super) fn orthonormal(basis: Arc<dyn Basis>) -> Self {
        let levels = basis.sizes().windows(2).rev().enumerate();
        let details = levels
            .map(|(level, sizes)| (Band::High { level, pass: 1 }, sizes[1]..sizes[0]))
            .collect();
        let approximation = basis.sizes().last().map(|&size| (Band::Low { level: 0 }, 0..size));
        Self { form: Form::Orthonormal(basis), approximation, details }
    }

    /// The frame of `transform`. Spectral coefficients of the `sharp` bank get the cheaper
    /// orthonormal form.
    pub(super) fn new(transform: &'a Transform) -> Result<Self, Error> {
        if let Recipe::Decimated { basis, generators, domain: Domain::Spectral } =
            transform.recipe()
        {
            let frame = Self::orthonormal(basis.clone());
            if frame.has_generators(generators) {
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
        let approximation =
            norms.layout.iter().find(|band| matches!(band.0, Band::Low { .. })).cloned();
        let norms = norms.values.iter().map(|&norm| norm as f32).collect();
        Ok(Self { form: Form::Redundant { transform, norms }, approximation, details })
    }

    /// Whether `generators` are those of the `sharp` bank: after the low pass, each is 1 on the
    /// rows of one of this frame's detail bands, and 0 elsewhere.
    fn has_generators(&self, generators: &[(Band, Filter)]) -> bool {
        let is_one_on = |generator: &Filter, rows: &Range<usize>| {
            let gains = generator.values();
            gains.iter().enumerate().all(|(row, &gain)| gain == f64::from(rows.contains(&row)))
        };
        generators.len() == self.details.len() + 1
            && self
                .details
                .iter()
                .zip(&generators[1..])
                .all(|((band, rows), (own, generator))| band == own && is_one_on(generator, rows))
    }

    pub(super) fn haar(&self) -> Option<&Haar> {
        let Form::Orthonormal(basis) = &self.form else { return None };
        as_haar(&**basis)
    }

    /// Whether this is a smooth basis in orthonormal form. Such frames make an estimate of their
    /// own.
    pub(super) fn is_smooth(&self) -> bool {
        matches!(&self.form, Form::Orthonormal(basis) if as_smooth(&**basis).is_some())
    }

    /// The ordered tree, if this is a Haar or a smooth basis in orthonormal form.
    pub(super) fn tree(&self) -> Option<Vec<TreeLevel>> {
        let Form::Orthonormal(basis) = &self.form else { return None };
        self.haar().map(Haar::tree).or_else(|| as_smooth(&**basis).map(tree_of_smooth))
    }

    /// The sum of the squared norms of `rows`: how many of a signal's dimensions they stand for.
    pub(super) fn dimension(&self, rows: &Range<usize>) -> f64 {
        match &self.form {
            Form::Orthonormal(_) => rows.len() as f64,
            Form::Redundant { .. } => rows.clone().map(|row| self.norm(row).powi(2)).sum(),
        }
    }

    /// The norm of the framelet at `row`. Its coefficient's noise is σ times that.
    #[inline(always)]
    pub(super) fn norm(&self, row: usize) -> f64 {
        match &self.form {
            Form::Orthonormal(_) => 1.0,
            Form::Redundant { norms, .. } => norms[row].into(),
        }
    }

    /// An evenly spaced sample of `rows`, without those whose framelets are zero.
    pub(super) fn sample(&self, rows: &Range<usize>) -> impl Iterator<Item = usize> {
        // An even step could keep meeting the same sibling in families of two or four.
        let step = (rows.len() / SAMPLED_ROWS) | 1;
        rows.clone().step_by(step).filter(|&row| self.norm(row) > MIN_NORM.into())
    }

    /// Sets `coefficients` to those of `signal`, and grows both buffers as needed.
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
                let scratch = grown(scratch, basis.scratch_len(channels));
                Fourier::new(&**basis).dft_into(signal, channels, coefficients, scratch)?;
            }
            Form::Redundant { transform, .. } => {
                *coefficients = transform.decompose(signal, channels)?.values
            }
        }
        Ok(())
    }

    /// The inverse of [`Frame::analyse`].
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
                let scratch = grown(scratch, basis.scratch_len(channels));
                Fourier::new(&**basis).adft_into(coefficients, channels, signal, scratch)?;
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
