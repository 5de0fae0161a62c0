use std::io::{self, Write};
use std::path::Path;

use fgt_transform::Graph;

use crate::binary::ArchiveWriter;
use crate::input::extension;
use crate::output::{Content, replace};
use crate::{Error, write_whole};

/// Writes `graph` in the format of the file's extension: an edge list with ids from 1 for `.csv`,
/// `.tsv`, `.txt`, `.edges` and `.edgelist`; a SciPy matrix for `.npz`; else Matrix Market.
///
/// # Errors
/// The extension of another format, or a failure to write.
pub fn write_graph(path: &Path, graph: &Graph) -> Result<(), Error> {
    Content::Graph.check_name(path)?;
    match extension(path).as_str() {
        "csv" => write_whole(path, |out| edge_list(out, graph, ',')),
        "tsv" | "txt" | "edges" | "edgelist" => {
            write_whole(path, |out| edge_list(out, graph, '\t'))
        }
        "npz" => replace(path, |file| scipy(ArchiveWriter::new(file), graph)),
        _ => write_whole(path, |out| {
            let size = graph.vertex_count();
            writeln!(
                out,
                "%%MatrixMarket matrix coordinate real symmetric\n{size} {size} {}",
                graph.edges().count()
            )?;
            graph.edges().try_for_each(|(from, to, weight)| {
                writeln!(out, "{} {} {weight:?}", from + 1, to + 1)
            })
        }),
    }
}

fn edge_list(out: &mut dyn Write, graph: &Graph, delimiter: char) -> io::Result<()> {
    writeln!(out, "source{delimiter}target{delimiter}weight")?;
    // A loop of weight zero is no edge, but keeps an isolated vertex in the list.
    let isolated = (0..graph.vertex_count())
        .filter(|&vertex| graph.degrees()[vertex] == 0.0)
        .map(|vertex| (vertex, vertex, 0.0));
    graph.edges().chain(isolated).try_for_each(|(from, to, weight)| {
        writeln!(out, "{}{delimiter}{}{delimiter}{weight:?}", from + 1, to + 1)
    })
}

fn scipy(mut archive: ArchiveWriter<'_>, graph: &Graph) -> io::Result<()> {
    let (offsets, columns, weights) = graph.adjacency().into_raw_storage();
    archive.string("format", "csr")?;
    archive.indices("shape", &[graph.vertex_count() as u32; 2])?;
    archive.indices("indptr", &offsets.iter().map(|&offset| offset as u32).collect::<Vec<_>>())?;
    archive.indices("indices", columns)?;
    archive.reals("data", weights)?;
    archive.finish()
}
