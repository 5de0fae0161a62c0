//! The filters of one chain, sampled from a design or given by the user.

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

/// Where the masks come from. Transforms apply only generators, so masks are computed on request.
#[derive(Debug, Clone, PartialEq)]
enum Masks {
    Designed(Bank),
    Given(Vec<Tables>),
    FromGenerators,
}

impl Bank {
    /// The filters for a chain with these level sizes, finest first. Linear time.
    ///
    /// # Errors
    /// Returns an error if:
    /// - `sizes` is empty, holds a 0, or grows from one level to the next;
    /// - a parameter of the design is out of range;
    /// - the numbers of high passes are neither one for all steps nor one for each.
    pub fn sample(&self, sizes: &[usize]) -> Result<FilterBank, Error> {
        self.check(sizes)?;
        FilterBank::assemble(sizes, Masks::Designed(self.clone()), |step, finer| {
            Ok(self.masks(step, sizes[step], sizes[step + 1]).into_generators(finer))
        })
    }
}

impl FilterBank {
    /// Takes your own masks for a chain of `sizes`, one [`Tables`] a step, both finest first.
    ///
    /// # Errors
    /// Returns an error if:
    /// - `sizes` is empty, holds a 0, or grows from one level to the next;
    /// - there is not one [`Tables`] for each step, or one has no high pass or a wrong length;
    /// - the squares at an index do not add up to 1, within 1e-10;
    /// - a low pass is not 0 past the coarse size.
    pub fn from_masks(sizes: &[usize], mut masks: Vec<Tables>) -> Result<Self, Error> {
        check_steps(sizes, masks.len())?;
        let bank = Self::assemble(sizes, Masks::FromGenerators, |step, finer| {
            masks[step].check(sizes.len() - 1 - step, &vec![1.0; finer.len()], sizes[step + 1])?;
            Ok(masks[step].clone().into_generators(finer))
        })?;
        Ok(Self { masks: Masks::Given(masks), ..bank })
    }

    /// Takes your own design, which gives a step's masks from the sizes of its finer and its coarser
    /// level, and so fits any chain.
    ///
    /// # Errors
    /// Returns an error in the same cases as [`FilterBank::from_masks`].
    pub fn from_fn(sizes: &[usize], masks: impl Fn(usize, usize) -> Tables) -> Result<Self, Error> {
        check_sizes(sizes)?;
        Self::from_masks(sizes, sizes.windows(2).map(|step| masks(step[0], step[1])).collect())
    }

    /// Takes your own generators: each step's squares add up to the square of the low pass before.
    ///
    /// # Errors
    /// Returns an error in the same cases as [`FilterBank::from_masks`], with that sum in place of
    /// 1.
    pub fn from_generators(sizes: &[usize], generators: Vec<Tables>) -> Result<Self, Error> {
        check_steps(sizes, generators.len())?;
        let mut generators = generators.into_iter();
        Self::assemble(sizes, Masks::FromGenerators, |step, finer| {
            let mut tables = generators.next().expect("there are tables for each step");
            tables.check(sizes.len() - 1 - step, finer, sizes[step + 1])?;
            Ok(tables)
        })
    }

    /// Builds the bank step by step, finest first. `generators` returns a step's generators, given
    /// the step's number and the finer level's low-pass generator.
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
    /// Panics if `level` is 0, from which no step leads, or is past the finest level.
    pub fn generators(&self, level: usize) -> Tables {
        let step = self.step_from(level);
        let mut low = self.low[step + 1].values();
        low.resize(self.sizes[step], 0.0);
        Tables { low, high: self.high[step].iter().map(Filter::values).collect() }
    }

    /// The masks of the step from `level` to `level - 1`: the paper's a and b.
    ///
    /// # Panics
    /// Panics if `level` is 0, from which no step leads, or is past the finest level.
    pub fn masks(&self, level: usize) -> Tables {
        let step = self.step_from(level);
        match &self.masks {
            Masks::Designed(bank) => bank.masks(step, self.sizes[step], self.sizes[step + 1]),
            Masks::Given(masks) => masks[step].clone(),
            Masks::FromGenerators => self.generators(level).into_masks(&self.low[step].values()),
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

    /// The number of steps from the finest level to `level`.
    fn step(&self, level: usize) -> usize {
        let finest = self.high.len();
        assert!(level <= finest, "level {level} of a bank whose finest is {finest}");
        finest - level
    }

    /// The index of the step from `level` to `level - 1`.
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
