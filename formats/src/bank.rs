//! Reads a user's own filter bank from a table with a row for each value of each filter.

use std::collections::BTreeMap;
use std::path::Path;

use fgt_runtime::memory;
use fgt_transform::FilterBank;
use fgt_transform::filters::Tables;

use crate::Reader;
use crate::error::{Result, refuse, shown};
use crate::ids::whole_number;
use crate::input::Input;
use crate::text::{Numbers, Table, decode};

/// The values that the table gives for one step, by filter number and then by index.
type StepEntries = BTreeMap<usize, BTreeMap<usize, f64>>;

impl Reader {
    /// Reads your own filters for a chain of `sizes`, finest first.
    ///
    /// The table has the columns `level`, `filter`, `index`, and either `mask` or `generator`.
    /// `level` is the finer level of a step; `filter` is `a` for the low pass and `b1`, `b2`, … for
    /// the high passes; `index` counts basis vectors from 0. Entries that are left out are 0.
    ///
    /// # Errors
    /// Returns an error if the file cannot be read, if the table is malformed, or if the filters do
    /// not form a tight frame. In the last case the error names the level and the index.
    pub fn read_bank(&mut self, path: &Path, sizes: &[usize]) -> Result<FilterBank> {
        self.in_file(path, |reader| {
            read(&decode(Input::open(path)?.bytes()?, reader)?, sizes, reader)
        })
    }
}

fn read(text: &str, sizes: &[usize], reader: &mut Reader) -> Result<FilterBank> {
    let mut table = Table::new(text, None)?;
    table.skip(table.title_count(), "a title", reader);
    let header = table.take_header()?;
    let find = |name: &str| header.cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
    let [Some(level), Some(filter), Some(index), Some(value)] =
        [find("level"), find("filter"), find("index"), find("mask").or(find("generator"))]
    else {
        refuse!(line header.line; "a filter bank needs the columns level, filter, index, and mask or generator");
    };
    let mut numbers = Numbers::new(reader.decimal, table.delimiter);
    // Step 0 starts from the finest level, whose number is `steps`.
    let steps = sizes.len().saturating_sub(1);
    let mut entries = vec![StepEntries::new(); steps];
    let count = |cell: &str| usize::try_from(whole_number(cell)?).ok();
    table.for_each(|row| {
        let step = match count(row.cell(level)) {
            Some(level) if (1..=steps).contains(&level) => steps - level,
            _ => refuse!(line row.line; "the level {} is not from 1 to {steps}, as the chain {sizes:?} needs", shown(row.cell(level))),
        };
        let Some(pass) = filter_number(row.cell(filter)) else {
            refuse!(line row.line; "the filter {} is not one of a, b1, b2, …", shown(row.cell(filter)));
        };
        let position = match count(row.cell(index)) {
            Some(position) if position < sizes[step] => position,
            _ => refuse!(line row.line; "the index {} is not from 0 to {}, as this level needs", shown(row.cell(index)), sizes[step] - 1),
        };
        let number = numbers.read(row.cell(value), row.line)?;
        if entries[step].entry(pass).or_default().insert(position, number).is_some() {
            refuse!(line row.line; "this level, filter and index were given before");
        }
        Ok(())
    })?;
    numbers.finish()?;

    let mut tables = Vec::new();
    for (step, filters) in entries.into_iter().enumerate() {
        if filters.is_empty() || !filters.keys().copied().eq(0..filters.len()) {
            refuse!("level {} needs the filters a, b1, b2, … without a gap", steps - step);
        }
        memory::ensure(24.0 * (filters.len() * sizes[step]) as f64, || "this filter bank".into())?;
        let mut dense = filters.values().map(|given| {
            (0..sizes[step]).map(|index| given.get(&index).copied().unwrap_or(0.0)).collect()
        });
        tables.push(Tables { low: dense.next().unwrap_or_default(), high: dense.collect() });
    }
    if find("mask").is_some() {
        Ok(FilterBank::from_masks(sizes, tables)?)
    } else {
        Ok(FilterBank::from_generators(sizes, tables)?)
    }
}

/// Returns 0 for the low pass `a`, and n for the high pass `bn`.
fn filter_number(name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    if name == "a" {
        return Some(0);
    }
    name.strip_prefix('b')?.parse().ok().filter(|&number| number > 0)
}
