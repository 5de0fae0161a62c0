//! Reads the coordinates at which vertices are drawn, and projects longitudes and latitudes.

use std::path::Path;

use crate::binary::Array;
use crate::error::{Result, refuse};
use crate::gaps::Gaps;
use crate::signal::Source;
use crate::table::{Placement, Purpose, Roles, Sheet, Space, Summary, UnknownIds};
use crate::{Error, Ids, Reader};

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
    pub fn read_coordinates(
        &mut self,
        path: &Path,
        ids: &Ids,
    ) -> std::result::Result<Coordinates, Error> {
        self.with_source(path, ids, |source, reader| match source {
            Source::Array(array) => from_array(&array, ids, reader),
            Source::Text(text) => from_table(&text, ids, reader),
        })
    }
}

fn from_array(array: &Array, ids: &Ids, reader: &mut Reader) -> Result<Coordinates> {
    let width = match array.shape[..] {
        [rows] if rows == ids.count() && array.complex => 2,
        [rows, width @ (2 | 3)] if rows == ids.count() && !array.complex => width,
        _ => refuse!(
            "coordinates need a row for each of {} vertices and the columns x and y, not the shape {:?}",
            ids.count(),
            array.shape
        ),
    };
    if let Some(value) = array.values.iter().find(|value| !value.is_finite()) {
        refuse!("the coordinate {value} is not a finite number");
    }
    reader.summary = Some(Summary::of_array(2));
    Ok(project_if_degrees(pairs(&array.values, width), reader))
}

fn from_table(text: &str, ids: &Ids, reader: &mut Reader) -> Result<Coordinates> {
    let sheet = Sheet::parse(text, ids, Purpose::Coordinates, reader)?;
    let roles = Roles::of(&sheet, ids, Purpose::Coordinates, reader)?;
    let rows = roles.vertices(&sheet, ids, UnknownIds::Skip, false, reader)?;
    let placement = Placement::of_rows(&rows, &roles.values, ids.count());
    let (values, _) = placement.numbers(&sheet, &Gaps::default(), reader)?;
    reader.summary = Some(roles.summary_of_coordinates(&sheet));
    let points = pairs(&values, 2);
    Ok(match roles.space {
        Space::Degrees => project(points),
        Space::Flat => points,
        Space::Unknown => project_if_degrees(points, reader),
    })
}

/// The first two of each `width` values.
pub(crate) fn pairs(values: &[f64], width: usize) -> Coordinates {
    values.chunks(width).map(|point| [point[0], point[1]]).collect()
}

/// Projects points that have no headings to go by, if their ranges suggest degrees.
fn project_if_degrees(points: Coordinates, reader: &mut Reader) -> Coordinates {
    as_degrees(&points, reader).map_or(points, project)
}

/// Returns the points as `[longitude, latitude]`, with a notice, if they seem to be degrees.
///
/// That is so only if one column lies wholly between 90 and 180 in magnitude, where no latitude
/// does; the other lies within ±90; some value has a fraction; and each spans less than 45°.
pub(crate) fn as_degrees(points: &[[f64; 2]], reader: &mut Reader) -> Option<Coordinates> {
    let is_narrow = |axis: usize| extent(points.iter().map(|point| point[axis])).length < 45.0;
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

/// The range of some values.
struct Extent {
    middle: f64,
    length: f64,
}

fn extent(values: impl Iterator<Item = f64> + Clone) -> Extent {
    let low = values.clone().fold(f64::INFINITY, f64::min);
    let high = values.fold(f64::NEG_INFINITY, f64::max);
    Extent { middle: f64::midpoint(low, high), length: high - low }
}

/// The equirectangular projection of longitudes and latitudes, about their middle latitude. Points
/// that cannot be degrees stay as they are.
pub(crate) fn project(points: Coordinates) -> Coordinates {
    if points.iter().any(|point| point[0].abs() > 360.0 || point[1].abs() > 90.0) {
        return points;
    }
    let longitudes = || points.iter().map(|point| point[0]);
    // A region may cross the date line, or cross 0° on a scale up to 360°. Use the first way of
    // wrapping the longitudes that keeps it in one piece.
    let wrappings = [
        |degrees| degrees,
        |degrees: f64| degrees.rem_euclid(360.0),
        |degrees: f64| (degrees + 180.0).rem_euclid(360.0) - 180.0,
    ];
    let is_compact = |wrap: &fn(f64) -> f64| extent(longitudes().map(wrap)).length < 180.0;
    let wrap = wrappings.into_iter().find(is_compact).unwrap_or(wrappings[0]);
    let latitude = extent(points.iter().map(|point| point[1])).middle;
    let scale = latitude.to_radians().cos();
    points.iter().map(|point| [scale * wrap(point[0]), point[1]]).collect()
}
