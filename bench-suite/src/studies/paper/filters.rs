//! The masks of the filter banks that the paper plots in section 8.1.

use anyhow::Result;
use fgt_transform::Bank;

use crate::tables::rows::Mask;

const SIZES: [usize; 5] = [500, 250, 100, 40, 8];
const ZETAS: [[f64; 3]; 2] = [[0.25, 0.25, 0.25], [0.3, 0.2, 0.3]];

pub(super) fn masks() -> Result<Vec<Mask>> {
    let mut rows = Vec::new();
    for (high_passes, zetas) in
        (1..=3).flat_map(|passes| ZETAS.iter().map(move |zetas| (passes, &zetas[..passes])))
    {
        let filters = Bank::paper(high_passes).zeta(zetas).sample(&SIZES)?;
        let zeta = zetas.iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
        for (step, sizes) in SIZES.windows(2).enumerate() {
            let masks = filters.masks(SIZES.len() - 1 - step);
            for (filter, values) in [&masks.low].into_iter().chain(&masks.high).enumerate() {
                let row = |(index, &mask): (usize, &f64)| Mask {
                    high_passes,
                    zeta: zeta.clone(),
                    fine: sizes[0],
                    coarse: sizes[1],
                    filter,
                    index,
                    mask: mask as f32,
                };
                rows.extend(values.iter().enumerate().map(row));
            }
        }
    }
    Ok(rows)
}
