//! Turns the labels of time steps into channels that are evenly spaced in time.
//!
//! Methods that work along time assume equal steps, but tables skip steps, repeat them and list
//! them in any order. So the labels are placed on a grid:
//!
//! 1. [`spelling`] reads each label as a date and a time, or as a plain number.
//! 2. [`clock`] turns those into elapsed time, allowing for months and for daylight saving.
//! 3. [`grid`] finds the step, and gives each time its *slot*, which is its index on the grid.
//! 4. Where the labels can be read in several ways, [`readings`] takes the one whose grid is clearly
//!    the best, or stops.
//!
//! For example, 10:00, 11:00, 13:00 and 14:00 have a step of one hour, and the slots 0, 1, 3 and 4.
//! The signal gets five channels, of which the third is all gaps.

mod clock;
mod grid;
mod readings;
mod spelling;

use std::collections::{HashMap, HashSet};

pub(crate) use self::spelling::{is_clock, is_date};
use crate::Reader;
use crate::error::{Result, shown};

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
    /// The earliest and the latest time in ISO form, if the labels are dates.
    pub(crate) range: Option<[String; 2]>,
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
        let mut series =
            vec![Vec::new(); entries.iter().map(|entry| entry.series + 1).max().unwrap_or(0)];
        entries.iter().zip(&stamp_of).for_each(|(entry, &stamp)| series[entry.series].push(stamp));
        let reading = match readings::choose(&stamps, &series, is_long, reader) {
            // Without time steps, the labels need only tell the channels apart.
            Err(_) if !reader.has_time_steps => None,
            found => found?,
        };
        let Some(readings::Reading { mut grid, notices, range }) = reading else {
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
            notices.into_iter().chain(grid.notices()).for_each(|notice| reader.notice(notice));
        } else {
            grid.close_gaps();
        }
        grid.reverse_if_descending();
        let mut steps =
            Self::as_listed(entries, stamp_of.iter().map(|&stamp| grid.slots[stamp]).collect());
        if is_long {
            steps.given.sort_unstable();
        }
        let cells: HashSet<_> =
            entries.iter().map(|entry| entry.series).zip(&steps.channels).collect();
        let repeats = entries.len() - cells.len();
        if repeats > 0 {
            reader.notice(format!("steps that occur twice were counted once ({repeats})"));
        }
        Ok(Self { interval: grid.interval().filter(|_| reader.has_time_steps), range, ..steps })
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
        let names = names.into_iter().map(Option::unwrap_or_default).collect();
        Self { channels, names, given, interval: None, range: None }
    }
}
