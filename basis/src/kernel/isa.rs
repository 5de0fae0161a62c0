//! The choice of instruction set, made at run time.

/// An instruction set for the Haar transform and its filters. All give the same results.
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
    const WIDEST_FIRST: [Self; 3] = [Self::Avx512, Self::Avx2, Self::Portable];

    /// The kernels that this processor can run, fastest first.
    pub fn available() -> Vec<Self> {
        Self::WIDEST_FIRST.into_iter().filter(|&kernel| Isa::detect(kernel).is_some()).collect()
    }
}

/// A [`Kernel`], with the proof that the processor has its instructions.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Isa(Proof);

#[derive(Debug, Clone, Copy)]
enum Proof {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
}

impl Isa {
    /// `None` if this processor lacks the instructions of `kernel`.
    pub(crate) fn detect(kernel: Kernel) -> Option<Self> {
        let proof = match kernel {
            Kernel::Portable => Some(Proof::Portable),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2 => pulp::x86::V3::try_new().map(Proof::Avx2),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512 => pulp::x86::V4::try_new().map(Proof::Avx512),
            #[cfg(not(target_arch = "x86_64"))]
            _ => None,
        };
        proof.map(Self)
    }

    /// The widest instruction set that this processor has.
    pub(crate) fn fastest() -> Self {
        Kernel::WIDEST_FIRST.into_iter().find_map(Self::detect).unwrap_or(Self(Proof::Portable))
    }

    /// Runs `work` with this instruction set enabled. Only code that is inlined into this call is
    /// compiled for it, so `work` and all that it calls must be `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Proof::Portable => work(),
            #[cfg(target_arch = "x86_64")]
            Proof::Avx2(proof) => proof.vectorize(work),
            #[cfg(target_arch = "x86_64")]
            Proof::Avx512(proof) => proof.vectorize(work),
        }
    }

    /// As [`Isa::run`], for loops that gain nothing from vectors wider than AVX2's. Their code is
    /// then compiled once less.
    #[inline(always)]
    pub(crate) fn run_narrow(self, work: impl FnOnce()) {
        match self.0 {
            Proof::Portable => super::apart(work),
            #[cfg(target_arch = "x86_64")]
            Proof::Avx2(proof) => proof.vectorize(work),
            #[cfg(target_arch = "x86_64")]
            Proof::Avx512(proof) => pulp::x86::V3::vectorize(*proof, work),
        }
    }
}

/// Runs `work`, which must be `#[inline(always)]`, with AVX2 if the processor has it.
#[inline(always)]
pub fn vectorised(work: impl FnOnce()) {
    Isa::fastest().run_narrow(work);
}
