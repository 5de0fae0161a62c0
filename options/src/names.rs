//! The names of the values that options can have.

use fgt_formats::{Axis, Decimal, GraphFormat, Weights};
use fgt_transform::{Domain, Noise, Rule};

/// Each value with its name.
pub type Names<T> = &'static [(&'static str, T)];

/// For `domain`.
pub const DOMAINS: Names<Domain> = &[("vertex", Domain::Vertex), ("spectral", Domain::Spectral)];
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
