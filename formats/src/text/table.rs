//! A delimited table: its delimiter, comments and titles, judged from its first rows.

use std::borrow::Cow;

use super::cells::split_record;
use super::{is_missing, is_number};
use crate::Reader;
use crate::error::{Result, refuse, shown};

const SAMPLE_ROWS: usize = 200;
/// Titles and the header lie within this many rows.
const PREAMBLE_ROWS: usize = 12;

#[derive(Debug, Clone, Default)]
pub(crate) struct Row<'a> {
    pub(crate) line: usize,
    /// Without the empty cells at the end.
    pub(crate) cells: Vec<Cow<'a, str>>,
    /// Starts with `#` or `%` and no space, so it may be a comment or a name.
    marked: bool,
    /// Whether empty cells at the end were dropped.
    trailing: bool,
    /// Whether the first cell was in quotes.
    quoted: bool,
}

impl Row<'_> {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub(crate) fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| is_number(cell))
    }

    /// Whether this is pandas' default header: 0, 1, 2, …
    pub(crate) fn counts_columns(&self) -> bool {
        self.cells.iter().enumerate().all(|(column, cell)| *cell == column.to_string())
    }

    fn is_numeric(&self) -> bool {
        self.cells.iter().all(|cell| is_number(cell))
    }
}

pub(crate) struct Table<'a> {
    text: &'a str,
    pub(crate) delimiter: char,
    /// Marked rows of this width are data; all others are comments.
    marked_width: Option<usize>,
    /// The first rows that have not been taken as titles or header. Never empty at first.
    pub(crate) sample: Vec<Row<'a>>,
    /// The comment just above the first row, where NumPy and SNAP put the header.
    pub(crate) commented_header: Option<Row<'a>>,
}

/// Visits each row that is neither empty nor plainly a comment, while `visit` returns true.
fn scan<'a>(
    mut text: &'a str,
    delimiter: char,
    mut visit: impl FnMut(&Row<'a>) -> Result<bool>,
) -> Result<()> {
    let (mut row, mut line) = (Row::default(), 1);
    while !text.is_empty() {
        let start = text.trim_start_matches([' ', '\t']);
        let marked = start.starts_with(['#', '%']);
        let is_comment = marked
            && start[1..]
                .chars()
                .next()
                .is_none_or(|next| next.is_whitespace() || "#%".contains(next));
        let rest = match is_comment || (line == 1 && stated_delimiter(text).is_some()) {
            true => None,
            false => split_record(text, delimiter, &mut row.cells),
        };
        let Some(rest) = rest else {
            if !marked && stated_delimiter(text).is_none() {
                refuse!(line line; "a quote is never closed");
            }
            (text, line) = (text.split_once('\n').map_or("", |parts| parts.1), line + 1);
            continue;
        };
        row.trailing = row.cells.last().is_some_and(|cell| cell.is_empty());
        // pandas writes a missing value in a single column as "".
        let least = usize::from(row.cells.len() == 1 && start.starts_with('"'));
        while row.cells.len() > least && row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        (row.line, row.marked) = (line, marked && !is_missing(row.cell(0)));
        row.quoted = start.starts_with('"');
        if !row.cells.is_empty() && !visit(&row)? {
            break;
        }
        line += text.as_bytes()[..text.len() - rest.len()]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        text = rest;
    }
    Ok(())
}

/// Excel's `sep=;` line.
fn stated_delimiter(text: &str) -> Option<char> {
    let mut letters = text.strip_prefix("sep=")?.chars();
    letters.next().filter(|_| letters.next() == Some('\n'))
}

/// The first rows, as far as they can be read; a fault in them is reported when the table is read.
fn first_rows(text: &str, delimiter: char) -> Vec<Row<'_>> {
    let mut rows = Vec::new();
    let _ = scan(text, delimiter, |row| {
        rows.push(row.clone());
        Ok(rows.len() < SAMPLE_ROWS)
    });
    rows
}

/// The commonest width and how many rows have it. Later rows win a tie, as titles come first.
fn usual_width(rows: &[Row<'_>]) -> (usize, usize) {
    let votes = |row: &Row<'_>| {
        (row.cells.len(), rows.iter().filter(|other| other.cells.len() == row.cells.len()).count())
    };
    rows.iter().map(votes).max_by_key(|votes| votes.1).unwrap_or((0, 0))
}

fn detect_delimiter(text: &str) -> char {
    let body = |delimiter| {
        let mut rows = first_rows(text, delimiter);
        if rows.iter().any(|row| !row.marked) {
            rows.retain(|row| !row.marked);
        }
        // The later half is past any titles.
        rows.split_off((rows.len() / 2).min(PREAMBLE_ROWS))
    };
    let spaced = body(' ');
    for delimiter in ['\t', ';', '|', ','] {
        let rows = body(delimiter);
        let is_cut = |row: &&Row<'_>| row.cells.len() > 1 || (row.trailing && delimiter != '\t');
        // NetworkX names a grid's vertices "(0, 1)".
        let is_bracketed =
            |cell: &Cow<'_, str>| cell.starts_with(['(', '{']) && cell.ends_with([')', '}']);
        let only_inside = usual_width(&spaced).0 > 1
            && spaced
                .iter()
                .flat_map(|row| &row.cells)
                .all(|cell| !cell.contains(delimiter) || is_bracketed(cell));
        if 2 * rows.iter().filter(is_cut).count() > rows.len()
            && (delimiter == '\t' || !only_inside)
        {
            // "1 2 0,5" and "1 2<tab>3" are three cells, not two.
            let (width, numeric) = (usual_width(&spaced), spaced.iter().all(Row::is_numeric));
            let decimal_commas = delimiter == ','
                && spaced
                    .iter()
                    .flat_map(|row| &row.cells)
                    .all(|cell| !cell.contains(',') || is_number(cell));
            let finer =
                width.0 > usual_width(&rows).0 || (decimal_commas && numeric && width.0 > 1);
            return if width.1 == spaced.len() && finer && (numeric || decimal_commas) {
                ' '
            } else {
                delimiter
            };
        }
    }
    ' '
}

impl<'a> Table<'a> {
    pub(crate) fn new(text: &'a str, delimiter: Option<char>) -> Result<Self> {
        let delimiter =
            delimiter.or_else(|| stated_delimiter(text)).unwrap_or_else(|| detect_delimiter(text));
        let (marked, plain): (Vec<_>, Vec<_>) =
            first_rows(text, delimiter).into_iter().partition(|row| row.marked);
        // Among rows that start with numbers, "#1,2" is a row commented out; among names it is a name.
        let numbered =
            2 * plain.iter().filter(|row| is_number(row.cell(0))).count() >= plain.len().max(1);
        let marked_width = (!numbered)
            .then(|| usual_width(if plain.len() > 1 { &plain } else { &marked }).0)
            .filter(|&width| width > 1);
        let mut table =
            Self { text, delimiter, marked_width, sample: Vec::new(), commented_header: None };
        scan(text, delimiter, |row| {
            if table.is_data(row) {
                table.sample.push(row.clone());
            }
            Ok(table.sample.len() < SAMPLE_ROWS)
        })?;
        let Some(first) = table.sample.first() else {
            refuse!("the file is empty, apart from blank lines and comments")
        };
        let above = text
            .split('\n')
            .take(first.line - 1)
            .last()
            .and_then(|line| line.strip_prefix(['#', '%']));
        let header = above.and_then(|line| first_rows(line, delimiter).pop());
        table.commented_header = header
            .filter(|row| row.cells.len() == table.width())
            .map(|row| Row { line: first.line - 1, ..row });
        table.head_row_names();
        Ok(table)
    }

    /// R's `write.table` puts quoted row names under no heading at all. They get an empty one, as
    /// pandas' index has.
    fn head_row_names(&mut self) {
        let [header, rows @ ..] = &mut self.sample[..] else { return };
        let is_named = |row: &Row<'_>| row.quoted && row.cells.len() == header.cells.len() + 1;
        if header.quoted
            && !header.has_number()
            && !rows.is_empty()
            && rows.iter().all(is_named)
            && rows[0].cell(0) == "1"
        {
            header.cells.insert(0, "".into());
        }
    }

    fn is_data(&self, row: &Row<'_>) -> bool {
        !row.marked || self.marked_width == Some(row.cells.len())
    }

    /// The number of cells in most rows.
    pub(crate) fn width(&self) -> usize {
        usual_width(&self.sample).0
    }

    /// The first of the leading rows that `is_header` accepts, if only titles stand above it.
    pub(crate) fn find_header(&self, is_header: impl Fn(&Row<'a>) -> bool) -> Option<usize> {
        let index = self.sample.iter().take(PREAMBLE_ROWS).position(is_header)?;
        let width = self.sample[index].cells.len();
        let is_title = |row: &Row<'_>| {
            !row.is_numeric()
                && (row.cells.len() != width || self.delimiter == ' ' || !row.has_number())
        };
        self.sample[..index].iter().all(is_title).then_some(index)
    }

    /// How many leading rows are titles: text that has not the shape of the rows below.
    pub(crate) fn title_count(&self) -> usize {
        let (width, last) = (self.width(), &self.sample[self.sample.len() - 1]);
        let numbered = is_number(last.cell(0));
        let is_title = |rows: &[Row<'_>]| {
            let (row, next) = (&rows[0], &rows[1]);
            let above_header = !next.has_number() && last.has_number();
            let misshapen = row.cells.len() != width && (numbered || row.cells.len() == 1);
            !is_number(row.cell(0))
                && !row.cell(0).is_empty()
                && (misshapen || (above_header && (!row.has_number() || row.cells.len() != width)))
        };
        self.sample.windows(2).take(PREAMBLE_ROWS).take_while(|rows| is_title(rows)).count()
    }

    pub(crate) fn drop_titles(&mut self, count: usize, reader: &mut Reader) {
        for title in self.sample.drain(..count) {
            reader.notice(format!(
                "line {} was skipped as a title: {}",
                title.line,
                shown(&title.cells.join(" "))
            ));
        }
    }

    /// Takes the first row as the header.
    pub(crate) fn take_header(&mut self) -> Result<Row<'a>> {
        if self.sample.len() < 2 {
            refuse!(line self.sample[0].line; "there is a header, but no rows below it");
        }
        Ok(self.sample.remove(0))
    }

    /// Visits every row from the sample's first on.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(&Row<'a>) -> Result<()>) -> Result<()> {
        scan(self.text, self.delimiter, |row| {
            if row.line >= self.sample[0].line && self.is_data(row) {
                visit(row)?;
            }
            Ok(true)
        })
    }

    pub(crate) fn row_count(&self) -> Result<usize> {
        let mut count = 0;
        self.for_each(|_| {
            count += 1;
            Ok(())
        })?;
        Ok(count)
    }

    /// The line of the first row that was read as data although it starts like a comment.
    pub(crate) fn first_marked_line(&self) -> Option<usize> {
        self.sample.iter().find(|row| row.marked).map(|row| row.line)
    }
}
