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

    /// These names, which should differ.
    pub fn named(names: Vec<String>) -> Self {
        Self { form: Form::Named(names), aliases: Vec::new() }
    }

    /// With another name for each vertex, unless one of those is an id, and so could mean two.
    pub(crate) fn with_aliases(self, aliases: Vec<String>) -> Self {
        let are_distinct = {
            let find = self.finder();
            aliases.len() == self.count() && aliases.iter().all(|alias| find(alias).is_none())
        };
        Self { aliases: if are_distinct { aliases } else { Vec::new() }, ..self }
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
    /// If there is no such vertex.
    pub fn get(&self, vertex: usize) -> Cow<'_, str> {
        assert!(vertex < self.count(), "vertex {vertex} of {}", self.count());
        match &self.form {
            Form::Counted { first, .. } => (first + vertex).to_string().into(),
            Form::Named(names) => names[vertex].as_str().into(),
        }
    }

    /// Whether the ids are whole numbers of about the graph's size, as a count or a rank could be.
    pub(crate) fn are_small_numbers(&self) -> bool {
        let Form::Named(names) = &self.form else { return true };
        let small = 0..=2 * names.len() as i128;
        names.iter().all(|name| whole_number(name).is_some_and(|number| small.contains(&number)))
    }

    /// The message that `id` is none of these.
    pub(crate) fn lacks(&self, id: &str) -> String {
        if let Some(vertex) = self.caseless_finder()(id) {
            return format!(
                "the graph has no vertex {}, but has {}: the ids differ in case",
                shown(id),
                shown(&self.get(vertex))
            );
        }
        let Some(last) = self.count().checked_sub(1) else {
            return format!("the graph has no vertex {}", shown(id));
        };
        let [first, last] = [0, last].map(|vertex| shown(&self.get(vertex)));
        format!("the graph has no vertex {} (its ids are {first} … {last})", shown(id))
    }

    /// These ids and the `others` that are not among them, with each old vertex's new number. Ids
    /// that were in order of number stay so.
    pub(crate) fn joined(&self, others: &Self) -> (Self, Vec<u32>) {
        let find = self.finder();
        let new =
            (0..others.count()).map(|index| others.get(index)).filter(|id| find(id).is_none());
        let own = (0..self.count()).map(|vertex| self.get(vertex));
        let was_sorted = own.clone().map(|id| whole_number(&id)).is_sorted();
        let mut names: Vec<String> = own.chain(new).map(Cow::into_owned).collect();
        let places = was_sorted.then(|| sort_whole_numbers(&mut names)).flatten();
        let places = places.unwrap_or_else(|| (0..names.len() as u32).collect());
        (Self::named(names), places)
    }

    /// A function from an id in any case to a vertex.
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
    let spelled_as_float = || {
        let value: f64 = is_float_spelling(text).then(|| text.parse().ok())??;
        (value.fract() == 0.0 && value.abs() < 2f64.powi(53)).then_some(value as i128)
    };
    text.parse().ok().or_else(spelled_as_float)
}

/// If all names are whole numbers, sorts them and returns each one's new place. `7.0` becomes `7`.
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

/// The first id, if the ids are counted from it.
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

/// The inverse of [`aliases`].
pub fn with_aliases(ids: Ids, aliases: Vec<String>) -> Ids {
    ids.with_aliases(aliases)
}
