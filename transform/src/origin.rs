//! Tells transforms apart whose bands have the same sizes, as those of two seeds do.
//!
//! Each is reduced to one number: a fixed, noise-like vector goes through every level of its basis
//! and every filter, and is summed against another. Rounding moves that number by far less than
//! another cluster or filter does, so a transform that was stored and rebuilt still matches.

use fgt_basis::Fourier;
use fgt_basis::internal::{Bands, is_eigenbasis};

use crate::Error;
use crate::recipe::{Engine, Recipe};

const TOLERANCE: f64 = 1e-7;

/// The transform that coefficients belong to. Two are equal if either inverts the other.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Origin {
    Chain(f64),
    Eigenvectors(f64),
    /// Of the graph and the bound alone: polynomials of any degree approach the same frame.
    Polynomial(f64),
}

impl PartialEq for Origin {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Chain(a), Self::Chain(b))
            | (Self::Eigenvectors(a), Self::Eigenvectors(b))
            | (Self::Polynomial(a), Self::Polynomial(b)) => {
                a.to_bits() == b.to_bits() || (a - b).abs() < TOLERANCE
            }
            // Polynomials approach the exact form, but the two hold nothing that could be compared.
            (Self::Eigenvectors(_), Self::Polynomial(_))
            | (Self::Polynomial(_), Self::Eigenvectors(_)) => true,
            _ => false,
        }
    }
}

impl Origin {
    pub(crate) fn of(recipe: &Recipe) -> Result<Self, Error> {
        Ok(match recipe.engine() {
            Engine::Bands(bands) if is_eigenbasis(bands.basis) => Self::Eigenvectors(probe(bands)?),
            Engine::Bands(bands) => Self::Chain(probe(bands)?),
            Engine::Polynomial(polynomial) => {
                let edges = polynomial.graph.edges().filter(|edge| edge.0 != edge.1);
                let term = |(from, to, weight): (usize, usize, f64)| {
                    weight / polynomial.bound * noise(0, from) * noise(1, to)
                };
                Self::Polynomial(edges.map(term).sum())
            }
        })
    }
}

/// The sum, against noise, of each level's adjoint DFT of noise, and of each generator.
fn probe(bands: Bands<'_>) -> Result<f64, Error> {
    let against = |stream: usize, values: Vec<f64>| -> f64 {
        values.iter().enumerate().map(|(index, value)| value * noise(stream, index)).sum()
    };
    let levels = bands.basis.sizes().len();
    let mut sum = 0.0;
    for level in 0..levels {
        let fourier = Fourier::at_level(bands.basis, level)?;
        let spectrum: Vec<f64> = (0..fourier.size()).map(|index| noise(0, index)).collect();
        sum += against(1 + level, fourier.adft(&spectrum, 1)?);
    }
    for (stream, (_, generator)) in (1 + levels..).zip(bands.generators) {
        sum += against(stream, generator.values());
    }
    Ok(sum)
}

/// A value from −1 to 1 that has no pattern along `index` or across streams.
fn noise(stream: usize, index: usize) -> f64 {
    let mixed = ((stream as u64) << 32 | (index as u64 + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32;
    f64::from(bits as i32) / 2f64.powi(31)
}
