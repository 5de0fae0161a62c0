//! Detects the delimiter, by splitting the first rows at each candidate and comparing the results.
//!
//! A candidate must split most rows, outside quotes. Among those that do, prefer in turn:
//!
//! 1. one that leaves nothing but numbers;
//! 2. the one that splits the most rows, the header included;
//! 3. the one that leaves the most numbers;
//! 4. the one that gives the most rows the same width.
//!
//! For example, `;` splits `1,5;2,5` into two numbers, whereas `,` leaves the cell `5;2`.
//!
//! White space is the delimiter if no candidate qualifies. It cannot compete on the same terms,
//! since names often contain spaces, so [`spaces_fit_better`] has its own rule.

use super::is_number;
use super::rows::{PREAMBLE_ROWS, Row, first_rows, most_common};

/// The candidates. The later one wins a tie.
const MARKS: [char; 4] = [',', '|', ';', '\t'];

/// A table's first rows under one delimiter.
struct Split<'a> {
    delimiter: char,
    rows: Vec<Row<'a>>,
}

impl<'a> Split<'a> {
    fn new(text: &'a str, delimiter: char) -> Self {
        let mut rows = first_rows(text, delimiter);
        if rows.iter().any(|row| !row.is_comment_like) {
            rows.retain(|row| !row.is_comment_like);
        }
        Self { delimiter, rows }
    }

    /// The rows that are far enough down to be past any titles.
    fn body(&self) -> &[Row<'a>] {
        &self.rows[(self.rows.len() / 2).min(PREAMBLE_ROWS)..]
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        self.body().iter().flat_map(|row| &row.cells).map(|cell| &**cell)
    }

    /// The number of `rows` that the delimiter splits, other than within quotes.
    fn count_split(&self, rows: &[Row<'_>]) -> usize {
        // A tab at a line's end is usually left over from editing.
        let cells = |row: &Row<'_>| if self.delimiter == '\t' { row.cells.len() } else { row.span };
        rows.iter().filter(|row| cells(row) > 1 && !row.splits_quotes).count()
    }

    fn rank(&self) -> (bool, usize, usize, usize) {
        (
            self.cells().all(is_number),
            self.count_split(&self.rows),
            self.cells().filter(|cell| is_number(cell)).count(),
            most_common(&self.rows, |row| row.span).1,
        )
    }
}

pub(super) fn detect(text: &str) -> char {
    let splits = MARKS.map(|mark| Split::new(text, mark));
    let splits_most = |split: &&Split<'_>| 2 * split.count_split(split.body()) > split.body().len();
    let best = splits.iter().filter(splits_most).max_by_key(|split| split.rank());
    best.filter(|best| !spaces_fit_better(&Split::new(text, ' '), best))
        .map_or(' ', |best| best.delimiter)
}

/// Whether white space beats the `contender`. It does if it gives rows of one width, and the contender
/// occurs only within numbers or after the first two columns. It also does if the contender occurs only
/// within brackets.
fn spaces_fit_better(spaced: &Split<'_>, contender: &Split<'_>) -> bool {
    let mark = contender.delimiter;
    let (width, agreeing) = most_common(spaced.body(), |row| row.cells.len());
    let is_regular = width > 1 && agreeing == spaced.body().len();
    let is_finer = width > most_common(contender.body(), |row| row.cells.len()).0;
    let is_numeric = spaced.cells().all(is_number);
    if mark == '\t' {
        // "1 2<tab>3" is three cells.
        return is_regular && is_finer && is_numeric;
    }
    let mut cells_with_mark = spaced.cells().filter(|cell| cell.contains(mark));
    // NetworkX names a grid's vertices "(0, 1)".
    let in_brackets =
        cells_with_mark.all(|cell| cell.starts_with(['(', '{']) && cell.ends_with([')', '}']));
    let in_numbers = spaced.cells().all(|cell| !cell.contains(mark) || is_number(cell));
    let has_plain_ends = |row: &Row<'_>| {
        row.cells.len() == width && !row.cells.iter().take(2).any(|cell| cell.contains(mark))
    };
    let in_later_columns =
        spaced.rows.iter().all(has_plain_ends) && contender.count_split(&contender.rows[..1]) == 0;
    (width > 1 && in_brackets)
        || (is_regular && (in_later_columns || (in_numbers && (is_finer || is_numeric))))
}
