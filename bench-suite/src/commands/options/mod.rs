//! Options that several commands share.

mod chain;
mod input;
mod operands;
mod study;
mod transform;
mod values;

pub(super) use self::chain::{BasisOption, ChainOptions, LevelOptions};
pub(super) use self::input::InputOptions;
pub(super) use self::operands::{Destination, Operands, OperandsWithGaps, SignalOperands};
pub(super) use self::study::{
    FigureOptions, StudyCommand, StudyOptions, StyleOptions, folder_output,
};
pub(super) use self::transform::TransformOptions;
pub(super) use self::values::{
    Sizes, basis_names, count, distinct, distinct_backends, one_of, parse_backend,
    parse_named_backend, within,
};
pub(super) use crate::system::console::Terminal;

/// Prints `message` and exits with status 2, as clap does for its own errors.
pub(super) fn usage_error(message: &str) -> ! {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, format!("{message}\n")).exit()
}

/// Exits with a usage error if `result` reports conflicting options. Otherwise it is passed on.
pub(super) fn exit_on_conflict<T>(result: fgt_frontend::Result<T>) -> anyhow::Result<T> {
    match result {
        Err(fgt_frontend::Error::Conflict(message)) => usage_error(&message),
        other => Ok(other?),
    }
}
