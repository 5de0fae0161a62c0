/// Why a filter bank could not be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message names its fields")]
pub enum Error {
    #[error("{0}")]
    Parameter(String),
    #[error(
        "level sizes must be positive and never grow from the finest to the coarsest, unlike {0:?}"
    )]
    Sizes(Vec<usize>),
    #[error("level {level}: a table has {found} entries, but the level has {expected} nodes")]
    TableLength { level: usize, found: usize, expected: usize },
    #[error(
        "level {level}, index {index}: the squares add up to {sum}, not {expected}, so the frame is not tight"
    )]
    NotTight { level: usize, index: usize, sum: f64, expected: f64 },
    #[error(
        "level {level}, index {index}: the low pass is {value}, but must be 0 past the {coarse_size} nodes of the next level"
    )]
    Aliasing { level: usize, index: usize, value: f64, coarse_size: usize },
}

/// Refuses a count outside `1..=most`.
pub(crate) fn check_count(what: &str, count: usize, most: usize) -> Result<(), Error> {
    if (1..=most).contains(&count) {
        Ok(())
    } else if most == 1 {
        Err(Error::Parameter(format!("{what} must be 1, not {count}")))
    } else {
        Err(Error::Parameter(format!("{what} must be from 1 to {most}, not {count}")))
    }
}
