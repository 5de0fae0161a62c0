//! Decides what each column of a table is for. No other module does.
//!
//! # Terms
//!
//! - An *id* is the name of a vertex in the graph's file, such as `A` or `17`.
//! - The *key* is the column whose cells are ids. It joins the rows to the vertices.
//! - The *values* are the columns that are read: a signal's channels, coordinates, or a chain's
//!   levels.
//! - A column is *left out* if it holds something, but is not used.
//! - The *layout* is how vertices and channels are arranged. Here is one signal in all three:
//!
//! ```text
//! Rows               Wide             Long
//! id,Mon,Tue         day,A,B          id,day,value
//! A,1.5,2.5          Mon,1.5,3.5      A,Mon,1.5
//! B,3.5,4.5          Tue,2.5,4.5      A,Tue,2.5
//!                                     B,Mon,3.5
//!                                     B,Tue,4.5
//! ```
//!
//! # Steps
//!
//! For a signal, [`Roles::of`] does the following. At each step, the user's flag comes before any
//! guess.
//!
//! 1. If the header lists the graph's ids, the table is wide ([`wide`]). Go to step 6.
//! 2. Count how many cells of each column are ids of the graph ([`key`]).
//! 3. If the ids repeat in a column, and other columns tell those rows apart, the table is long
//!    ([`long`]). Go to step 6.
//! 4. Each row is a vertex. The key is the column that lists every id once, whatever its heading.
//!    Failing that, it is one that nearly does, so that the mismatch is reported. If a column labels
//!    the rows with other names, reading stops. Otherwise the rows are taken in vertex order.
//! 5. Set aside row numbers and further columns of ids ([`rows`]). Of the rest, the numeric columns
//!    are the channels.
//! 6. Warn of what was left out, and of columns that might be ids ([`warnings`]).
//!
//! Coordinates and chains always have a row for each vertex, so they skip steps 1 and 3, and choose
//! their values differently ([`axes`] finds coordinates). Points have no graph yet, so their key
//! cannot be checked against one ([`point_ids`]).
//!
//! # Example
//!
//! A graph has the vertices `A`, `B` and `C`, and this table is read as a signal:
//!
//! ```text
//! row,site,noon,night,note
//! 1,C,21.5,12.0,windy
//! 2,A,19.0,11.5,calm
//! 3,B,20.5,13.0,calm
//! ```
//!
//! The header lists no ids and no id repeats, so each row is a vertex.
//!
//! | column | role | why |
//! |---|---|---|
//! | `row` | none | It counts the rows, and comes before the key. |
//! | `site` | key | Its cells name each vertex once. The heading need not be a known one. |
//! | `noon`, `night` | values | They are the remaining numeric columns. |
//! | `note` | left out, with a warning | It holds text. |
//!
//! So vertex `A` gets (19.0, 11.5), although it is in the second row. The summary reads "ids from
//! 'site'; 2 channels; left out 'note'".
//!
//! If `C` were mistyped as `D`, `site` would still be the key, since it names most vertices, and
//! the read would stop at `D`. Falling back on vertex order would silently give `A` the values of
//! `C`. Only a table without `site` is read in that order.

mod axes;
mod key;
mod long;
mod point_ids;
mod rows;
mod warnings;
mod wide;

use self::key::KeySearch;
use super::{Column, Purpose, SIGNAL_FLAG, Sheet, Summary};
use crate::error::{Result, refuse};
use crate::text::heading::{self, Axes};
use crate::{Ids, Reader, time};

impl Roles {
    /// Decides the roles of a table's columns, for a graph whose vertices are `ids`. Each doubtful
    /// guess leaves a notice in `reader`.
    pub(crate) fn of(
        sheet: &Sheet,
        ids: &Ids,
        purpose: Purpose,
        reader: &mut Reader,
    ) -> Result<Self> {
        let roles = match purpose {
            Purpose::Signal => Self::of_signal(sheet, ids, reader)?,
            Purpose::Coordinates | Purpose::Points => {
                Self::of_coordinates(sheet, ids, purpose, reader)?
            }
            Purpose::Chain => Self::of_chain(sheet, ids, reader)?,
        };
        warnings::warn(&roles, sheet, purpose, reader);
        Ok(roles)
    }

    /// A chain's levels are all columns but ids, row numbers and remarks. They may hold text.
    fn of_chain(sheet: &Sheet, ids: &Ids, reader: &mut Reader) -> Result<Self> {
        let search = KeySearch::new(sheet, ids, &[], 0);
        let mut roles = rows::roles(sheet, &search, &[], 0, false, reader)?;
        roles.keep(|column| !heading::names_remarks(&column.heading), sheet);
        Ok(roles)
    }

    /// Tries the wide layout, then the long one, and otherwise takes a row for each vertex.
    fn of_signal(sheet: &Sheet, ids: &Ids, reader: &mut Reader) -> Result<Self> {
        if wide::is_wide(sheet, ids, reader)? {
            return wide::roles(sheet, ids, reader);
        }
        let chosen = sheet.find(SIGNAL_FLAG, &reader.signal_columns)?;
        let search = KeySearch::new(sheet, ids, &chosen, 1);
        if let Some(key) = search.repeating_key(reader)
            && let Some(roles) = long::roles(sheet, key, &chosen, reader)?
        {
            return Ok(roles);
        }
        let mut roles = rows::roles(sheet, &search, &chosen, 1, true, reader)?;
        if !chosen.is_empty() {
            roles.left_out.append(&mut roles.values);
            roles.left_out.retain(|position| !chosen.contains(position));
            return Ok(Self { values: chosen, ..roles });
        }
        let Some(&first) = roles.values.first() else {
            refuse!("there is a column of ids, but none of values")
        };
        // An empty column among time steps is a step whose values are all missing.
        let is_empty_step = |column: &Column| {
            reader.has_time_steps && column.is_empty() && !heading::names_remarks(&column.heading)
        };
        roles.keep(|column| column.is_numeric() || is_empty_step(column), sheet);
        if roles.values.is_empty() {
            // No column is numeric. Keep one, so that parsing it reports the first bad cell.
            roles.values.push(first);
        } else if reader.has_time_steps {
            roles.keep_steps(sheet, reader);
        }
        Ok(roles)
    }

    /// Leaves out the columns that are not time steps: coordinates and totals, unless nothing would
    /// remain. If most other headings are times, only those columns are kept.
    fn keep_steps(&mut self, sheet: &Sheet, reader: &Reader) {
        let headings: Vec<&str> =
            self.values.iter().map(|&position| sheet.heading(position)).collect();
        let axes =
            Axes::find(&headings).map(|axes| axes.columns.map(|position| headings[position]));
        let is_step = |column: &Column| {
            !heading::names_total(&column.heading)
                && !axes.is_some_and(|axes| axes.contains(&column.heading.as_str()))
        };
        if self.values.iter().any(|&position| is_step(&sheet.columns[position])) {
            self.keep(is_step, sheet);
        }
        let is_time = |column: &Column| time::is_step(&column.heading, reader);
        let times = self.values.iter().filter(|&&position| is_time(&sheet.columns[position]));
        if 2 * times.count() > self.values.len() {
            self.keep(is_time, sheet);
        }
    }

    /// Takes the coordinates that the user or the headings name, and otherwise goes by position.
    fn of_coordinates(
        sheet: &Sheet,
        ids: &Ids,
        purpose: Purpose,
        reader: &mut Reader,
    ) -> Result<Self> {
        let (named, space) = axes::named(sheet, purpose, reader)?;
        let mut roles = if purpose == Purpose::Points {
            let key = point_ids::find(sheet, &named, reader)?;
            let is_free = |&position: &usize| {
                let column = &sheet.columns[position];
                Some(position) != key
                    && !column.is_empty_and_unnamed()
                    && !(sheet.header.is_some() && column.is_row_counter())
            };
            let mut roles =
                Self::new(Layout::Rows, key, (0..sheet.width()).filter(is_free).collect());
            roles.keep(|column| !heading::names_ids(&column.heading), sheet);
            roles
        } else {
            let search = KeySearch::new(sheet, ids, &named, 2);
            rows::roles(sheet, &search, &named, 2, false, reader)?
        };
        roles.keep(Column::is_numeric, sheet);
        roles.left_out.extend(&roles.values);
        (roles.values, roles.space) = match named.is_empty() {
            true => axes::by_position(sheet, &roles.values, purpose, reader)?,
            false => (named, space),
        };
        roles.left_out.retain(|position| !roles.values.contains(position));
        Ok(roles)
    }
}

/// How a table arranges its vertices and channels.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    /// A row for each vertex, and a column for each channel.
    Rows,
    /// A column for each vertex, and a row for each channel.
    Wide,
    /// A row for each pair of a vertex and a time, with one column of values.
    Long,
}

/// What coordinates are measured in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Space {
    /// Longitude, then latitude.
    Degrees,
    /// Lengths along Cartesian axes.
    Flat,
    /// Neither the headings nor the user has said.
    Unknown,
}

/// What each column is for. Columns are given by their positions in the [`Sheet`], from 0.
///
/// A column that is in no field holds no information: it only numbers the rows, or is empty.
pub(crate) struct Roles {
    pub(crate) layout: Layout,
    /// The column of ids. It is `None` if the rows are in vertex order, and in a wide table.
    pub(crate) key: Option<usize>,
    /// The columns that together give each row's time, coarsest first.
    pub(crate) time: Vec<usize>,
    /// The channels, the coordinates or a chain's levels; in a wide table, the vertices.
    pub(crate) values: Vec<usize>,
    /// The columns that hold something, but are not used.
    pub(crate) left_out: Vec<usize>,
    /// What the values are measured in, if they are coordinates.
    pub(crate) space: Space,
}

impl Roles {
    fn new(layout: Layout, key: Option<usize>, values: Vec<usize>) -> Self {
        Self { layout, key, time: Vec::new(), values, left_out: Vec::new(), space: Space::Unknown }
    }

    /// Moves the columns that fail `test` from the values to those that are left out.
    fn keep(&mut self, test: impl Fn(&Column) -> bool, sheet: &Sheet) {
        let (kept, others): (Vec<usize>, Vec<usize>) =
            self.values.iter().partition(|&&position| test(&sheet.columns[position]));
        self.values = kept;
        self.left_out.extend(others);
    }

    /// The key, the time and the columns that were left out. The caller adds the number of channels
    /// and the time step.
    pub(crate) fn summary(&self, sheet: &Sheet) -> Summary {
        let name = |&position: &usize| sheet.columns[position].name(position);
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

    /// As [`Roles::summary`], with the values listed as coordinates.
    pub(crate) fn summary_of_coordinates(&self, sheet: &Sheet) -> Summary {
        let coordinates =
            self.values.iter().map(|&position| sheet.columns[position].name(position)).collect();
        Summary { coordinates, ..self.summary(sheet) }
    }
}
