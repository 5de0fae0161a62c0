//! The headings by which the columns of an edge list are recognised.

use crate::text::Row;

/// The headings of the two ends, as [`simplify`] leaves them, the most certain first. The last pair
/// stands for headings such as `node1` and `node2`.
const ENDS: [(&str, &str); 15] = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("start", "end"),
    ("tail", "head"),
    ("row", "col"),
    ("row", "column"),
    ("u", "v"),
    ("i", "j"),
    ("1", "2"),
];

pub(super) const WEIGHTS: [&str; 5] = ["weight", "weights", "edgeweight", "w", "wt"];

/// Headings that are taken as weights too, but with a notice.
pub(super) const LIKELY_WEIGHTS: [&str; 9] =
    ["value", "strength", "similarity", "affinity", "score", "count", "cost", "distance", "length"];

const TIMES: [&str; 6] = ["time", "date", "year", "stamp", "epoch", "unix"];

/// The letters and digits of a heading in lower case, without the words that only mean "vertex".
/// `Source_Node_ID` gives `source`.
pub(super) fn simplify(heading: &str) -> String {
    let letters: String =
        heading.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect();
    ["node", "vertex", "id", "name"].iter().fold(letters, |letters, word| letters.replace(word, ""))
}

pub(super) fn is_weight_heading(heading: &str) -> bool {
    WEIGHTS.contains(&simplify(heading).as_str())
}

pub(super) fn is_time_heading(heading: &str) -> bool {
    TIMES.iter().any(|word| heading.to_lowercase().contains(word))
}

/// The columns of the source and the target, if `row` is a header that names them.
pub(super) fn named_ends(row: &Row<'_>) -> Option<[usize; 2]> {
    let headings: Vec<String> = row.cells.iter().map(|cell| simplify(cell)).collect();
    let find = |name| headings.iter().position(|heading| heading == name);
    ENDS.iter()
        .find_map(|&(source, target)| Some([find(source)?, find(target)?]))
        .filter(|_| !row.has_number())
}
