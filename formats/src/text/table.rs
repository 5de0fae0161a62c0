//! A delimited table, whose delimiter, comments and titles are judged from a sample of its first
//! rows.
//!
//! Only the sample is stored. [`Table::for_each`] splits the text again to visit all rows.

use super::rows::{
    PREAMBLE_ROWS, Row, SAMPLE_ROWS, first_rows, most_common, scan, stated_delimiter,
};
use super::{delimiter, is_number};
use crate::Reader;
use crate::error::{Result, refuse};

pub(crate) struct Table<'a> {
    text: &'a str,
    pub(crate) delimiter: char,
    /// The number of cells that most rows were written with.
    span: usize,
    /// The width and span at which a row that starts like a comment is data. If this is `None`, all
    /// such rows are comments.
    comment_like_data_shape: Option<(usize, usize)>,
    /// The columns from this one on are ignored.
    limit: usize,
    /// The first rows that have not been taken as titles or header. Never empty at first.
    pub(crate) sample: Vec<Row<'a>>,
    /// The comment just above the first row, where NumPy and SNAP put the header.
    pub(crate) commented_header: Option<Row<'a>>,
}

impl<'a> Table<'a> {
    pub(crate) fn new(text: &'a str, delimiter: Option<char>) -> Result<Self> {
        let delimiter =
            delimiter.or_else(|| stated_delimiter(text)).unwrap_or_else(|| delimiter::detect(text));
        let (comment_like, plain): (Vec<_>, Vec<_>) =
            first_rows(text, delimiter).into_iter().partition(|row| row.is_comment_like);
        // Among rows that start with numbers, "#1,2" is a row commented out; among names it is a
        // name.
        let numbered =
            2 * plain.iter().filter(|row| is_number(row.cell(0))).count() >= plain.len().max(1);
        let shaped = if plain.len() > 1 { &plain } else { &comment_like };
        let width = most_common(shaped, |row| row.cells.len()).0;
        let span = most_common(shaped, |row| row.span).0;
        let mut table = Self {
            text,
            delimiter,
            span,
            comment_like_data_shape: (!numbered && width > 1).then_some((width, span)),
            limit: usize::MAX,
            sample: Vec::new(),
            commented_header: None,
        };
        scan(text, delimiter, span, |row| {
            if table.is_data(row) {
                table.sample.push(row.clone());
            }
            Ok(table.sample.len() < SAMPLE_ROWS)
        })?;
        let Some(first) = table.sample.first() else {
            refuse!("the file is empty, apart from blank lines and comments")
        };
        let above = text.split('\n').take(first.line - 1).last();
        let comment = above.and_then(|line| line.strip_prefix(['#', '%']));
        let header = comment.and_then(|line| first_rows(line, delimiter).pop());
        table.commented_header = header
            .filter(|row| (table.width()..=table.span()).contains(&row.cells.len()))
            .map(|row| Row { line: first.line - 1, ..row });
        table.add_row_names_heading();
        Ok(table)
    }

    /// Inserts an empty heading above R's row names. `write.table` gives them none, so that its
    /// header is one cell short.
    fn add_row_names_heading(&mut self) {
        let [header, rows @ ..] = &mut self.sample[..] else { return };
        let is_named = |row: &Row<'_>| row.quoted && row.cells.len() == header.cells.len() + 1;
        if header.quoted
            && !header.has_number()
            && !rows.is_empty()
            && rows.iter().all(is_named)
            && rows[0].cell(0) == "1"
        {
            header.cells.insert(0, "".into());
            header.span += 1;
        }
    }

    /// Whether `row` is data, and not a comment.
    fn is_data(&self, row: &Row<'_>) -> bool {
        let fits =
            |(width, span)| row.cells.len() == width || (row.cells.len() > 1 && row.span == span);
        !row.is_comment_like || self.comment_like_data_shape.is_some_and(fits)
    }

    /// The number of cells in most rows.
    pub(crate) fn width(&self) -> usize {
        most_common(&self.sample, |row| row.cells.len()).0
    }

    /// The number of cells in most rows, including the empty ones at their ends.
    pub(crate) fn span(&self) -> usize {
        most_common(&self.sample, |row| row.span).0.max(self.width())
    }

    /// Ignores all columns from `limit` on.
    pub(crate) fn truncate(&mut self, limit: usize) {
        self.limit = limit;
        for row in self.sample.iter_mut().chain(&mut self.commented_header) {
            row.truncate(limit);
        }
    }

    /// The first of the leading rows that `is_header` accepts, if only titles stand above it.
    pub(crate) fn find_header(&self, is_header: impl Fn(&Row<'a>) -> bool) -> Option<usize> {
        let index = self.sample.iter().take(PREAMBLE_ROWS).position(is_header)?;
        let width = self.sample[index].cells.len();
        let is_title = |row: &Row<'_>| {
            !row.cells.iter().all(|cell| is_number(cell))
                && (row.cells.len() != width || self.delimiter == ' ' || !row.has_number())
        };
        self.sample[..index].iter().all(is_title).then_some(index)
    }

    /// The number of leading rows that are titles: text that does not have the shape of the rows
    /// below.
    pub(crate) fn title_count(&self) -> usize {
        let width = self.width();
        let last = &self.sample[self.sample.len() - 1];
        let numbered = is_number(last.cell(0));
        // A header is wider than most rows if few have a remark in its last column.
        let may_be_wider = self.delimiter != ' ';
        let is_title = |rows: &[Row<'_>]| {
            let (row, next) = (&rows[0], &rows[1]);
            let fits = row.cells.len() == width
                || (may_be_wider && row.cells.len() > width && next.has_number());
            let above_header = !next.has_number() && last.has_number();
            let misshapen = !fits && (numbered || row.cells.len() == 1);
            !is_number(row.cell(0))
                && !row.cell(0).is_empty()
                && (misshapen || (above_header && (!row.has_number() || !fits)))
        };
        self.sample.windows(2).take(PREAMBLE_ROWS).take_while(|rows| is_title(rows)).count()
    }

    /// Drops the first `count` rows, with a notice of `what` they were taken for.
    pub(crate) fn skip(&mut self, count: usize, what: &str, reader: &mut Reader) {
        for row in self.sample.drain(..count) {
            reader.notice(format!("line {} was skipped as {what}: {}", row.line, row.shown()));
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
        scan(self.text, self.delimiter, self.span, |row| {
            if row.line >= self.sample[0].line && self.is_data(row) {
                row.truncate(self.limit);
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
    pub(crate) fn first_comment_like_line(&self) -> Option<usize> {
        self.sample.iter().find(|row| row.is_comment_like).map(|row| row.line)
    }
}
