//! Points in any dimension, from which a graph is yet to be made.

use std::collections::HashMap;
use std::path::Path;

use fgt_transform::chain::Distance;
use fgt_transform::chain::internal::memory;

use crate::binary::Array;
use crate::coordinates::{FLAG, as_degrees};
use crate::error::{Result, refuse, shown};
use crate::ids::whole_number;
use crate::join::{ID_FLAG, NO_ID_COLUMN, Sheet};
use crate::signal::Source;
use crate::text::Numbers;
use crate::text::heading::{self, Axes};
use crate::{Error, Ids, Reader};

/// What [`Graph::from_points`](fgt_transform::Graph::from_points) takes, with the points' names.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Points {
    /// A row for each point.
    pub coordinates: Vec<f64>,
    /// Great-circle for longitude and latitude, else Euclidean.
    pub distance: Distance,
    /// The table's ids, or else numbers from 1.
    pub ids: Ids,
}

impl Reader {
    /// Reads an array or a table with a row for each point. A table's coordinates go by their headings
    /// (x, y and z; longitude and latitude), and are else all its columns of numbers but the ids.
    ///
    /// # Errors
    /// A missing coordinate, or an id that is empty or repeated.
    pub fn read_points(&mut self, path: &Path) -> std::result::Result<Points, Error> {
        let no_ids = Ids::named(Vec::new());
        self.with_source(path, &no_ids, |source, reader| match source {
            Source::Array(array) => from_array(array, reader),
            Source::Text(text) => from_table(&Sheet::parse(&text, &no_ids, reader)?, reader),
        })
    }
}

/// Points whose columns have no telling names.
fn unnamed(coordinates: Vec<f64>, dimensions: usize, ids: Ids, reader: &mut Reader) -> Points {
    match (dimensions == 2).then(|| as_degrees(coordinates.as_chunks().0, reader)).flatten() {
        Some(degrees) => {
            Points { coordinates: degrees.into_flattened(), distance: Distance::GreatCircle, ids }
        }
        None => Points { coordinates, distance: Distance::Euclidean(dimensions), ids },
    }
}

fn from_array(array: Array, reader: &mut Reader) -> Result<Points> {
    let (rows, columns) = match array.shape[..] {
        [rows @ (1..)] => (rows, 1),
        [rows @ (1..), columns @ (1..)] => (rows, columns),
        _ => refuse!("points have the shape (N, d), not {:?}", array.shape),
    };
    let dimensions = columns * (1 + usize::from(array.complex));
    Ok(unnamed(array.values, dimensions, Ids::counted(1, rows), reader))
}

/// The column headed as ids, a mere row counter last; else the first of distinct words; else, without a
/// header, a first one of whole numbers beside fractions.
fn key(sheet: &Sheet<'_>, reader: &Reader) -> Result<Option<usize>> {
    match reader.id_column.as_deref() {
        Some(NO_ID_COLUMN) => return Ok(None),
        Some(name) => return sheet.find(ID_FLAG, name).map(Some),
        None => {}
    }
    let distinct = || (0..sheet.width()).filter(|&column| sheet.is_distinct(column));
    let headed = (0..sheet.width()).filter(|&column| heading::names_ids(sheet.heading(column)));
    let is_name = |column: usize| sheet.heading(column).to_lowercase().ends_with("name");
    let headed = headed.min_by_key(|&column| {
        (!sheet.is_distinct(column), is_name(column), sheet.counts_rows(column))
    });
    let worded = || {
        distinct().find(|&column| {
            !sheet.is_numeric(column) && !heading::names_remarks(sheet.heading(column))
        })
    };
    let is_whole = |column: usize| {
        let mut cells = sheet.table.sample.iter().map(|row| row.cell(column));
        cells.all(|cell| whole_number(cell).is_some() && !cell.contains('.'))
    };
    let is_numbered = sheet.header.is_none()
        && sheet.width() > 2
        && sheet.is_distinct(0)
        && is_whole(0)
        && !(1..sheet.width()).any(is_whole);
    Ok(headed.or_else(worded).or(is_numbered.then_some(0)))
}

/// The coordinates' columns, and the distance if their headings tell it.
fn columns(
    sheet: &Sheet<'_>,
    key: Option<usize>,
    reader: &mut Reader,
) -> Result<(Vec<usize>, Option<Distance>)> {
    let is_chosen = !reader.coordinate_columns.is_empty();
    let is_bookkeeping = |column: usize| {
        let heading = sheet.heading(column);
        Some(column) == key
            || heading::names_ids(heading)
            || (sheet.header.is_some()
                && sheet.counts_rows(column)
                && heading::names_counter(heading))
    };
    let mut columns: Vec<usize> = match is_chosen {
        true => reader
            .coordinate_columns
            .iter()
            .map(|name| sheet.find(FLAG, name))
            .collect::<Result<_>>()?,
        false => (0..sheet.width())
            .filter(|&column| sheet.is_numeric(column) && !is_bookkeeping(column))
            .collect(),
    };
    if columns.is_empty() {
        refuse!("there is no column of coordinates; choose them with {FLAG}");
    }
    let headings: Vec<&str> = columns.iter().map(|&column| sheet.heading(column)).collect();
    let Some(axes) = Axes::find(&headings).filter(|_| !is_chosen || columns.len() == 2) else {
        return Ok((columns, None));
    };
    let height = headings
        .iter()
        .position(|heading| heading.eq_ignore_ascii_case("z"))
        .filter(|_| !axes.in_degrees);
    let kept: Vec<usize> =
        axes.columns.into_iter().chain(height).map(|place| columns[place]).collect();
    columns.retain(|column| !kept.contains(column));
    if !columns.is_empty() {
        let left_out: Vec<String> =
            columns.into_iter().map(|column| sheet.describe(column)).collect();
        reader.notice(format!(
            "left out of the coordinates: {}; {FLAG} chooses them",
            left_out.join(", ")
        ));
    }
    let distance =
        if axes.in_degrees { Distance::GreatCircle } else { Distance::Euclidean(kept.len()) };
    Ok((kept, Some(distance)))
}

fn from_table(sheet: &Sheet<'_>, reader: &mut Reader) -> Result<Points> {
    let key = key(sheet, reader)?;
    if let Some(key) = key
        && sheet.heading(key).is_empty()
        && sheet.is_numeric(key)
        && reader.id_column.is_none()
    {
        reader.notice(format!(
            "{} was taken as ids; --id-column none makes it a coordinate",
            sheet.describe(key)
        ));
    }
    let (columns, distance) = columns(sheet, key, reader)?;
    memory::ensure((8.0 * columns.len() as f64 + 150.0) * sheet.rows as f64, || {
        format!("a table of {} points", sheet.rows)
    })?;
    let mut numbers = Numbers::new(reader.decimal, sheet.table.delimiter);
    let mut coordinates = Vec::new();
    let mut names = Vec::new();
    let mut lines = HashMap::new();
    sheet.for_each(|row| {
        for &column in &columns {
            let value = numbers.read(row.cell(column), row.line);
            coordinates.push(value.map_err(|error| error.about(&sheet.describe(column)))?);
        }
        let Some(name) = key.map(|key| row.cell(key)) else { return Ok(()) };
        if name.is_empty() {
            refuse!(line row.line; "the point has no id; --id-column NAME|none chooses the column of ids");
        }
        if let Some(line) = lines.insert(name.to_owned(), row.line) {
            refuse!(line row.line; "the id {} is repeated from line {line}; --id-column NAME|none chooses the column of ids", shown(name));
        }
        names.push(name.to_owned());
        Ok(())
    })?;
    numbers.finish()?;
    let ids = if key.is_some() { Ids::named(names) } else { Ids::counted(1, sheet.rows) };
    Ok(match distance {
        Some(distance) => Points { coordinates, distance, ids },
        None => unnamed(coordinates, columns.len(), ids, reader),
    })
}

/// As [`Reader::read_points`], from the text of a table that messages call `name`.
pub fn parse_points(
    reader: &mut Reader,
    name: &str,
    text: &str,
) -> std::result::Result<Points, Error> {
    let no_ids = Ids::named(Vec::new());
    reader.in_file(Path::new(name), |reader| {
        from_table(&Sheet::parse(text, &no_ids, reader)?, reader)
    })
}
