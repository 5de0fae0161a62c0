//! The result of [`Roles::of`]: a table's layout, and what each of its columns is for.

use crate::table::{Column, Sheet, Summary};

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
    pub(super) fn new(layout: Layout, key: Option<usize>, values: Vec<usize>) -> Self {
        Self { layout, key, time: Vec::new(), values, left_out: Vec::new(), space: Space::Unknown }
    }

    /// Moves the columns that fail `test` from the values to those that are left out.
    pub(super) fn keep(&mut self, test: impl Fn(&Column) -> bool, sheet: &Sheet) {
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
