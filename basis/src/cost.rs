//! Counts of the additions and multiplications on a signal's values.
//!
//! The kernels do their arithmetic through the functions here. In this crate's unit tests these
//! count each call, so that the cost that a plan reports can be checked against the work that it
//! does.

use std::iter::Sum;
use std::ops::Add;

use crate::Basis;
use crate::registry::built_in;

/// The operations on one channel. A subtraction counts as an addition, and a scaling by exactly 1
/// is not counted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Cost {
    pub additions: usize,
    pub multiplications: usize,
}

impl Cost {
    /// The cost of the DFT at `level`, which is also that of its adjoint. It is `None` for an
    /// [`Eigenbasis`](crate::Eigenbasis), and for a basis from outside this crate.
    pub fn of_dft(basis: &dyn Basis, level: usize) -> Option<Self> {
        built_in(basis)?.cost(level)
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            additions: self.additions + other.additions,
            multiplications: self.multiplications + other.multiplications,
        }
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), Add::add)
    }
}

#[cfg(test)]
thread_local! {
    /// What the kernels have done on this thread.
    pub(crate) static TALLY: std::cell::Cell<Cost> = const { std::cell::Cell::new(Cost { additions: 0, multiplications: 0 }) };
}

#[inline(always)]
fn tally(_additions: usize, _multiplications: usize) {
    #[cfg(test)]
    TALLY.set(TALLY.get() + Cost { additions: _additions, multiplications: _multiplications });
}

/// `a + b`.
#[inline(always)]
pub(crate) fn add(a: f64, b: f64) -> f64 {
    tally(1, 0);
    a + b
}

/// `a − b`.
#[inline(always)]
pub(crate) fn sub(a: f64, b: f64) -> f64 {
    tally(1, 0);
    a - b
}

/// `a · b`.
#[inline(always)]
pub(crate) fn mul(a: f64, b: f64) -> f64 {
    tally(0, 1);
    a * b
}

/// A product that is not counted if `factor` is 1.
#[inline(always)]
pub(crate) fn scale(value: f64, factor: f64) -> f64 {
    tally(0, usize::from(factor != 1.0));
    value * factor
}
