//! Tight filter banks for framelets on graphs.
//!
//! ```
//! use fgt_filters::Bank;
//!
//! let filters = Bank::paper(2).sample(&[500, 250, 100])?;
//! let (lower, upper) = filters.frame_bounds();
//! assert!(1.0 - lower < 1e-14 && upper - 1.0 < 1e-14);
//! # Ok::<(), fgt_filters::Error>(())
//! ```
//!
//! A *filter* has one value for each basis vector, and multiplies a signal's spectrum. Each *step*
//! of a chain, from N_f nodes to N_c, splits the spectrum with one low pass and some high passes.
//! The bank is *tight* if their squares add up to 1 at every index, so that the transform keeps a
//! signal's energy.
//!
//! A *mask* takes one level's spectrum to the next. A *generator* is the running product of masks
//! that takes the signal's spectrum straight to a band.
//!
//! A [`Bank`] is a design, which [`Bank::sample`] turns into the [`FilterBank`] of one chain.
//! [`Dyadic`] holds the undecimated filters.

mod band;
mod bank;
mod chebyshev;
mod crossover;
mod dyadic;
mod error;
mod filter;
mod filter_bank;
mod smooth;
mod tables;

pub use band::Band;
pub use bank::Bank;
pub use crossover::smooth_step;
pub use dyadic::Dyadic;
pub use error::Error;
pub use filter::{Filter, Stretch};
pub use filter_bank::FilterBank;
pub use tables::Tables;

/// What the workspace's other crates use. It is not public, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::dyadic::{MAX_DEGREE, check_tolerance};
    pub use crate::filter::{compacted, for_each_stretch, is_one, leading_zeros};
}
