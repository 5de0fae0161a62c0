//! Recognises what a column's heading names, whatever its case, separators and units.

use crate::error::{Result, refuse, shown};

const ID_WORDS: &str = "id ids vertex node name station sensor osmid geoid nodeid vertexid \
    sensorid stationid siteid";
/// Words that can only mean row numbers.
const INDEX_WORDS: &str = "index idx ix row rowid rownames rownum id fid oid objectid";
/// Words that may mean row numbers, but also a measurement.
const COUNTER_WORDS: &str = "line no nr num number n i counter seq serial record obs";
const TOTAL_WORDS: [&str; 7] =
    ["total", "totals", "sum", "mean", "average", "grand total", "summe"];
/// The starts of words for quantities that are often whole numbers, and so must not be taken for
/// ids.
const QUANTITY_STARTS: [&str; 6] = ["elev", "alt", "height", "depth", "pop", "year"];
const REMARK_WORDS: &str = "remark remarks note notes comment comments description memo";
const DISTANCE_WORDS: &str = "distance distances dist length lengths len cost km miles metres";
/// The words for the horizontal and the vertical axis, the most certain pair first.
const AXES: [[&str; 2]; 3] = [
    ["x xcoord xpos posx", "y ycoord ypos posy"],
    ["longitude lon long lng", "latitude lat"],
    ["easting east", "northing north"],
];
/// The index of longitude and latitude in [`AXES`].
const DEGREE_AXES: usize = 1;

/// The column that the user means by `name`: a heading, in any case, or a number from 1. An error
/// names the `flag` that it was given with.
pub(crate) fn find(flag: &str, name: &str, headings: &[&str]) -> Result<usize> {
    let by_number =
        || name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < headings.len());
    let exactly = headings.iter().position(|&heading| heading == name);
    let loosely =
        || headings.iter().position(|heading| heading.to_lowercase() == name.to_lowercase());
    let Some(column) = exactly.or_else(loosely).or_else(by_number) else {
        let (name, count) = (shown(name), headings.len());
        refuse!("{flag}: {name} is neither a heading nor a number from 1 to {count}");
    };
    Ok(column)
}

/// The column that the user means by each of `names`, as `find` does for one.
pub fn find_all(flag: &str, names: &[String], headings: &[&str]) -> Result<Vec<usize>> {
    names.iter().map(|name| find(flag, name, headings)).collect()
}

/// The words of a heading, in lower case. `stopLon_2` gives `stop` and `lon`.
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

/// Whether `word` is in a `list` whose words have spaces between them.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

fn mentions(heading: &str, list: &str) -> bool {
    words(heading).iter().any(|word| is_among(word, list))
}

/// Whether the heading names ids, as `vertex`, `sensor_id` and `Station Name` do. `sensor1` does
/// not: it is one of several channels.
pub(crate) fn names_ids(heading: &str) -> bool {
    !heading.ends_with(|letter: char| letter.is_ascii_digit())
        && words(heading).last().is_some_and(|word| is_among(word, ID_WORDS))
}

/// Whether the heading is empty, or is a placeholder such as pandas and R give an unnamed index.
pub(crate) fn is_blank(heading: &str) -> bool {
    ["", "#", "...1", "level_0"].contains(&heading) || heading.starts_with("Unnamed: ")
}

/// Whether the heading may name row numbers, as `index` and `Row No.` do, but `NO2` does not.
pub(crate) fn names_counter(heading: &str) -> bool {
    let has_digits = heading.contains(|letter: char| letter.is_ascii_digit());
    is_blank(heading)
        || (!has_digits && (mentions(heading, INDEX_WORDS) || mentions(heading, COUNTER_WORDS)))
}

/// Whether the heading can only name row numbers, as `index` and `row_id` do, but `UV index` does
/// not.
pub(crate) fn names_index(heading: &str) -> bool {
    is_blank(heading) || words(heading).iter().all(|word| is_among(word, INDEX_WORDS))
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
    mentions(heading, REMARK_WORDS)
}

pub(crate) fn names_distances(heading: &str) -> bool {
    mentions(heading, DISTANCE_WORDS)
}

pub(crate) fn names_degrees(heading: &str) -> bool {
    AXES[DEGREE_AXES].iter().any(|words| mentions(heading, words))
}

/// The columns that hold the horizontal and the vertical coordinate.
#[derive(Clone, Copy)]
pub(crate) struct Axes {
    pub(crate) columns: [usize; 2],
    /// Whether they are longitude and latitude.
    pub(crate) in_degrees: bool,
}

impl Axes {
    /// The first pair of axes that each head exactly one column. An exact match beats one in
    /// another case, which beats a word within a heading: among `X`, `x` and `x_error`, the axis is
    /// `x`.
    pub(crate) fn find(headings: &[&str]) -> Option<Self> {
        let find = |names: &str| {
            let tests: [&dyn Fn(&str) -> bool; 3] = [
                &|heading| is_among(heading, names),
                &|heading| is_among(&heading.to_lowercase(), names),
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

    /// Finds longitude and latitude by the starts of their words, in several languages. This is
    /// looser than [`Axes::find`]: of two columns, only one needs to be recognised.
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
