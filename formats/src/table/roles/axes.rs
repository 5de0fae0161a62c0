//! Finds the columns that hold coordinates, and whether those are degrees or lengths.

use super::Space;
use crate::Reader;
use crate::error::{Result, refuse};
use crate::table::{COORDINATE_FLAG, Purpose, Sheet};
use crate::text::heading::{self, Axes};
use crate::text::is_missing;

/// The columns that the user or the headings name as coordinates, if any.
pub(super) fn named(
    sheet: &Sheet,
    purpose: Purpose,
    reader: &Reader,
) -> Result<(Vec<usize>, Space)> {
    let is_on_sphere = purpose == Purpose::Points && reader.great_circle;
    let chosen = sheet.find(COORDINATE_FLAG, &reader.coordinate_columns)?;
    if chosen.len() != 2 && !chosen.is_empty() {
        if is_on_sphere || (purpose == Purpose::Coordinates && chosen.len() != 3) {
            refuse!(
                "{COORDINATE_FLAG} takes two columns here, the horizontal coordinate and then the vertical one; a drawing in space takes three"
            );
        }
        return Ok((chosen, Space::Flat));
    }
    // An empty column counts, so that its gaps are reported if it is one of a pair.
    let numeric =
        || (0..sheet.width()).filter(|&position| !sheet.columns[position].is_text()).collect();
    let among: Vec<usize> = if chosen.is_empty() { numeric() } else { chosen.clone() };
    let headings: Vec<&str> = among.iter().map(|&position| sheet.heading(position)).collect();
    let guessed = || Axes::guess_degrees(&headings).filter(|_| is_on_sphere);
    let Some(axes) = Axes::find(&headings).or_else(guessed) else {
        return Ok((chosen, if is_on_sphere { Space::Degrees } else { Space::Unknown }));
    };
    let mut columns: Vec<usize> = axes.columns.iter().map(|&index| among[index]).collect();
    // A map is drawn with the axes that the user asks for, even if that turns it on its side.
    if purpose == Purpose::Coordinates && !chosen.is_empty() && chosen != columns {
        return Ok((chosen, Space::Flat));
    }
    if axes.in_degrees || is_on_sphere {
        return Ok((columns, Space::Degrees));
    }
    // A table of places may hold a z that is no coordinate, and has gaps.
    let is_z = |&&position: &&usize| {
        sheet.heading(position).eq_ignore_ascii_case("z")
            && sheet.columns[position].is_numeric()
            && (purpose == Purpose::Points
                || !sheet.columns[position].cells().any(|cell| is_missing(&cell)))
    };
    columns.extend(among.iter().find(is_z));
    Ok((columns, Space::Flat))
}

/// Chooses the coordinates among the `numeric` columns when no heading names them. A map takes the
/// first two, and points take them all.
pub(super) fn by_position(
    sheet: &Sheet,
    numeric: &[usize],
    purpose: Purpose,
    reader: &mut Reader,
) -> Result<(Vec<usize>, Space)> {
    if purpose == Purpose::Coordinates {
        return Ok((first_two(sheet, numeric, reader)?, Space::Unknown));
    }
    if numeric.is_empty() {
        refuse!("there is no column of coordinates; choose them with {COORDINATE_FLAG}");
    }
    if reader.great_circle {
        if numeric.len() != 2 {
            refuse!(
                "--great-circle takes two columns, not {}; choose the longitude and the latitude with {COORDINATE_FLAG}",
                sheet.list(numeric)
            );
        }
        return Ok((numeric.into(), Space::Degrees));
    }
    let whole: Vec<usize> =
        numeric.iter().copied().filter(|&position| sheet.columns[position].is_whole()).collect();
    if !whole.is_empty() && whole.len() < numeric.len() {
        reader.notice(format!(
            "whole numbers beside fractional ones may be labels, but were taken as coordinates: {}; {COORDINATE_FLAG} chooses the coordinates",
            sheet.list(&whole)
        ));
    }
    Ok((numeric.into(), Space::Unknown))
}

/// The first two of two or three columns, not counting leading row numbers. Of three, none may be
/// headed as an axis, since its partner would then have to be guessed.
fn first_two(sheet: &Sheet, numeric: &[usize], reader: &mut Reader) -> Result<Vec<usize>> {
    let has_counter = numeric.len() > 2 && sheet.columns[numeric[0]].counts_rows();
    let columns = &numeric[usize::from(has_counter)..];
    let is_half_named =
        columns.iter().any(|&position| heading::names_axis(sheet.heading(position)));
    match columns {
        [_, _] => {}
        [_, _, _] if !is_half_named => reader.notice(format!(
            "{} were taken as x and y; {COORDINATE_FLAG} X,Y chooses others, and X,Y,Z draws them in space",
            sheet.list(&columns[..2])
        )),
        _ => refuse!(
            "coordinates need the columns x and y, not {} columns; choose two with {COORDINATE_FLAG} X,Y",
            columns.len()
        ),
    }
    Ok(columns[..2].into())
}
