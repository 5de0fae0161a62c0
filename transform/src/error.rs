use fgt_filters::Band;

/// Why a transform could not be planned or applied.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message names its fields")]
pub enum Error {
    #[error(transparent)]
    Chain(#[from] fgt_chain::Error),
    #[error(transparent)]
    Basis(#[from] fgt_basis::Error),
    #[error(transparent)]
    Filters(#[from] fgt_filters::Error),
    #[error(transparent)]
    OutOfMemory(#[from] fgt_chain::memory::OutOfMemory),
    #[error("there is no band {0}")]
    NoBand(Band),
    #[error(
        "the coefficients belong to another transform: its chain, basis, filters or domain differ"
    )]
    OtherTransform,
    #[error("value {index} of the signal is {value}; values must be finite")]
    NotFinite { index: usize, value: f64 },
    #[error("channel {channel}, counted from 0, has no value at all")]
    #[non_exhaustive]
    NoValues { channel: usize },
    #[error(
        "a signal with gaps can be denoised only in a Haar or the smooth basis; fill them first"
    )]
    GapsNeedHaar,
    #[error("{0}")]
    Parameter(String),
}

impl Error {
    /// Whether the work was refused because it will not fit in memory.
    pub fn is_out_of_memory(&self) -> bool {
        matches!(
            self,
            Self::OutOfMemory(_)
                | Self::Chain(fgt_chain::Error::OutOfMemory(_))
                | Self::Basis(fgt_basis::Error::TooLarge(_))
        )
    }
}

pub(crate) fn check_length<T>(
    what: &'static str,
    values: &[T],
    rows: usize,
    channels: usize,
) -> Result<(), Error> {
    Ok(fgt_basis::internal::check_length(what, values.len(), rows, channels)?)
}

pub(crate) fn check_scratch(scratch: &[f64], needed: usize) -> Result<(), Error> {
    Ok(fgt_basis::internal::check_scratch(scratch.len(), needed)?)
}

pub(crate) fn check_finite(signal: &[f64]) -> Result<(), Error> {
    refuse_at(signal, signal.iter().position(|value| !value.is_finite()))
}

/// Refuses infinite values, but lets NaN pass, since it marks a gap.
pub(crate) fn check_not_infinite(signal: &[f64]) -> Result<(), Error> {
    refuse_at(signal, signal.iter().position(|value| value.is_infinite()))
}

fn refuse_at(signal: &[f64], index: Option<usize>) -> Result<(), Error> {
    match index {
        Some(index) => Err(Error::NotFinite { index, value: signal[index] }),
        None => Ok(()),
    }
}
