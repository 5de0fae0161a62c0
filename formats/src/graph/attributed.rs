//! Builds a graph from named nodes and edges with attributes, as GraphML and GML hold them.
//!
//! Weights and coordinates are recognised by their attributes' names, as a table's columns are by
//! their headings. The vertices are in the order of the file's nodes.

use std::collections::{HashMap, HashSet};

use fgt_drawing::globe::project;
use fgt_runtime::memory;
use fgt_transform::Graph;

use super::columns::weight_by_heading;
use super::{Entries, Entry, GraphFile};
use crate::error::{Result, refuse, shown};
use crate::ids::with_aliases;
use crate::text::heading::Axes;
use crate::{Ids, Reader, Weights};

/// The deepest nesting that is read. Real files need far less, and a limit protects the stack.
pub(super) const MAX_NESTING: usize = 64;
/// The memory is checked each time that this many more nodes or edges have been read.
const CHECK_INTERVAL: usize = 1 << 18;

/// One attribute of all nodes, or of all edges.
#[derive(Default)]
struct Attribute {
    name: String,
    /// The index and the value of each node or edge for which the attribute is a number.
    numbers: Vec<(u32, f64)>,
    default: Option<f64>,
    /// The first value that is not a number, with its line.
    text: Option<(usize, String)>,
}

#[derive(Default)]
pub(super) struct Attributes {
    places: HashMap<String, usize>,
    list: Vec<Attribute>,
}

impl Attributes {
    fn named(&mut self, name: &str) -> &mut Attribute {
        let place = self.places.get(name).copied().unwrap_or_else(|| {
            self.places.insert(name.into(), self.list.len());
            self.list.push(Attribute { name: name.into(), ..Attribute::default() });
            self.list.len() - 1
        });
        &mut self.list[place]
    }

    pub(super) fn set(&mut self, owner: usize, name: &str, value: &str, line: usize) {
        let attribute = self.named(name);
        match fast_float2::parse(value.trim()) {
            Ok(number) => attribute.numbers.push((owner as u32, number)),
            Err(_) if value.trim().is_empty() => {}
            Err(_) => drop(attribute.text.get_or_insert_with(|| (line, shown(value)))),
        }
    }

    pub(super) fn set_default(&mut self, name: &str, value: &str) {
        self.named(name).default = fast_float2::parse(value.trim()).ok();
    }

    fn names(&self) -> Vec<&str> {
        self.list.iter().map(|attribute| attribute.name.as_str()).collect()
    }

    fn values(&self, place: usize, owners: usize) -> Vec<Option<f64>> {
        let mut values = vec![self.list[place].default; owners];
        for &(owner, number) in &self.list[place].numbers {
            values[owner as usize] = Some(number);
        }
        values
    }
}

pub(super) struct Edge {
    pub(super) ends: [String; 2],
    pub(super) is_directed: bool,
    pub(super) line: usize,
}

#[derive(Default)]
pub(super) struct AttributedGraph {
    ids: Vec<String>,
    vertices: HashMap<String, u32>,
    /// Each node's label. The labels replace the ids if every node has a different one.
    labels: Vec<Option<String>>,
    /// Each node's second name, which tables may use instead of its id.
    aliases: Vec<Option<String>>,
    pub(super) edges: Vec<Edge>,
    pub(super) of_nodes: Attributes,
    pub(super) of_edges: Attributes,
    /// Whether the file says that x and y are longitude and latitude.
    pub(super) in_degrees: bool,
}

impl AttributedGraph {
    pub(super) fn node_count(&self) -> usize {
        self.ids.len()
    }

    pub(super) fn add_node(&mut self, id: String, line: usize) -> Result<()> {
        if self.vertices.insert(id.clone(), self.ids.len() as u32).is_some() {
            refuse!(line line; "the node {} is repeated", shown(&id));
        }
        self.ids.push(id);
        self.labels.push(None);
        self.aliases.push(None);
        self.ensure_fits()
    }

    pub(super) fn label(&mut self, node: usize, label: String) {
        self.labels[node] = Some(label);
    }

    /// Gives the node a second name, unless it has one already.
    pub(super) fn alias(&mut self, node: usize, name: &str) {
        if !name.is_empty() {
            self.aliases[node].get_or_insert_with(|| name.into());
        }
    }

    pub(super) fn add_edge(&mut self, edge: Edge) -> Result<()> {
        self.edges.push(edge);
        self.ensure_fits()
    }

    fn ensure_fits(&self) -> Result<()> {
        let count = self.ids.len() + self.edges.len();
        if count.is_multiple_of(CHECK_INTERVAL) {
            Graph::ensure_fits(self.ids.len().max(1), self.edges.len())?;
            memory::ensure(200.0 * count as f64, || format!("over {count} nodes and edges"))?;
        }
        Ok(())
    }

    pub(super) fn finish(self, reader: &mut Reader) -> Result<GraphFile> {
        if self.ids.is_empty() {
            refuse!("the graph has no nodes");
        }
        let weights = self.weights(reader)?;
        let entry = |(index, edge): (usize, &Edge)| {
            let vertex = |id: &String| match self.vertices.get(id) {
                Some(&vertex) => Ok(vertex),
                None => refuse!("the edge's end {} is not a node of the graph", shown(id)),
            };
            let (from, to) = (vertex(&edge.ends[0])?, vertex(&edge.ends[1])?);
            let weight = match weights.as_ref().map(|weights| weights[index]) {
                Some(None) if reader.weights.are_distances() => refuse!("the edge has no distance"),
                value => reader.weights.validate(value.flatten().unwrap_or(1.0))?,
            };
            // Parallel edges without a direction are repeats, whichever end comes first.
            let (from, to) =
                if edge.is_directed { (from, to) } else { (from.max(to), from.min(to)) };
            Ok(Entry { from, to, weight })
        };
        let located = |edge: (usize, &Edge)| entry(edge).map_err(|error| error.at(edge.1.line));
        let entries = self.edges.iter().enumerate().map(located).collect::<Result<_>>()?;
        let graph = Entries::once(self.ids.len(), entries, weights.is_some()).into_graph(reader)?;
        let coordinates = self.coordinates(reader);
        Ok(GraphFile { graph, ids: self.into_ids(reader), coordinates, mesh: None })
    }

    /// Each edge's value of the attribute that holds the weights, if one does.
    fn weights(&self, reader: &mut Reader) -> Result<Option<Vec<Option<f64>>>> {
        let names = self.of_edges.names();
        let place = match &reader.columns[..] {
            [] => {
                let is_numeric = |place: usize| !self.of_edges.list[place].numbers.is_empty();
                weight_by_heading(&names, &is_numeric, reader)
            }
            [_, _] => None,
            [_, _, name] => match self.of_edges.places.get(name) {
                Some(&place) => Some(place),
                None => refuse!("--columns: no edge has the attribute {}", shown(name)),
            },
            _ => refuse!("--columns takes two or three names: source,target[,ATTRIBUTE]"),
        };
        let Some(place) = place else { return Ok(None) };
        if let Some((line, text)) = &self.of_edges.list[place].text {
            refuse!(line *line; "the {} {text} is not a number; --columns source,target ignores it", shown(names[place]));
        }
        let weights = self.of_edges.values(place, self.edges.len());
        let lacking = weights.iter().filter(|weight| weight.is_none()).count();
        if lacking > 0 && !reader.weights.are_distances() && reader.weights != Weights::Unit {
            let (all, name) = (weights.len(), shown(names[place]));
            reader.notice(format!(
                "{lacking} of the {all} edges lack the attribute {name}, and get the weight 1"
            ));
        }
        Ok(Some(weights))
    }

    fn coordinates(&self, reader: &mut Reader) -> Option<Vec<[f64; 2]>> {
        let axes = Axes::find(&self.of_nodes.names())?;
        let [across, up] = axes.columns.map(|place| self.of_nodes.values(place, self.ids.len()));
        let point = |(x, y): (Option<f64>, Option<f64>)| {
            Some([x?, y?]).filter(|point| point.iter().all(|value| value.is_finite()))
        };
        let Some(points) = across.into_iter().zip(up).map(point).collect() else {
            reader.notice("only some nodes have coordinates, so none were used");
            return None;
        };
        Some(if axes.in_degrees || self.in_degrees { project(points).0 } else { points })
    }

    /// The vertices' ids. They are the labels if each node has its own, as when NetworkX and igraph
    /// read such files. Otherwise they are the file's ids, with any aliases.
    fn into_ids(self, reader: &mut Reader) -> Ids {
        let if_distinct = |names: Vec<Option<String>>| {
            let names: Vec<String> = names.into_iter().collect::<Option<_>>()?;
            (names.iter().collect::<HashSet<_>>().len() == names.len()).then_some(names)
        };
        let Some(labels) = if_distinct(self.labels) else {
            return with_aliases(
                Ids::named(self.ids),
                if_distinct(self.aliases).unwrap_or_default(),
            );
        };
        if labels != self.ids {
            reader.notice("the vertices are named by their labels, not by the file's own ids");
        }
        Ids::named(labels)
    }
}
