//! Points in any dimension, from which a graph is yet to be made.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, TAU};
use std::path::Path;

use fgt_transform::chain::Distance;

use crate::binary::Array;
use crate::coordinates::as_degrees;
use crate::error::{Result, refuse, shown};
use crate::gaps::Gaps;
use crate::signal::Source;
use crate::table::{COORDINATE_FLAG, Placement, Purpose, Roles, Sheet, Space, Summary};
use crate::text::Table;
use crate::text::heading::{Axes, names_degrees};
use crate::{Ids, Reader};

/// An axis with this many times the spread of any other dominates the distances, which causes a
/// warning.
const DOMINANT_SPREAD: f64 = 10.0;

/// What [`Graph::from_points`](fgt_transform::Graph::from_points) takes, with the points' names.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Points {
    /// The coordinates, row-major, with a row for each point.
    pub coordinates: Vec<f64>,
    /// Great-circle for longitude and latitude, else Euclidean.
    pub distance: Distance,
    /// The table's ids, or else numbers: from 0 for a mesh's vertices, and from 1 otherwise.
    pub ids: Ids,
}

impl Reader {
    /// Reads an array or a table with a row for each point. A table's coordinates are recognised by
    /// their headings (x, y and z; longitude and latitude). Without such headings, they are all its
    /// columns of numbers except the ids. A PLY or OBJ file gives its vertices.
    ///
    /// # Errors
    /// Returns an error if the file cannot be read, if it has no coordinates in a usable shape, if
    /// a table lacks a coordinate, or if an id is empty or repeated.
    pub fn read_points(&mut self, path: &Path) -> Result<Points> {
        let no_ids = Ids::named(Vec::new());
        self.with_source(path, &no_ids, |source, reader| match source {
            Source::Array(array) => from_array(array.chosen_coordinates(reader)?, reader),
            Source::Vertices(vertices) => {
                let points = from_array(vertices.coordinates(reader)?, reader)?;
                Ok(Points { ids: Ids::counted(0, points.ids.count()), ..points })
            }
            Source::Text(text) => from_table(
                &Sheet::parse(Table::new(&text, None)?, &no_ids, Purpose::Points, reader)?,
                reader,
            ),
        })
    }
}

/// As [`Reader::read_points`], from a table that messages call `name`.
pub fn points_of_sheet(reader: &mut Reader, name: &str, sheet: &Sheet) -> Result<Points> {
    reader.in_file(Path::new(name), |reader| from_table(sheet, reader))
}

fn from_array(array: Array, reader: &mut Reader) -> Result<Points> {
    let (rows, columns) = match array.shape[..] {
        [rows @ (1..)] => (rows, 1),
        [rows @ (1..), columns @ (1..)] => (rows, columns),
        _ => refuse!("points have the shape (N, d), not {:?}", array.shape),
    };
    let dimensions = columns * (1 + usize::from(array.complex));
    if reader.great_circle && dimensions != 2 {
        refuse!(
            "--great-circle takes two columns, the longitude and the latitude, not {dimensions}"
        );
    }
    let space = if reader.great_circle { Space::Degrees } else { Space::Unknown };
    let summary = Summary::of_array(dimensions);
    Ok(with_distance(array.values, space, Ids::counted(1, rows), summary, reader))
}

fn from_table(sheet: &Sheet, reader: &mut Reader) -> Result<Points> {
    let count = sheet.row_count();
    let roles = Roles::of(sheet, &Ids::named(Vec::new()), Purpose::Points, reader)?;
    let rows: Vec<(usize, usize)> = (0..count).zip(0..).collect();
    let (coordinates, _) =
        Placement::of_rows(&rows, &roles, count).numbers(sheet, &Gaps::default(), reader)?;
    if roles.space == Space::Degrees {
        let points = coordinates.as_chunks::<2>().0;
        if let Some(row) = points.iter().position(|point| point[1].abs() > 90.0) {
            refuse!(line sheet.lines[row]; "the latitude {} is beyond ±90; if this row holds totals, remove it", points[row][1]);
        }
        if points.iter().all(|point| point[0].abs() <= TAU && point[1].abs() <= FRAC_PI_2) {
            reader.notice("the coordinates were taken as degrees, but are small enough to be radians; if so, multiply them by 180/π");
        }
    }
    let ids = match roles.key {
        Some(key) => names(sheet, key)?,
        None => Ids::counted(1, count),
    };
    Ok(with_distance(coordinates, roles.space, ids, roles.summary_of_coordinates(sheet), reader))
}

fn names(sheet: &Sheet, key: usize) -> Result<Ids> {
    const ADVICE: &str = "--id-column NAME|none chooses the column of ids";
    let mut lines = HashMap::new();
    for (name, &line) in sheet.columns[key].cells().zip(&sheet.lines) {
        if name.is_empty() {
            refuse!(line line; "the point has no id; {ADVICE}");
        }
        if let Some(earlier) = lines.insert(name.clone(), line) {
            refuse!(line line; "the id {} is repeated from line {earlier}; {ADVICE}", shown(&name));
        }
    }
    Ok(Ids::named(sheet.columns[key].cells().map(Into::into).collect()))
}

/// Chooses the distance that suits the coordinates, and records the summary of the read.
fn with_distance(
    coordinates: Vec<f64>,
    space: Space,
    ids: Ids,
    summary: Summary,
    reader: &mut Reader,
) -> Points {
    let dimensions = summary.coordinates.len();
    let may_be_degrees = space == Space::Unknown && dimensions == 2;
    let degrees = may_be_degrees.then(|| as_degrees(coordinates.as_chunks().0, reader)).flatten();
    let is_on_sphere = space == Space::Degrees || degrees.is_some();
    let distance =
        if is_on_sphere { Distance::GreatCircle } else { Distance::Euclidean(dimensions) };
    let coordinates = degrees.map_or(coordinates, Vec::into_flattened);
    // Two axes that are named as a pair, such as x and y, can be trusted to share a unit.
    if !is_on_sphere && (dimensions > 2 || space == Space::Unknown) {
        warn_of_mixed_units(&coordinates, &summary.coordinates, reader);
    }
    reader.summary = Some(summary);
    Points { coordinates, distance, ids }
}

fn warn_of_mixed_units(coordinates: &[f64], names: &[String], reader: &mut Reader) {
    let spread = |axis: usize| {
        let values = || coordinates[axis..].iter().step_by(names.len());
        let mean = values().sum::<f64>() / values().len() as f64;
        values().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt()
    };
    let mut spreads: Vec<(f64, &String)> = (0..names.len()).map(spread).zip(names).collect();
    spreads.sort_by(|a, b| b.0.total_cmp(&a.0));
    let headings: Vec<&str> = names.iter().map(String::as_str).collect();
    let doubt = match spreads[..] {
        [(widest, name), (next, _), ..] if next > 0.0 && widest > DOMINANT_SPREAD * next => {
            let (name, factor) = (shown(name), widest / next);
            format!(
                "the axis {name} dominates the distances, with {factor:.0} times the spread of any other"
            )
        }
        _ if Axes::guess_degrees(&headings).is_some() => {
            "the coordinates seem to hold degrees, but were taken as lengths".into()
        }
        [(_, name)] if names_degrees(name) => {
            format!("{} is the only coordinate, so the places lie on a line", shown(name))
        }
        _ => return,
    };
    reader.notice(format!("{doubt}; {COORDINATE_FLAG} chooses the axes, and --great-circle takes two as longitude and latitude"));
}
