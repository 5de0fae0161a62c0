//! The `name:key=value,…` strings that choose a clusterer or a graph family.

use std::str::FromStr;

use crate::Error;

/// A string that has been split into its name and its options.
pub(crate) struct Spec<'a> {
    name: &'a str,
    /// The keys and values that have not been read yet.
    options: Vec<(&'a str, String)>,
    /// The keys that have been asked for, which are listed if an unknown one remains.
    known_keys: Vec<&'static str>,
}

/// Builds something from its options.
pub(crate) type Build<T> = fn(&mut Spec<'_>) -> Result<T, Error>;
/// A name, and how to build what it names.
pub(crate) type Entry<T> = (&'static str, Build<T>);

/// Builds the entry of `registry` that `text` names, and refuses options that it did not read.
pub(crate) fn parse<T>(text: &str, kind: &str, registry: &[Entry<T>]) -> Result<T, Error> {
    let mut spec = Spec::split(text)?;
    let Some((_, build)) = registry.iter().find(|(name, _)| *name == spec.name) else {
        let names: Vec<&str> = registry.iter().map(|entry| entry.0).collect();
        return Err(unknown(kind, spec.name, &names));
    };
    let built = build(&mut spec)?;
    match spec.options.first() {
        Some((key, _)) => Err(unknown(&format!("{} option", spec.name), key, &spec.known_keys)),
        None => Ok(built),
    }
}

/// The error for an unknown name. It lists the `known` ones, and suggests one that is spelt alike.
fn unknown(kind: &str, given: &str, known: &[&str]) -> Error {
    let closest = known.iter().min_by_key(|name| strsim::damerau_levenshtein(name, given));
    let advice = match closest {
        None => "it has none".to_owned(),
        Some(name) if strsim::damerau_levenshtein(name, given) <= 2 => {
            format!("did you mean '{name}'? The choices are {}", known.join(", "))
        }
        Some(_) => format!("the choices are {}", known.join(", ")),
    };
    Error::Parameter(format!("unknown {kind} '{given}'; {advice}"))
}

impl<'a> Spec<'a> {
    fn split(text: &'a str) -> Result<Self, Error> {
        let (name, rest) = text.split_once(':').unwrap_or((text, ""));
        let mut options: Vec<(&str, String)> = Vec::new();
        for part in rest.split(',').map(str::trim).filter(|part| !part.is_empty()) {
            match (part.split_once('='), options.last_mut()) {
                (Some((key, value)), _) => options.push((key.trim(), value.trim().to_owned())),
                // A list such as `centres=0,2,5` runs on until the next key.
                (None, Some((_, list))) => *list = format!("{list},{part}"),
                (None, None) => {
                    return Err(Error::Parameter(format!("'{part}' in '{text}' is not key=value")));
                }
            }
        }
        Ok(Self { name: name.trim(), options, known_keys: Vec::new() })
    }

    /// Takes the option `key`, if it was given. `read` returns `None` for a value it refuses.
    pub(crate) fn take<T>(
        &mut self,
        key: &'static str,
        expected: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        self.known_keys.push(key);
        let Some(position) = self.options.iter().position(|option| option.0 == key) else {
            return Ok(None);
        };
        let (_, text) = self.options.remove(position);
        if self.options.iter().any(|option| option.0 == key) {
            return Err(Error::Parameter(format!("{}: {key} is given twice", self.name)));
        }
        let refusal =
            || Error::Parameter(format!("{}: {key} must be {expected}, not '{text}'", self.name));
        read(&text).map(Some).ok_or_else(refusal)
    }

    /// Takes the option `key` as a number within `range`, or returns `default` if it was not given.
    pub(crate) fn number<T: FromStr + PartialOrd + std::fmt::Display>(
        &mut self,
        key: &'static str,
        range: std::ops::RangeInclusive<T>,
        default: T,
    ) -> Result<T, Error> {
        let expected = format!("a number from {} to {}", range.start(), range.end());
        let read = |text: &str| text.parse().ok().filter(|value| range.contains(value));
        Ok(self.take(key, &expected, read)?.unwrap_or(default))
    }

    /// Whether the option `key` has the value `other` instead of `default`.
    pub(crate) fn switch(
        &mut self,
        key: &'static str,
        default: &str,
        other: &str,
    ) -> Result<bool, Error> {
        let read = |text: &str| [default, other].contains(&text).then_some(text == other);
        Ok(self.take(key, &format!("{default} or {other}"), read)?.unwrap_or(false))
    }
}
