//! The time that passes between readings of a calendar and a clock.
//!
//! Months differ in length, and a local clock skips an hour in spring and repeats one in autumn. Tables
//! seldom name their zone, so a change is recognised by itself: exactly one hour is absent or stands
//! twice, in the night of a Sunday on which Europe, North America or Australasia sets its clocks.

use std::collections::BTreeMap;

use jiff::civil::{Date, DateTime, Weekday};

use super::grid::Unit;
use super::spelling::Moment;

const HOUR: f64 = 3600.0;

/// Each moment's time since the first. `repeats` marks those that stand for the second time.
pub(super) fn elapsed(moments: &[Moment], repeats: &[bool]) -> (Vec<f64>, Unit) {
    let first = moments[0].local;
    let is_like_first =
        |local: DateTime| local.time() == first.time() && local.day() == first.day();
    let ends_month =
        |local: DateTime| local.time() == first.time() && local.day() == local.days_in_month();
    let locals = || moments.iter().map(|moment| moment.local);
    if locals().all(is_like_first) || locals().all(ends_month) {
        let months = |local: DateTime| 12.0 * f64::from(local.year()) + f64::from(local.month());
        return (locals().map(months).collect(), Unit::Months);
    }
    let shown: Vec<f64> = locals().map(|local| local.duration_since(first).as_secs_f64()).collect();
    if moments.iter().any(|moment| moment.offset.is_some()) {
        let universal =
            |(time, moment): (f64, &Moment)| time - f64::from(moment.offset.unwrap_or(0));
        return (shown.into_iter().zip(moments).map(universal).collect(), Unit::Seconds);
    }

    let mut times = shown.clone();
    let is_descending = shown[shown.len() - 1] < shown[0];
    for start in repeated_hours(moments, repeats) {
        let start = start.duration_since(first).as_secs_f64();
        for ((time, &shown), &is_repeat) in times.iter_mut().zip(&shown).zip(repeats) {
            if shown >= start + HOUR || (shown >= start && is_repeat != is_descending) {
                *time += HOUR;
            }
        }
    }
    for end in skipped_hours(moments) {
        for (time, local) in times.iter_mut().zip(locals()) {
            if local >= end {
                *time -= HOUR;
            }
        }
    }
    (times, Unit::Seconds)
}

fn is_night_of_change(local: DateTime, weeks: &[(i8, i8)]) -> bool {
    let is_in = |&(month, first_day): &(i8, i8)| {
        local.month() == month && (first_day..first_day + 7).contains(&local.day())
    };
    local.weekday() == Weekday::Sunday && local.hour() <= 4 && weeks.iter().any(is_in)
}

/// The start of each hour that stands twice, while the rest of its day does not.
fn repeated_hours(moments: &[Moment], repeats: &[bool]) -> Vec<DateTime> {
    const WEEKS: [(i8, i8); 3] = [(10, 25), (11, 1), (4, 1)];
    let mut by_day: BTreeMap<Date, Vec<DateTime>> = BTreeMap::new();
    for (moment, _) in moments.iter().zip(repeats).filter(|pair| *pair.1) {
        by_day.entry(moment.local.date()).or_default().push(moment.local);
    }
    let start_of = |repeated: Vec<DateTime>| {
        let (first, last) = (*repeated.iter().min()?, *repeated.iter().max()?);
        (is_night_of_change(first, &WEEKS) && last.duration_since(first).as_secs_f64() < HOUR)
            .then_some(first)
    };
    by_day.into_values().filter_map(start_of).collect()
}

/// The first time after each hour that is absent between steps of an hour or less.
fn skipped_hours(moments: &[Moment]) -> Vec<DateTime> {
    const WEEKS: [(i8, i8); 5] = [(3, 8), (3, 25), (4, 1), (9, 24), (10, 1)];
    let mut locals: Vec<DateTime> = moments.iter().map(|moment| moment.local).collect();
    locals.sort_unstable();
    locals.dedup();
    let length = |pair: &[DateTime]| pair[1].duration_since(pair[0]).as_secs_f64();
    let step = locals.windows(2).map(length).fold(f64::INFINITY, f64::min);
    let is_skip = |pair: &&[DateTime]| {
        step <= HOUR
            && length(pair) == step + HOUR
            && pair[1].hour() >= 2
            && is_night_of_change(pair[1], &WEEKS)
    };
    locals.windows(2).filter(is_skip).map(|pair| pair[1]).collect()
}
