//! The operators of the paper's section 6.2, on a level's vertex coefficients.
//!
//! Convolving with a level's masks and downsampling the low pass is one step of the decomposition.
//! [`Transform`](crate::Transform) gives the same result without returning to the nodes in between.
//! Each operator costs two Fourier transforms.

use fgt_basis::{Basis, Fourier, Real};

use crate::Error;
use crate::error::check_length;

/// Multiplies the spectrum of `values`, which lie on the nodes of `level`, by `mask`.
///
/// # Errors
/// Returns an error if there is no such level, or if `mask` or `values` does not fit its size.
pub fn convolve<T: Real>(
    basis: &dyn Basis,
    level: usize,
    mask: &[f64],
    values: &[T],
    channels: usize,
) -> Result<Vec<T>, Error> {
    let fourier = Fourier::at_level(basis, level)?;
    check_length("mask", mask, fourier.size(), 1)?;
    let mut spectrum = fourier.dft(values, channels)?;
    for (row, gain) in spectrum.chunks_exact_mut(channels).zip(mask) {
        row.iter_mut().for_each(|value| *value = T::from_f64(gain * (*value).into()));
    }
    Ok(fourier.adft(&spectrum, channels)?)
}

/// Takes `values` from the nodes of `level` to those of `level - 1`, by cutting their spectrum.
///
/// # Errors
/// Returns an error if `level` is 0 or does not exist, or if `values` does not fit its size.
pub fn downsample<T: Real>(
    basis: &dyn Basis,
    level: usize,
    values: &[T],
    channels: usize,
) -> Result<Vec<T>, Error> {
    let coarser = level.checked_sub(1).ok_or_else(|| {
        Error::Parameter("level 0 is the coarsest, and cannot be downsampled".into())
    })?;
    resample(Fourier::at_level(basis, level)?, Fourier::at_level(basis, coarser)?, values, channels)
}

/// Takes `values` from the nodes of `level` to those of `level + 1`, by padding their spectrum.
///
/// # Errors
/// Returns an error if `level` is the finest or does not exist, or if `values` does not fit its
/// size.
pub fn upsample<T: Real>(
    basis: &dyn Basis,
    level: usize,
    values: &[T],
    channels: usize,
) -> Result<Vec<T>, Error> {
    resample(
        Fourier::at_level(basis, level)?,
        Fourier::at_level(basis, level + 1)?,
        values,
        channels,
    )
}

fn resample<T: Real>(
    from: Fourier<'_>,
    to: Fourier<'_>,
    values: &[T],
    channels: usize,
) -> Result<Vec<T>, Error> {
    let mut spectrum = from.dft(values, channels)?;
    spectrum.resize(to.size() * channels, T::default());
    Ok(to.adft(&spectrum, channels)?)
}
