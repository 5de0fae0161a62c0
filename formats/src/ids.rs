//! The ids of a graph's vertices, and how the cells of a table are matched to them.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::error::shown;

/// The names that a graph's file gives its vertices, in vertex order.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Ids {
    form: Form,
    /// Other names that tables may call the vertices by: one for each, or none.
    aliases: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Form {
    Counted { first: usize, count: usize },
    Named(Vec<String>),
}

impl Ids {
    /// The `count` whole numbers from `first`.
    pub fn counted(first: usize, count: usize) -> Self {
        Self { form: Form::Counted { first, count }, aliases: Vec::new() }
    }

    /// Ids with these names, which should all differ.
    pub fn named(names: Vec<String>) -> Self {
        Self { form: Form::Named(names), aliases: Vec::new() }
    }

    /// Makes the aliases the ids, and the ids the aliases, if `name` is an alias.
    pub(crate) fn prefer(&mut self, name: &str) {
        if let Form::Named(names) = &mut self.form
            && self.aliases.iter().any(|alias| alias == name)
        {
            std::mem::swap(names, &mut self.aliases);
        }
    }

    /// The number of vertices.
    pub fn count(&self) -> usize {
        match &self.form {
            Form::Counted { count, .. } => *count,
            Form::Named(names) => names.len(),
        }
    }

    /// The id of `vertex`.
    ///
    /// # Panics
    /// Panics if `vertex` is not less than [`Ids::count`].
    pub fn get(&self, vertex: usize) -> Cow<'_, str> {
        assert!(vertex < self.count(), "vertex {vertex} of {}", self.count());
        match &self.form {
            Form::Counted { first, .. } => (first + vertex).to_string().into(),
            Form::Named(names) => names[vertex].as_str().into(),
        }
    }

    /// Whether the ids were made by [`Ids::counted`], or are whole numbers from 0 to twice their
    /// count. A column of counts or ranks can match such ids by chance.
    pub(crate) fn are_small_numbers(&self) -> bool {
        let Form::Named(names) = &self.form else { return true };
        let small = 0..=2 * names.len() as i128;
        names.iter().all(|name| whole_number(name).is_some_and(|number| small.contains(&number)))
    }

    /// The error message for an `id` that is not one of these.
    pub(crate) fn unknown_id_message(&self, id: &str) -> String {
        let own = |vertex| shown(&self.get(vertex));
        let hint = match (self.caseless_finder()(id), self.count().checked_sub(1)) {
            (Some(vertex), _) => format!(", but has {}: the ids differ in case", own(vertex)),
            (_, Some(last)) => format!(" (its ids are {} … {})", own(0), own(last)),
            _ => String::new(),
        };
        format!("the graph has no vertex {}{hint}", shown(id))
    }

    /// Adds those of `others` that are new, and returns the ids with each old vertex's new index.
    /// Ids that were in numerical order stay so.
    pub(crate) fn joined(&self, others: &Self) -> (Self, Vec<u32>) {
        let find = self.finder();
        let new =
            (0..others.count()).map(|index| others.get(index)).filter(|id| find(id).is_none());
        let own = (0..self.count()).map(|vertex| self.get(vertex));
        let was_sorted = own.clone().map(|id| whole_number(&id)).is_sorted();
        let mut names: Vec<String> = own.chain(new).map(Cow::into_owned).collect();
        let sorted_places = if was_sorted { sort_whole_numbers(&mut names) } else { None };
        let places = sorted_places.unwrap_or_else(|| (0..names.len() as u32).collect());
        (Self::named(names), places)
    }

    /// As [`Ids::finder`], but it ignores case, and knows only the ids' own spelling. It serves to
    /// explain why an id did not match.
    pub(crate) fn caseless_finder(&self) -> impl Fn(&str) -> Option<usize> {
        let names = if let Form::Named(names) = &self.form { &names[..] } else { &[] };
        let vertices: HashMap<String, usize> =
            names.iter().map(|name| name.to_lowercase()).zip(0..).collect();
        move |id| vertices.get(&id.to_lowercase()).copied()
    }

    /// A function from id to vertex. A whole number may be spelled as `7.0`, and `007` as `7`.
    pub fn finder(&self) -> impl Fn(&str) -> Option<usize> {
        let mut names: HashMap<Cow<'_, str>, usize> = HashMap::new();
        if let Form::Named(own) = &self.form {
            names.extend(own.iter().map(Cow::from).zip(0..));
            names.extend(self.aliases.iter().map(Cow::from).zip(0..));
            // A spreadsheet drops leading zeros.
            for (vertex, name) in own.iter().enumerate().filter(|id| id.1.starts_with('0')) {
                if let Some(number) = whole_number(name) {
                    names.entry(number.to_string().into()).or_insert(vertex);
                }
            }
        }
        move |id| match self.form {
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

fn is_float_spelling(text: &str) -> bool {
    text.contains('.') || text.contains("e+") || text.contains("E+")
}

/// The whole number that `text` spells, also as pandas, NumPy and R do: `7.0`, `7.0e+00`, `1e+05`.
pub(crate) fn whole_number(text: &str) -> Option<i128> {
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    if !is_float_spelling(text) {
        return None;
    }
    let value: f64 = text.parse().ok()?;
    // Beyond 2⁵³, a float cannot tell neighbouring whole numbers apart.
    (value.fract() == 0.0 && value.abs() < 2f64.powi(53)).then_some(value as i128)
}

/// If all names are whole numbers, sorts them numerically and returns each one's new index. `7.0`
/// becomes `7`, and is merged with a `7` that is there already.
pub(crate) fn sort_whole_numbers(names: &mut Vec<String>) -> Option<Vec<u32>> {
    let numbers: Vec<i128> = names.iter().map(|name| whole_number(name)).collect::<Option<_>>()?;
    let spell = |(old, (number, name)): (usize, (i128, String))| {
        (number, if is_float_spelling(&name) { number.to_string() } else { name }, old)
    };
    let mut sorted: Vec<_> =
        numbers.into_iter().zip(std::mem::take(names)).enumerate().map(spell).collect();
    sorted.sort_unstable();
    let mut places = vec![0; sorted.len()];
    for (_, name, old) in sorted {
        if names.last() != Some(&name) {
            names.push(name);
        }
        places[old] = names.len() as u32 - 1;
    }
    Some(places)
}

/// The first id, if the ids were made by [`Ids::counted`].
pub fn first_number(ids: &Ids) -> Option<usize> {
    match ids.form {
        Form::Counted { first, .. } => Some(first),
        Form::Named(_) => None,
    }
}

/// The other names that tables may call the vertices by, as GraphML gives them.
pub fn aliases(ids: &Ids) -> &[String] {
    &ids.aliases
}

/// Adds a second name for each vertex. The aliases are dropped if their count is wrong, or if one of
/// them is also an id, since that name could then mean two vertices.
pub fn with_aliases(ids: Ids, aliases: Vec<String>) -> Ids {
    let are_new = aliases.iter().map(String::as_str).filter_map(ids.finder()).next().is_none();
    if are_new && aliases.len() == ids.count() { Ids { aliases, ..ids } } else { ids }
}
