use fgt_chain::memory::OutOfMemory;

/// Why a basis could not be built or applied.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message names its fields")]
pub enum Error {
    #[error("the {what} has {found} values, but {rows} rows of {channels} channel(s) are needed")]
    Length { what: &'static str, found: usize, rows: usize, channels: usize },
    #[error("a signal has at least one channel")]
    NoChannels,
    #[error("the scratch space has {found} values, but {needed} are needed")]
    Scratch { found: usize, needed: usize },
    #[error("there is no level {level}: the levels are 0 to {finest}")]
    Level { level: usize, finest: usize },
    #[error("there is no index {index}: the level has {size} nodes")]
    Index { index: usize, size: usize },
    #[error("this processor cannot run the {0:?} kernel")]
    Kernel(crate::Kernel),
    #[error("{0}")]
    Invalid(String),
    #[error("{0}; use the Haar basis, or Chebyshev polynomials for undecimated framelets")]
    TooLarge(OutOfMemory),
}

/// Checks that scratch space of `found` values is enough.
///
/// # Errors
/// Returns [`Error::Scratch`] if it is less than `needed`.
#[inline]
pub fn check_scratch(found: usize, needed: usize) -> Result<(), Error> {
    if found < needed { Err(Error::Scratch { found, needed }) } else { Ok(()) }
}

/// Checks that a buffer of `found` values, called `what` in the message, is `rows` × `channels`.
///
/// # Errors
/// Returns [`Error::NoChannels`] if `channels` is 0, and [`Error::Length`] if the length differs.
#[inline]
pub fn check_length(
    what: &'static str,
    found: usize,
    rows: usize,
    channels: usize,
) -> Result<(), Error> {
    match rows.checked_mul(channels) {
        _ if channels == 0 => Err(Error::NoChannels),
        Some(expected) if expected == found => Ok(()),
        _ => Err(Error::Length { what, found, rows, channels }),
    }
}
