//! The numbers behind the paper's figures.

mod bands;
mod bases;
mod minnesota;
mod toy;

use anyhow::Result;
use clap::ValueEnum;
use fgt_transform::Bank;

use crate::system::console;
use crate::tables::Tables;
use crate::tables::rows::Mask;

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Topic {
    /// The paper's worked example: its graph, chain and framelets
    Toy,
    /// The filter banks with 1, 2 and 3 high-pass filters
    Filters,
    /// The paper's figure of the Minnesota road network, and a multiresolution analysis on it
    Minnesota,
    /// Single framelets at several scales: Haar, Laplacian and undecimated
    Atoms,
    /// Where on Minnesota, and at which frequencies, each band responds
    Bands,
    /// The Haar, smooth and Laplacian bases side by side
    Bases,
}

/// Computes the tables for `topics`, or for all topics if the list is empty.
pub(crate) fn run(topics: &[Topic], quick: bool, seed: u64) -> Result<Tables> {
    let topics: Vec<_> = Topic::value_variants()
        .iter()
        .filter(|topic| topics.is_empty() || topics.contains(topic))
        .collect();
    let mut tables = Tables::default();
    for topic in console::progress("figures", topics.len()).wrap_iter(topics.into_iter()) {
        match topic {
            Topic::Toy => toy::tabulate(&mut tables)?,
            Topic::Filters => tables.put(&masks()?)?,
            Topic::Minnesota => minnesota::analyses(&mut tables, seed)?,
            Topic::Bands => bands::tabulate(&mut tables, quick, seed)?,
            Topic::Bases => bases::tabulate(&mut tables, quick, seed)?,
            Topic::Atoms => minnesota::atoms(&mut tables, quick, seed)?,
        }
    }
    Ok(tables)
}

const SIZES: [usize; 5] = [500, 250, 100, 40, 8];
const ZETAS: [[f64; 3]; 2] = [[0.25, 0.25, 0.25], [0.3, 0.2, 0.3]];

fn masks() -> Result<Vec<Mask>> {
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
