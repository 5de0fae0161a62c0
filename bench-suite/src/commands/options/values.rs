//! Parsers for single values.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use fgt_transform::BasisKind;

use crate::backend::Backend;
use crate::studies::geometric_sizes;

/// A parser for these names.
pub(in crate::commands) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown name")
    })
}

/// A positive whole number, also as `1e6`.
pub(in crate::commands) fn count(text: &str) -> Result<usize, String> {
    let value = text
        .trim()
        .replace('_', "")
        .parse::<f64>()
        .ok()
        .filter(|value| value.fract() == 0.0 && (1.0..=1e15).contains(value));
    value.map(|value| value as usize).ok_or(format!("'{text}' is not a positive whole number"))
}

/// A number from `least` to `most`.
pub(in crate::commands) fn within(
    least: f64,
    most: f64,
) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        text.parse()
            .ok()
            .filter(|value| (least..=most).contains(value))
            .ok_or(format!("must be a number from {least:?} to {most:?}"))
    }
}

pub(in crate::commands) fn parse_backend(spec: &str) -> Result<Backend, String> {
    spec.parse().map_err(|error| format!("{error:#}"))
}

pub(in crate::commands) fn basis_names() -> impl TypedValueParser<Value = BasisKind> {
    PossibleValuesParser::new(BasisKind::ALL.iter().map(|kind| kind.name()))
        .try_map(|name| name.parse::<BasisKind>())
}

/// `items` without those whose key came before.
pub(in crate::commands) fn distinct<T: Clone, K: PartialEq>(
    items: &[T],
    key: impl Fn(&T) -> K,
) -> Vec<T> {
    crate::tables::grouped(items, key).into_iter().map(|group| group.1[0].clone()).collect()
}

/// A size, or `FIRST..LAST` for three sizes a decade.
#[derive(Clone)]
pub(in crate::commands) struct Sizes(Vec<usize>);

impl FromStr for Sizes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Some((first, last)) = text.split_once("..") else {
            return Ok(Self(vec![count(text)?]));
        };
        let (first, last) = (count(first)?, count(last)?);
        Ok(Self(geometric_sizes(
            first,
            last,
            1 + (3.0 * (last as f64 / first as f64).log10().abs() - 1e-9).ceil() as usize,
        )))
    }
}

impl Sizes {
    /// All of them, ascending.
    pub(in crate::commands) fn merge(lists: &[Self]) -> Vec<usize> {
        lists
            .iter()
            .flat_map(|list| &list.0)
            .copied()
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }
}
