//! GraphML, as NetworkX, OSMnx, Gephi and igraph write it. No entity but XML's own is expanded.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};

use super::GraphFile;
use super::attributed::{AttributedGraph, Edge, MAX_NESTING};
use crate::error::{Result, refuse, start_of};
use crate::{Error, Reader};

/// The element that the parser is in.
enum Open {
    /// Whether its edges are directed unless they say otherwise.
    Graph(bool),
    Node(usize),
    Edge(usize),
    /// The declaration of an attribute, with its name and the kind of element that it is for.
    Key(String, String),
    Default,
    /// An attribute's value, with its name.
    Data(String),
    /// The text that yEd draws on a node.
    NodeLabel(usize),
    Other,
}

#[derive(Default)]
struct Parser {
    graph: AttributedGraph,
    open: Vec<Open>,
    /// Each declared attribute's name, by its key.
    names: HashMap<String, String>,
    /// The text since the last element began.
    text: String,
    has_graph: bool,
    /// Whether some id is not igraph's n0, n1, …, which stand in for the attribute `name`.
    has_own_ids: bool,
    line: usize,
}

pub(super) fn is_graphml(text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(4096)];
    let is_root = |tag: &str| {
        let name = tag.split([' ', '\t', '\n', '>', '/']).next();
        name.is_some_and(|name| name == "graphml" || name.ends_with(":graphml"))
    };
    start.trim_start().starts_with('<') && start.split('<').any(is_root)
}

pub(super) fn read(text: &str, reader: &mut Reader) -> Result<GraphFile> {
    let mut xml = quick_xml::Reader::from_str(text);
    xml.config_mut().expand_empty_elements = true;
    let mut parser = Parser { line: 1, ..Parser::default() };
    let mut counted = 0;
    loop {
        let event = xml.read_event();
        let position = (xml.buffer_position() as usize).clamp(counted, text.len());
        parser.line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count();
        counted = position;
        if matches!(event, Ok(Event::Eof)) {
            break;
        }
        let taken = event.map_err(damaged).and_then(|event| parser.take(event));
        taken.map_err(|error| error.at(parser.line))?;
    }
    if !parser.open.is_empty() {
        refuse!(line parser.line; "the GraphML ends before its elements do; the file may be cut short");
    }
    parser.graph.finish(reader)
}

fn damaged(error: impl ToString) -> Error {
    Error::new(format!(
        "the GraphML is damaged or cut short ({})",
        start_of(&error.to_string(), 200)
    ))
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Result<Option<String>> {
    let Some(found) = element.try_get_attribute(name).map_err(damaged)? else { return Ok(None) };
    let raw = String::from_utf8_lossy(&found.value);
    Ok(Some(quick_xml::escape::unescape(&raw).map_err(damaged)?.into_owned()))
}

fn required(element: &BytesStart<'_>, name: &str) -> Result<String> {
    let tag = || String::from_utf8_lossy(element.local_name().into_inner()).into_owned();
    attribute(element, name)?.ok_or_else(|| Error::new(format!("<{}> has no {name}", tag())))
}

impl Parser {
    fn take(&mut self, event: Event<'_>) -> Result<()> {
        match event {
            Event::Start(element) => {
                if self.open.len() == MAX_NESTING {
                    refuse!("the elements are nested more than {MAX_NESTING} deep");
                }
                let open = self.start(&element)?;
                // yEd puts elements after a label's text.
                if !self.open.iter().any(|open| matches!(open, Open::NodeLabel(_))) {
                    self.text.clear();
                }
                self.open.push(open);
            }
            Event::End(_) => self.end(),
            Event::Text(text) => self.text += &String::from_utf8_lossy(&text),
            Event::CData(text) => self.text += &String::from_utf8_lossy(&text),
            Event::GeneralRef(name) => {
                let written = format!("&{};", String::from_utf8_lossy(&name));
                self.text += &quick_xml::escape::unescape(&written).map_err(damaged)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, element: &BytesStart<'_>) -> Result<Open> {
        Ok(match (self.open.last(), element.local_name().into_inner()) {
            (_, b"NodeLabel") => {
                match self.open.iter().rfind(|open| matches!(open, Open::Node(_))) {
                    Some(&Open::Node(node)) => Open::NodeLabel(node),
                    _ => Open::Other,
                }
            }
            // A value may hold another program's elements, which are not part of the graph.
            _ if self.open.iter().any(|open| matches!(open, Open::Data(_))) => Open::Other,
            (parent, b"graph") => {
                // A graph within a node is a part of the outer one.
                let is_outermost = matches!(parent, Some(Open::Other));
                if std::mem::replace(&mut self.has_graph, true) && is_outermost {
                    refuse!("the file holds several graphs; save each in a file of its own");
                }
                let default = attribute(element, "edgedefault")?;
                Open::Graph(default.is_some_and(|kind| kind == "directed"))
            }
            (Some(Open::Graph(_)), b"node") => {
                let id = required(element, "id")?;
                let node = self.graph.node_count();
                self.has_own_ids |= id != format!("n{node}");
                self.graph.add_node(id, self.line)?;
                Open::Node(node)
            }
            (Some(&Open::Graph(is_directed)), b"edge") => {
                let ends = [required(element, "source")?, required(element, "target")?];
                let own = attribute(element, "directed")?;
                let is_directed =
                    own.map_or(is_directed, |directed| ["true", "1"].contains(&directed.as_str()));
                self.graph.add_edge(Edge { ends, is_directed, line: self.line })?;
                Open::Edge(self.graph.edges.len() - 1)
            }
            (_, b"hyperedge") => {
                refuse!("hyperedges are not read; save each as edges between pairs")
            }
            (_, b"key") => {
                let key = required(element, "id")?;
                let name = attribute(element, "attr.name")?.unwrap_or_else(|| key.clone());
                self.names.insert(key, name.clone());
                Open::Key(name, attribute(element, "for")?.unwrap_or_else(|| "all".into()))
            }
            (_, b"default") => Open::Default,
            (_, b"data") => {
                let key = required(element, "key")?;
                Open::Data(self.names.get(&key).cloned().unwrap_or(key))
            }
            _ => Open::Other,
        })
    }

    fn end(&mut self) {
        let Self { graph, text, line, .. } = self;
        match (self.open.pop(), self.open.last()) {
            (Some(Open::Data(name)), Some(&Open::Node(node))) => match &*name.to_lowercase() {
                _ if name == "name" && !self.has_own_ids => graph.label(node, text.trim().into()),
                "name" | "label" => graph.alias(node, text.trim()),
                _ => graph.of_nodes.set(node, &name, text, *line),
            },
            (Some(Open::NodeLabel(node)), _) => graph.alias(node, text.trim()),
            (Some(Open::Data(name)), Some(&Open::Edge(edge))) => {
                graph.of_edges.set(edge, &name, text, *line);
            }
            (Some(Open::Data(name)), Some(Open::Graph(_))) if name == "crs" => {
                graph.in_degrees = text.trim().to_lowercase().ends_with("epsg:4326");
            }
            (Some(Open::Default), Some(Open::Key(name, owner))) => {
                if owner == "node" || owner == "all" {
                    graph.of_nodes.set_default(name, text);
                }
                if owner == "edge" || owner == "all" {
                    graph.of_edges.set_default(name, text);
                }
            }
            _ => {}
        }
    }
}
