//! Turns the labels of time steps into channels that are evenly spaced in time.
//!
//! Methods that work along time assume equal steps, but tables skip steps, repeat them and list
//! them in any order. So the labels are placed on a grid:
//!
//! 1. [`spelling`] reads each label as a date and a time, or as a plain number.
//! 2. [`clock`] turns those into elapsed time, allowing for months and for daylight saving.
//! 3. [`grid`] finds the step, and gives each time its *slot*, which is its index on the grid.
//!
//! For example, 10:00, 11:00, 13:00 and 14:00 have a step of one hour, and the slots 0, 1, 3 and 4.
//! The signal gets five channels, of which the third is all gaps.

mod clock;
mod grid;
mod part;
mod spelling;

use std::collections::{HashMap, HashSet};

use self::grid::Grid;
pub(crate) use self::part::Part;
use self::spelling::{FirstField, Moment};
pub(crate) use self::spelling::{is_clock, is_date};
use crate::Reader;
use crate::error::{Result, refuse, shown};

const FORMAT_FLAG: &str = "--time-format";

/// Whether `label` is a date, a time of day or both.
pub(crate) fn is_time(label: &str) -> bool {
    is_date(label) || is_clock(label)
}

/// Whether `label` could name a step: as a time, or as a number.
pub(crate) fn is_step(label: &str, reader: &Reader) -> bool {
    match &reader.time_format {
        Some(pattern) => spelling::by_pattern(label, pattern).is_some(),
        None => is_time(label) || label.parse::<f64>().is_ok_and(f64::is_finite),
    }
}

/// A row or a column that has a step's label.
pub(crate) struct Entry<'a> {
    pub(crate) label: &'a str,
    pub(crate) line: usize,
    /// The vertex in a long table, and otherwise 0. A label counts as repeated only within a
    /// series.
    pub(crate) series: usize,
}

/// A label, and whether it has occurred before in its series. When summer time ends, a repeated
/// label is a different step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Stamp<'a> {
    label: &'a str,
    is_repeat: bool,
}

/// A signal's channels, and which of them each row or column of its table belongs to.
pub(crate) struct Steps {
    /// Each entry's channel.
    pub(crate) channels: Vec<usize>,
    /// Each channel's name, which is empty if the table has no such step.
    pub(crate) names: Vec<String>,
    /// The channels that the table has, in its order.
    pub(crate) given: Vec<usize>,
    /// The time between two channels, in words.
    pub(crate) interval: Option<String>,
}

impl Steps {
    pub(crate) fn count(&self) -> usize {
        self.names.len()
    }

    /// Assigns a channel to each entry.
    ///
    /// Entries keep their order, unless they are time steps: those are sorted, with channels for
    /// the absent ones. In a table that `is_long`, equal labels share a channel, and times are
    /// sorted even without `--time`.
    pub(crate) fn new(entries: &[Entry<'_>], is_long: bool, reader: &mut Reader) -> Result<Self> {
        if !(is_long || reader.has_time_steps) || entries.iter().all(|entry| entry.label.is_empty())
        {
            return Ok(Self::as_listed(entries, (0..entries.len()).collect()));
        }
        // Collect the distinct stamps, so that each is parsed only once.
        let mut seen = HashSet::new();
        let mut numbers = HashMap::new();
        let mut stamps = Vec::new();
        let mut stamp_of = Vec::new();
        for entry in entries {
            let stamp =
                Stamp { label: entry.label, is_repeat: !seen.insert((entry.label, entry.series)) };
            stamp_of.push(*numbers.entry(stamp).or_insert_with(|| {
                stamps.push((stamp, entry.line));
                stamps.len() - 1
            }));
        }
        let grid = match find_grid(&stamps, is_long, reader) {
            // Without time steps, the labels need only tell the channels apart.
            Err(_) if !reader.has_time_steps => None,
            found => found?,
        };
        let Some(mut grid) = grid else {
            if reader.has_time_steps && entries.len() > 1 {
                reader.notice(format!(
                    "the labels from {} to {} are not read as times, so they were taken as equal steps in their order; --time-column and {FORMAT_FLAG} say how to read them",
                    shown(entries[0].label),
                    shown(entries[entries.len() - 1].label)
                ));
            }
            if !is_long {
                return Ok(Self::as_listed(entries, (0..entries.len()).collect()));
            }
            // Number the distinct labels in the order of their first appearance.
            let mut channel_of_label = HashMap::new();
            let mut channels = Vec::new();
            for entry in entries {
                let next = channel_of_label.len();
                channels.push(*channel_of_label.entry(entry.label).or_insert(next));
            }
            return Ok(Self::as_listed(entries, channels));
        };
        if reader.has_time_steps {
            grid.notices().into_iter().for_each(|notice| reader.notice(notice));
        } else {
            grid.close_gaps();
        }
        grid.reverse_if_descending();
        let mut steps =
            Self::as_listed(entries, stamp_of.iter().map(|&stamp| grid.slots[stamp]).collect());
        if is_long {
            steps.given.sort_unstable();
        }
        let repeats = stamps.len() - steps.given.len();
        if repeats > 0 {
            reader.notice(format!("steps that occur twice were counted once ({repeats})"));
        }
        Ok(Self { interval: grid.interval().filter(|_| reader.has_time_steps), ..steps })
    }

    /// The steps in which each entry has the given channel. A channel is named by its first entry.
    fn as_listed(entries: &[Entry<'_>], channels: Vec<usize>) -> Self {
        let count = channels.iter().max().map_or(0, |last| last + 1);
        let mut names = vec![None; count];
        let mut given = Vec::new();
        for (entry, &channel) in entries.iter().zip(&channels) {
            if names[channel].is_none() {
                names[channel] = Some(entry.label.to_owned());
                given.push(channel);
            }
        }
        Self {
            channels,
            names: names.into_iter().map(Option::unwrap_or_default).collect(),
            given,
            interval: None,
        }
    }
}

/// The grid of `stamps`, each of which comes with its line. Returns `None` if they are not times.
fn find_grid(
    stamps: &[(Stamp<'_>, usize)],
    is_long: bool,
    reader: &Reader,
) -> Result<Option<Grid>> {
    let labels: Vec<&str> = stamps.iter().map(|stamp| stamp.0.label).collect();
    let repeats: Vec<bool> = stamps.iter().map(|stamp| stamp.0.is_repeat).collect();
    let grid_of = |moments: Vec<Moment>| {
        let (times, unit) = clock::elapsed(&moments, &repeats);
        Grid::new(&times, unit)
    };
    if let Some(pattern) = &reader.time_format {
        let mut moments = Vec::new();
        for &(stamp, line) in stamps {
            let Some(moment) = spelling::by_pattern(stamp.label, pattern) else {
                refuse!(line line; "the time {} does not fit {FORMAT_FLAG} {}", shown(stamp.label), shown(pattern))
            };
            moments.push(moment);
        }
        return Ok(Some(grid_of(moments)));
    }
    let read = |first: FirstField| {
        labels.iter().map(|label| spelling::date(label, first)).collect::<Option<Vec<Moment>>>()
    };
    match (read(FirstField::Day), read(FirstField::Month)) {
        (Some(day_first), Some(month_first)) if day_first != month_first => {
            let is_dotted = labels[0].split(':').next().is_some_and(|date| date.contains('.'));
            match Grid::likelier(grid_of(day_first), grid_of(month_first), is_dotted) {
                Some(grid) => Ok(Some(grid)),
                None => {
                    refuse!(line stamps[0].1; "in dates such as {}, day and month could be swapped; say which is first with {FORMAT_FLAG}, as in %d/%m/%Y or %m/%d/%Y", shown(labels[0]))
                }
            }
        }
        (Some(moments), _) | (_, Some(moments)) => Ok(Some(grid_of(moments))),
        (None, None) => match (read(FirstField::Year), spelling::counts(&labels)) {
            (Some(moments), _) => Ok(Some(grid_of(moments))),
            (None, Some((counts, unit))) => {
                Ok(Grid::of_counts(&counts, unit, is_long || !reader.time_columns.is_empty()))
            }
            (None, None) => refuse_stray_label(stamps).map(|()| None),
        },
    }
}

/// Returns an error if at least three quarters of the labels are dates, but not all. The others are
/// then likely to be mistakes.
fn refuse_stray_label(stamps: &[(Stamp<'_>, usize)]) -> Result<()> {
    let failures = |first: FirstField| -> Vec<_> {
        stamps.iter().filter(|stamp| spelling::date(stamp.0.label, first).is_none()).collect()
    };
    let fewest = [FirstField::Day, FirstField::Month]
        .map(failures)
        .into_iter()
        .min_by_key(Vec::len)
        .unwrap_or_default();
    match fewest.first() {
        Some(&&(stamp, line)) if 4 * fewest.len() <= stamps.len() => {
            refuse!(line line; "{} is not a time like the others; correct it, or give their pattern with {FORMAT_FLAG}", shown(stamp.label))
        }
        _ => Ok(()),
    }
}
