//! Splits a record into cells, and quotes a cell so that it reads back as itself.
//!
//! The csv crate is not used, since it cannot split at runs of white space, or allow padding around
//! quotes.

use std::borrow::Cow;

/// How far to look for a closing bracket. Without a limit, a line could take quadratic time.
const LONGEST_BRACKET: usize = 4096;

/// Whether a pair of brackets holds a cell together, as quotes do.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Brackets {
    Group,
    Plain,
}

/// What [`split_record`] found, apart from the cells.
pub(super) struct Record<'a> {
    /// The text after the record.
    pub(super) rest: &'a str,
    /// Whether a cell ends within quotes that it did not start with.
    pub(super) splits_quotes: bool,
}

/// Cuts the first record off `text`. A delimiter of `' '` is any run of white space. Returns `None`
/// if a quote is never closed.
pub(super) fn split_record<'a>(
    mut text: &'a str,
    delimiter: char,
    brackets: Brackets,
    cells: &mut Vec<Cow<'a, str>>,
) -> Option<Record<'a>> {
    let spaced = delimiter == ' ';
    let is_padding =
        |letter: char| letter.is_whitespace() && letter != '\n' && (spaced || letter != delimiter);
    let ends_cell =
        |letter: char| letter == '\n' || letter == delimiter || (spaced && letter == '\t');
    let mut splits_quotes = false;
    cells.clear();
    loop {
        text = text.trim_start_matches(is_padding);
        let is_remark =
            spaced && !cells.is_empty() && (text.starts_with("# ") || text.starts_with("#\n"));
        if is_remark || (spaced && (text.is_empty() || text.starts_with('\n'))) {
            let rest = text.split_once('\n').map_or("", |parts| parts.1);
            return Some(Record { rest, splits_quotes });
        }
        // The length of the quotes or brackets, within which no delimiter counts.
        let protected = match text.as_bytes().first() {
            Some(b'"') => quoted_len(text)?,
            Some(b'{' | b'(') if brackets == Brackets::Group => bracketed_len(text, delimiter),
            _ => 0,
        };
        let end = text[protected..].find(ends_cell).map_or(text.len(), |end| protected + end);
        let (cell, rest) = text.split_at(end);
        let cell = cell.trim_end();
        splits_quotes |= cell[protected..].bytes().filter(|&byte| byte == b'"').count() % 2 == 1
            && (protected > 0 || !cell.ends_with('"'));
        let quoted = cell.strip_prefix('"').filter(|_| cell.len() == protected);
        cells.push(match quoted.map(|inner| inner[..inner.len() - 1].trim()) {
            Some(inner) if inner.contains('"') => {
                unguard_formula(&inner.replace("\"\"", "\"")).to_owned().into()
            }
            inner => unguard_formula(inner.unwrap_or(cell)).into(),
        });
        let mut letters = rest.chars();
        if letters.next().is_none_or(|letter| letter == '\n') {
            return Some(Record { rest: letters.as_str(), splits_quotes });
        }
        text = letters.as_str();
    }
}

/// The length of the quoted string that starts `text`, in which `""` stands for a quote.
fn quoted_len(text: &str) -> Option<usize> {
    let mut end = 1;
    loop {
        end += text[end..].find('"')? + 1;
        if !text[end..].starts_with('"') {
            return Some(end);
        }
        end += 1;
    }
}

/// The length of the bracketed group that starts `text`, or 0 if there is none. NetworkX writes
/// attributes as `{…}` and some names as `(…)`, with spaces and commas inside.
fn bracketed_len(text: &str, delimiter: char) -> usize {
    // A bracket that stands alone is a name.
    let after = text[1..].trim_start_matches(|letter| letter == ' ' && delimiter != ' ');
    if after.starts_with(delimiter) {
        return 0;
    }
    let mut depth = 0;
    let closes = |byte: u8| {
        depth += i32::from(b"{(".contains(&byte)) - i32::from(b"})".contains(&byte));
        depth == 0
    };
    let mut line = text.bytes().take(LONGEST_BRACKET).take_while(|&byte| byte != b'\n');
    line.position(closes).map_or(0, |end| end + 1)
}

/// Whether `cell` is what spreadsheets, R or pandas write for a missing value.
pub(crate) fn is_missing(cell: &str) -> bool {
    const MARKS: [&str; 12] = [
        "", "na", "n/a", "<na>", "nan", "null", "none", "#n/a", "#value!", "#div/0!", "#ref!",
        "#num!",
    ];
    MARKS.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// Whether `cell` is neither a number nor a mark of a missing one.
pub(crate) fn is_text(cell: &str) -> bool {
    !is_missing(cell) && !super::is_number(cell)
}

fn looks_like_formula(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !bare.parse::<f64>().is_ok_and(f64::is_finite)
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula. Numbers are left
/// alone.
pub fn guard_formula(text: &str) -> Cow<'_, str> {
    if looks_like_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// Undoes [`guard_formula`].
pub fn unguard_formula(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(text)
}

/// `text` as a cell of a comma-separated table.
pub(crate) fn quote(text: &str) -> Cow<'_, str> {
    let text = guard_formula(text);
    let special = text.contains([',', ';', '|', '"', '\t', '\n', '\r', ' '])
        || text.starts_with(['#', '%', '{', '(']);
    if special { format!("\"{}\"", text.replace('"', "\"\"")).into() } else { text }
}
