//! A weight matrix typed out as a table, with or without the vertices' names around it.

use fgt_transform::Partition;

use super::{GraphFile, arrays, header};
use crate::binary::Array;
use crate::error::{Result, refuse, shown};
use crate::ids::whole_number;
use crate::text::{Numbers, Row, Table, is_missing, is_number, is_text};
use crate::{Ids, Reader};

/// Up to this many columns, a square table could just as well be an edge list.
const EDGE_LIST_WIDTH: usize = 3;

struct Shape {
    titles: usize,
    header: bool,
    /// 1 if the first column holds names.
    labels: usize,
    rows: usize,
    columns: usize,
}

fn shape(table: &Table<'_>) -> Result<Shape> {
    let titles = table.title_count();
    let first = &table.sample[titles];
    let last = &table.sample[table.sample.len() - 1];
    let rows = table.row_count()? - titles;
    // The last row is short by one if the diagonal is left empty.
    let width = table.width().max(first.cells.len().min(table.span()));
    let could_be_names =
        first.cells.iter().skip(1).all(|cell| !is_number(cell) || whole_number(cell).is_some());
    // The cell above the rows' names is empty, or is a word before a heading that names the first
    // row.
    let has_corner = (first.cell(0).is_empty() && could_be_names)
        || (rows > 1
            && is_text(first.cell(0))
            && first.cell(1) == table.sample[titles + 1].cell(0));
    let labels = usize::from(has_corner || is_text(last.cell(0)));
    let counts_columns = rows == width + 1 && first.counts_columns();
    let header =
        has_corner || counts_columns || !first.cells[labels..].iter().any(|cell| is_number(cell));
    Ok(Shape { titles, header, labels, rows: rows - usize::from(header), columns: width - labels })
}

/// Whether `cell` is a placeholder, as tables of similarities or distances have on their diagonal.
fn is_undefined(cell: &str) -> bool {
    is_missing(cell) || cell == "-"
}

/// Whether the table is a matrix; an error if it could be either that or an edge list.
///
/// A square table of numbers is a matrix if its first two columns cannot be ids. Otherwise the
/// evidence for a matrix is the same names on both sides, a zero diagonal, or symmetry. A narrow
/// table needs more of it, since it may be a short edge list.
pub(super) fn detect(table: &Table<'_>) -> Result<bool> {
    let Shape { titles, header, labels, rows, columns: size } = shape(table)?;
    let body = &table.sample[titles + usize::from(header)..];
    let is_numeric = |(index, row): (usize, &Row<'_>)| {
        let mut cells = row.cells.iter().skip(labels).enumerate();
        cells.all(|(column, cell)| is_number(cell) || (column == index && is_undefined(cell)))
    };
    let numeric = body.iter().enumerate().all(is_numeric);
    if rows != size || !numeric || (header && header::named_ends(&table.sample[titles]).is_some()) {
        return Ok(false);
    }
    let cell = |row: usize, column: usize| body[row].cell(labels + column);
    let is_zero = |text: &str| !text.bytes().any(|byte| (b'1'..=b'9').contains(&byte));
    let has_zero_diagonal = (0..body.len()).all(|index| is_zero(cell(index, index)));
    let is_symmetric =
        (0..body.len()).all(|row| (0..row).all(|column| cell(row, column) == cell(column, row)));
    let is_named_alike =
        |(row, column): (&Row<'_>, _)| row.cell(0) == table.sample[titles].cell(column);
    let has_matching_names = header && labels == 1 && body.iter().zip(1..).all(is_named_alike);
    let could_be_ids =
        (0..body.len()).all(|row| (0..2).all(|end| whole_number(cell(row, end)).is_some()));
    // The path "0 1", "1 2" is symmetric by chance.
    let looks_like_matrix =
        has_zero_diagonal || (is_symmetric && (size != 2 || cell(0, 0) == cell(1, 1)));
    match size {
        _ if has_matching_names && (looks_like_matrix || !is_number(body[0].cell(0))) => Ok(true),
        _ if size < 2 || (labels == 1 && size <= 2) => Ok(false),
        _ if !could_be_ids || (looks_like_matrix && size > EDGE_LIST_WIDTH) => Ok(true),
        _ if header && has_zero_diagonal && is_symmetric && size > 2 => Ok(true),
        _ if !looks_like_matrix && size <= EDGE_LIST_WIDTH => Ok(false),
        _ => refuse!(
            "this {size} × {size} table may be a dense matrix or an edge list; say which with --graph-format matrix|edges"
        ),
    }
}

pub(super) fn read(mut table: Table<'_>, reader: &mut Reader) -> Result<GraphFile> {
    let Shape { titles, header, labels, columns, .. } = shape(&table)?;
    table.skip(titles, "a title", reader);
    let header = if reader.header.unwrap_or(header) { Some(table.take_header()?) } else { None };
    let mut numbers = Numbers::new(reader.decimal, table.delimiter);
    let mut values = Vec::new();
    let mut row_names = Vec::new();
    table.for_each(|row| {
        let diagonal = labels + row_names.len();
        if row.cells.len().max((diagonal + 1).min(row.span)) != labels + columns {
            refuse!(line row.line; "there are {} cells, but the matrix has {} columns", row.cells.len(), labels + columns);
        }
        row_names.push((row.line, row.cell(0).to_owned()));
        for column in labels..labels + columns {
            values.push(match row.cell(column) {
                cell if column == diagonal && is_undefined(cell) => f64::NAN,
                cell if column == diagonal || reader.weights.are_distances() => numbers.read_any(cell, row.line)?,
                cell => numbers.read(cell, row.line)?,
            });
        }
        Ok(())
    })?;
    numbers.finish()?;
    let array = Array::real(vec![row_names.len(), columns], values);
    let graph = arrays::from_dense(array, 0, reader)?;
    if reader.graph_format.is_none() {
        reader.notice(format!(
            "the table was read as a dense {columns} × {columns} matrix of weights"
        ));
    }
    Ok(match names(header.as_ref(), (labels == 1).then_some(row_names), columns)? {
        Some(names) => GraphFile::new(graph, Ids::named(names)),
        None => GraphFile::counted(graph, 0),
    })
}

/// The vertices' names, from the header or from each row's line and first cell. Both must agree.
fn names(
    header: Option<&Row<'_>>,
    rows: Option<Vec<(usize, String)>>,
    size: usize,
) -> Result<Option<Vec<String>>> {
    let headings: Option<Vec<String>> = header.map(|header| {
        header.cells.iter().rev().take(size).rev().map(|cell| cell.to_string()).collect()
    });
    for ((line, name), heading) in rows.iter().flatten().zip(headings.iter().flatten()) {
        // R numbers the rows of a matrix that has no row names.
        if name != heading && *heading != format!("V{name}") {
            refuse!(line *line; "the row {} is at the position of the column {}; rows and columns must be in the same order", shown(name), shown(heading));
        }
    }
    let names: Option<Vec<String>> =
        rows.map(|rows| rows.into_iter().map(|row| row.1).collect()).or(headings);
    if let Some(names) = &names
        && Partition::by_first_appearance(names).count() != size
    {
        refuse!("the matrix needs {size} names that all differ");
    }
    Ok(names)
}
