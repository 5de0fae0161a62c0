//! DIMACS: `c` comments, a line `p KIND VERTICES EDGES`, and a line for each edge.

use fgt_transform::Graph;

use super::weights::DISTANCE_ADVICE;
use super::{Entries, Entry, GraphFile};
use crate::error::{Result, refuse, shown};
use crate::{Error, Reader, Weights};

/// The lines that are neither blank nor comments, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    text.lines()
        .zip(1..)
        .filter(|line| !matches!(line.0.split_whitespace().next(), None | Some("c")))
}

/// The kind of problem, and the numbers of vertices and edges.
fn problem(line: &str) -> Option<(&str, usize, usize)> {
    let ["p", kind, vertices, edges] = line.split_whitespace().take(5).collect::<Vec<_>>()[..]
    else {
        return None;
    };
    Some((kind, vertices.parse().ok()?, edges.parse().ok()?))
}

pub(super) fn is_dimacs(text: &str) -> bool {
    lines(text).next().and_then(|line| problem(line.0)).is_some()
}

/// Reads text that has passed [`is_dimacs`].
pub(super) fn read(text: &str, reader: &mut Reader) -> Result<GraphFile> {
    let mut lines = lines(text);
    let first = lines.next().and_then(|(text, line)| Some((problem(text)?, line)));
    let Some(((kind, vertices, edges), header)) = first else {
        refuse!("a DIMACS file needs a line such as 'p sp 4 6'")
    };
    if ["max", "min", "asn", "cnf"].contains(&kind) {
        refuse!(line header; "this is a DIMACS problem of the kind {}, which is not read; write its arcs as an edge list", shown(kind));
    }
    Graph::ensure_fits(vertices, edges).map_err(|error| Error::from(error).at(header))?;
    let mut entries = Vec::new();
    let mut weighted = false;
    // Lines that start with n give vertices a weight, which a graph has no use for.
    for (text, line) in lines.filter(|line| line.0.split_whitespace().next() != Some("n")) {
        let (ends, value) = parse_edge(text, vertices).map_err(|error| error.at(line))?;
        let weight =
            reader.weights.validate(value.unwrap_or(1.0)).map_err(|error| error.at(line))?;
        weighted |= value.is_some();
        entries.push(Entry { from: ends[0], to: ends[1], weight });
        if entries.len() > edges {
            refuse!(line line; "line {header} announces {edges} edges, but there are more");
        }
    }
    if 2 * entries.len() == edges && edges > 0 && kind != "sp" {
        reader.notice(format!(
            "line {header} announces {edges} edges, twice as many as there are, so it was taken to count both directions; if it does not, the file is cut short"
        ));
    } else if entries.len() < edges {
        refuse!(line header; "this announces {edges} edges, but the file has only {}; it may be cut short", entries.len());
    }
    if kind == "sp" && weighted && reader.weights == Weights::Given {
        reader.notice(format!("the arcs' lengths were taken as weights; {DISTANCE_ADVICE}"));
    }
    Ok(GraphFile::counted(Entries::once(vertices, entries, weighted).into_graph(reader)?, 1))
}

/// `a FROM TO LENGTH`, `e FROM TO`, or PACE's bare `FROM TO`.
fn parse_edge(text: &str, vertices: usize) -> Result<([u32; 2], Option<f64>)> {
    let mut words = text.split_whitespace().peekable();
    words.next_if(|word| ["a", "e"].contains(word));
    let mut end = || words.next()?.parse::<usize>().ok().filter(|id| (1..=vertices).contains(id));
    let ends = end().zip(end());
    match (ends, words.next().map(fast_float2::parse).transpose(), words.next()) {
        (Some((from, to)), Ok(value), None) => Ok(([from as u32 - 1, to as u32 - 1], value)),
        _ => refuse!("{} is not an edge between vertices from 1 to {vertices}", shown(text)),
    }
}
