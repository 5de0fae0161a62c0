//! Parsers for single values.

use std::collections::BTreeSet;
use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use fgt_transform::BasisKind;
use fgt_transform::basis::internal::facts;

use crate::backend::Backend;
use crate::studies::geometric_sizes;

/// A parser that accepts the names in `choices`, and gives the value beside the name.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown name")
    })
}

/// Parses a positive whole number, which may be written as `1e6` or `1_000_000`.
pub(crate) fn count(text: &str) -> Result<usize, String> {
    match text.trim().replace('_', "").parse::<f64>() {
        Ok(value @ 1.0..=1e15) if value.fract() == 0.0 => Ok(value as usize),
        _ => Err(format!("'{text}' is not a positive whole number")),
    }
}

/// A parser for a number from `least` to `most`, both included.
pub(crate) fn within(least: f64, most: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| match text.parse() {
        Ok(value) if (least..=most).contains(&value) => Ok(value),
        _ => Err(format!("must be a number from {least:?} to {most:?}")),
    }
}

pub(crate) fn parse_backend(spec: &str) -> Result<Backend, String> {
    spec.parse().map_err(|error| format!("{error:#}"))
}

pub(crate) fn basis_names() -> impl TypedValueParser<Value = BasisKind> {
    let described = |&kind: &BasisKind| PossibleValue::new(kind.name()).help(facts(kind).help);
    PossibleValuesParser::new(BasisKind::ALL.iter().map(described))
        .try_map(|name| name.parse::<BasisKind>())
}

/// The first item with each key, in the order of `items`.
pub(crate) fn distinct<T: Clone, K: PartialEq>(items: &[T], key: impl Fn(&T) -> K) -> Vec<T> {
    crate::tables::grouped(items, key).into_iter().map(|group| group.1[0].clone()).collect()
}

/// The graph sizes that one argument stands for: a single size, or a range `FIRST..LAST`.
#[derive(Clone)]
pub(crate) struct Sizes(Vec<usize>);

impl FromStr for Sizes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Some((first, last)) = text.split_once("..") else {
            return Ok(Self(vec![count(text)?]));
        };
        let (first, last) = (count(first)?, count(last)?);
        let decades = (last as f64 / first as f64).log10().abs();
        // There are three steps to a decade. The 1e-9 keeps a rounding error from adding a step.
        let steps = (3.0 * decades - 1e-9).ceil() as usize;
        Ok(Self(geometric_sizes(first, last, 1 + steps)))
    }
}

impl Sizes {
    /// All the sizes in `lists`, in ascending order and without repeats.
    pub(crate) fn merge(lists: &[Self]) -> Vec<usize> {
        BTreeSet::from_iter(lists.iter().flat_map(|list| &list.0).copied()).into_iter().collect()
    }
}

pub(crate) fn parse_named_backend(text: &str) -> Result<Backend, String> {
    Backend::named(text).map_err(|error| format!("{error:#}"))
}

/// `backends` without repeats. It is a usage error if two different ones share a name.
pub(crate) fn distinct_backends(backends: &[Backend]) -> Vec<Backend> {
    let backends = distinct(backends, |backend| [backend.name.clone(), backend.spec.clone()]);
    if distinct(&backends, |backend| backend.name.clone()).len() < backends.len() {
        super::usage_error("two clusterers have the same name");
    }
    backends
}
