//! The tables in which a study passes its results to the figures.
//!
//! They are held in memory as the same CSV text that is stored on disk, so a fresh study and a
//! stored one are drawn by the same code.

pub(crate) mod row;
pub(crate) mod rows;
mod scene;
mod statistics;
mod summary;

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use fgt_formats::{guard_formula, unguard_formula};
pub(crate) use fgt_frontend::grouped;

pub(crate) use self::row::Row;
pub(crate) use self::scene::{Drawing, Named, Scene, named_channels};
pub(crate) use self::statistics::intervals;
pub(crate) use self::summary::{Summary, duration, escape_html, escape_markdown, or_dash};

/// The contents of CSV files, by file name.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tables(pub(crate) BTreeMap<String, Vec<u8>>);

impl Tables {
    /// Stores `rows` as their kind's file. A table without rows is left out, except for `fits.csv`,
    /// which users' scripts expect to exist.
    pub(crate) fn put<R: Row>(&mut self, rows: &[R]) -> Result<()> {
        if rows.is_empty() && R::FILE != rows::Fit::FILE {
            return Ok(());
        }
        self.put_cells(R::FILE, R::COLUMNS, &mut rows.iter().map(R::cells))
    }

    fn put_cells(
        &mut self,
        file: &str,
        header: &[&str],
        rows: &mut dyn Iterator<Item = Vec<String>>,
    ) -> Result<()> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let header = header.iter().map(|&name| name.to_owned()).collect();
        for record in std::iter::once::<Vec<String>>(header).chain(rows) {
            record.iter().try_for_each(|cell| writer.write_field(&*guard_formula(cell)))?;
            writer.write_record(None::<&[u8]>)?;
        }
        self.0.insert(file.to_owned(), writer.into_inner()?);
        Ok(())
    }

    /// Parses the table of `R`. The list is empty if there is no such table.
    pub(crate) fn get<R: Row>(&self) -> Result<Vec<R>> {
        let records = self.cells(R::FILE)?;
        let row = |(record, line): (&csv::StringRecord, usize)| {
            R::parse(&records[0], record).with_context(|| format!("{}, line {line}", R::FILE))
        };
        records.iter().zip(1..).skip(1).map(row).collect()
    }

    /// The records of `file` as text, with the header first.
    pub(crate) fn cells(&self, file: &str) -> Result<Vec<csv::StringRecord>> {
        let bytes = self.0.get(file).map_or(&[][..], |bytes| bytes);
        let mut records = Vec::new();
        for record in csv::ReaderBuilder::new().has_headers(false).from_reader(bytes).records() {
            records.push(
                record.with_context(|| file.to_owned())?.iter().map(unguard_formula).collect(),
            );
        }
        Ok(records)
    }
}
