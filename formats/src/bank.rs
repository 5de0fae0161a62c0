use std::collections::BTreeMap;
use std::path::Path;

use fgt_transform::FilterBank;
use fgt_transform::filters::Tables;

use crate::error::{Result, refuse, shown};
use crate::ids::whole_number;
use crate::input::Input;
use crate::text::{Numbers, Table, decode};
use crate::{Error, Reader};

impl Reader {
    /// Reads your own filters for a chain of `sizes`, finest first.
    ///
    /// The table has the columns `level`, `filter`, `index`, and either `mask` or `generator`.
    /// `level` is the finer level of a step; `filter` is `a` for the low pass and `b1`, `b2`, … for
    /// the high passes; `index` counts basis vectors from 0. Entries that are left out are 0.
    ///
    /// # Errors
    /// A malformed table; filters that are not tight, with the level and index at fault.
    pub fn read_bank(
        &mut self,
        path: &Path,
        sizes: &[usize],
    ) -> std::result::Result<FilterBank, Error> {
        self.in_file(path, |reader| {
            read(&decode(Input::open(path)?.bytes()?, reader)?, sizes, reader)
        })
    }
}

fn read(text: &str, sizes: &[usize], reader: &mut Reader) -> Result<FilterBank> {
    let mut table = Table::new(text, None)?;
    table.drop_titles(table.title_count(), reader);
    let header = table.take_header()?;
    let find = |name: &str| header.cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
    let [Some(level), Some(filter), Some(index), Some(value)] =
        [find("level"), find("filter"), find("index"), find("mask").or(find("generator"))]
    else {
        refuse!(line header.line; "a filter bank needs the columns level, filter, index, and mask or generator");
    };
    let (mut numbers, steps) =
        (Numbers::new(reader.decimal, table.delimiter), sizes.len().saturating_sub(1));
    let mut entries = vec![BTreeMap::<usize, BTreeMap<usize, f64>>::new(); steps];
    let count = |cell: &str| usize::try_from(whole_number(cell)?).ok();
    table.for_each(|row| {
        let Some(step) = count(row.cell(level)).filter(|level| (1..=steps).contains(level)).map(|level: usize| steps - level) else {
            refuse!(line row.line; "the level {} is not from 1 to {steps}, as the chain {sizes:?} needs", shown(row.cell(level)));
        };
        let name = row.cell(filter).to_lowercase();
        let Some(pass) = (if name == "a" { Some(0) } else { name.strip_prefix('b').and_then(|pass| pass.parse().ok()).filter(|&pass| pass > 0) }) else {
            refuse!(line row.line; "the filter {} is not one of a, b1, b2, …", shown(row.cell(filter)));
        };
        let Some(position) = count(row.cell(index)).filter(|&position: &usize| position < sizes[step]) else {
            refuse!(line row.line; "the index {} is not from 0 to {}, as this level needs", shown(row.cell(index)), sizes[step] - 1);
        };
        if entries[step].entry(pass).or_default().insert(position, numbers.read(row.cell(value), row.line)?).is_some() {
            refuse!(line row.line; "this level, filter and index were given before");
        }
        Ok(())
    })?;
    numbers.finish()?;

    let tables = |(step, filters): (usize, BTreeMap<usize, BTreeMap<usize, f64>>)| {
        if filters.is_empty() || !filters.keys().copied().eq(0..filters.len()) {
            refuse!("level {} needs the filters a, b1, b2, … without a gap", steps - step);
        }
        fgt_transform::chain::internal::memory::ensure(
            24.0 * (filters.len() * sizes[step]) as f64,
            || "this filter bank".into(),
        )?;
        let mut dense = filters.values().map(|given| {
            (0..sizes[step]).map(|index| given.get(&index).copied().unwrap_or(0.0)).collect()
        });
        Ok(Tables { low: dense.next().unwrap_or_default(), high: dense.collect() })
    };
    let tables = entries.into_iter().enumerate().map(tables).collect::<Result<_>>()?;
    Ok(if find("mask").is_some() {
        FilterBank::from_masks(sizes, tables)
    } else {
        FilterBank::from_generators(sizes, tables)
    }?)
}
