//! The names of the values that options can have.

use fgt_formats::{Axis, Decimal, GraphFormat, Weights};
use fgt_transform::basis::internal::facts;
use fgt_transform::chain::internal::CLUSTERERS;
use fgt_transform::{BasisKind, Domain, LaplacianKind, Noise, Rule};

use crate::transform::BANKS;

/// Each value with its name.
pub type Names<T> = &'static [(&'static str, T)];

/// For `domain`.
pub const DOMAINS: Names<Domain> = &[("vertex", Domain::Vertex), ("spectral", Domain::Spectral)];
/// For `laplacian`.
pub const LAPLACIANS: Names<LaplacianKind> = &[
    ("combinatorial", LaplacianKind::Combinatorial),
    ("normalised", LaplacianKind::Normalised),
    ("normalized", LaplacianKind::Normalised),
];
/// For `rule`.
pub const RULES: Names<Rule> =
    &[("james-stein", Rule::JamesStein), ("soft", Rule::Soft), ("hard", Rule::Hard)];
/// For `noise`.
pub const NOISES: Names<Noise> = &[("gaussian", Noise::Gaussian), ("poisson", Noise::Poisson)];
/// For `weights`.
pub const WEIGHTS: Names<Weights> = &[
    ("abs", Weights::Absolute),
    ("unit", Weights::Unit),
    ("inverse", Weights::Inverse),
    ("gaussian", Weights::Gaussian),
];
/// For `graph-format`.
pub const GRAPH_FORMATS: Names<GraphFormat> = &[
    ("mtx", GraphFormat::MatrixMarket),
    ("metis", GraphFormat::Metis),
    ("edges", GraphFormat::Edges),
    ("matrix", GraphFormat::Matrix),
];
/// For `decimal`.
pub const DECIMALS: Names<Decimal> = &[("point", Decimal::Point), ("comma", Decimal::Comma)];
/// For `vertices-in`.
pub const AXES: Names<Axis> = &[("rows", Axis::Rows), ("columns", Axis::Columns)];
/// For `header`.
pub const ANSWERS: Names<bool> = &[("yes", true), ("no", false)];

/// The character that the value of `delimiter` stands for, or what is wrong with that value.
pub fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text
            .parse()
            .ok()
            .filter(|letter| !"\"\n\r".contains(*letter))
            .ok_or("must be tab, space, or one character that is not a quote or a line break"),
    }
}

/// A line for each built-in clusterer, with what it does.
pub fn clusterer_list() -> String {
    list(CLUSTERERS.iter().map(|entry| (entry.name, entry.help)))
}

/// A line for each basis, with what it suits.
pub fn basis_list() -> String {
    list(BasisKind::ALL.iter().map(|&kind| (kind.name(), facts(kind).help)))
}

/// A line for each named filter bank, with what it is.
pub fn bank_list() -> String {
    list(BANKS.iter().map(|entry| (entry.name, entry.help)))
}

fn list(entries: impl Iterator<Item = (&'static str, &'static str)>) -> String {
    entries.map(|(name, help)| format!("- {name}: {help}")).collect::<Vec<_>>().join("\n")
}
