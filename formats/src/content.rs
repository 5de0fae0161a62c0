//! Checks that an output file's extension does not name a format other than the one it will have.

use std::path::Path;

use crate::Error;
use crate::input::{extension, is_gzip};

/// Extensions that name a format. A file with any other extension gets its content's default
/// format.
const KNOWN_EXTENSIONS: [&str; 45] = [
    "csv", "tsv", "txt", "edges", "edgelist", "mtx", "mm", "npy", "npz", "mat", "graph", "metis",
    "graphml", "gml", "gr", "gexf", "dot", "adjlist", "json", "xml", "html", "xlsx", "xls", "ods",
    "parquet", "feather", "h5", "hdf5", "nc", "pkl", "pickle", "pt", "rds", "zip", "tar", "bz2",
    "xz", "zst", "pdf", "png", "svg", "ply", "obj", "stl", "off",
];

/// What a file is to hold.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Content {
    Graph,
    Signal,
    Chain,
    Decomposition,
}

impl Content {
    /// Returns an error if the extension of `path` names a format that this content is not written
    /// in.
    pub fn check_name(self, path: &Path) -> Result<(), Error> {
        let (extensions, formats): (&[&str], _) = match self {
            Self::Graph => (
                &["mtx", "mm", "npz", "csv", "tsv", "txt", "edges", "edgelist"],
                "graphs are written as .mtx, .npz, .csv or .tsv",
            ),
            Self::Signal => {
                (&["npy", "csv", "tsv", "txt"], "signals are written as .npy, .csv or .tsv")
            }
            Self::Chain => (&["csv", "tsv", "txt"], "chains are written as .csv or .tsv"),
            Self::Decomposition => (&["npz", "zip"], "decompositions are written as .npz"),
        };
        let extension = extension(path);
        let extension = extension.as_str();
        let cause = if KNOWN_EXTENSIONS.contains(&extension) && !extensions.contains(&extension) {
            formats
        } else if is_gzip(path) && (extension == "npz" || matches!(self, Self::Decomposition)) {
            "an .npz is an archive already, and is not gzipped; end the name in .npz"
        } else {
            return Ok(());
        };
        Err(Error::new(cause).in_file(path))
    }
}
