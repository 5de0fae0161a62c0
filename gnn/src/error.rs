/// Why a model could not be trained, applied or loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what it is")]
pub enum Error {
    #[error(transparent)]
    Candle(#[from] candle_core::Error),
    #[error(transparent)]
    OutOfMemory(#[from] fgt_transform::chain::memory::OutOfMemory),
    #[error("{0}")]
    Parameter(String),
    #[error("not a usable model file: {0}")]
    ModelFile(String),
}
