//! Options that several commands share.

mod chain;
mod destination;
mod gaps;
mod input;
mod operands;
mod study;
mod terminal;
mod transform;
mod values;

pub(super) use self::chain::{BasisOption, ChainOptions, LevelOptions};
pub(super) use self::destination::Destination;
pub(super) use self::gaps::OperandsWithGaps;
pub(super) use self::input::InputOptions;
pub(super) use self::operands::{Operands, SignalOperands};
pub(super) use self::study::{
    FigureOptions, StudyCommand, StudyOptions, StyleOptions, folder_output,
};
pub(super) use self::terminal::Terminal;
pub(super) use self::transform::TransformOptions;
pub(super) use self::values::{Sizes, basis_names, count, distinct, one_of, parse_backend, within};
pub(super) use super::usage::exit_on_conflict;
