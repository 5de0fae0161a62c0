//! The one place that says what each column of a table is for.

use super::key::{self, ID_FLAG, Search};
use super::{Column, Sheet, Space, Summary, axes, steps, wide};
use crate::error::{Result, refuse};
use crate::text::heading::{self, Axes};
use crate::{Ids, Reader, time};

pub(crate) const SIGNAL_FLAG: &str = "--signal-columns";

/// What a table is read for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Signal,
    /// Where to draw a graph's vertices.
    Coordinates,
    /// What a graph is yet to be made from.
    Points,
    Chain,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    /// A row for each vertex.
    Rows,
    /// A column for each vertex, and a row for each step.
    Wide,
    /// A row for each vertex and step.
    Long,
}

/// Columns by their places. Those that are in no list only number the rows.
pub(crate) struct Roles {
    pub(crate) layout: Layout,
    /// The column of ids. Without one, a row or a column belongs to the vertex at its place.
    pub(crate) key: Option<usize>,
    pub(crate) time: Vec<usize>,
    /// The channels, the coordinates or the levels; in a wide table, the vertices.
    pub(crate) values: Vec<usize>,
    pub(crate) left_out: Vec<usize>,
    /// Where coordinates lie.
    pub(crate) space: Space,
}

impl Roles {
    pub(super) fn new(layout: Layout, key: Option<usize>, values: Vec<usize>) -> Self {
        Self { layout, key, time: Vec::new(), values, left_out: Vec::new(), space: Space::Unknown }
    }

    /// The roles of a table's columns on the vertices `ids`, with a notice of each doubt.
    pub(crate) fn of(
        sheet: &Sheet,
        ids: &Ids,
        purpose: Purpose,
        reader: &mut Reader,
    ) -> Result<Self> {
        let roles = match purpose {
            Purpose::Signal if wide::is_wide(sheet, ids, reader)? => {
                wide::roles(sheet, ids, reader)?
            }
            Purpose::Signal => Self::of_signal(sheet, ids, reader)?,
            Purpose::Coordinates | Purpose::Points => Self::of_places(sheet, ids, purpose, reader)?,
            Purpose::Chain => {
                let mut roles =
                    Self::by_rows(sheet, &Search::new(sheet, ids, &[], 0), &[], 0, false, reader)?;
                roles.keep(|column| !heading::names_remarks(&column.heading), sheet);
                roles
            }
        };
        roles.warn(sheet, purpose, reader);
        Ok(roles)
    }

    /// A table with a row for each vertex. The values are all columns but the key and other ids.
    fn by_rows(
        sheet: &Sheet,
        search: &Search<'_>,
        reserved: &[usize],
        least_values: usize,
        is_signal: bool,
        reader: &mut Reader,
    ) -> Result<Self> {
        let key = search.choose(is_signal, reader)?;
        let mut roles = Self::new(Layout::Rows, key, Vec::new());
        let mut numeric = (0..sheet.width())
            .filter(|&place| Some(place) != key && sheet.columns[place].is_numeric())
            .count();
        for (place, column) in sheet.columns.iter().enumerate() {
            if Some(place) == key || column.is_void() {
                continue;
            }
            let is_spare = numeric - usize::from(column.is_numeric()) >= least_values;
            let is_other_ids = || {
                heading::names_ids(&column.heading)
                    && match key {
                        Some(key) => {
                            search.agree(place, key) || (is_signal && column.may_be_numeric_ids())
                        }
                        None => column.is_distinct(),
                    }
            };
            let is_label = is_index(sheet, place)
                || (is_spare && (numbers_rows(sheet, place, key) || is_other_ids()));
            if reserved.contains(&place) || !is_label {
                roles.values.push(place);
                continue;
            }
            numeric -= usize::from(column.is_numeric());
            if !heading::is_blank(&column.heading) && !column.counts_rows() && !column.is_index {
                roles.left_out.push(place);
            }
        }
        Ok(roles)
    }

    /// Leaves out the values that fail `test`.
    fn keep(&mut self, test: impl Fn(&Column) -> bool, sheet: &Sheet) {
        let (kept, others): (Vec<usize>, Vec<usize>) =
            self.values.iter().partition(|&&place| test(&sheet.columns[place]));
        self.values = kept;
        self.left_out.extend(others);
    }

    fn of_signal(sheet: &Sheet, ids: &Ids, reader: &mut Reader) -> Result<Self> {
        let chosen = sheet.find(SIGNAL_FLAG, &reader.signal_columns)?;
        let search = Search::new(sheet, ids, &chosen, 1);
        if let Some(key) = search.repeated(reader)
            && let Some(roles) = Self::long(sheet, key, &chosen, reader)?
        {
            return Ok(roles);
        }
        let mut roles = Self::by_rows(sheet, &search, &chosen, 1, true, reader)?;
        if !chosen.is_empty() {
            roles.left_out.append(&mut roles.values);
            roles.left_out.retain(|place| !chosen.contains(place));
            return Ok(Self { values: chosen, ..roles });
        }
        let Some(&first) = roles.values.first() else {
            refuse!("there is a column of ids, but none of values")
        };
        // Among time steps, one without any value is a gap like the others.
        let is_empty_step = |column: &Column| {
            reader.has_time_steps && column.is_empty() && !heading::names_remarks(&column.heading)
        };
        roles.keep(|column| column.is_numeric() || is_empty_step(column), sheet);
        if roles.values.is_empty() {
            // Reading such a column says which cell is at fault.
            roles.values.push(first);
        } else if reader.has_time_steps {
            roles.keep_steps(sheet, reader);
        }
        Ok(roles)
    }

    /// Where most headings are times, the others are no steps. Nor are coordinates and totals.
    fn keep_steps(&mut self, sheet: &Sheet, reader: &Reader) {
        let is_time = |column: &Column| time::is_step(&column.heading, reader);
        let times = self.values.iter().filter(|&&place| is_time(&sheet.columns[place])).count();
        if 2 * times > self.values.len() {
            return self.keep(is_time, sheet);
        }
        let headings: Vec<&str> = self.values.iter().map(|&place| sheet.heading(place)).collect();
        let axes = Axes::find(&headings).map(|axes| axes.columns.map(|place| headings[place]));
        let is_step = |column: &Column| {
            !heading::names_total(&column.heading)
                && !axes.is_some_and(|axes| axes.contains(&column.heading.as_str()))
        };
        if self.values.iter().any(|&place| is_step(&sheet.columns[place])) {
            self.keep(is_step, sheet);
        }
    }

    /// A table whose `key` repeats, if other columns tell its rows apart.
    fn long(sheet: &Sheet, key: usize, chosen: &[usize], reader: &Reader) -> Result<Option<Self>> {
        let is_free = |&place: &usize| {
            let column = &sheet.columns[place];
            let is_numbering =
                column.is_row_counter() || (is_index(sheet, place) && column.may_be_numeric_ids());
            place != key && !chosen.contains(&place) && !column.is_void() && !is_numbering
        };
        let mut free: Vec<usize> = (0..sheet.width()).filter(is_free).collect();
        let mut time = steps::columns(sheet, &free, Some(key), reader)?;
        let varies = |place: usize| varies_within(&sheet.columns[place], &sheet.columns[key]);
        if time.is_empty() {
            let is_label = |&place: &usize| {
                let column = &sheet.columns[place];
                (column.is_text() || column.is_index)
                    && !heading::names_remarks(&column.heading)
                    && varies(place)
            };
            time.extend(free.iter().copied().find(is_label));
        }
        if time.is_empty() {
            return Ok(None);
        }
        free.retain(|place| !time.contains(place));
        let mut values = chosen.to_vec();
        if values.is_empty() {
            let is_measured = |column: &Column| {
                column.is_numeric()
                    && !column.is_index
                    && time::Part::named_by(&column.heading).is_none()
            };
            values =
                free.iter().copied().filter(|&place| is_measured(&sheet.columns[place])).collect();
        }
        // What never changes at a station describes the station.
        if values.len() > 1 && chosen.is_empty() && values.iter().any(|&place| varies(place)) {
            values.retain(|&place| varies(place));
        }
        if values.len() != 1 {
            let found = if values.is_empty() { "none".into() } else { sheet.list(&values) };
            refuse!(
                "a table with a row for each vertex and time needs one column of values, but has {found}; choose it with {SIGNAL_FLAG}"
            );
        }
        free.retain(|place| !values.contains(place));
        Ok(Some(Self { time, left_out: free, ..Self::new(Layout::Long, Some(key), values) }))
    }

    fn of_places(sheet: &Sheet, ids: &Ids, purpose: Purpose, reader: &mut Reader) -> Result<Self> {
        let (named, space) = axes::named(sheet, purpose, reader)?;
        let mut roles = if purpose == Purpose::Points {
            let key = key::of_points(sheet, &named, reader)?;
            let is_free = |&place: &usize| {
                let column = &sheet.columns[place];
                Some(place) != key
                    && !column.is_void()
                    && !(sheet.header.is_some() && column.is_row_counter())
            };
            let mut roles =
                Self::new(Layout::Rows, key, (0..sheet.width()).filter(is_free).collect());
            roles.keep(|column| !heading::names_ids(&column.heading), sheet);
            roles
        } else {
            Self::by_rows(sheet, &Search::new(sheet, ids, &named, 2), &named, 2, false, reader)?
        };
        roles.keep(Column::is_numeric, sheet);
        roles.left_out.extend(&roles.values);
        (roles.values, roles.space) = match named.is_empty() {
            true => axes::by_place(sheet, &roles.values, purpose, reader)?,
            false => (named, space),
        };
        roles.left_out.retain(|place| !roles.values.contains(place));
        Ok(roles)
    }

    /// Warns of what was left out unasked, and of columns that might be labels.
    fn warn(&self, sheet: &Sheet, purpose: Purpose, reader: &mut Reader) {
        let is_chosen = match purpose {
            Purpose::Signal => !reader.signal_columns.is_empty() && self.layout != Layout::Wide,
            Purpose::Coordinates | Purpose::Points => !reader.coordinate_columns.is_empty(),
            Purpose::Chain => false,
        };
        // Tables of places hold much else as a rule, and only numbers could have been coordinates.
        let is_notable = |&place: &usize| match purpose {
            Purpose::Coordinates => false,
            Purpose::Points => sheet.columns[place].is_numeric(),
            _ => true,
        };
        let left_out: Vec<usize> = self.left_out.iter().copied().filter(is_notable).collect();
        if !left_out.is_empty() && !is_chosen {
            let advice = match (purpose, self.layout) {
                (_, Layout::Wide) => {
                    format!("they are no vertices, and {} chooses the time", steps::TIME_FLAG)
                }
                (Purpose::Signal, _) => format!("{SIGNAL_FLAG} chooses the channels"),
                (Purpose::Chain, _) => "they are ids or remarks".into(),
                _ => format!(
                    "{} chooses the coordinates, and {ID_FLAG} the ids",
                    axes::COORDINATE_FLAG
                ),
            };
            reader.notice(format!("columns were left out: {}; {advice}", sheet.list(&left_out)));
        }
        if self.layout != Layout::Rows || purpose == Purpose::Points {
            return;
        }
        let is_told = reader.id_column.is_some();
        if self.key.is_none()
            && !is_told
            && self.left_out.iter().any(|&place| {
                !is_chosen || !sheet.columns[place].is_whole() && sheet.columns[place].is_text()
            })
        {
            reader.notice(format!("no column holds the graph's ids, so the rows were taken in vertex order; {ID_FLAG} names one"));
        }
        if purpose != Purpose::Signal || self.values.len() + self.left_out.len() < 2 {
            return;
        }
        // Whole numbers that never repeat might be ids, if they come first or the others are not whole.
        let others = if is_chosen { &self.left_out } else { &self.values };
        let has_fractions = self.values.iter().any(|&place| !sheet.columns[place].is_whole());
        let might_be_ids = |&&place: &&usize| {
            let is_unmatched = self.key.is_none() && !is_told;
            let is_suspect = match is_chosen {
                true => is_unmatched,
                false => {
                    !reader.has_time_steps && has_fractions
                        || (is_unmatched && (place == others[0] || has_fractions))
                }
            };
            is_suspect && sheet.columns[place].may_be_numeric_ids()
        };
        if let Some(&place) = self.values.iter().find(|&&place| {
            !is_chosen && sheet.columns[place].counts_rows() && sheet.row_count() > 1
        }) {
            reader.notice(format!(
                "{} counts the rows, but was read as a channel; {SIGNAL_FLAG} chooses the channels",
                sheet.describe(place)
            ));
        } else if let Some(&place) = others.iter().find(might_be_ids) {
            let order =
                if self.key.is_none() { ", so the rows were taken in vertex order" } else { "" };
            reader.notice(format!(
                "{} might hold ids, but they are not the graph's{order}; {ID_FLAG} chooses the ids, and {SIGNAL_FLAG} the channels",
                sheet.describe(place)
            ));
        }
    }

    /// What was taken, with no word yet of channels and steps.
    pub(crate) fn summary(&self, sheet: &Sheet) -> Summary {
        let name = |&place: &usize| sheet.columns[place].name(place);
        let mut left_out = self.left_out.clone();
        left_out.sort_unstable();
        Summary {
            key: match self.layout {
                Layout::Wide => sheet.header.map(|_| Summary::HEADER.into()),
                _ => self.key.as_ref().map(name),
            },
            time: self.time.iter().map(name).collect(),
            left_out: left_out.iter().map(name).collect(),
            ..Summary::default()
        }
    }

    pub(crate) fn summary_of_places(&self, sheet: &Sheet) -> Summary {
        let coordinates =
            self.values.iter().map(|&place| sheet.columns[place].name(place)).collect();
        Summary { coordinates, ..self.summary(sheet) }
    }
}

/// Whether the column is the index of pandas or R, which they write first and under no heading.
fn is_index(sheet: &Sheet, place: usize) -> bool {
    sheet.columns[place].is_index
        || (sheet.header.is_some()
            && (0..=place).all(|earlier| heading::is_blank(sheet.heading(earlier))))
}

/// Whether the column only numbers the rows. Rows that were sorted or filtered keep their old numbers,
/// which only a place before the key and a heading can tell from measurements.
fn numbers_rows(sheet: &Sheet, place: usize, key: Option<usize>) -> bool {
    let column = &sheet.columns[place];
    let precedes_key = key.is_some_and(|key| place < key);
    if sheet.header.is_none() || !heading::names_counter(&column.heading) {
        return precedes_key && column.counts_rows();
    }
    let were_counted = || {
        let is_shuffled = column.wholes().all(|whole| whole <= Some(column.len() as i64));
        heading::names_index(&column.heading) || is_shuffled || column.wholes().is_sorted()
    };
    column.counts_rows() || (precedes_key && column.may_be_numeric_ids() && were_counted())
}

/// Whether some id in `key` has two different cells in `column`.
fn varies_within(column: &Column, key: &Column) -> bool {
    let mut firsts = std::collections::HashMap::new();
    key.cells()
        .zip(column.cells())
        .any(|(id, cell)| *firsts.entry(id).or_insert_with(|| cell.clone()) != cell)
}
