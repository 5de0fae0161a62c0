//! Options that several commands share.

mod chain;
mod destination;
mod input;
mod operands;
mod study;
mod terminal;
mod transform;
mod values;

pub(super) use self::chain::{BasisOption, ChainOptions, LevelOptions};
pub(super) use self::destination::Destination;
pub(super) use self::input::InputOptions;
pub(super) use self::operands::{Operands, OperandsWithGaps, SignalOperands};
pub(super) use self::study::{
    FigureOptions, StudyCommand, StudyOptions, StyleOptions, folder_output,
};
pub(super) use self::terminal::{Terminal, exit_on_conflict, usage_error};
pub(super) use self::transform::TransformOptions;
pub(super) use self::values::{Sizes, basis_names, count, distinct, one_of, parse_backend, within};
