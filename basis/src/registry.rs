//! The built-in bases by name. A new one implements [`BuiltIn`] and [`OnChain`] in a folder of its
//! own, and gets a line in the list below.

use std::any::Any;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use fgt_chain::Chain;

use crate::cost::Cost;
use crate::stored::{StoredArrays, StoredBasis};
use crate::{Basis, Eigenbasis, Error, Haar, Laplacian, Smooth};

/// Makes [`BasisKind`] and its table from one list, so that the two cannot disagree.
macro_rules! bases {
    ($($(#[$attribute:meta])* $kind:ident = $name:literal in $basis:ty,)*) => {
        /// A built-in basis, by the name that it prints and parses as.
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum BasisKind {
            $($(#[$attribute])* $kind,)*
        }

        impl BasisKind {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$kind),*];
        }

        const ENTRIES: &[Entry] = &[$(Entry::of::<$basis>($name)),*];
    };
}

bases! {
    /// `haar`: [`HaarVariant::VertexMasses`](crate::HaarVariant::VertexMasses).
    #[default]
    Haar = "haar" in Haar,
    /// `haar-printed`: [`HaarVariant::Printed`](crate::HaarVariant::Printed).
    HaarPrinted = "haar-printed" in Haar,
    /// `haar-authors`: [`HaarVariant::Authors`](crate::HaarVariant::Authors).
    HaarAuthors = "haar-authors" in Haar,
    /// `laplacian`: [`Laplacian::new`].
    Laplacian = "laplacian" in Laplacian,
    /// `laplacian-printed`: [`Laplacian::printed`].
    LaplacianPrinted = "laplacian-printed" in Laplacian,
    /// `smooth`: [`Smooth::new`].
    Smooth = "smooth" in Smooth,
}

/// What this crate's bases can do beyond [`Basis`].
pub(crate) trait BuiltIn: Basis {
    /// The operations in the DFT at `level`, and in its adjoint, if they are known.
    fn cost(&self, level: usize) -> Option<Cost>;

    /// All that is needed to have this basis again, on any machine.
    fn store(&self) -> StoredBasis;

    /// The inverse of [`BuiltIn::store`].
    fn load(name: &str, arrays: &mut dyn StoredArrays) -> Result<Self, Error>
    where
        Self: Sized;
}

/// A basis that can be chosen by name and built on a chain.
pub(crate) trait OnChain: BuiltIn + Sized {
    /// As [`BasisKind::is_dense`].
    const IS_DENSE: bool = false;

    /// Builds the variant that `kind` names.
    fn build(kind: BasisKind, chain: &Chain) -> Result<Self, Error>;

    /// As [`BasisKind::ensure_fits`].
    fn ensure_fits(_vertices: usize, _count: usize) -> Result<(), Error> {
        Ok(())
    }
}

type Built = Result<Arc<dyn Basis>, Error>;

/// One kind of basis, with its [`OnChain`] implementation as function pointers.
struct Entry {
    name: &'static str,
    is_dense: bool,
    ensure_fits: fn(usize, usize) -> Result<(), Error>,
    build: fn(BasisKind, &Chain) -> Built,
    load: fn(&str, &mut dyn StoredArrays) -> Built,
    recognise: fn(&dyn Basis) -> Option<&dyn BuiltIn>,
}

impl Entry {
    const fn of<B: OnChain>(name: &'static str) -> Self {
        Self {
            name,
            is_dense: B::IS_DENSE,
            ensure_fits: B::ensure_fits,
            build: |kind, chain| Ok(Arc::new(B::build(kind, chain)?)),
            load: |name, arrays| Ok(Arc::new(B::load(name, arrays)?)),
            recognise: recognise::<B>,
        }
    }
}

impl BasisKind {
    fn entry(self) -> &'static Entry {
        &ENTRIES[self as usize]
    }

    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    /// Whether set-up is cubic and transforms are quadratic, instead of both linear.
    pub fn is_dense(self) -> bool {
        self.entry().is_dense
    }

    /// Checks, before a chain is built, that `count` such bases fit in memory for a graph of
    /// `vertices`.
    ///
    /// # Errors
    /// Returns [`Error::TooLarge`] if they do not.
    pub fn ensure_fits(self, vertices: usize, count: usize) -> Result<(), Error> {
        (self.entry().ensure_fits)(vertices, count)
    }

    /// Builds this basis on `chain`.
    ///
    /// # Errors
    /// Fails as [`Laplacian::new`] or [`Smooth::new`] does. Building a Haar basis cannot fail.
    pub fn build(self, chain: &Chain) -> Result<Arc<dyn Basis>, Error> {
        (self.entry().build)(self, chain)
    }
}

fn concrete<B: Basis>(basis: &dyn Basis) -> Option<&B> {
    (basis as &dyn Any).downcast_ref()
}

fn recognise<B: BuiltIn>(basis: &dyn Basis) -> Option<&dyn BuiltIn> {
    Some(concrete::<B>(basis)?)
}

/// The basis as a [`BuiltIn`], or `None` if it comes from another crate.
pub(crate) fn built_in(basis: &dyn Basis) -> Option<&dyn BuiltIn> {
    let on_chain = ENTRIES.iter().find_map(|entry| (entry.recognise)(basis));
    on_chain.or_else(|| recognise::<Eigenbasis>(basis))
}

/// The basis, if it is a Haar basis.
pub fn as_haar(basis: &dyn Basis) -> Option<&Haar> {
    concrete(basis)
}

/// The basis, if it is the smooth one.
pub fn as_smooth(basis: &dyn Basis) -> Option<&Smooth> {
    concrete(basis)
}

/// The basis as the eigenvectors of a graph's Laplacian, if it is that.
pub fn as_eigenbasis(basis: &dyn Basis) -> Option<&Eigenbasis> {
    concrete(basis)
}

/// Whether the basis is known to transform in linear time.
pub fn is_linear(basis: &dyn Basis) -> bool {
    ENTRIES.iter().any(|entry| !entry.is_dense && (entry.recognise)(basis).is_some())
}

/// The stored form of a built-in basis, and `None` for any other.
pub fn store(basis: &dyn Basis) -> Option<StoredBasis> {
    built_in(basis).map(BuiltIn::store)
}

/// The inverse of [`store`], or `None` if no basis has this `name`. What follows a hyphen in the
/// name is a variant, which the basis itself reads.
pub fn load(name: &str, arrays: &mut dyn StoredArrays) -> Option<Built> {
    if name == Eigenbasis::STORED_NAME {
        return Some(Eigenbasis::load(name, arrays).map(|basis| Arc::new(basis) as _));
    }
    let family = name.split('-').next()?;
    let entry = ENTRIES.iter().find(|entry| entry.name == family)?;
    Some((entry.load)(name, arrays))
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
