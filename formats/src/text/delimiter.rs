//! The delimiter is the one under which the header and the rows agree, outside quotes.
//!
//! A mark must cut most rows. Of several that do, one that leaves nothing but numbers wins; then the
//! one that cuts the most rows, the header among them; then the one that leaves the most numbers.
//! Names hold spaces too often for white space to compete on those terms: see [`spaces_fit_better`].

use super::is_number;
use super::rows::{PREAMBLE_ROWS, Row, first_rows, usual};

/// The later one wins a tie.
const MARKS: [char; 4] = [',', '|', ';', '\t'];

/// A table's first rows under one delimiter.
struct Cut<'a> {
    delimiter: char,
    rows: Vec<Row<'a>>,
}

impl<'a> Cut<'a> {
    fn new(text: &'a str, delimiter: char) -> Self {
        let mut rows = first_rows(text, delimiter);
        if rows.iter().any(|row| !row.marked) {
            rows.retain(|row| !row.marked);
        }
        Self { delimiter, rows }
    }

    /// The later half is past any titles.
    fn body(&self) -> &[Row<'a>] {
        &self.rows[(self.rows.len() / 2).min(PREAMBLE_ROWS)..]
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        self.body().iter().flat_map(|row| &row.cells).map(|cell| &**cell)
    }

    /// How many of `rows` the delimiter cuts, and not within quotes.
    fn count_cut(&self, rows: &[Row<'_>]) -> usize {
        // A tab at a line's end is usually left over from editing.
        let cells = |row: &Row<'_>| if self.delimiter == '\t' { row.cells.len() } else { row.span };
        rows.iter().filter(|row| cells(row) > 1 && !row.splits_quotes).count()
    }

    fn rank(&self) -> (bool, usize, usize, usize) {
        (
            self.cells().all(is_number),
            self.count_cut(&self.rows),
            self.cells().filter(|cell| is_number(cell)).count(),
            usual(&self.rows, |row| row.span).1,
        )
    }
}

pub(super) fn detect(text: &str) -> char {
    let cuts = MARKS.map(|mark| Cut::new(text, mark));
    let cuts_most = |cut: &&Cut<'_>| 2 * cut.count_cut(cut.body()) > cut.body().len();
    let best = cuts.iter().filter(cuts_most).max_by_key(|cut| cut.rank());
    best.filter(|best| !spaces_fit_better(&Cut::new(text, ' '), best))
        .map_or(' ', |best| best.delimiter)
}

/// White space wins where it gives rows of one width, and the `rival` stands only inside their cells.
fn spaces_fit_better(spaced: &Cut<'_>, rival: &Cut<'_>) -> bool {
    let mark = rival.delimiter;
    let (width, agreeing) = usual(spaced.body(), |row| row.cells.len());
    let is_regular = width > 1 && agreeing == spaced.body().len();
    let is_finer = width > usual(rival.body(), |row| row.cells.len()).0;
    let is_numeric = spaced.cells().all(is_number);
    if mark == '\t' {
        // "1 2<tab>3" is three cells.
        return is_regular && is_finer && is_numeric;
    }
    let mut holders = spaced.cells().filter(|cell| cell.contains(mark));
    // NetworkX names a grid's vertices "(0, 1)".
    let in_brackets =
        holders.all(|cell| cell.starts_with(['(', '{']) && cell.ends_with([')', '}']));
    let in_numbers = spaced.cells().all(|cell| !cell.contains(mark) || is_number(cell));
    let has_plain_ends = |row: &Row<'_>| {
        row.cells.len() == width && !row.cells.iter().take(2).any(|cell| cell.contains(mark))
    };
    let in_later_columns =
        spaced.rows.iter().all(has_plain_ends) && rival.count_cut(&rival.rows[..1]) == 0;
    (width > 1 && in_brackets)
        || (is_regular && (in_later_columns || (in_numbers && (is_finer || is_numeric))))
}
