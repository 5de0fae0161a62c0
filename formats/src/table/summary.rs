//! The one-line account of a read, which lets users check how their table was understood.

use std::fmt;

use crate::error::{listed, shown};

/// What was read from a table or an array. Columns are named by their headings.
#[derive(Debug, Clone, Default)]
pub struct Summary {
    /// The column of ids, or [`Summary::HEADER`]. It is `None` if the vertices were taken in order.
    pub key: Option<String>,
    /// The number of a signal's channels, or of its time steps.
    pub channels: usize,
    /// The columns of coordinates.
    pub coordinates: Vec<String>,
    /// The columns that make up the time.
    pub time: Vec<String>,
    /// The usual time between steps, in words.
    pub time_step: Option<String>,
    /// The earliest and the latest time, in ISO form.
    pub time_range: Option<[String; 2]>,
    /// The columns that were not used.
    pub left_out: Vec<String>,
}

impl Summary {
    /// The key of a table whose first row lists the ids.
    pub const HEADER: &str = "header";

    /// For an array whose first columns are coordinates.
    pub(crate) fn of_array(dimensions: usize) -> Self {
        let coordinates = (1..=dimensions).map(|position| format!("column {position}")).collect();
        Self { coordinates, ..Self::default() }
    }
}

/// Lists the first few headings, shortened and escaped so that they stay on one line.
fn named(headings: &[String]) -> String {
    listed(headings.iter().map(|heading| shown(heading)), 8)
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = vec![match &self.key {
            None => "no ids, so vertices in order".into(),
            Some(key) if key == Self::HEADER => "ids from the header".into(),
            Some(key) => format!("ids from {}", shown(key)),
        }];
        match self.channels {
            0 => {}
            1 => parts.push("1 channel".into()),
            channels => parts.push(format!("{channels} channels")),
        }
        for (what, headings) in [("coordinates", &self.coordinates), ("time from", &self.time)] {
            if !headings.is_empty() {
                parts.push(format!("{what} {}", named(headings)));
            }
        }
        parts.extend(self.time_step.iter().map(|step| format!("a step of {step}")));
        parts.extend(self.time_range.iter().map(|[first, last]| format!("from {first} to {last}")));
        if !self.left_out.is_empty() {
            parts.push(format!("left out {}", named(&self.left_out)));
        }
        formatter.write_str(&parts.join("; "))
    }
}
