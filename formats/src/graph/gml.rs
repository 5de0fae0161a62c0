//! GML: keys with values, each a word, a string in quotes, or a list of more keys in brackets.
//!
//! The existing crates are not used, since they recurse without a limit and build the whole tree in
//! memory.

use super::GraphFile;
use super::attributed::{AttributedGraph, Edge, MAX_NESTING};
use crate::Reader;
use crate::error::{Result, refuse, shown};

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Quoted(&'a str),
}

struct Tokens<'a> {
    text: &'a str,
    line: usize,
}

/// A key within a node or an edge, with its value and its line.
type Field<'a> = (&'a str, &'a str, usize);

impl<'a> Tokens<'a> {
    fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.text.split_at(length);
        self.line += taken.matches('\n').count();
        self.text = rest;
        taken
    }

    fn next(&mut self) -> Result<Option<Token<'a>>> {
        loop {
            self.advance(self.text.len() - self.text.trim_start().len());
            let until = |found: Option<usize>| found.unwrap_or(self.text.len());
            let (length, token): (usize, fn(&'a str) -> Token<'a>) = match self.text.chars().next()
            {
                None => return Ok(None),
                Some('#') => {
                    self.advance(until(self.text.find('\n')));
                    continue;
                }
                Some('[') => (1, |_| Token::Open),
                Some(']') => (1, |_| Token::Close),
                Some('"') => match self.text[1..].find('"') {
                    Some(end) => (end + 2, |text| Token::Quoted(&text[1..text.len() - 1])),
                    None => refuse!(line self.line; "a quote is never closed"),
                },
                Some(_) => {
                    let ends_word = |letter: char| letter.is_whitespace() || "[]".contains(letter);
                    (until(self.text.find(ends_word)), Token::Word)
                }
            };
            return Ok(Some(token(self.advance(length))));
        }
    }

    /// The next key of a list, with the first token of its value; `None` where the list ends.
    fn pair(&mut self, depth: usize) -> Result<Option<(&'a str, Token<'a>)>> {
        let key = match self.next()? {
            None if depth == 0 => return Ok(None),
            Some(Token::Close) if depth > 0 => return Ok(None),
            Some(Token::Word(key)) => key,
            None => refuse!(line self.line; "a bracket is never closed; the file may be cut short"),
            Some(_) => refuse!(line self.line; "a key is expected here"),
        };
        match self.next()? {
            Some(Token::Open) if depth == MAX_NESTING => {
                refuse!(line self.line; "the lists are nested more than {MAX_NESTING} deep")
            }
            None | Some(Token::Close) => {
                refuse!(line self.line; "the key {} has no value", shown(key))
            }
            Some(value) => Ok(Some((key, value))),
        }
    }

    /// Reads a list to its end. Of the lists within it only `graphics` counts, for its x and y.
    fn fields(&mut self, depth: usize) -> Result<Vec<Field<'a>>> {
        let mut fields = Vec::new();
        while let Some((key, value)) = self.pair(depth)? {
            if let Token::Word(text) | Token::Quoted(text) = value {
                fields.push((key, text, self.line));
            } else {
                let is_place =
                    |field: &Field<'_>| key == "graphics" && ["x", "y"].contains(&field.0);
                fields.extend(self.fields(depth + 1)?.into_iter().filter(is_place));
            }
        }
        Ok(fields)
    }
}

/// Whether the list `graph` opens among the first keys.
pub(super) fn is_gml(text: &str) -> bool {
    let mut tokens = Tokens { text, line: 1 };
    let pairs = std::iter::from_fn(|| tokens.pair(0).ok().flatten());
    pairs.take(8).any(|pair| pair == ("graph", Token::Open))
}

pub(super) fn read(text: &str, reader: &mut Reader) -> Result<GraphFile> {
    let mut tokens = Tokens { text, line: 1 };
    let mut graph = None;
    while let Some((key, value)) = tokens.pair(0)? {
        match (key, value) {
            ("graph", Token::Open) if graph.is_some() => {
                refuse!(line tokens.line; "the file holds several graphs; save each in a file of its own")
            }
            ("graph", Token::Open) => graph = Some(read_graph(&mut tokens)?),
            (_, Token::Open) => drop(tokens.fields(1)?),
            _ => {}
        }
    }
    let Some(graph) = graph else {
        refuse!("there is no list 'graph [ … ]', so this is not GML")
    };
    graph.finish(reader)
}

fn read_graph(tokens: &mut Tokens<'_>) -> Result<AttributedGraph> {
    let mut graph = AttributedGraph::default();
    let mut is_directed = false;
    while let Some((key, value)) = tokens.pair(1)? {
        let line = tokens.line;
        match (key, value) {
            ("node", Token::Open) => add_node(&mut graph, &tokens.fields(2)?, line)?,
            ("edge", Token::Open) => add_edge(&mut graph, &tokens.fields(2)?, line)?,
            (_, Token::Open) => drop(tokens.fields(2)?),
            ("directed", value) => is_directed = value == Token::Word("1"),
            _ => {}
        }
    }
    graph.edges.iter_mut().for_each(|edge| edge.is_directed = is_directed);
    Ok(graph)
}

/// The text of `key`. Writers put HTML's entities for what is not ASCII, but may leave a bare &.
fn text_of(fields: &[Field<'_>], key: &str) -> Option<String> {
    let text = fields.iter().find(|field| field.0 == key)?.1;
    Some(html_escape::decode_html_entities(text).into_owned())
}

/// The id under `key`. GML's ids are integers, so 01 is 1.
fn id_of(fields: &[Field<'_>], key: &str) -> Option<String> {
    let text = text_of(fields, key)?;
    Some(text.parse::<i64>().map_or(text, |number| number.to_string()))
}

fn add_node(graph: &mut AttributedGraph, fields: &[Field<'_>], line: usize) -> Result<()> {
    let Some(id) = id_of(fields, "id") else { refuse!(line line; "the node has no id") };
    let node = graph.node_count();
    graph.add_node(id, line)?;
    if let Some(label) = ["label", "name", "id"].into_iter().find_map(|key| text_of(fields, key)) {
        graph.label(node, label);
    }
    // NetworkX writes a position as the same key twice.
    let mut axes = ["x", "y"].into_iter();
    for &(key, value, line) in fields {
        let name = if key == "pos" { axes.next().unwrap_or(key) } else { key };
        graph.of_nodes.set(node, name, value, line);
    }
    Ok(())
}

fn add_edge(graph: &mut AttributedGraph, fields: &[Field<'_>], line: usize) -> Result<()> {
    let (Some(source), Some(target)) = (id_of(fields, "source"), id_of(fields, "target")) else {
        refuse!(line line; "the edge needs a source and a target")
    };
    let edge = graph.edges.len();
    for &(key, value, line) in fields {
        if !["source", "target", "id", "key"].contains(&key) {
            graph.of_edges.set(edge, key, value, line);
        }
    }
    graph.add_edge(Edge { ends: [source, target], is_directed: false, line })
}
