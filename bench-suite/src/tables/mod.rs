//! What a study hands to its figures: tables of rows, held as the CSV that is stored.

pub(crate) mod rows;
mod scene;
mod summary;

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use fgt_formats::{guard_formula, unguard_formula};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub(crate) use self::scene::{Drawing, Named, Scene, named_channels};
pub(crate) use self::summary::{Summary, duration, escape_html, escape_markdown};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Study {
    Complexity,
    Speed,
    Clustering,
    Denoising,
    Figures,
    Classification,
}

impl Study {
    /// Its folder under `reports`.
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// A kind of row, with the file that holds it.
pub(crate) trait Row: Serialize + DeserializeOwned {
    const FILE: &'static str;
}

/// CSV files by name.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tables(pub(crate) BTreeMap<String, Vec<u8>>);

impl Tables {
    pub(crate) fn put<R: Row>(&mut self, rows: &[R]) -> Result<()> {
        let mut plain = csv::Writer::from_writer(Vec::new());
        rows.iter().try_for_each(|row| plain.serialize(row))?;
        let plain = plain.into_inner()?;
        let records = csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(&plain[..])
            .into_records()
            .collect::<Result<Vec<_>, _>>()?;
        self.put_cells(R::FILE, records.iter())
    }

    /// The first record is the header. A table without rows is left out.
    pub(crate) fn put_cells(
        &mut self,
        file: &str,
        records: impl Iterator<Item: IntoIterator<Item: AsRef<str>>>,
    ) -> Result<()> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for record in records {
            writer.write_record(
                record.into_iter().map(|cell| guard_formula(cell.as_ref()).into_owned()),
            )?;
        }
        self.0.extend(
            Some((file.to_owned(), writer.into_inner()?)).filter(|table| !table.1.is_empty()),
        );
        Ok(())
    }

    /// The rows of this kind; none if there is no such table.
    pub(crate) fn get<R: Row>(&self) -> Result<Vec<R>> {
        let records = self.cells(R::FILE)?;
        let row = |(record, line): (&csv::StringRecord, usize)| {
            record.deserialize(records.first()).with_context(|| format!("{}, line {line}", R::FILE))
        };
        records.iter().zip(1..).skip(1).map(row).collect()
    }

    pub(crate) fn cells(&self, file: &str) -> Result<Vec<csv::StringRecord>> {
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(self.0.get(file).map_or(&[][..], |bytes| bytes));
        reader
            .into_records()
            .map(|record| {
                Ok(record.with_context(|| file.to_owned())?.iter().map(unguard_formula).collect())
            })
            .collect()
    }
}

/// The items of each key, with the keys in order of first appearance.
pub(crate) fn grouped<'a, T, K: PartialEq>(
    items: impl IntoIterator<Item = &'a T>,
    key: impl Fn(&'a T) -> K,
) -> Vec<(K, Vec<&'a T>)> {
    let mut groups: Vec<(K, Vec<&T>)> = Vec::new();
    for item in items {
        let key = key(item);
        match groups.iter_mut().find(|group| group.0 == key) {
            Some(group) => group.1.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    groups
}

/// The mean and the sample standard deviation, which is 0 for a single value.
pub(crate) fn mean_and_deviation(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let values: Vec<f64> = values.collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (
        mean,
        (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
            / (values.len().max(2) - 1) as f64)
            .sqrt(),
    )
}
