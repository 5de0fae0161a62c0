//! The designs of decimated filter banks: where each one puts its crossovers, and the resulting
//! masks.

use rayon::prelude::*;

use crate::crossover::{Crossover, DEFAULT_SMOOTHNESS, cascade};
use crate::error::check_count;
use crate::{Error, Tables};

/// A thread samples this many frequencies at a time.
const BLOCK: usize = 1 << 13;
const DEFAULT_ZETA: f64 = 0.25;
const MAX_HIGH_PASSES: usize = 1000;
/// Beyond this order, the smooth step's binomial coefficients lose precision, and its shape hardly
/// changes.
const MAX_SMOOTHNESS: usize = 64;

/// The design of a decimated filter bank, for chains of any sizes.
///
/// A bank with r high passes has r *crossovers*: ranges of frequency over which one filter fades
/// out and the next fades in. With θₙ rising smoothly from 0 to π/2 across the n-th, the low pass
/// is cos θ₁ and high pass n is sin θ₁ ⋯ sin θₙ · cos θₙ₊₁, so the squares add up to 1. Parameters
/// are checked by [`Bank::sample`].
///
/// Below, N_f and N_c are the sizes of a step's finer and coarser level.
///
/// ```
/// use fgt_filters::Bank;
///
/// let filters = Bank::paper(3).zeta([0.3, 0.2, 0.3]).smoothness(2).sample(&[500, 250])?;
/// assert_eq!(filters.masks(1).high.len(), 3);
/// # Ok::<(), fgt_filters::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Bank {
    design: Design,
    /// The number of high passes: either one number for all steps, or one for each step, finest
    /// first.
    high_passes: Vec<usize>,
    zeta: Vec<f64>,
    smoothness: usize,
}

#[derive(Debug, Clone, PartialEq)]
enum Design {
    Paper,
    Authors,
    Sharp,
    General { epsilon: f64, partition: Option<Vec<(f64, f64)>> },
}

impl Default for Bank {
    /// The paper's bank with two high passes.
    fn default() -> Self {
        Self::paper(2)
    }
}

impl Bank {
    fn new(design: Design, high_passes: usize) -> Self {
        Self {
            design,
            high_passes: vec![high_passes],
            zeta: vec![DEFAULT_ZETA],
            smoothness: DEFAULT_SMOOTHNESS,
        }
    }

    /// The paper's bank (section 5.4). Any number of high passes follows the rule of the paper's
    /// table for three, because its printed tables for one and two are not tight.
    pub fn paper(high_passes: usize) -> Self {
        Self::new(Design::Paper, high_passes)
    }

    /// The bank of the authors' released code, for up to three high passes.
    pub fn authors(high_passes: usize) -> Self {
        Self::new(Design::Authors, high_passes)
    }

    /// No overlap: the one high pass takes exactly each level's new vectors, so spectral
    /// coefficients are the basis coefficients, sorted into bands.
    pub fn sharp() -> Self {
        Self::new(Design::Sharp, 1)
    }

    /// The paper's general construction, with Λⱼ = Nⱼ. The low pass α_ε is 1 up to `epsilon`·N_c
    /// and 0 from N_c; the partition functions γ cut the rest into equal parts of N_f.
    pub fn general(high_passes: usize, epsilon: f64) -> Self {
        Self::new(Design::General { epsilon, partition: None }, high_passes)
    }

    /// The general construction with your own partition functions. Each `(cₙ, εₙ)` is a crossover
    /// on (cₙ ± εₙ)·N_f between two high passes, so there is one more high pass than there are
    /// pairs.
    pub fn partitioned(epsilon: f64, partition: impl Into<Vec<(f64, f64)>>) -> Self {
        let partition = partition.into();
        let high_passes = partition.len() + 1;
        Self::new(Design::General { epsilon, partition: Some(partition) }, high_passes)
    }

    /// Gives each step of the chain its own number of high passes, finest first.
    #[must_use]
    pub fn high_passes(self, per_level: impl Into<Vec<usize>>) -> Self {
        Self { high_passes: per_level.into(), ..self }
    }

    /// Sets ζ, which says how far into its interval each crossover of the paper's bank starts. It
    /// is at least 0 and less than 1, and the default is 0.25. The last value given also applies to
    /// all later crossovers.
    #[must_use]
    pub fn zeta(self, per_crossover: impl Into<Vec<f64>>) -> Self {
        Self { zeta: per_crossover.into(), ..self }
    }

    /// The order of the [`smooth_step`](crate::smooth_step) in each crossover; default 4.
    #[must_use]
    pub fn smoothness(self, order: usize) -> Self {
        Self { smoothness: order, ..self }
    }

    /// The number of coefficients that a chain of these sizes has in one channel, K.
    ///
    /// # Errors
    /// Returns an error if [`Bank::sample`] would.
    pub fn coefficient_count(&self, sizes: &[usize]) -> Result<usize, Error> {
        self.check(sizes)?;
        let details =
            sizes.windows(2).enumerate().map(|(step, pair)| self.passes_at(step) * pair[0]);
        Ok(details.sum::<usize>() + sizes[sizes.len() - 1])
    }

    /// Checks `sizes`, and that the parameters are in range and suit a chain of those sizes.
    pub(crate) fn check(&self, sizes: &[usize]) -> Result<(), Error> {
        crate::tables::check_sizes(sizes)?;
        let refuse = |message: String| Err(Error::Parameter(message));
        let given = self.high_passes.len();
        let steps = sizes.len() - 1;
        if given != 1 && given != steps {
            return refuse(format!(
                "{given} numbers of high passes were given for a chain of {steps} steps"
            ));
        }
        let most = match self.design {
            Design::Sharp => 1,
            Design::Authors => 3,
            _ => MAX_HIGH_PASSES,
        };
        for &count in &self.high_passes {
            check_count("this bank's number of high passes", count, most)?;
        }
        check_count("the smoothness", self.smoothness, MAX_SMOOTHNESS)?;
        if self.zeta.is_empty() || !self.zeta.iter().all(|zeta| (0.0..1.0).contains(zeta)) {
            return refuse(format!(
                "each zeta must be at least 0 and less than 1, unlike {:?}",
                self.zeta
            ));
        }
        let Design::General { epsilon, partition } = &self.design else { return Ok(()) };
        if !(0.0..1.0).contains(epsilon) {
            return refuse(format!("epsilon must be at least 0 and less than 1, not {epsilon}"));
        }
        let Some(cuts) = partition else { return Ok(()) };
        let valid = cuts
            .iter()
            .all(|&(centre, width)| (0.0..=1.0).contains(&centre) && (0.0..=1.0).contains(&width));
        if !valid
            || !cuts.is_sorted()
            || self.high_passes.iter().any(|&count| count != cuts.len() + 1)
        {
            return refuse(format!(
                "a partition needs ascending centres and widths from 0 to 1, one fewer than the high passes, unlike {cuts:?}"
            ));
        }
        Ok(())
    }

    fn passes_at(&self, step: usize) -> usize {
        self.high_passes[step.min(self.high_passes.len() - 1)]
    }

    /// The masks of the `step`-th coarsening, from `fine` nodes to `coarse`.
    pub(crate) fn masks(&self, step: usize, fine: usize, coarse: usize) -> Tables {
        let crossovers = self.crossovers(self.passes_at(step), fine as f64, coarse as f64);
        // The authors' code counts frequencies from 1.
        let first_frequency = usize::from(self.design == Design::Authors);
        let mut tables: Vec<_> = (0..=crossovers.len()).map(|_| vec![0.0; fine]).collect();
        // Each block holds the same range of every table, so that one thread can fill it.
        let mut blocks: Vec<Vec<&mut [f64]>> =
            (0..fine.div_ceil(BLOCK)).map(|_| Vec::new()).collect();
        for table in &mut tables {
            blocks
                .iter_mut()
                .zip(table.chunks_mut(BLOCK))
                .for_each(|(block, part)| block.push(part));
        }
        blocks.into_par_iter().enumerate().for_each(|(block, mut parts)| {
            let frequency = |index: usize| (first_frequency + block * BLOCK + index) as f64;
            let length = parts[0].len();
            let is_flat = crossovers.iter().all(|crossover| {
                crossover.end < frequency(0) || frequency(length - 1) <= crossover.start
            });
            // If no crossover overlaps the block, each mask is constant on it.
            let run = if is_flat { length } else { 1 };
            for index in (0..length).step_by(run) {
                let masks = cascade(&crossovers, frequency(index), self.smoothness);
                // Zeros are not written, so that the system need not map their pages.
                for (part, mask) in parts.iter_mut().zip(masks).filter(|pair| pair.1 != 0.0) {
                    part[index..index + run].fill(mask);
                }
            }
        });
        Tables { low: tables.remove(0), high: tables }
    }

    /// The crossovers of a step from `fine` nodes to `coarse`, one for each high pass.
    fn crossovers(&self, passes: usize, fine: f64, coarse: f64) -> Vec<Crossover> {
        match &self.design {
            Design::Sharp => vec![Crossover { start: coarse - 1.0, end: coarse - 1.0 }],
            Design::Authors if passes < 3 => {
                let first = Crossover { start: 1.0, end: coarse };
                let second = Crossover { start: coarse, end: fine };
                [first, second][..passes].to_vec()
            }
            Design::Paper | Design::Authors => {
                let shares = match passes {
                    2 => vec![1.0],
                    3 => vec![0.3, 0.8],
                    _ => (1..passes).map(|pass| pass as f64 / passes as f64).collect(),
                };
                let inner = shares.iter().map(|share| coarse + share * (fine - coarse));
                let edges: Vec<f64> = [0.0, coarse].into_iter().chain(inner).collect();
                let zeta = |index: usize| self.zeta[index.min(self.zeta.len() - 1)];
                let crossover = |(index, pair): (usize, &[f64])| Crossover {
                    start: pair[0] + zeta(index) * (pair[1] - pair[0]),
                    end: pair[1],
                };
                edges.windows(2).enumerate().map(crossover).collect()
            }
            Design::General { epsilon, partition } => {
                let cuts = match partition {
                    Some(cuts) => cuts.clone(),
                    None => (1..passes)
                        .map(|pass| (pass as f64 / passes as f64, 0.5 / passes as f64))
                        .collect(),
                };
                let mut crossovers = vec![Crossover { start: epsilon * coarse, end: coarse }];
                for (centre, width) in cuts {
                    let start = (centre - width) * fine;
                    let end = (centre + width) * fine;
                    crossovers.push(Crossover { start, end });
                }
                crossovers
            }
        }
    }
}
