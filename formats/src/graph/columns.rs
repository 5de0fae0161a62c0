//! Which row of an edge list is its header, and which columns hold the ends and the weight.

use crate::error::{Result, refuse, shown};
use crate::ids::whole_number;
use crate::text::{Row, Table, is_number};
use crate::{Reader, Weights};

/// Headings of the two ends, as [`simplify`] leaves them, the surest first.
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
const WEIGHTS: [&str; 5] = ["weight", "weights", "edgeweight", "w", "wt"];
/// Taken as weights too, but with a notice.
const LIKELY_WEIGHTS: [&str; 9] =
    ["value", "strength", "similarity", "affinity", "score", "count", "cost", "distance", "length"];
const TIMES: [&str; 6] = ["time", "date", "year", "stamp", "epoch", "unix"];
const ADVICE: &str = "--columns SOURCE,TARGET[,WEIGHT] chooses by name or number";

pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    pub(super) width: usize,
    /// Whether the header or the user named the ends.
    pub(super) named: bool,
    /// Whether the weights' column has no heading and was taken for its place alone.
    pub(super) weight_by_place: bool,
}

/// Lower case letters and digits, without the words that only say "vertex".
fn simplify(heading: &str) -> String {
    let letters: String =
        heading.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect();
    ["node", "vertex", "id", "name"].iter().fold(letters, |letters, word| letters.replace(word, ""))
}

fn is_time_heading(heading: &str) -> bool {
    TIMES.iter().any(|word| heading.to_lowercase().contains(word))
}

pub(super) fn named_ends(row: &Row<'_>) -> Option<[usize; 2]> {
    let headings: Vec<String> = row.cells.iter().map(|cell| simplify(cell)).collect();
    let find = |name| headings.iter().position(|heading| heading == name);
    ENDS.iter()
        .find_map(|&(source, target)| Some([find(source)?, find(target)?]))
        .filter(|_| !row.has_number())
}

pub(super) fn find(table: &mut Table<'_>, reader: &mut Reader) -> Result<Columns> {
    let header = take_header(table, reader)?;
    let header = header.or_else(|| {
        table
            .commented_header
            .take()
            .filter(|row| named_ends(row).is_some() || is_time_heading(row.cell(2)))
    });
    let width = header.as_ref().map_or(table.width(), |header| header.cells.len());
    let row = &table.sample[0];
    if row.cells.len() > 3 && row.cell(row.cells.len() - 1).starts_with('{') {
        refuse!(line row.line; "the names seem to hold spaces; write the list again with NetworkX's delimiter='\\t'");
    }
    if width < 2 {
        refuse!(line table.sample[0].line; "an edge needs two cells, but the rows have one; name the separator with --delimiter, or the format with --graph-format");
    }
    if !reader.columns.is_empty() {
        return chosen(header.as_ref(), width, &reader.columns);
    }
    if let Some((header, ends)) =
        header.as_ref().and_then(|header| Some((header, named_ends(header)?)))
    {
        return Ok(Columns {
            ends,
            weight: named_weight(header, ends, &table.sample[0], reader),
            width,
            named: true,
            weight_by_place: false,
        });
    }
    if ["--", "->", "-", "<->"].contains(&row.cell(1)) && width == 3 {
        return Ok(Columns {
            ends: [0, 2],
            weight: None,
            width,
            named: false,
            weight_by_place: false,
        });
    }
    // pandas writes its index first, under no heading.
    let first = usize::from(
        width > 2
            && header.as_ref().is_some_and(|header| matches!(header.cell(0), "" | "Unnamed: 0")),
    );
    let heading =
        header.as_ref().map(|header| header.cell(first + 2)).filter(|heading| !is_number(heading));
    let is_no_end = |heading: &str| {
        simplify(heading).is_empty()
            || WEIGHTS.contains(&simplify(heading).as_str())
            || is_time_heading(heading)
    };
    if let Some(header) = header.as_ref().filter(|header| {
        width - first > 2
            && is_no_end(header.cell(first))
            && header.cell(first) != header.cell(first + 1)
    }) {
        refuse!(line header.line; "the header does not say which columns are the source and target: {ADVICE}");
    }
    let weight = match (width - first, heading) {
        (2, _) => None,
        (3, Some(heading)) if WEIGHTS.contains(&simplify(heading).as_str()) => Some(first + 2),
        (3, Some(heading))
            if is_time_heading(heading) || !is_number(table.sample[0].cell(first + 2)) =>
        {
            reader.notice(format!(
                "the column {} was not taken as weights; {ADVICE}",
                shown(heading)
            ));
            None
        }
        (3, Some(heading)) => {
            reader.notice(format!("the column {} was taken as weights; {ADVICE}", shown(heading)));
            Some(first + 2)
        }
        (3, _) => Some(first + 2),
        (_, None) if reader.weights == Weights::Unit => None,
        _ => {
            refuse!(line table.sample[0].line; "there are {width} columns, and no header says which are the source and target: {ADVICE}. A dense matrix must be square")
        }
    };
    Ok(Columns {
        ends: [first, first + 1],
        weight,
        width,
        named: false,
        weight_by_place: heading.is_none(),
    })
}

fn named_weight(
    header: &Row<'_>,
    ends: [usize; 2],
    first_row: &Row<'_>,
    reader: &mut Reader,
) -> Option<usize> {
    let others = || {
        (0..header.cells.len()).filter(|column| {
            !ends.contains(column) && !matches!(header.cell(*column), "" | "Unnamed: 0")
        })
    };
    let find = |names: &[&str]| {
        names
            .iter()
            .find_map(|name| others().find(|&column| simplify(header.cell(column)) == *name))
    };
    find(&WEIGHTS).or_else(|| {
        let likely = others()
            .find(|&column| simplify(header.cell(column)).contains("weight"))
            .or_else(|| find(&LIKELY_WEIGHTS));
        let numeric: Vec<String> = others()
            .filter(|&column| is_number(first_row.cell(column)))
            .map(|column| shown(header.cell(column)))
            .collect();
        match likely {
            Some(column) => reader.notice(format!(
                "the column {} was taken as weights, larger meaning closer; {ADVICE}",
                shown(header.cell(column))
            )),
            None if numeric.is_empty() => {}
            None => reader.notice(format!(
                "every weight is 1, and {} went unused; {ADVICE}",
                numeric.join(", ")
            )),
        }
        likely
    })
}

fn chosen(header: Option<&Row<'_>>, width: usize, names: &[String]) -> Result<Columns> {
    let find = |name: &String| {
        let by_name = header.and_then(|header| {
            header
                .cells
                .iter()
                .position(|cell| cell.to_lowercase() == name.to_lowercase() && !is_number(cell))
        });
        match by_name
            .or_else(|| name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width))
        {
            Some(column) => Ok(column),
            None => refuse!(
                "--columns: {} is neither a heading nor a number from 1 to {width}",
                shown(name)
            ),
        }
    };
    match names.iter().map(find).collect::<Result<Vec<_>>>()?[..] {
        [source, target, ref weight @ ..] if weight.len() < 2 => Ok(Columns {
            ends: [source, target],
            weight: weight.first().copied(),
            width,
            named: true,
            weight_by_place: false,
        }),
        _ => refuse!("--columns takes two or three columns: SOURCE,TARGET[,WEIGHT]"),
    }
}

fn take_header<'a>(table: &mut Table<'a>, reader: &mut Reader) -> Result<Option<Row<'a>>> {
    if reader.header == Some(false) {
        return Ok(None);
    }
    let is_chosen = |row: &Row<'_>| {
        reader.columns.iter().any(|name| {
            !is_number(name) && row.cells.iter().any(|cell| cell.eq_ignore_ascii_case(name))
        })
    };
    if let Some(titles) = table.find_header(|row| named_ends(row).is_some() || is_chosen(row)) {
        // Vertices may be called u and v; then they recur.
        let row = &table.sample[titles];
        if !named_ends(row).map_or(Ok(false), |ends| recurs(table, row, ends))? {
            table.drop_titles(titles, reader);
            return table.take_header().map(Some);
        }
        if reader.header.is_none() && row.cell(0).len() > 1 {
            refuse!(line row.line; "{} may be a header or an edge, since these names recur; say which with --header yes|no", shown(&row.cells.join(" ")));
        }
    }
    table.drop_titles(table.title_count(), reader);
    if reader.header == Some(true) {
        return table.take_header().map(Some);
    }
    if !is_unnamed_header(table)? {
        return Ok(None);
    }
    let header = table.take_header()?;
    reader.notice(format!(
        "line {} was taken as a header: {}; --header no reads it as an edge",
        header.line,
        shown(&header.cells.join(" "))
    ));
    Ok(Some(header))
}

/// Whether either end of `row` is also an end of another row.
fn recurs(table: &Table<'_>, row: &Row<'_>, ends: [usize; 2]) -> Result<bool> {
    let (names, mut found) = (ends.map(|end| row.cell(end)), false);
    table.for_each(|other| {
        let is_repeated_header = other.cells == row.cells;
        found |= !is_repeated_header && ends.iter().any(|&end| names.contains(&other.cell(end)));
        Ok(())
    })?;
    Ok(found)
}

fn is_unnamed_header(table: &Table<'_>) -> Result<bool> {
    let (first, rest) = (&table.sample[0], &table.sample[1..]);
    let ambiguous = |what: &str| refuse!(line first.line; "{} may be an edge or {what}; say which with --header yes|no", shown(&first.cells.join(" ")));
    if rest.is_empty() || first.cell(0).is_empty() {
        return Ok(!rest.is_empty() && (!first.has_number() || first.cell(1) == "0"));
    }
    if first.counts_columns() && rest.iter().all(|row| !is_number(row.cell(0))) {
        return Ok(true);
    }
    if first.counts_columns()
        && table.delimiter == ','
        && rest.len() > 1
        && !recurs(table, first, [0, 1])?
    {
        return ambiguous("pandas' numbering of the columns");
    }
    if first.has_number() {
        return if states_sizes(table)? {
            ambiguous("the numbers of vertices and edges")
        } else {
            Ok(false)
        };
    }
    if recurs(table, first, [0, 1])? {
        return Ok(false);
    }
    if (0..first.cells.len()).any(|column| rest.iter().all(|row| is_number(row.cell(column)))) {
        return Ok(true);
    }
    // Names that occur nowhere else are suspect, unless lone pairs are common here.
    let occurrences =
        |name: &str| rest.iter().filter(|row| row.cell(0) == name || row.cell(1) == name).count();
    let lone_pairs = rest
        .iter()
        .filter(|row| occurrences(row.cell(0)) == 1 && occurrences(row.cell(1)) == 1)
        .count();
    if first.cell(2).starts_with('{')
        || (lone_pairs == rest.len() && first.cell(0).len().abs_diff(rest[0].cell(0).len()) < 2)
    {
        Ok(false)
    } else {
        ambiguous("a header, since its names occur nowhere else")
    }
}

/// Whether the first row could be "vertices edges" or "vertices vertices edges".
fn states_sizes(table: &Table<'_>) -> Result<bool> {
    let sizes: Option<Vec<i128>> =
        table.sample[0].cells.iter().map(|cell| whole_number(cell)).collect();
    let (vertices, edges) = match sizes.as_deref() {
        Some(&[vertices, edges]) => (vertices, edges),
        Some(&[vertices, columns, edges]) if vertices == columns => (vertices, edges),
        _ => return Ok(false),
    };
    let in_range = |row: &Row<'_>| {
        (0..2).all(|end| whole_number(row.cell(end)).is_some_and(|id| id <= vertices))
    };
    Ok(edges > 1
        && table.sample[1..].iter().all(in_range)
        && edges == table.row_count()? as i128 - 1)
}
