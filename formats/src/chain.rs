//! A chain as a table, with a row for each vertex and a column of cluster labels for each level.

use std::borrow::Cow;
use std::path::Path;

use fgt_transform::chain::internal::noise_warning;
use fgt_transform::{Chain, Partition};

use crate::error::{Result, refuse, shown};
use crate::ids::whole_number;
use crate::input::Input;
use crate::output::Content;
use crate::signal::write_table;
use crate::table::{Purpose, Roles, Sheet, UnknownIds};
use crate::text::{Table, decode, is_missing};
use crate::{Error, GraphFile, Ids, Reader, write_whole};

impl Reader {
    /// Reads a chain: a table whose rows are matched to the vertices as a signal's are, with a
    /// column of cluster labels for each level, finer first. Labels 0 … k − 1 are the node numbers;
    /// any others are numbered by first appearance.
    ///
    /// # Errors
    /// Returns an error if:
    /// - the file cannot be read;
    /// - a vertex is missing, unknown or repeated;
    /// - a label is missing;
    /// - the levels are not nested.
    pub fn read_chain(&mut self, path: &Path, on: &GraphFile) -> Result<Chain> {
        self.in_file(path, |reader| read(&decode(Input::open(path)?.bytes()?, reader)?, on, reader))
    }
}

fn read(text: &str, on: &GraphFile, reader: &mut Reader) -> Result<Chain> {
    let sheet = Sheet::parse(Table::new(text, None)?, &on.ids, Purpose::Chain, reader)?;
    let roles = Roles::of(&sheet, &on.ids, Purpose::Chain, reader)?;
    let (rows, vertices): (Vec<usize>, Vec<usize>) =
        roles.vertices(&sheet, &on.ids, UnknownIds::Refuse, false, reader)?.into_iter().unzip();
    let mut lines = vec![0; on.ids.count()];
    for (&row, &vertex) in rows.iter().zip(&vertices) {
        lines[vertex] = sheet.lines[row];
    }
    let levels = &roles.values;
    let mut noise = None;
    let partitions = levels.iter().map(|&level| {
        let labels: Vec<_> = rows.iter().map(|&row| sheet.columns[level].cell(row)).collect();
        if let Some(index) = labels.iter().position(|label| is_missing(label)) {
            refuse!(line lines[vertices[index]]; "the label in {} is missing", sheet.describe(level));
        }
        let numbers = labels.iter().filter_map(|label| whole_number(label));
        noise = noise.or(noise_warning(numbers));
        partition(&labels, &vertices)
    });
    let partitions = partitions.collect::<Result<Vec<_>>>()?;
    noise.into_iter().for_each(|warning| reader.notice(warning));
    match Chain::from_partitions(&on.graph, &partitions) {
        Err(fgt_transform::chain::Error::NotNested { first, second, column }) => {
            let [finer, coarser] =
                [column - 1, column].map(|column| sheet.describe(levels[column]));
            let [one, other] = [first, second].map(|vertex| shown(&on.ids.get(vertex)));
            refuse!(line lines[second]; "the chain is not nested: the vertices {one} and {other} share a cluster in {finer}, but not in {coarser}; finer levels come first")
        }
        chain => Ok(chain?),
    }
}

/// One level's clusters, from each row's label and vertex.
fn partition(labels: &[Cow<'_, str>], vertices: &[usize]) -> Result<Partition> {
    let numbers: Option<Vec<u32>> =
        labels.iter().map(|label| whole_number(label)?.try_into().ok()).collect();
    let by_row = numbers.and_then(|numbers| Partition::new(numbers).ok()).unwrap_or_else(|| {
        // 7 and 7.0 are one label.
        Partition::by_first_appearance(labels.iter().map(|label| whole_number(label).ok_or(label)))
    });
    let mut by_vertex = vec![0; vertices.len()];
    for (&vertex, &label) in vertices.iter().zip(by_row.labels()) {
        by_vertex[vertex] = label;
    }
    Ok(Partition::new(by_vertex)?)
}

/// Writes `chain` as [`Reader::read_chain`] reads it, with the columns `level{j}`.
///
/// # Errors
/// Returns an error if there is not one id for each vertex, if the extension names another format,
/// or if the file cannot be written.
pub fn write_chain(path: &Path, chain: &Chain, ids: &Ids) -> Result<()> {
    if ids.count() != chain.size(chain.finest()) {
        return Err(Error::new("the chain does not have one vertex for each id").in_file(path));
    }
    Content::Chain.check_name(path)?;
    let levels = (0..chain.finest()).rev();
    let (names, clusters): (Vec<_>, Vec<_>) =
        levels.map(|level| (format!("level{level}"), chain.clusters(level))).unzip();
    write_whole(path, |out| {
        write_table(out, path, &names, ids, |vertex| {
            clusters.iter().map(move |level| level.labels()[vertex])
        })
    })
}
