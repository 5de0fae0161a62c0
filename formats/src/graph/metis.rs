//! METIS's format: a header, then a line for each vertex with its neighbours.

use fgt_transform::Graph;

use super::{Entries, Entry, GraphFile, Listing};
use crate::error::{Result, refuse, shown};
use crate::{Error, Reader};

/// A well-formed file's entries, with their weights as written.
pub(super) struct AdjacencyLists {
    vertices: usize,
    entries: Vec<Entry>,
    weighted: bool,
    /// The line of each vertex.
    lines: Vec<usize>,
}

struct Header {
    vertices: usize,
    edges: usize,
    /// The count of numbers before a vertex's neighbours. They are its size and weights, which are
    /// not used here.
    skipped: usize,
    weighted: bool,
    /// Whether `fmt` is 100, which DIMACS's tenth challenge uses for a multigraph instead.
    may_be_multigraph: bool,
}

fn parse_header(text: &str) -> Option<Header> {
    let numbers: Vec<usize> =
        text.split_whitespace().take(5).map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let ([vertices, edges], options) =
        numbers.split_first_chunk().filter(|parts| parts.1.len() <= 2)?;
    let flags = options.first().copied().unwrap_or(0);
    let constraints = options.get(1).map_or(1, |&count| count.max(1));
    let [sizes, vertex_weights, edge_weights] = [flags / 100, flags / 10 % 10, flags % 10];
    let skipped = vertex_weights.saturating_mul(constraints).saturating_add(sizes);
    (sizes | vertex_weights | edge_weights <= 1).then_some(Header {
        vertices: *vertices,
        edges: *edges,
        skipped,
        weighted: edge_weights == 1,
        may_be_multigraph: flags == 100,
    })
}

/// Whether the first line could be the METIS header of a graph with more than two vertices.
pub(super) fn has_header(text: &str) -> bool {
    text.lines()
        .find(|line| !line.trim().is_empty() && !line.starts_with('%'))
        .and_then(parse_header)
        .is_some_and(|header| header.vertices > 2)
}

/// Parses a METIS file. If that fails, it is tried as a multigraph, but the first error is kept.
pub(super) fn parse(text: &str) -> Result<AdjacencyLists> {
    parse_as(text, false).or_else(|error| parse_as(text, true).map_err(|_| error))
}

fn parse_as(text: &str, multigraph: bool) -> Result<AdjacencyLists> {
    let mut lines = text.lines().zip(1..).filter(|line| !line.0.trim_start().starts_with('%'));
    let Some((first, header_line)) = lines.find(|line| !line.0.trim().is_empty()) else {
        refuse!("the file is empty, apart from comments")
    };
    let Some(Header { vertices, edges, skipped, weighted, may_be_multigraph }) =
        parse_header(first)
    else {
        refuse!(line header_line; "{} is not a METIS header (vertices, edges, and optionally fmt and ncon); for another format use --graph-format", shown(first));
    };
    if multigraph && !may_be_multigraph {
        refuse!("the header is not that of a multigraph");
    }
    let skipped = if multigraph { 0 } else { skipped };
    Graph::ensure_fits(vertices, edges).map_err(|error| Error::from(error).at(header_line))?;
    let mut lists = AdjacencyLists { vertices, entries: Vec::new(), weighted, lines: Vec::new() };
    for (text, line) in lines.by_ref().take(vertices) {
        lists.push_vertex(text, skipped).map_err(|error| error.at(line))?;
        lists.lines.push(line);
    }
    if let Some((_, line)) = lines.find(|line| !line.0.trim().is_empty()) {
        refuse!(line line; "the header announces {vertices} vertices, but there are more lines (a blank line is a vertex without neighbours); for an edge list use --graph-format edges");
    }
    let loops = lists.entries.iter().filter(|entry| entry.from == entry.to).count();
    let listed = lists.entries.len() - loops;
    let found = lists.lines.len();
    let upward = lists.entries.iter().filter(|entry| entry.from < entry.to).count();
    // Writers count a self-loop as one edge, a half, or none.
    let is_counted = (upward..=upward + loops).contains(&edges);
    // A multigraph's header counts the entries.
    let complete = 2 * upward == listed && (is_counted || (multigraph && edges == listed + loops));
    // An editor may strip the last vertex's line if it is blank.
    if found < vertices && !(complete && skipped == 0 && found + 1 == vertices) {
        refuse!(line header_line; "the header announces {vertices} vertices, but only {found} lines follow; the file may be cut short");
    }
    if !complete {
        refuse!(line header_line; "the header announces {edges} edges, each listed from both ends, but the lists hold {upward} in one direction and {} in the other", listed - upward);
    }
    Ok(lists)
}

impl AdjacencyLists {
    fn push_vertex(&mut self, text: &str, skipped: usize) -> Result<()> {
        let from = self.lines.len() as u32;
        let mut words = text.split_whitespace();
        if words.by_ref().take(skipped).filter(|word| word.parse::<f64>().is_ok()).count() < skipped
        {
            refuse!("the line must start with {skipped} number(s), the vertex's size and weights");
        }
        while let Some(word) = words.next() {
            let last = self.vertices;
            let Some(to) = word.parse::<usize>().ok().filter(|to| (1..=last).contains(to)) else {
                refuse!(
                    "the neighbour {} is out of range: vertices run from 1 to {last}",
                    shown(word)
                );
            };
            let weight = match self.weighted {
                true => words.next().and_then(|word| word.parse().ok()),
                false => Some(1.0),
            };
            let Some(weight) = weight else {
                refuse!("the neighbour {to} is not followed by a weight");
            };
            self.entries.push(Entry { from, to: to as u32 - 1, weight });
        }
        Ok(())
    }

    pub(super) fn finish(mut self, reader: &mut Reader) -> Result<GraphFile> {
        for entry in &mut self.entries {
            let line = self.lines[entry.from as usize];
            entry.weight = reader.weights.validate(entry.weight).map_err(|error| error.at(line))?;
        }
        let once = Entries::once(self.vertices, self.entries, self.weighted);
        let entries = Entries { listing: Listing::BothWays, ..once };
        Ok(GraphFile::counted(entries.into_graph(reader)?, 1))
    }
}
