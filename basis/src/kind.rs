use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use fgt_chain::Chain;

use crate::{Basis, Error, Haar, HaarVariant, Laplacian};

/// A built-in basis, by the name that it prints and parses as.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BasisKind {
    /// `haar`: [`HaarVariant::VertexMasses`].
    #[default]
    Haar,
    /// `haar-printed`: [`HaarVariant::Printed`].
    HaarPrinted,
    /// `haar-authors`: [`HaarVariant::Authors`].
    HaarAuthors,
    /// `laplacian`: [`Laplacian::new`].
    Laplacian,
    /// `laplacian-printed`: [`Laplacian::printed`].
    LaplacianPrinted,
}

impl BasisKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Haar,
        Self::HaarPrinted,
        Self::HaarAuthors,
        Self::Laplacian,
        Self::LaplacianPrinted,
    ];

    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Haar => "haar",
            Self::HaarPrinted => "haar-printed",
            Self::HaarAuthors => "haar-authors",
            Self::Laplacian => "laplacian",
            Self::LaplacianPrinted => "laplacian-printed",
        }
    }

    /// Whether set-up is cubic and transforms are quadratic, instead of both linear.
    pub fn is_dense(self) -> bool {
        matches!(self, Self::Laplacian | Self::LaplacianPrinted)
    }

    /// Checks, before a chain is built, that `count` such bases fit in memory for a graph of `vertices`.
    ///
    /// # Errors
    /// [`Error::TooLarge`].
    pub fn ensure_fits(self, vertices: usize, count: usize) -> Result<(), Error> {
        if self.is_dense() { crate::laplacian::ensure_fits(vertices, count) } else { Ok(()) }
    }

    /// Builds this basis on `chain`.
    ///
    /// # Errors
    /// As [`Laplacian::new`]; a Haar basis cannot fail.
    pub fn build(self, chain: &Chain) -> Result<Arc<dyn Basis>, Error> {
        Ok(match self {
            Self::Haar => Arc::new(Haar::new(chain)),
            Self::HaarPrinted => Arc::new(Haar::with_variant(chain, HaarVariant::Printed)),
            Self::HaarAuthors => Arc::new(Haar::with_variant(chain, HaarVariant::Authors)),
            Self::Laplacian => Arc::new(Laplacian::new(chain)?),
            Self::LaplacianPrinted => Arc::new(Laplacian::printed(chain)?),
        })
    }
}

impl fmt::Display for BasisKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for BasisKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|kind| kind.name()).collect();
            Error::Invalid(format!("unknown basis '{name}'; the choices are {}", names.join(", ")))
        })
    }
}
