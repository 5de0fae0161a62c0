//! Draws initial weights from a seed. candle's own generator cannot be seeded on the CPU.

use candle_core::{Device, Result, Shape, Tensor, Var};
use rand::{Rng, SeedableRng};

pub(crate) type Generator = rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) fn generator(seed: u64) -> Generator {
    Generator::seed_from_u64(seed)
}

/// A trainable tensor, uniform on `centre ± radius`.
pub(crate) fn uniform(
    shape: impl Into<Shape>,
    centre: f32,
    radius: f32,
    random: &mut Generator,
) -> Result<Tensor> {
    let shape = shape.into();
    let values =
        (0..shape.elem_count()).map(|_| centre + radius * random.gen_range(-1.0..1.0)).collect();
    Ok(Var::from_vec(values, shape, &Device::Cpu)?.into_inner())
}
