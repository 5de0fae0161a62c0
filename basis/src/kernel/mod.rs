//! One step of the Haar transform on a run of whole families, for every instruction set.
//!
//! Nodes are in depth-first order. Analysis takes each node's sum y, and gives each family's total
//! and, for every node but a family's last, the detail `own·y − rest·(sum of its later siblings)`.
//! Synthesis is the transpose.

mod access;
mod portable;
mod rows;
mod run;
#[cfg(target_arch = "x86_64")]
mod scan;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use self::access::{Gather, Packed, PackedMut, Permutation, Scatter, Sink, Source};
pub(crate) use self::run::{Families, Run};
use crate::Real;

/// An instruction set for the Haar transform. They agree to rounding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernel {
    /// Plain Rust, for any processor.
    Portable,
    /// x86-64 with AVX2 and FMA.
    Avx2,
    /// x86-64 with AVX-512.
    Avx512,
}

impl Kernel {
    /// The kernels that this processor can run, fastest first.
    pub fn available() -> Vec<Self> {
        [Self::Avx512, Self::Avx2, Self::Portable]
            .into_iter()
            .filter(|&kernel| Isa::detect(kernel).is_some())
            .collect()
    }
}

/// A [`Kernel`], with the proof that the processor has its instructions.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
}

/// Compiles `$rows`, and `$scan` with `$lanes` bound, for the instruction set of `$isa`.
macro_rules! dispatch {
    ($isa:expr, $by_rows:expr, $rows:expr, $portable:expr, |$lanes:ident| $scan:expr) => {
        match $isa {
            Isa::Portable if $by_rows => $rows,
            Isa::Portable => $portable,
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2($lanes) => dispatch!(@vector $lanes, $by_rows, $rows, $scan),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512($lanes) => dispatch!(@vector $lanes, $by_rows, $rows, $scan),
        }
    };
    (@vector $lanes:ident, $by_rows:expr, $rows:expr, $scan:expr) => {
        if $by_rows {
            $lanes.vectorize(#[inline(always)] move || $rows)
        } else {
            $lanes.vectorize(#[inline(always)] move || $scan)
        }
    };
}

impl Isa {
    pub(crate) fn detect(kernel: Kernel) -> Option<Self> {
        match kernel {
            Kernel::Portable => Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2 => pulp::x86::V3::try_new().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512 => pulp::x86::V4::try_new().map(Self::Avx512),
            #[cfg(not(target_arch = "x86_64"))]
            _ => None,
        }
    }

    pub(crate) fn fastest() -> Self {
        Self::detect(Kernel::Avx512)
            .or_else(|| Self::detect(Kernel::Avx2))
            .unwrap_or(Self::Portable)
    }

    pub(crate) fn analyse<T: Real>(
        self,
        run: Run<'_>,
        input: impl Source,
        details: &mut [T],
        totals: &mut [f64],
    ) {
        dispatch!(
            self,
            run.needs_rows(),
            rows::analyse(run, input, details, totals),
            portable::analyse(run, input, details, totals),
            |lanes| scan::analyse(lanes, run, input, details, totals)
        );
    }

    pub(crate) fn synthesise<T: Real>(
        self,
        run: Run<'_>,
        details: &[T],
        parents: &[f64],
        output: impl Sink,
    ) {
        dispatch!(
            self,
            run.needs_rows(),
            rows::synthesise(run, details, parents, output),
            portable::synthesise(run, details, parents, output),
            |lanes| scan::synthesise(lanes, run, details, parents, output)
        );
    }
}
