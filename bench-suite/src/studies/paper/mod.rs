//! The numbers behind the paper's figures.

mod bands;
mod bases;
mod filters;
mod minnesota;
mod toy;

use anyhow::Result;
use clap::ValueEnum;

use crate::system::console;
use crate::tables::Tables;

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
            Topic::Filters => tables.put(&filters::masks()?)?,
            Topic::Minnesota => minnesota::analyses(&mut tables, seed)?,
            Topic::Bands => bands::tabulate(&mut tables, quick, seed)?,
            Topic::Bases => bases::tabulate(&mut tables, quick, seed)?,
            Topic::Atoms => minnesota::atoms(&mut tables, quick, seed)?,
        }
    }
    Ok(tables)
}
