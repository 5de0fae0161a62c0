/// Why a model could not be trained, applied or loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A tensor operation failed.
    #[error(transparent)]
    Candle(#[from] candle_core::Error),
    /// The model or a mini-batch would not fit in memory.
    #[error(transparent)]
    OutOfMemory(#[from] fgt_transform::chain::memory::OutOfMemory),
    /// A setting or a sample is not valid, or training diverged.
    #[error("{0}")]
    Parameter(String),
    /// A model's file is damaged, or is not in a format that this version reads.
    #[error("not a usable model file: {0}")]
    ModelFile(String),
}
