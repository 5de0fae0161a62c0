//! Clusterers as the user names them.
//!
//! A *spec* is the value of `--clusterer`, such as `matching:balance=4` or `cmd:python3
//! louvain.py`. A `Backend` is a clusterer together with its spec and its name in tables and
//! figures.

mod external;

use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, bail};
use fgt_formats::Ids;
use fgt_frontend::score::Entrant;
use fgt_transform::Clusterer;
use fgt_transform::chain::internal::registered;
use fgt_transform::chain::parse_clusterer;

use self::external::External;

/// How the spec of an outside program begins.
const PROGRAM: &str = "cmd:";
/// The option of a spec that lists vertices by their ids.
const CENTRES: &str = "centres=";

#[derive(Clone)]
pub(crate) struct Backend {
    /// The user's name for it, or else the spec.
    pub(crate) name: String,
    /// The spec as it was given. A clusterer of a Rust program has an empty one.
    pub(crate) spec: String,
    /// Kept from one graph to the next, so that only its very first chain goes untimed.
    entrant: OnceLock<Arc<Entrant>>,
    /// `None` if the spec names vertices, and so needs a graph's ids first.
    clusterer: Option<Arc<dyn Clusterer>>,
}

impl FromStr for Backend {
    type Err = anyhow::Error;

    fn from_str(spec: &str) -> Result<Self> {
        let clusterer: Option<Arc<dyn Clusterer>> =
            if let Some(command) = spec.strip_prefix(PROGRAM) {
                Some(Arc::new(External::new(command)?))
            } else {
                // The graph's ids are not known yet, so the spec is checked with every centre set to 0.
                let checked = parse_clusterer(&number_centres(spec, |_| Some(0))?)?;
                (!spec.contains(CENTRES)).then(|| checked.into())
            };
        Ok(Self { name: spec.into(), spec: spec.into(), entrant: OnceLock::new(), clusterer })
    }
}

impl Backend {
    pub(crate) fn custom(name: &str, clusterer: impl Clusterer + 'static) -> Self {
        let clusterer: Option<Arc<dyn Clusterer>> = Some(Arc::new(clusterer));
        Self { name: name.into(), spec: String::new(), entrant: OnceLock::new(), clusterer }
    }

    /// Parses `NAME=SPEC`, or a spec alone.
    pub(crate) fn named(text: &str) -> Result<Self> {
        match text.split_once('=').filter(|(name, _)| !name.contains(':')) {
            Some(("", _)) => bail!("the name before = is empty"),
            Some((name, spec)) => Ok(Self { name: name.into(), ..spec.parse()? }),
            None => text.parse(),
        }
    }

    /// Whether it is not a built-in clusterer.
    pub(crate) fn is_outside(&self) -> bool {
        registered(&self.spec).is_none()
    }

    /// The clusterer as a study times it, for a graph with these ids.
    pub(crate) fn entrant(&self, ids: &Ids) -> Result<Arc<Entrant>> {
        let clusterer = self.on(ids)?;
        let entrant = Arc::new(if self.spec.starts_with(PROGRAM) {
            Entrant::program(&self.name, clusterer)
        } else {
            Entrant::clusterer(&self.name, clusterer, self.is_outside())
        });
        let suits_every_graph = self.clusterer.is_some();
        Ok(if suits_every_graph { self.entrant.get_or_init(|| entrant).clone() } else { entrant })
    }

    /// Whether it is a program whose times include its starts, since those could not be measured.
    pub(crate) fn has_unknown_start(&self) -> bool {
        self.entrant.get().is_some_and(|entrant| entrant.has_unknown_start())
    }

    /// Why the same spec and seed may give another chain on another machine, if they may.
    pub(crate) fn machine_dependence(&self) -> Option<&'static str> {
        let outside = Some("an outside program's clusters may change");
        registered(&self.spec).map_or(outside, |entry| entry.machine_dependence)
    }

    /// The clusterer for a graph with these ids.
    pub(crate) fn on(&self, ids: &Ids) -> Result<Arc<dyn Clusterer>> {
        if let Some(clusterer) = &self.clusterer {
            return Ok(clusterer.clone());
        }
        let find = ids.finder();
        // If no id is a number, then a number in the spec can only be a vertex's index.
        let are_named = (0..ids.count()).all(|vertex| ids.get(vertex).parse::<f64>().is_err());
        let vertex_of = |id: &str| find(id).or_else(|| id.parse().ok().filter(|_| are_named));
        Ok(parse_clusterer(&number_centres(&self.spec, vertex_of)?)?.into())
    }
}

/// Replaces the ids after `centres=`, up to the next option, by vertex numbers.
fn number_centres(spec: &str, find: impl Fn(&str) -> Option<usize>) -> Result<String> {
    let Some((before, after)) = spec.split_once(CENTRES) else { return Ok(spec.into()) };
    let end = after.find('=').and_then(|next| after[..next].rfind(',')).unwrap_or(after.len());
    let mut numbers = Vec::new();
    for id in after[..end].split([',', '+', '/', ';']) {
        let vertex =
            find(id.trim()).with_context(|| format!("centres: the graph has no vertex '{id}'"))?;
        numbers.push(vertex.to_string());
    }
    Ok(format!("{before}{CENTRES}{}{}", numbers.join(","), &after[end..]))
}
