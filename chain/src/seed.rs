//! Seeds, and the random generator that they start.

use rand::{Rng, SeedableRng};

/// A generator whose stream is the same on every platform.
pub(crate) type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// The seed of the `index`-th independent stream under `seed`.
///
/// Unlike `seed + index`, it gives neighbouring seeds no streams in common.
pub fn derive_seed(seed: u64, index: u64) -> u64 {
    use rand::RngCore;
    let mix = |state| rand_xoshiro::SplitMix64::seed_from_u64(state).next_u64();
    mix(mix(seed).wrapping_add(index))
}

pub(crate) fn generator(seed: u64) -> Generator {
    Generator::seed_from_u64(seed)
}

/// `count` standard normal values.
pub fn normal_values(count: usize, seed: u64) -> Vec<f64> {
    generator(seed).sample_iter(rand_distr::StandardNormal).take(count).collect()
}
