//! Smooths the Wiener pass's estimates of signal power over neighbouring frequencies in time.
//!
//! A *power* is the square of one coefficient of the first estimate. A single square is a noisy
//! measure, but the same framelet has similar powers in neighbouring DCT components.

/// The weight of the neighbourhood's mean in a smoothed power. The power itself has the rest.
const BORROWED_POWER: f64 = 0.8;
/// A component's neighbourhood reaches this factor below and above its frequency.
const REACH_FACTOR: f64 = 1.5;
/// It reaches this many components further on each side, so that low frequencies have one too.
const REACH_MARGIN: usize = 2;

/// Moves each of one framelet's `powers` towards the mean of its neighbourhood. The constant
/// component, which is the first, takes no part. `sums` is scratch space.
pub(super) fn smooth_over_frequencies(powers: &mut [f64], sums: &mut Vec<f64>) {
    // The running sums start at the highest frequency, where the powers are small, so that these
    // are not lost in the rounding of the large ones.
    sums.clear();
    sums.resize(powers.len() + 1, 0.0);
    for component in (1..powers.len()).rev() {
        sums[component] = sums[component + 1] + powers[component];
    }
    let count = powers.len();
    for (component, power) in powers.iter_mut().enumerate().skip(1) {
        let start =
            ((component as f64 / REACH_FACTOR) as usize).saturating_sub(REACH_MARGIN).max(1);
        let end = ((component as f64 * REACH_FACTOR) as usize + REACH_MARGIN + 1).min(count);
        let mean = (sums[start] - sums[end]) / (end - start) as f64;
        *power += BORROWED_POWER * (mean - *power);
    }
}
