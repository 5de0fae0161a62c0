use crate::Error;

/// Tables typed to twelve digits or more pass; the round trip is as exact as the tables are.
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
    /// bounds, both 1 when it is tight. The tables need not be valid; with a NaN in them, both are NaN.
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

    /// Masks to generators, given the finer level's low-pass generator.
    pub(crate) fn times(mut self, finer: &[f64]) -> Self {
        for table in self.high.iter_mut().chain([&mut self.low]) {
            table
                .iter_mut()
                .zip(finer)
                .filter(|pair| *pair.0 != 0.0)
                .for_each(|(value, finer)| *value *= finer);
        }
        self
    }

    /// Generators to masks. Where the finer generator is 0, the last high pass takes everything.
    pub(crate) fn over(mut self, finer: &[f64]) -> Self {
        let last = self.high.len() - 1;
        for (pass, table) in self.high.iter_mut().chain([&mut self.low]).enumerate() {
            for (value, &finer) in table.iter_mut().zip(finer) {
                *value = if finer == 0.0 { f64::from(pass == last) } else { *value / finer };
            }
        }
        self
    }
}

pub(crate) fn bounds(energies: impl Iterator<Item = f64>) -> (f64, f64) {
    // `min` and `max` would pass over a NaN.
    energies.fold((f64::INFINITY, 0.0), |(lower, upper): (f64, f64), energy| {
        match energy.is_nan() || upper.is_nan() {
            true => (f64::NAN, f64::NAN),
            false => (lower.min(energy), upper.max(energy)),
        }
    })
}
