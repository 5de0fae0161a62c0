//! Times operations on a machine whose speed varies.
//!
//! A *sample* is one measurement of an operation, which repeats the operation if it is short. A
//! *round* takes one sample of each operation that is being compared. Since the samples are
//! interleaved like this, a slow spell of the machine affects all operations alike. The reported
//! time is the median over the rounds.

use std::time::Instant;

use anyhow::Result;
use fgt_frontend::score::quantile;

/// A sample repeats its operation for at least this long, far above the clock's resolution.
const SAMPLE_SECONDS: f64 = 1e-3;

/// A run counts as at least this long, since a coarse clock can give 0.
const SHORTEST_SECONDS: f64 = 1e-8;

/// A run longer than this streams through every cache, so it needs no warm-up of its own.
const COLD_SECONDS: f64 = 0.02;
/// In a run longer than this, the costs of first use are negligible, so even the first run is a
/// valid measurement.
const SLOW_SECONDS: f64 = 0.4;

/// The time of one operation, in seconds.
#[derive(Clone, Copy)]
pub(super) struct Time {
    pub(super) median: f64,
    pub(super) low_quartile: f64,
    pub(super) high_quartile: f64,
    pub(super) samples: usize,
    /// The median after each sample has been divided by the slowdown of its round.
    ///
    /// A round's slowdown is the median, over the operations, of their sample over their median. A
    /// shared machine switches between speeds, and without this correction the medians of two
    /// operations could come from different speeds.
    pub(super) steady: f64,
}

impl Time {
    pub(super) fn of(samples: &[f64]) -> Self {
        let median = quantile(samples, 0.5);
        Self {
            median,
            low_quartile: quantile(samples, 0.25),
            high_quartile: quantile(samples, 0.75),
            samples: samples.len(),
            steady: median,
        }
    }

    /// The times of operations that were sampled in rounds, from `samples[operation][round]`.
    fn of_rounds(samples: &[Vec<f64>]) -> Vec<Self> {
        let mut times: Vec<Self> = samples.iter().map(|own| Self::of(own)).collect();
        let rounds = samples.first().map_or(0, Vec::len);
        let slowdown = |round: usize| {
            let ratios = samples.iter().zip(&times).map(|(own, time)| own[round] / time.median);
            quantile(&ratios.collect::<Vec<_>>(), 0.5)
        };
        let slowdowns: Vec<f64> = (0..rounds).map(slowdown).collect();
        for (own, time) in samples.iter().zip(&mut times) {
            let corrected: Vec<f64> = own.iter().zip(&slowdowns).map(|(a, b)| a / b).collect();
            time.steady = quantile(&corrected, 0.5);
        }
        times
    }
}

/// How long to go on sampling: until there are `most` samples, or until `seconds` have passed and
/// there are at least `least`.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) least: usize,
    pub(super) most: usize,
    pub(super) seconds: f64,
}

impl Effort {
    fn needs_more(self, samples: usize, start: Instant) -> bool {
        samples < self.least
            || (samples < self.most && start.elapsed().as_secs_f64() < self.seconds)
    }
}

/// The seconds that one of `repeats` runs of `work` takes.
pub(super) fn clock(repeats: usize, mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    (0..repeats).try_for_each(|_| work())?;
    Ok(start.elapsed().as_secs_f64() / repeats as f64)
}

/// How many runs of `each` seconds fit into `total` seconds.
pub(super) fn runs_in(total: f64, each: f64) -> f64 {
    total / each.max(SHORTEST_SECONDS)
}

/// Times `count` operations, with their samples interleaved.
///
/// `sample(operation, repeats)` must run that operation `repeats` times, and return the seconds for
/// one run, as [`clock`] does.
pub(super) fn interleaved(
    count: usize,
    effort: Effort,
    mut sample: impl FnMut(usize, usize) -> Result<f64>,
) -> Result<Vec<Time>> {
    // A first estimate of each time decides how often a sample repeats its operation.
    let mut estimates = Vec::new();
    for operation in 0..count {
        let first = sample(operation, 1)?;
        estimates.push(if first > SLOW_SECONDS { first } else { sample(operation, 1)? });
    }
    // If all operations are slow, the estimates serve as the first round.
    let all_slow = estimates.iter().all(|&seconds| seconds > SLOW_SECONDS);
    let first = |&seconds: &f64| Vec::from_iter(all_slow.then_some(seconds));
    let mut samples: Vec<Vec<f64>> = estimates.iter().map(first).collect();
    let start = Instant::now();
    while samples.first().is_some_and(|first| effort.needs_more(first.len(), start)) {
        for (operation, samples) in samples.iter_mut().enumerate() {
            if estimates[operation] < COLD_SECONDS {
                sample(operation, 1)?;
            }
            let repeats = runs_in(SAMPLE_SECONDS, estimates[operation]).ceil() as usize;
            samples.push(sample(operation, repeats)?);
        }
    }
    Ok(Time::of_rounds(&samples))
}

/// Times a set-up step, and returns what it built.
pub(super) fn set_up<T>(effort: Effort, mut build: impl FnMut() -> Result<T>) -> Result<(T, Time)> {
    let mut samples = Vec::new();
    let start = Instant::now();
    loop {
        let begun = Instant::now();
        let built = build()?;
        samples.push(begun.elapsed().as_secs_f64());
        if !effort.needs_more(samples.len(), start) {
            return Ok((built, Time::of(&samples)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Time, runs_in};

    #[test]
    fn steady_times_of_equal_operations_agree_when_the_machine_halves_its_speed_within_a_round() {
        let (early, late) = (vec![1.0, 1.0, 1.0, 2.0, 2.0], vec![1.0, 1.0, 2.0, 2.0, 2.0]);
        let times = Time::of_rounds(&[early.clone(), early, late]);
        assert_eq!((times[0].median, times[2].median), (1.0, 2.0));
        assert_eq!((times[0].steady, times[2].steady), (1.0, 1.0));
    }

    #[test]
    fn a_run_too_short_for_the_clock_is_not_repeated_for_ever() {
        assert!(runs_in(4e-3, 0.0) < 1e6);
        assert_eq!(runs_in(4e-3, f64::INFINITY), 0.0);
    }
}
