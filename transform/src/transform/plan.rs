//! Planning a decimated transform, or any from its recipe. Undecimated plans are in `undecimated`.

use std::sync::{Arc, OnceLock};

use fgt_basis::{Basis, Fourier, Haar};
use fgt_chain::Chain;
use fgt_filters::internal::compacted;
use fgt_filters::{Bank, Filter, FilterBank};
use fgt_runtime::memory;

use super::Transform;
use crate::polynomial::Matrix;
use crate::recipe::Engine;
use crate::{Domain, Error, Recipe};

impl Transform {
    /// The paper's transform: the decimated framelets of `bank` on the Haar basis of `chain`.
    ///
    /// # Errors
    /// Fails in the same cases as [`Transform::decimated`].
    pub fn haar(chain: &Chain, bank: &Bank) -> Result<Self, Error> {
        Self::decimated(Arc::new(Haar::new(chain)), bank)
    }

    /// The decimated framelets of `bank` on any basis, down to its coarsest level.
    ///
    /// # Errors
    /// Returns an error if a parameter of the bank is out of range, or if its filters will not fit
    /// in memory.
    pub fn decimated(basis: Arc<dyn Basis>, bank: &Bank) -> Result<Self, Error> {
        Self::decimated_to(basis, bank, 0)
    }

    /// As [`Transform::decimated`], stopping at `level`, whose approximation is kept.
    ///
    /// # Errors
    /// Returns an error if there is no such level, and otherwise fails as [`Transform::decimated`]
    /// does.
    pub fn decimated_to(basis: Arc<dyn Basis>, bank: &Bank, level: usize) -> Result<Self, Error> {
        ensure_bank_fits(bank.coefficient_count(basis.sizes())?)?;
        let filters = bank.sample(basis.sizes())?;
        Self::from_filters(basis, &filters, level, compacted)
    }

    /// The decimated framelets of any filters, stopping at `level`, whose approximation is kept.
    ///
    /// # Errors
    /// Returns an error if the filters were made for other sizes, or if there is no such level.
    pub fn with_filters(
        basis: Arc<dyn Basis>,
        filters: &FilterBank,
        level: usize,
    ) -> Result<Self, Error> {
        Self::from_filters(basis, filters, level, Filter::clone)
    }

    /// `keep` makes the plan's own copy of a generator.
    fn from_filters(
        basis: Arc<dyn Basis>,
        filters: &FilterBank,
        level: usize,
        keep: fn(&Filter) -> Filter,
    ) -> Result<Self, Error> {
        check_filters(&*basis, filters, level)?;
        let generator = |band| {
            let filter = filters.generator(band).ok_or(Error::NoBand(band))?;
            Ok((band, keep(filter)))
        };
        let generators =
            filters.bands(level).into_iter().map(generator).collect::<Result<_, Error>>()?;
        Ok(Self::trusted(Recipe::Decimated { basis, generators, domain: Domain::Vertex }))
    }

    /// Rebuilds the transform whose [`Transform::recipe`] this is.
    ///
    /// # Errors
    /// Returns an error if:
    /// - there are no bands, or a band occurs twice;
    /// - a generator or a series has a value that is not finite;
    /// - the generators do not fit the basis, or are not tight;
    /// - the bound on the eigenvalues is not positive and finite.
    pub fn from_recipe(recipe: Recipe) -> Result<Self, Error> {
        recipe.check()?;
        recipe.check_tightness()?;
        Ok(Self::trusted(recipe))
    }

    /// As [`Transform::from_recipe`], unchecked: the recipe must fit together, but need not be
    /// tight.
    pub(crate) fn trusted(recipe: Recipe) -> Self {
        let matrix = match recipe.engine() {
            Engine::Polynomial(polynomial) => Some(Arc::new(Matrix::new(polynomial))),
            Engine::Bands(_) => None,
        };
        Self {
            layout: recipe.layout(),
            recipe,
            matrix,
            origin: OnceLock::new(),
            spare_scratch: Arc::default(),
        }
    }

    /// Gives coefficients in `domain`; the default is [`Domain::Vertex`].
    ///
    /// # Errors
    /// Returns an error if spectral coefficients are asked of Chebyshev polynomials, which have
    /// none.
    pub fn in_domain(mut self, domain: Domain) -> Result<Self, Error> {
        match &mut self.recipe {
            Recipe::Decimated { domain: own, .. } | Recipe::Undecimated { domain: own, .. } => {
                *own = domain
            }
            Recipe::Chebyshev { .. } | Recipe::NormalisedChebyshev { .. }
                if domain == Domain::Vertex => {}
            Recipe::Chebyshev { .. } | Recipe::NormalisedChebyshev { .. } => {
                return Err(Error::Parameter(
                    "Chebyshev polynomials give vertex coefficients only; use the exact form"
                        .into(),
                ));
            }
        }
        Ok(self)
    }
}

/// Checks that `filters` were made for the sizes of `basis`, and that it has this `level`.
pub(crate) fn check_filters(
    basis: &dyn Basis,
    filters: &FilterBank,
    level: usize,
) -> Result<(), Error> {
    if filters.sizes() != basis.sizes() {
        return Err(Error::Parameter(format!(
            "the filters are for the sizes {:?}, but the basis has {:?}",
            filters.sizes(),
            basis.sizes()
        )));
    }
    Fourier::at_level(basis, level)?;
    Ok(())
}

/// Refuses a filter bank of `count` coefficients if its tables will not fit in memory.
pub(crate) fn ensure_bank_fits(count: usize) -> Result<(), Error> {
    Ok(memory::ensure(16.0 * count as f64, || format!("a filter bank of {count} coefficients"))?)
}
