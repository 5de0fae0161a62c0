//! What a column's heading says of it, whatever its case, separators and units.

use crate::error::{Result, refuse, shown};

const ID_WORDS: [&str; 14] = [
    "id",
    "ids",
    "vertex",
    "node",
    "name",
    "station",
    "sensor",
    "osmid",
    "geoid",
    "nodeid",
    "vertexid",
    "sensorid",
    "stationid",
    "siteid",
];
/// Words that can only mean the rows' numbers, and words that may mean a measurement too.
const INDEX_WORDS: [&str; 11] =
    ["index", "idx", "ix", "row", "rowid", "rownames", "rownum", "id", "fid", "oid", "objectid"];
const COUNTER_WORDS: [&str; 12] =
    ["line", "no", "nr", "num", "number", "n", "i", "counter", "seq", "serial", "record", "obs"];
const TOTAL_WORDS: [&str; 7] =
    ["total", "totals", "sum", "mean", "average", "grand total", "summe"];
/// How the headings start of what tables of places often hold in whole numbers.
const QUANTITY_STARTS: [&str; 6] = ["elev", "alt", "height", "depth", "pop", "year"];
const REMARK_WORDS: [&str; 8] =
    ["remark", "remarks", "note", "notes", "comment", "comments", "description", "memo"];
const DISTANCE_WORDS: [&str; 10] =
    ["distance", "distances", "dist", "length", "lengths", "len", "cost", "km", "miles", "metres"];
/// The words for the axis across and the axis up, the surest pair first.
const AXES: [[&[&str]; 2]; 3] = [
    [&["x", "xcoord", "xpos", "posx"], &["y", "ycoord", "ypos", "posy"]],
    [&["longitude", "lon", "long", "lng"], &["latitude", "lat"]],
    [&["easting", "east"], &["northing", "north"]],
];
/// The place of longitude and latitude in [`AXES`].
const DEGREE_AXES: usize = 1;

/// The column that the option `flag` calls `name`: a heading, in any case, or a number from 1.
pub(crate) fn find(flag: &str, name: &str, headings: &[&str]) -> Result<usize> {
    let by_number =
        || name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < headings.len());
    let exactly = headings.iter().position(|&heading| heading == name);
    let loosely =
        || headings.iter().position(|heading| heading.to_lowercase() == name.to_lowercase());
    match exactly.or_else(loosely).or_else(by_number) {
        Some(column) => Ok(column),
        None => refuse!(
            "{flag}: {} is neither a heading nor a number from 1 to {}",
            shown(name),
            headings.len()
        ),
    }
}

/// The runs of letters in lower case, cut also where a capital follows a small letter.
fn words(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in heading.chars() {
        if letter.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
        previous = letter;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn mentions(heading: &str, list: &[&str]) -> bool {
    words(heading).iter().any(|word| list.contains(&word.as_str()))
}

/// As `vertex`, `sensor_id` or `Station Name`; not `sensor1`, which is one of several channels.
pub(crate) fn names_ids(heading: &str) -> bool {
    !heading.ends_with(|letter: char| letter.is_ascii_digit())
        && words(heading).last().is_some_and(|word| ID_WORDS.contains(&word.as_str()))
}

/// What pandas and R put above their index, as they write it and as they read it back.
pub(crate) fn is_blank(heading: &str) -> bool {
    ["", "#", "...1", "level_0"].contains(&heading) || heading.starts_with("Unnamed: ")
}

/// As `index` or `Row No.`; not `NO2`.
pub(crate) fn names_counter(heading: &str) -> bool {
    let has_digits = heading.contains(|letter: char| letter.is_ascii_digit());
    is_blank(heading)
        || (!has_digits && (mentions(heading, &INDEX_WORDS) || mentions(heading, &COUNTER_WORDS)))
}

/// As `index` or `row_id`; not `UV index`.
pub(crate) fn names_index(heading: &str) -> bool {
    is_blank(heading) || words(heading).iter().all(|word| INDEX_WORDS.contains(&word.as_str()))
}

pub(crate) fn names_total(heading: &str) -> bool {
    TOTAL_WORDS.contains(&heading.trim_end_matches(':').to_lowercase().as_str())
}

pub(crate) fn names_quantity(heading: &str) -> bool {
    starts_a_word(heading, &QUANTITY_STARTS) || words(heading) == ["z"]
}

pub(crate) fn names_axis(heading: &str) -> bool {
    AXES.iter().flatten().any(|names| mentions(heading, names))
}

fn starts_a_word(heading: &str, starts: &[&str]) -> bool {
    words(heading).iter().any(|word| starts.iter().any(|start| word.starts_with(start)))
}

pub(crate) fn names_remarks(heading: &str) -> bool {
    mentions(heading, &REMARK_WORDS)
}

pub(crate) fn names_distances(heading: &str) -> bool {
    mentions(heading, &DISTANCE_WORDS)
}

/// The columns that hold the coordinates across and up.
#[derive(Clone, Copy)]
pub(crate) struct Axes {
    pub(crate) columns: [usize; 2],
    /// Whether they are longitude and latitude.
    pub(crate) in_degrees: bool,
}

impl Axes {
    /// The first pair of axes that each head one column. Among `X`, `x` and `x_error`, it is `x`.
    pub(crate) fn find(headings: &[&str]) -> Option<Self> {
        let find = |names: &[&str]| {
            let tests: [&dyn Fn(&str) -> bool; 3] = [
                &|heading| names.contains(&heading),
                &|heading| names.contains(&heading.to_lowercase().as_str()),
                &|heading| mentions(heading, names),
            ];
            tests.into_iter().find_map(|test| {
                let mut found = (0..headings.len()).filter(|&column| test(headings[column]));
                found.next().filter(|_| found.next().is_none())
            })
        };
        AXES.iter().enumerate().find_map(|(pair, [across, up])| {
            let columns = [find(across)?, find(up)?];
            (columns[0] != columns[1]).then_some(Self { columns, in_degrees: pair == DEGREE_AXES })
        })
    }

    /// Longitude and latitude by the starts of their headings, for points that are known to be degrees.
    pub(crate) fn guess_degrees(headings: &[&str]) -> Option<Self> {
        let find =
            |starts: &[&str]| headings.iter().position(|heading| starts_a_word(heading, starts));
        let columns =
            match (find(&["lon", "läng", "laeng", "lengte"]), find(&["lat", "breit", "breed"])) {
                (Some(longitude), Some(latitude)) => [longitude, latitude],
                (Some(longitude), None) if headings.len() == 2 => [longitude, 1 - longitude],
                (None, Some(latitude)) if headings.len() == 2 => [1 - latitude, latitude],
                _ => return None,
            };
        (columns[0] != columns[1]).then_some(Self { columns, in_degrees: true })
    }
}
