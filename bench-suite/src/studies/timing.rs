//! Timing on a noisy machine: warm-up, samples taken in turn, and medians.

use std::time::Instant;

use anyhow::Result;

/// A sample repeats its operation for at least this long, far above the clock's resolution.
const SAMPLE_SECONDS: f64 = 1e-3;

/// A run counts as at least this long, since a coarse clock can give 0.
const SHORTEST_SECONDS: f64 = 1e-8;

/// A run longer than this streams through every cache, so it needs no warm-up of its own.
const COLD_SECONDS: f64 = 0.02;
/// Beside a run this long, first-use costs vanish, so even the first one counts.
const SLOW_SECONDS: f64 = 0.4;

#[derive(Clone, Copy)]
pub(super) struct Time {
    pub(super) median: f64,
    pub(super) low_quartile: f64,
    pub(super) high_quartile: f64,
    pub(super) samples: usize,
}

impl Time {
    fn of(mut samples: Vec<f64>) -> Self {
        samples.sort_by(f64::total_cmp);
        let quantile = |share: f64| {
            let place = share * (samples.len() - 1) as f64;
            let (below, above) = (samples[place as usize], samples[place.ceil() as usize]);
            below + place.fract() * (above - below)
        };
        Self {
            median: quantile(0.5),
            low_quartile: quantile(0.25),
            high_quartile: quantile(0.75),
            samples: samples.len(),
        }
    }
}

/// Sampling stops at `most` samples, or after `seconds` once there are `least`.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) least: usize,
    pub(super) most: usize,
    pub(super) seconds: f64,
}

impl Effort {
    fn goes_on(self, samples: usize, start: Instant) -> bool {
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

/// Times `count` operations, a sample of each in turn, so that drift in the machine's speed reaches
/// all alike. `sample(operation, repeats)` returns what [`clock`] does.
pub(super) fn in_turn(
    count: usize,
    effort: Effort,
    mut sample: impl FnMut(usize, usize) -> Result<f64>,
) -> Result<Vec<Time>> {
    let calibrate = |operation| {
        sample(operation, 1)
            .and_then(|first| if first > SLOW_SECONDS { Ok(first) } else { sample(operation, 1) })
    };
    let rough: Vec<f64> = (0..count).map(calibrate).collect::<Result<_>>()?;
    let all_slow = rough.iter().all(|&seconds| seconds > SLOW_SECONDS);
    let mut samples: Vec<Vec<f64>> =
        rough.iter().map(|&seconds| Vec::from_iter(all_slow.then_some(seconds))).collect();
    let start = Instant::now();
    while samples.first().is_some_and(|first| effort.goes_on(first.len(), start)) {
        for (operation, samples) in samples.iter_mut().enumerate() {
            if rough[operation] < COLD_SECONDS {
                sample(operation, 1)?;
            }
            let repeats = runs_in(SAMPLE_SECONDS, rough[operation]).ceil() as usize;
            samples.push(sample(operation, repeats)?);
        }
    }
    Ok(samples.into_iter().map(Time::of).collect())
}

/// Times a set-up step, and returns what it built.
pub(super) fn building<T>(
    effort: Effort,
    mut build: impl FnMut() -> Result<T>,
) -> Result<(T, Time)> {
    let mut samples = Vec::new();
    let start = Instant::now();
    loop {
        let begun = Instant::now();
        let built = build()?;
        samples.push(begun.elapsed().as_secs_f64());
        if !effort.goes_on(samples.len(), start) {
            return Ok((built, Time::of(samples)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::runs_in;

    #[test]
    fn a_run_too_short_for_the_clock_is_not_repeated_for_ever() {
        assert!(runs_in(4e-3, 0.0) < 1e6);
        assert_eq!(runs_in(4e-3, f64::INFINITY), 0.0);
    }
}
