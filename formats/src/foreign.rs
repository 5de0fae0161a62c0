//! Recognises formats that cannot be read here. The error names the format and says how to convert
//! it, and no such file is misread as a table.

use self::Advice::{NetworkX, Other};
use crate::error::{Result, refuse, shown};
use crate::text::heading::is_among;

const UNPACK: &str = "unpack it first";
const FROM_PANDAS: &str = "save it as .csv, as with pandas' to_csv";
const FROM_PYTHON: &str =
    "save the matrix with scipy.sparse.save_npz, or the array with numpy.save";
const FROM_XARRAY: &str = "open it with xarray, and save a variable with to_pandas().to_csv";
const FROM_MESH: &str = "save it as .ply, as with trimesh, meshio or MeshLab";
const FROM_NIBABEL: &str =
    "read it with nibabel, and save its arrays with numpy.savez(FILE, faces=…, points=…)";

/// For each format: the offset of its magic bytes, those bytes, its name, and how to convert it.
const BINARY: [(usize, &[u8], &str, &str); 19] = [
    (4, b"1AY&SY", "bzip2 data", UNPACK),
    (0, b"\xfd7zXZ\0", "xz data", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "Zstandard data", UNPACK),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
    (0, b"PAR1\x15", "a Parquet file", FROM_PANDAS),
    (0, b"ARROW1\0", "a Feather (Arrow) file", FROM_PANDAS),
    (0, b"\xd0\xcf\x11\xe0", "an Excel workbook (.xls)", "save the sheet as .csv"),
    (0, b"SQLite format 3\0", "an SQLite or GeoPackage database", FROM_PANDAS),
    (
        0,
        b"\0\0\x27\x0a",
        "a shapefile",
        "make it a graph and save that as GraphML, as with OSMnx or momepy",
    ),
    (0, b"X\n\0\0\0", "an R data file (.rds)", "save it with write.csv or Matrix::writeMM"),
    (0, b"RDX3\nX\n", "an R data file (.RData)", "save it with write.csv or Matrix::writeMM"),
    (0, b"\xff\xff\xfecreated", "a FreeSurfer surface", FROM_NIBABEL),
    (0, b"glTF\x02", "a glTF scene", FROM_MESH),
    (0, b"CDF\x01", "a NetCDF file", FROM_XARRAY),
    (0, b"CDF\x02", "a NetCDF file", FROM_XARRAY),
    (0, b"CDF\x05", "a NetCDF file", FROM_XARRAY),
];

/// How to convert a file to a format that can be read.
#[derive(Clone, Copy)]
enum Advice {
    /// The name of NetworkX's reader.
    NetworkX(&'static str),
    Other(&'static str),
}

const FROM_IGRAPH: Advice = Other("save it as GraphML, as with igraph or Gephi");

/// For each text format of graphs: its name, how its first line that is no comment may start (in
/// lower case and with single spaces), its extensions, and how to convert it.
const TEXT: [(&str, &[&str], &str, Advice); 16] = [
    ("Pajek", &["*vertices ", "*network"], "paj pajek", NetworkX("read_pajek")),
    ("a NetworkX adjacency list", &[], "adjlist adjl", NetworkX("read_adjlist")),
    (
        "a NetworkX multiline adjacency list",
        &[],
        "madj multiline_adjlist madjlist",
        NetworkX("read_multiline_adjlist"),
    ),
    ("GEXF", &["<gexf"], "gexf", NetworkX("read_gexf")),
    (
        "JSON",
        &["{\"", "{ \"", "[{", "[ {", "[[", "[ ["],
        "geojson cyjs",
        NetworkX("node_link_graph"),
    ),
    ("graph6", &[">>graph6<<"], "g6 graph6", NetworkX("read_graph6")),
    ("sparse6", &[">>sparse6<<"], "s6 sparse6", NetworkX("read_sparse6")),
    ("LEDA", &["leda.graph"], "lgr leda", NetworkX("read_leda")),
    (
        "DOT",
        &["digraph ", "digraph{", "graph {", "graph{", "strict graph", "strict digraph"],
        "dot gv",
        NetworkX("nx_pydot.read_dot"),
    ),
    ("UCINET DL", &["dl n=", "dl n ="], "dl", FROM_IGRAPH),
    ("GAL or GWT", &[], "gal gwt", Other("read it with libpysal, and save its .sparse")),
    ("GDF", &["nodedef>"], "gdf", FROM_IGRAPH),
    ("Tulip", &["(tlp "], "tlp", FROM_IGRAPH),
    ("LGL, TGF or SIF", &[], "lgl tgf sif", FROM_IGRAPH),
    (
        "a Harwell-Boeing or Rutherford-Boeing matrix",
        &[],
        "rb hb rua rsa psa pua",
        Other("use the Matrix Market file of the same matrix"),
    ),
    ("an hMETIS hypergraph", &[], "hgr", Other("write its pairs of vertices as an edge list")),
];

/// Returns an error if `head`, the start of a file, is that of a known binary format.
pub(crate) fn refuse_binary(head: &[u8]) -> Result<()> {
    let marked =
        |offset: usize, mark| head.get(offset..).is_some_and(|rest| rest.starts_with(mark));
    let found = BINARY.iter().find(|&&(offset, mark, ..)| marked(offset, mark));
    if let Some((_, _, name, advice)) = found {
        refuse!("this is {name}, which is not read; {advice}");
    }
    if matches!(head, [0x80, 2..=5, ..]) {
        refuse!("this is a Python pickle, which is never loaded; {FROM_PYTHON}");
    }
    Ok(())
}

/// Returns an error for a mesh of another format than PLY or OBJ. `head` is the file's start.
pub(crate) fn refuse_mesh(head: &str, extension: &str) -> Result<()> {
    let opening = opening(head);
    let implied = match first_line(head) {
        "OFF" | "COFF" | "NOFF" => "off",
        _ if opening.starts_with("$meshformat") => "msh",
        _ if opening.starts_with("solid ") && opening.contains(" facet ") => "stl",
        _ => extension,
    };
    let (name, advice) = match implied {
        "off" => ("an OFF mesh", FROM_MESH),
        "stl" => ("an STL mesh", FROM_MESH),
        "vtk" | "vtp" | "vtu" => ("a VTK mesh", FROM_MESH),
        "msh" => ("a Gmsh mesh", FROM_MESH),
        "gltf" | "dae" | "fbx" => ("a glTF, COLLADA or FBX scene", FROM_MESH),
        "pcd" | "las" | "laz" => {
            ("a PCD or LAS point cloud", "save it as .ply, as with Open3D or CloudCompare")
        }
        "gii" => ("a GIFTI file", FROM_NIBABEL),
        _ => return Ok(()),
    };
    refuse!("this is {name}, which is not read; {advice}")
}

/// Refuses a zip archive with these members, unless it is an `.npz`.
pub(crate) fn refuse_archive(names: &[String]) -> Result<()> {
    let has = |end: &str| names.iter().any(|name| name.ends_with(end));
    if has("xl/workbook.xml") || has("content.xml") {
        refuse!("this is a spreadsheet (.xlsx or .ods), which is not read; save the sheet as .csv");
    }
    if has("data.pkl") {
        refuse!(
            "this is a PyTorch file, which is not read; save a tensor with numpy.save(FILE, data.edge_index.numpy())"
        );
    }
    match names.first().filter(|_| !has(".npy")) {
        Some(first) => {
            refuse!("this is a zip archive, which holds {}; {UNPACK}, as with unzip", shown(first))
        }
        None => Ok(()),
    }
}

/// The first words of `text` past its comments, in lower case and with single spaces.
fn opening(text: &str) -> String {
    let is_comment =
        |line: &&str| ["#", "%", "//"].iter().any(|mark| line.trim_start().starts_with(mark));
    let words = text.lines().filter(|line| !is_comment(line)).flat_map(str::split_whitespace);
    let letters = words.flat_map(|word| word.chars().chain([' ']));
    letters.take(64).collect::<String>().to_lowercase()
}

/// Returns an error for text of a known format. It is recognised by its first words, or else by its
/// extension, or else by other content.
pub(crate) fn refuse_text(text: &str, extension: &str) -> Result<()> {
    let opening = opening(text);

    let by_extension = |wanted| TEXT.iter().find(|format| is_among(wanted, format.2));
    // Some formats show in their content, though not in its first words alone.
    let implied = match first_line(text) {
        line if line.starts_with("graph ") && line.ends_with('{') => "dot",
        _ if opening.starts_with("<?xml") && text.contains("<gexf") => "gexf",
        _ if text.lines().take(2).any(|line| line.starts_with("# GMT ")) => "adjlist",
        _ => extension,
    };
    let found = TEXT.iter().find(|format| format.1.iter().any(|start| opening.starts_with(start)));
    let Some((name, _, _, advice)) = found.or(by_extension(extension)).or(by_extension(implied))
    else {
        if opening.starts_with("<?xml") || opening.starts_with("<!doctype") {
            refuse!("this is XML or HTML, but not GraphML; convert it to GraphML or an edge list");
        }
        return Ok(());
    };
    let advice = match advice {
        NetworkX(reader) => {
            format!("convert it with NetworkX's {reader} and write_graphml")
        }
        Other(advice) => (*advice).into(),
    };
    refuse!(
        "this is {name}, which is not read; {advice}. If it is an edge list, say so with --graph-format edges"
    )
}

fn first_line(text: &str) -> &str {
    text.lines()
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with('#'))
        .unwrap_or("")
}
