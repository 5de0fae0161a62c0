//! Chooses among the ways to read a column of labels, by the grids that they give.

use std::collections::HashSet;

use fgt_drawing::limits::range;

use super::grid::{self, Grid, Unit};
use super::spelling::{self, FirstField, Moment, ORDERS};
use super::{FORMAT_FLAG, Stamp, clock};
use crate::Reader;
use crate::error::{Result, refuse, shown};

#[derive(Clone)]
pub(super) struct Reading {
    pub(super) grid: Grid,
    /// What was assumed.
    pub(super) notices: Vec<String>,
    pub(super) range: Option<[String; 2]>,
}

/// Reads `stamps`, each of which comes with its line. Each of `series` lists its own stamps in the
/// table's order. Returns `None` if they are not times.
pub(super) fn choose(
    stamps: &[(Stamp<'_>, usize)],
    series: &[Vec<usize>],
    is_long: bool,
    reader: &Reader,
) -> Result<Option<Reading>> {
    let labels: Vec<&str> = stamps.iter().map(|stamp| stamp.0.label).collect();
    if let Some(pattern) = &reader.time_format {
        let mut moments = Vec::new();
        for &(stamp, line) in stamps {
            let Some(moment) = spelling::by_pattern(stamp.label, pattern) else {
                refuse!(line line; "the time {} does not fit {FORMAT_FLAG} {}", shown(stamp.label), shown(pattern))
            };
            moments.push(moment);
        }
        return Ok(Some(of_moments(&moments, series)));
    }
    let read = |first| Some((first, spelling::column(&labels, first)?));
    let mut columns: Vec<_> = ORDERS.into_iter().filter_map(read).collect();
    columns.dedup_by(|one, other| one.1 == other.1);
    let mut readings: Vec<_> =
        columns.iter().map(|(first, moments)| (*first, of_moments(moments, series))).collect();
    if readings.len() < 2 {
        let are_times = is_long || !reader.time_columns.is_empty();
        return match (readings.pop(), spelling::counts(&labels)) {
            (Some((_, only)), _) => Ok(Some(only)),
            (None, Some((counts, unit))) => Ok(of_counts(counts, unit, series, are_times)),
            (None, None) => refuse_stray_label(stamps).map(|()| None),
        };
    }
    // Where the grids leave a doubt, dots speak against the month or the year being first. So does
    // a table that is sorted in another reading, against the year.
    let is_dotted = labels[0].split(':').next().is_some_and(|date| date.contains('.'));
    let is_sorted = |reading: &Reading| {
        reading.grid.slots.is_sorted() || reading.grid.slots.iter().rev().is_sorted()
    };
    let beats = |one: &Grid, other: &Grid| one.beats(other) && !other.beats(one);
    let all = readings.clone();
    readings.retain(|own| !all.iter().any(|other| beats(&other.1.grid, &own.1.grid)));
    let (has_days, has_sorted) =
        (readings[0].0 == FirstField::Day, readings.iter().any(|own| is_sorted(&own.1)));
    readings.retain(|(first, own)| match first {
        FirstField::Day => true,
        _ if is_dotted && has_days => false,
        _ => *first == FirstField::Month || is_sorted(own) || !has_sorted,
    });
    let mut others = readings.into_iter().map(|reading| reading.1);
    let mut chosen = others.next().expect("the best reading is never beaten");
    let advice = format!("give the order with {FORMAT_FLAG}, as in %d/%m/%Y, %m/%d/%Y or %y-%m-%d");
    let doubt =
        format!("in dates such as {}, day, month and year could be swapped", shown(labels[0]));
    let is_in_doubt = others.len() > 0;
    if chosen.grid.is_sparse() || others.any(|other| other.grid.slots != chosen.grid.slots) {
        refuse!(line stamps[0].1; "{doubt}; {advice}");
    }
    chosen.notices.extend(
        is_in_doubt.then(|| format!("{doubt}, though the steps would stay the same; {advice}")),
    );
    Ok(Some(chosen))
}

fn of_moments(moments: &[Moment], series: &[Vec<usize>]) -> Reading {
    let mut repeats = vec![false; moments.len()];
    for own in series {
        let mut seen = HashSet::new();
        own.iter().for_each(|&stamp| repeats[stamp] |= !seen.insert(moments[stamp].local));
    }
    let (mut times, unit, changes) = clock::elapsed(moments, &repeats);
    let mut notices = Vec::new();
    if changes > 0 {
        notices.push(format!("hours that are absent or repeated were taken as changes of the clocks ({changes}); if the times are not local, add their offset from UTC"));
    }
    if unit == Unit::Seconds && grid::join_rounds(&mut times, series) {
        notices.push("the vertices were read at slightly different times, which were taken as the same steps".into());
    }
    let locals = || moments.iter().map(|moment| moment.local);
    let range = locals().min().zip(locals().max()).map(|(a, b)| [a.to_string(), b.to_string()]);
    Reading { grid: Grid::new(&times, unit), notices, range }
}

/// Times of day and numbers may start again, as hours do at midnight. In a table whose labels
/// `are_times`, that shows as most series falling just once, and ending below their start.
fn of_counts(
    mut counts: Vec<f64>,
    unit: Unit,
    series: &[Vec<usize>],
    are_times: bool,
) -> Option<Reading> {
    let end_after_wrap = |own: &Vec<usize>| {
        let falls = own.windows(2).filter(|pair| counts[pair[1]] < counts[pair[0]]).count();
        let (first, last) = (counts[*own.first()?], counts[*own.last()?]);
        (are_times && own.len() > 2 && falls == 1 && last < first).then_some(last)
    };
    let ends: Vec<f64> = series.iter().filter_map(end_after_wrap).collect();
    let mut notices = Vec::new();
    if 2 * ends.len() > series.iter().filter(|own| !own.is_empty()).count() {
        let ([_, end], [least, most]) = (range(ends.into_iter()), range(counts.iter().copied()));
        let period = if unit == Unit::Seconds { 86_400.0 } else { most - least + 1.0 };
        counts.iter_mut().filter(|count| **count <= end).for_each(|count| *count += period);
        notices.push(
            "the times start again partway, as at midnight, and were taken in that order".into(),
        );
    }
    Some(Reading { grid: Grid::of_counts(&counts, unit, are_times)?, notices, range: None })
}

/// Returns an error if at least three quarters of the labels are dates. The others are then likely
/// to be mistakes.
fn refuse_stray_label(stamps: &[(Stamp<'_>, usize)]) -> Result<()> {
    let failures = |first: FirstField| -> Vec<_> {
        stamps.iter().filter(|stamp| spelling::date(stamp.0.label, first).is_none()).collect()
    };
    let fewest = ORDERS.map(failures).into_iter().min_by_key(Vec::len).unwrap_or_default();
    match fewest.first() {
        Some(&&(stamp, line)) if 4 * fewest.len() <= stamps.len() => {
            refuse!(line line; "{} is not a time like the others; correct it, or give their pattern with {FORMAT_FLAG}", shown(stamp.label))
        }
        Some(_) => Ok(()),
        None => {
            refuse!(line stamps[0].1; "times such as {} differ in words or zones that are not understood; write them as in 2024-03-01T13:00+01:00", shown(stamps[0].0.label))
        }
    }
}
