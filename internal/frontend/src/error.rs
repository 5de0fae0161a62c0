//! The errors of this crate, and the check for options that exclude each other.

use fgt_transform::{basis, chain, filters};

use crate::FrontEnd;

/// Why a call failed. Conflicting options are kept apart from bad input, since the command gives
/// them different exit statuses.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Options that exclude each other.
    #[error("{0}")]
    Conflict(String),
    /// A computation failed or was refused.
    #[error(transparent)]
    Transform(#[from] fgt_transform::Error),
    /// A file could not be read.
    #[error(transparent)]
    Formats(#[from] fgt_formats::Error),
}

/// A value, or this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

macro_rules! causes {
    ($($source:ty),*) => {$(
        impl From<$source> for Error {
            fn from(source: $source) -> Self {
                Self::Transform(source.into())
            }
        }
    )*};
}

causes!(basis::Error, chain::Error, filters::Error);

/// Bad input, with the message that says why.
pub(crate) fn invalid(message: String) -> Error {
    fgt_transform::Error::Parameter(message).into()
}

/// An option's name, and whether it was given.
type Given<'a> = (&'a str, bool);

/// Refuses a call that gives `option` along with any of the `others`.
pub(crate) fn exclude(front: &dyn FrontEnd, option: Given<'_>, others: &[Given<'_>]) -> Result<()> {
    let (name, is_given) = option;
    if is_given && let Some(&(other, _)) = others.iter().find(|&&(_, is_given)| is_given) {
        let [one, other] = [name, other].map(|name| front.option(name));
        return Err(Error::Conflict(format!("give {one} or {other}, but not both")));
    }
    Ok(())
}
