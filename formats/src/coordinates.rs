//! Reads the coordinates at which vertices are drawn.

use std::path::Path;

use fgt_drawing::Places;
use fgt_drawing::limits::range;

use crate::binary::Array;
use crate::error::{Result, refuse};
use crate::gaps::Gaps;
use crate::signal::Source;
use crate::table::{COORDINATE_FLAG, Placement, Purpose, Roles, Sheet, Space, Summary, UnknownIds};
use crate::text::{Table, heading};
use crate::{Ids, Reader};

type Coordinates = Vec<[f64; 2]>;

impl Reader {
    /// Reads a point for each of the vertices `ids`, from a table or an array as
    /// [`Reader::read_signal`] does. A table's columns are recognised by their headings: x and y,
    /// longitude and latitude, and the like. Degrees are projected, so that a map is true to scale
    /// at its middle.
    ///
    /// # Errors
    /// Returns an error where [`Reader::read_signal`] would, if a coordinate is missing, or if it
    /// is unclear which two columns are the coordinates.
    pub fn read_coordinates(&mut self, path: &Path, ids: &Ids) -> Result<Coordinates> {
        Ok(read_places(self, path, ids)?.flattened())
    }
}

/// As [`Reader::read_coordinates`], but it keeps a third coordinate, and does not project degrees.
pub fn read_places(reader: &mut Reader, path: &Path, ids: &Ids) -> Result<Places> {
    reader.with_source(path, ids, |source, reader| match source {
        Source::Array(array) => from_array(&array.chosen_coordinates(reader)?, ids, reader),
        Source::Vertices(vertices) => from_array(&vertices.coordinates(reader)?, ids, reader),
        Source::Text(text) => from_table(&text, ids, reader),
    })
}

impl Array {
    /// The columns that the user has chosen as coordinates by their numbers, or else all.
    pub(crate) fn chosen_coordinates(self, reader: &Reader) -> Result<Self> {
        let chosen = &reader.coordinate_columns;
        let (rows, width) = match self.shape[..] {
            _ if chosen.is_empty() => return Ok(self),
            [rows, width @ (1..)] if !self.complex => (rows, width),
            _ => refuse!("{COORDINATE_FLAG} needs a real array with columns"),
        };
        let columns = heading::find_all(COORDINATE_FLAG, chosen, &vec![""; width])?;
        let values =
            self.values.chunks(width).flat_map(|row| columns.iter().map(|&column| row[column]));
        Ok(Self { shape: vec![rows, columns.len()], values: values.collect(), ..self })
    }
}

fn from_array(array: &Array, ids: &Ids, reader: &mut Reader) -> Result<Places> {
    let width = match array.shape[..] {
        [rows] if rows == ids.count() && array.complex => 2,
        [rows, width @ (2 | 3)] if rows == ids.count() && !array.complex => width,
        _ => refuse!(
            "coordinates need a row for each of {} vertices and two or three columns, not the shape {:?}",
            ids.count(),
            array.shape
        ),
    };
    if let Some(value) = array.values.iter().find(|value| !value.is_finite()) {
        refuse!("the coordinate {value} is not a finite number");
    }
    reader.summary = Some(Summary::of_array(width));
    Ok(places(&array.values, width, Space::Unknown, reader))
}

fn from_table(text: &str, ids: &Ids, reader: &mut Reader) -> Result<Places> {
    let sheet = Sheet::parse(Table::new(text, None)?, ids, Purpose::Coordinates, reader)?;
    let roles = Roles::of(&sheet, ids, Purpose::Coordinates, reader)?;
    let rows = roles.vertices(&sheet, ids, UnknownIds::Skip, false, reader)?;
    let placement = Placement::of_rows(&rows, &roles, ids.count());
    let (values, _) = placement.numbers(&sheet, &Gaps::default(), reader)?;
    reader.summary = Some(roles.summary_of_coordinates(&sheet));
    Ok(places(&values, roles.values.len(), roles.space, reader))
}

/// Points that have no headings to go by are degrees if their ranges suggest so.
fn places(values: &[f64], width: usize, space: Space, reader: &mut Reader) -> Places {
    let points = pairs(values, width);
    let degrees = match space {
        Space::Degrees => return Places::Degrees(points),
        Space::Unknown => as_degrees(&points, reader),
        Space::Flat => None,
    };
    match degrees {
        Some(degrees) => Places::Degrees(degrees),
        None if width == 3 => Places::Space(values.as_chunks().0.to_vec()),
        None => Places::Plane(points),
    }
}

/// The first two of each `width` values.
pub(crate) fn pairs(values: &[f64], width: usize) -> Coordinates {
    values.chunks(width).map(|point| [point[0], point[1]]).collect()
}

/// Returns the points as `[longitude, latitude]`, with a notice, if they seem to be degrees.
///
/// That is so only if one column lies wholly between 90 and 180 in magnitude, where no latitude
/// does; the other lies within ±90; some value has a fraction; and each spans less than 45°.
pub(crate) fn as_degrees(points: &[[f64; 2]], reader: &mut Reader) -> Option<Coordinates> {
    let is_narrow = |axis: usize| {
        let [low, high] = range(points.iter().map(|point| point[axis]));
        high - low < 45.0
    };
    let is_longitude = |axis: usize| {
        let is_on_globe = |point: &[f64; 2]| {
            (90.0..=180.0).contains(&point[axis].abs()) && point[1 - axis].abs() < 90.0
        };
        points.iter().all(is_on_globe)
            && points.iter().flatten().any(|value| value.fract() != 0.0)
            && is_narrow(0)
            && is_narrow(1)
    };
    let axis = [0, 1].into_iter().find(|&axis| is_longitude(axis))?;
    let order = ["longitude and latitude", "latitude and longitude"][axis];
    reader.notice(format!(
        "the coordinates were taken as {order}, by their ranges; in a table, the headings x and y leave them as they are"
    ));
    Some(points.iter().map(|point| [point[axis], point[1 - axis]]).collect())
}
