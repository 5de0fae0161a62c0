use crate::tables::{bounds, check_sizes};
use crate::{Band, Bank, Error, Filter, Tables};

/// The tight filters of one chain.
///
/// Methods that take a level panic if the bank does not have it.
///
/// ```
/// use fgt_filters::{FilterBank, Tables};
///
/// let sharp = Tables { low: vec![1.0, 1.0], high: vec![vec![0.0, 0.0, 1.0]] };
/// let filters = FilterBank::from_masks(&[3, 2], vec![sharp])?;
/// assert_eq!(filters.frame_bounds(), (1.0, 1.0));
/// # Ok::<(), fgt_filters::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct FilterBank {
    sizes: Vec<usize>,
    /// Each level's low-pass generator, finest (all ones) first.
    low: Vec<Filter>,
    /// Each step's high-pass generators, finest first.
    high: Vec<Vec<Filter>>,
    masks: Masks,
}

/// Only generators are applied, so masks are computed again when asked for.
#[derive(Debug, Clone, PartialEq)]
enum Masks {
    Designed(Bank),
    Given(Vec<Tables>),
    FromGenerators,
}

impl FilterBank {
    /// Takes your own masks for a chain of `sizes`, one [`Tables`] a step, both finest first.
    ///
    /// # Errors
    /// Squares that do not add up to 1 (within 1e-10), or a low pass that is not 0 past the coarse
    /// size, with the level and index; wrong lengths.
    pub fn from_masks(sizes: &[usize], mut masks: Vec<Tables>) -> Result<Self, Error> {
        check_steps(sizes, masks.len())?;
        let bank = Self::assemble(sizes, Masks::FromGenerators, |step, finer| {
            masks[step].check(sizes.len() - 1 - step, &vec![1.0; finer.len()], sizes[step + 1])?;
            Ok(masks[step].clone().times(finer))
        })?;
        Ok(Self { masks: Masks::Given(masks), ..bank })
    }

    /// Takes your own generators: each step's squares add up to the square of the low pass before.
    ///
    /// # Errors
    /// As [`FilterBank::from_masks`].
    pub fn from_generators(sizes: &[usize], generators: Vec<Tables>) -> Result<Self, Error> {
        check_steps(sizes, generators.len())?;
        let mut generators = generators.into_iter();
        Self::assemble(sizes, Masks::FromGenerators, |step, finer| {
            let mut tables = generators.next().expect("there are tables for each step");
            tables.check(sizes.len() - 1 - step, finer, sizes[step + 1])?;
            Ok(tables)
        })
    }

    pub(crate) fn from_design(bank: &Bank, sizes: &[usize]) -> Result<Self, Error> {
        bank.check(sizes)?;
        Self::assemble(sizes, Masks::Designed(bank.clone()), |step, finer| {
            Ok(bank.masks(step, sizes[step], sizes[step + 1]).times(finer))
        })
    }

    fn assemble(
        sizes: &[usize],
        masks: Masks,
        mut generators: impl FnMut(usize, &[f64]) -> Result<Tables, Error>,
    ) -> Result<Self, Error> {
        let mut finer = vec![1.0; sizes[0]];
        let mut bank =
            Self { sizes: sizes.to_vec(), low: vec![Filter::new(&finer)], high: Vec::new(), masks };
        for (step, &coarse_size) in sizes[1..].iter().enumerate() {
            let tables = generators(step, &finer)?;
            bank.high.push(tables.high.iter().map(|table| Filter::new(table)).collect());
            finer = tables.low;
            finer.truncate(coarse_size);
            bank.low.push(Filter::new(&finer));
        }
        Ok(bank)
    }

    /// The size of every level, finest first.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// The bands of a decomposition that stops at `level`: its approximation, then the details
    /// from coarse to fine.
    pub fn bands(&self, level: usize) -> Vec<Band> {
        let steps = self.high[..self.step(level)].iter().rev().zip(level..);
        let details = steps.flat_map(|(passes, level)| {
            (1..=passes.len()).map(move |pass| Band::High { level, pass })
        });
        [Band::Low { level }].into_iter().chain(details).collect()
    }

    /// The generator of `band`, if the bank has it: the paper's α̂ or β̂, one value a coefficient.
    pub fn generator(&self, band: Band) -> Option<&Filter> {
        let step = self.high.len().checked_sub(band.node_level())?;
        match band {
            Band::Low { .. } => self.low.get(step),
            Band::High { pass, .. } => self.high[step].get(pass.checked_sub(1)?),
        }
    }

    /// The generators of the step from `level` to `level - 1`.
    ///
    /// # Panics
    /// At level 0, from which no step leads, and past the finest level.
    pub fn generators(&self, level: usize) -> Tables {
        let step = self.step_from(level);
        let mut low = self.low[step + 1].values();
        low.resize(self.sizes[step], 0.0);
        Tables { low, high: self.high[step].iter().map(Filter::values).collect() }
    }

    /// The masks of the step from `level` to `level - 1`: the paper's a and b.
    ///
    /// # Panics
    /// At level 0, from which no step leads, and past the finest level.
    pub fn masks(&self, level: usize) -> Tables {
        let step = self.step_from(level);
        match &self.masks {
            Masks::Designed(bank) => bank.masks(step, self.sizes[step], self.sizes[step + 1]),
            Masks::Given(masks) => masks[step].clone(),
            Masks::FromGenerators => self.generators(level).over(&self.low[step].values()),
        }
    }

    /// The frame bounds (A, B) of the whole system: A‖f‖² ≤ Σ coefficients² ≤ B‖f‖².
    pub fn frame_bounds(&self) -> (f64, f64) {
        let mut energies = vec![0.0; self.sizes[0]];
        for generator in self.high.iter().flatten().chain(self.low.last()) {
            energies
                .iter_mut()
                .zip(generator.values())
                .for_each(|(energy, value)| *energy += value * value);
        }
        bounds(energies.into_iter())
    }

    fn step(&self, level: usize) -> usize {
        let finest = self.high.len();
        assert!(level <= finest, "level {level} of a bank whose finest is {finest}");
        finest - level
    }

    fn step_from(&self, level: usize) -> usize {
        assert!(
            level > 0,
            "level 0 is the coarsest, so no step leads from it and it has no filters"
        );
        self.step(level)
    }
}

fn check_steps(sizes: &[usize], given: usize) -> Result<(), Error> {
    check_sizes(sizes)?;
    let steps = sizes.len() - 1;
    if given == steps {
        Ok(())
    } else {
        Err(Error::Parameter(format!(
            "tables were given for {given} steps, but the chain {sizes:?} has {steps}"
        )))
    }
}
