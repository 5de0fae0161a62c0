//! The plain values of one step's filters, and the checks that make them a tight bank.

use crate::Error;

/// Tables that are correct to twelve digits pass. Reconstruction is then as exact as they are.
const TOLERANCE: f64 = 1e-10;

/// The masks or generators of one step, from N_f nodes to N_c: a value for each basis vector.
#[derive(Debug, Clone, PartialEq)]
pub struct Tables {
    /// The low pass: N_f values that are 0 past the first N_c, or only those N_c.
    pub low: Vec<f64>,
    /// Each high pass: N_f values.
    pub high: Vec<Vec<f64>>,
}

pub(crate) fn check_sizes(sizes: &[usize]) -> Result<(), Error> {
    let valid = sizes.last().is_some_and(|&coarsest| coarsest > 0)
        && sizes.is_sorted_by(|finer, coarser| finer >= coarser);
    if valid { Ok(()) } else { Err(Error::Sizes(sizes.to_vec())) }
}

impl Tables {
    /// The least and greatest sum of squares over the indices. For masks these are the step's frame
    /// bounds, both 1 when it is tight. The tables need not be valid; with a NaN in them, both are
    /// NaN.
    pub fn frame_bounds(&self) -> (f64, f64) {
        let size = self.high.iter().map(Vec::len).fold(self.low.len(), usize::max);
        bounds((0..size).map(|index| self.energy(index)))
    }

    fn energy(&self, index: usize) -> f64 {
        self.high
            .iter()
            .chain([&self.low])
            .filter_map(|table| table.get(index))
            .map(|value| value * value)
            .sum()
    }

    /// Checks the step from `level`, whose squares must add up to those of `target`, and pads the
    /// low pass to the same length.
    pub(crate) fn check(
        &mut self,
        level: usize,
        target: &[f64],
        coarse_size: usize,
    ) -> Result<(), Error> {
        if self.high.is_empty() {
            return Err(Error::Parameter(format!("level {level} has no high pass")));
        }
        let expected = target.len();
        if self.low.len() == coarse_size {
            self.low.resize(expected, 0.0);
        }
        if let Some(table) =
            self.high.iter().chain([&self.low]).find(|table| table.len() != expected)
        {
            return Err(Error::TableLength { level, found: table.len(), expected });
        }
        for (index, target) in target.iter().enumerate() {
            let sum = self.energy(index);
            let expected = target * target;
            let value = self.low[index];
            if sum.is_nan() || (sum - expected).abs() > TOLERANCE {
                return Err(Error::NotTight { level, index, sum, expected });
            }
            if index >= coarse_size && value.abs() > TOLERANCE {
                return Err(Error::Aliasing { level, index, value, coarse_size });
            }
        }
        Ok(())
    }

    /// Turns masks into generators, by multiplying them by the finer level's low-pass generator.
    pub(crate) fn into_generators(mut self, finer: &[f64]) -> Self {
        for table in self.high.iter_mut().chain([&mut self.low]) {
            for (value, finer) in table.iter_mut().zip(finer) {
                // Zeros are not written, so that the system need not map their pages.
                if *value != 0.0 {
                    *value *= finer;
                }
            }
        }
        self
    }

    /// Turns generators into masks, by dividing them by the finer level's low-pass generator. Where
    /// that is 0, the last high pass is set to 1 and the others to 0, which keeps the masks tight.
    pub(crate) fn into_masks(mut self, finer: &[f64]) -> Self {
        let last = self.high.len() - 1;
        for (pass, table) in self.high.iter_mut().chain([&mut self.low]).enumerate() {
            for (value, &finer) in table.iter_mut().zip(finer) {
                *value = if finer == 0.0 { f64::from(pass == last) } else { *value / finer };
            }
        }
        self
    }
}

/// The least and the greatest of `energies`, or two NaNs if any is NaN.
pub(crate) fn bounds(energies: impl Iterator<Item = f64>) -> (f64, f64) {
    let mut lower = f64::INFINITY;
    let mut upper: f64 = 0.0;
    for energy in energies {
        // `min` and `max` would ignore a NaN.
        if energy.is_nan() {
            return (f64::NAN, f64::NAN);
        }
        lower = lower.min(energy);
        upper = upper.max(energy);
    }
    (lower, upper)
}
