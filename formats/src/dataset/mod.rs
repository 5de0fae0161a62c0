//! Reads a TU data set: many small graphs, each with a class.
//!
//! The nodes of all graphs are numbered together, from 1. `NAME_graph_indicator.txt` gives each
//! node's graph, and `NAME_A.txt` lists all edges. Optional files give the graphs' labels and the
//! nodes' labels and attributes, one to a line.

mod files;

use std::path::Path;

use fgt_transform::{Graph, Partition};

use self::files::{Files, index};
use crate::binary::Archive;
use crate::error::{Result, refuse, shown};
use crate::graph::{Entries, Entry};
use crate::input::Input;
use crate::{Error, Reader};

/// A collection of labelled graphs in the TU format (Morris et al., 2020).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Dataset {
    /// The name that its files start with.
    pub name: String,
    /// The graphs, in the files' order.
    pub examples: Vec<Example>,
}

/// One graph of a [`Dataset`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Example {
    /// The graph, with unit weights.
    pub graph: Graph,
    /// Its class as written, unless the data set has no graph labels.
    pub class: Option<String>,
    /// A label for each vertex, or none at all.
    pub node_labels: Vec<String>,
    /// A row of attributes for each vertex, or none at all.
    pub attributes: Vec<f32>,
}

impl Reader {
    /// Reads a TU data set from its folder, or from the zip that TUDataset distributes.
    ///
    /// # Errors
    /// Returns an error if files are missing, malformed or inconsistent with each other.
    pub fn read_dataset(&mut self, path: &Path) -> Result<Dataset> {
        self.in_file(path, |reader| {
            let files = match path.is_dir() {
                true => Files::in_folder(path)?,
                false => Files::in_archive(path, Archive::new(Input::open(path)?.bytes()?)?)?,
            };
            read(files, reader)
        })
    }

    /// As [`Reader::read_dataset`], from the bytes of a zip called `name`.
    ///
    /// # Errors
    /// Returns an error where [`Reader::read_dataset`] would.
    pub fn parse_dataset(&mut self, name: &str, zip: &[u8]) -> Result<Dataset> {
        self.in_file(Path::new(name), |reader| {
            read(Files::in_archive(Path::new(name), Archive::new(zip.to_vec())?)?, reader)
        })
    }
}

fn read(mut files: Files, reader: &mut Reader) -> Result<Dataset> {
    let indicator = files.required("graph_indicator", reader)?;
    let owners = indicator.parse(|text| Ok(index(text, u32::MAX as usize, "graph")? as u32))?;
    let Some(owners) = Partition::new(owners).ok().filter(|owners| owners.count() > 0) else {
        return Err(
            Error::new("the graphs must be numbered from 1 without a gap").in_file(&indicator.path)
        );
    };
    let nodes = owners.labels().len();
    let members = owners.members();
    // Each node's index within its own graph.
    let mut places = vec![0; nodes];
    for (&node, place) in members.iter().flat_map(|graph| graph.iter().zip(0..)) {
        places[node as usize] = place;
    }

    let mut edges = vec![Vec::new(); owners.count()];
    files.required("A", reader)?.parse(|text| {
        let Some((from, to)) = text.split_once([',', ' ', '\t']) else {
            refuse!("{} is not two nodes with a comma between", shown(text))
        };
        let (from, to) = (index(from, nodes, "node")?, index(to, nodes, "node")?);
        let [owner, other] = [from, to].map(|node| owners.labels()[node]);
        if owner != other {
            refuse!("this edge joins graph {} to graph {}", owner + 1, other + 1);
        }
        edges[owner as usize].push(Entry { from: places[from], to: places[to], weight: 1.0 });
        Ok(())
    })?;

    let text = |text: &str| Ok(text.to_owned());
    let classes = files.list("graph_labels", (owners.count(), "graphs"), reader, text)?;
    let node_labels = files.list("node_labels", (nodes, "nodes"), reader, text)?;
    let mut width = None;
    let row = |text: &str| attribute_row(text, &mut width);
    let attributes = files.list("node_attributes", (nodes, "nodes"), reader, row)?;

    // In this format, an edge is the same whether it is listed once, in both directions or
    // repeatedly, so the notices about that are discarded.
    let mut quiet = Reader::default();
    let mut examples = Vec::new();
    for (number, (nodes, edges)) in members.iter().zip(edges).enumerate() {
        let graph = Entries::once(nodes.len(), edges, false).into_graph(&mut quiet)?;
        let class = classes.get(number).cloned();
        let own = || nodes.iter().map(|&node| node as usize);
        let node_labels = own().filter_map(|node| node_labels.get(node).cloned()).collect();
        let attributes = own().filter_map(|node| attributes.get(node)).flatten().copied().collect();
        examples.push(Example { graph, class, node_labels, attributes });
    }
    Ok(Dataset { examples, name: files.name })
}

fn attribute_row(text: &str, width: &mut Option<usize>) -> Result<Vec<f32>> {
    let number = |cell: &str| match cell.trim().parse::<f32>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ => refuse!("{} is not a finite number", shown(cell.trim())),
    };
    let row: Vec<f32> = text.split(',').map(number).collect::<Result<_>>()?;
    let expected = *width.get_or_insert(row.len());
    if row.len() != expected {
        refuse!("there are {} attributes, but the first node has {expected}", row.len());
    }
    Ok(row)
}

/// A data set of graphs, each with its class and its vertices' labels.
pub fn labelled_dataset(
    name: &str,
    graphs: impl IntoIterator<Item = (Graph, String, Vec<String>)>,
) -> Dataset {
    let example = |(graph, class, node_labels)| Example {
        graph,
        class: Some(class),
        node_labels,
        attributes: Vec::new(),
    };
    Dataset { name: name.into(), examples: graphs.into_iter().map(example).collect() }
}
