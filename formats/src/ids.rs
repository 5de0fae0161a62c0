use std::borrow::Cow;
use std::collections::HashMap;

/// The names that a graph's file gives its vertices, in vertex order.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Ids(Form);

#[derive(Debug, Clone, PartialEq, Eq)]
enum Form {
    Counted { first: usize, count: usize },
    Named(Vec<String>),
}

impl Ids {
    /// The `count` whole numbers from `first`.
    pub fn counted(first: usize, count: usize) -> Self {
        Self(Form::Counted { first, count })
    }

    /// These names, which should differ.
    pub fn named(names: Vec<String>) -> Self {
        Self(Form::Named(names))
    }

    /// The number of vertices.
    pub fn count(&self) -> usize {
        match &self.0 {
            Form::Counted { count, .. } => *count,
            Form::Named(names) => names.len(),
        }
    }

    /// The id of `vertex`.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn get(&self, vertex: usize) -> Cow<'_, str> {
        assert!(vertex < self.count(), "vertex {vertex} of {}", self.count());
        match &self.0 {
            Form::Counted { first, .. } => (first + vertex).to_string().into(),
            Form::Named(names) => names[vertex].as_str().into(),
        }
    }

    /// The first id, if the ids are counted from it.
    pub(crate) fn first_number(&self) -> Option<usize> {
        match self.0 {
            Form::Counted { first, .. } => Some(first),
            Form::Named(_) => None,
        }
    }

    /// A function from id to vertex. A whole number may be spelled as `7.0`.
    pub fn finder(&self) -> impl Fn(&str) -> Option<usize> {
        let names: HashMap<&str, usize> = match &self.0 {
            Form::Counted { .. } => HashMap::new(),
            Form::Named(names) => names.iter().map(String::as_str).zip(0..).collect(),
        };
        move |id| match self.0 {
            Form::Counted { first, count } => usize::try_from(whole_number(id)?)
                .ok()?
                .checked_sub(first)
                .filter(|&vertex| vertex < count),
            Form::Named(_) => {
                names.get(id).or_else(|| names.get(whole_number(id)?.to_string().as_str())).copied()
            }
        }
    }
}

pub(crate) fn is_float_spelling(text: &str) -> bool {
    text.contains('.') || text.contains("e+") || text.contains("E+")
}

/// The whole number that `text` spells, also as pandas, NumPy and R do: `7.0`, `7.0e+00`, `1e+05`.
pub(crate) fn whole_number(text: &str) -> Option<i128> {
    let spelled_as_float = || {
        let value: f64 = is_float_spelling(text).then(|| text.parse().ok())??;
        (value.fract() == 0.0 && value.abs() < 2f64.powi(53)).then_some(value as i128)
    };
    text.parse().ok().or_else(spelled_as_float)
}
