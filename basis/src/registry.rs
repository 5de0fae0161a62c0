//! The built-in bases by name. A new one implements [`Basis`] and [`BuiltIn`], and gets an entry in
//! the list below, which the help, the studies, the files and the conformance tests read.

use std::any::Any;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use fgt_chain::Chain;

use crate::cost::Cost;
use crate::stored::{StoredArrays, StoredBasis};
use crate::{Basis, Eigenbasis, Error, Haar, HaarVariant, Laplacian, Smooth, laplacian, smooth};

/// Makes [`BasisKind`] and its table from one list, so that the two cannot disagree.
macro_rules! bases {
    ($($(#[$attribute:meta])* $kind:ident = $facts:expr,)*) => {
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

        const ENTRIES: &[Facts] = &[$($facts),*];
    };
}

bases! {
    /// `haar`: [`HaarVariant::VertexMasses`].
    #[default]
    Haar = Facts {
        title: "Haar",
        help: "constant on clusters, which suits signals with jumps",
        ..Facts::of::<Haar>("haar", |chain| Ok(Arc::new(Haar::new(chain))))
    },
    /// `haar-printed`: [`HaarVariant::Printed`].
    HaarPrinted = Facts {
        help: "the Haar basis as the paper prints it",
        ..Facts::of::<Haar>("haar-printed", |chain| haar(chain, HaarVariant::Printed))
    },
    /// `haar-authors`: [`HaarVariant::Authors`].
    HaarAuthors = Facts {
        help: "the Haar basis of the authors' released code",
        ..Facts::of::<Haar>("haar-authors", |chain| haar(chain, HaarVariant::Authors))
    },
    /// `laplacian`: [`Laplacian::new`].
    Laplacian = Facts {
        title: "Laplacian",
        help: "from the eigenvectors of the levels' Laplacians, which takes cubic time",
        is_dense: true,
        ensure_fits: laplacian::ensure_fits,
        ..Facts::of::<Laplacian>("laplacian", |chain| Ok(Arc::new(Laplacian::new(chain)?)))
    },
    /// `laplacian-printed`: [`Laplacian::printed`].
    LaplacianPrinted = Facts {
        help: "the Laplacian basis as the paper prints it",
        is_dense: true,
        ensure_fits: laplacian::ensure_fits,
        ..Facts::of::<Laplacian>("laplacian-printed", |chain| {
            Ok(Arc::new(Laplacian::printed(chain)?))
        })
    },
    /// `smooth`: [`Smooth::new`].
    Smooth = Facts {
        help: "overlapping vectors, which suit smooth signals",
        bytes_per_vertex: 150,
        work_per_value: smooth::WORK_PER_VALUE,
        ensure_fits: |vertices, count| smooth::ensure_fits(vertices, count, 0.0),
        ..Facts::of::<Smooth>("smooth", |chain| Ok(Arc::new(Smooth::new(chain)?)))
    },
}

fn haar(chain: &Chain, variant: HaarVariant) -> Built {
    Ok(Arc::new(Haar::with_variant(chain, variant)))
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

type Built = Result<Arc<dyn Basis>, Error>;

/// Every fact about one kind of basis.
pub struct Facts {
    name: &'static str,
    /// Its name within a sentence.
    pub title: &'static str,
    /// What it is, in a phrase.
    pub help: &'static str,
    /// Whether set-up is cubic and transforms are quadratic, instead of both linear.
    pub is_dense: bool,
    /// The memory of a plan with its filters and scratch space, without any dense matrices.
    pub bytes_per_vertex: usize,
    /// A value takes about as long to transform as this many do to copy. That decides from which
    /// size on threads help.
    pub work_per_value: usize,
    ensure_fits: fn(usize, usize) -> Result<(), Error>,
    build: fn(&Chain) -> Built,
    load: fn(&str, &mut dyn StoredArrays) -> Built,
    recognise: fn(&dyn Basis) -> Option<&dyn BuiltIn>,
}

impl Facts {
    /// The entry of a basis of type `B` that is as light as Haar's.
    const fn of<B: BuiltIn>(name: &'static str, build: fn(&Chain) -> Built) -> Self {
        Self {
            name,
            title: name,
            help: "",
            is_dense: false,
            bytes_per_vertex: 30,
            work_per_value: 1,
            ensure_fits: |_, _| Ok(()),
            build,
            load: |name, arrays| Ok(Arc::new(B::load(name, arrays)?)),
            recognise: recognise::<B>,
        }
    }
}

/// The entry of `kind`.
pub fn facts(kind: BasisKind) -> &'static Facts {
    &ENTRIES[kind as usize]
}

/// The entry of a basis's type, if it is a built-in basis on a chain.
pub fn facts_of(basis: &dyn Basis) -> Option<&'static Facts> {
    ENTRIES.iter().find(|entry| (entry.recognise)(basis).is_some())
}

impl BasisKind {
    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        facts(self).name
    }

    /// Whether set-up is cubic and transforms are quadratic, instead of both linear.
    pub fn is_dense(self) -> bool {
        facts(self).is_dense
    }

    /// Checks, before a chain is built, that `count` such bases fit in memory for a graph of
    /// `vertices`.
    ///
    /// # Errors
    /// Returns [`Error::TooLarge`] if they do not.
    pub fn ensure_fits(self, vertices: usize, count: usize) -> Result<(), Error> {
        (facts(self).ensure_fits)(vertices, count)
    }

    /// Builds this basis on `chain`.
    ///
    /// # Errors
    /// Fails as [`Laplacian::new`] or [`Smooth::new`] does. Building a Haar basis cannot fail.
    pub fn build(self, chain: &Chain) -> Result<Arc<dyn Basis>, Error> {
        (facts(self).build)(chain)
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
