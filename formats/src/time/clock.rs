//! Converts local dates and times to elapsed time.
//!
//! Months differ in length, so monthly data is counted in months. A local clock skips an hour in
//! spring and repeats one in autumn. Tables seldom name their time zone, so such a change is
//! recognised from the data: exactly one hour is absent or occurs twice, early on a Sunday on which
//! Europe, North America or Australasia sets its clocks.

use std::collections::BTreeMap;

use jiff::civil::{Date, DateTime, Weekday};

use super::grid::Unit;
use super::spelling::Moment;

const HOUR: f64 = 3600.0;

/// Each moment's position on a uniform time axis, that axis's unit, and the number of changes of
/// the clocks that were assumed. `repeats` marks the moments that have occurred before.
pub(super) fn elapsed(moments: &[Moment], repeats: &[bool]) -> (Vec<f64>, Unit, usize) {
    let first = moments[0].local;
    let is_like_first =
        |local: DateTime| local.time() == first.time() && local.day() == first.day();
    let ends_month =
        |local: DateTime| local.time() == first.time() && local.day() == local.days_in_month();
    let locals = || moments.iter().map(|moment| moment.local);
    if locals().all(is_like_first) || locals().all(ends_month) {
        let months = |local: DateTime| 12.0 * f64::from(local.year()) + f64::from(local.month());
        return (locals().map(months).collect(), Unit::Months, 0);
    }
    let clock_times: Vec<f64> =
        locals().map(|local| local.duration_since(first).as_secs_f64()).collect();
    if moments.iter().any(|moment| moment.offset.is_some()) {
        let universal =
            |(time, moment): (f64, &Moment)| time - f64::from(moment.offset.unwrap_or(0));
        return (clock_times.into_iter().zip(moments).map(universal).collect(), Unit::Seconds, 0);
    }

    let mut times = clock_times.clone();
    let is_descending = clock_times[clock_times.len() - 1] < clock_times[0];
    let (repeated, skipped) = (repeated_hours(moments, repeats), skipped_hours(moments));
    for start in &repeated {
        let start = start.duration_since(first).as_secs_f64();
        for ((time, &clock_time), &is_repeat) in times.iter_mut().zip(&clock_times).zip(repeats) {
            if clock_time >= start + HOUR || (clock_time >= start && is_repeat != is_descending) {
                *time += HOUR;
            }
        }
    }
    for &end in &skipped {
        for (time, local) in times.iter_mut().zip(locals()) {
            if local >= end {
                *time -= HOUR;
            }
        }
    }
    (times, Unit::Seconds, repeated.len() + skipped.len())
}

/// Whether `local` is early on the Sunday of one of `weeks`, each given as its month and first day.
fn is_night_of_change(local: DateTime, weeks: &[(i8, i8)]) -> bool {
    let is_in = |&(month, first_day): &(i8, i8)| {
        local.month() == month && (first_day..first_day + 7).contains(&local.day())
    };
    local.weekday() == Weekday::Sunday && local.hour() <= 4 && weeks.iter().any(is_in)
}

/// The start of each hour that occurs twice, while the rest of its day does not.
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
