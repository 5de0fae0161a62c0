//! Finds the columns that say when a row was measured, and joins them into one label.
//!
//! A time may be spread over columns, as in `year,month,day,hour`. The cells `2024,3,1,13` then
//! give the label `2024-03-01 13:00`, which [`crate::time`] reads like any other.

use std::collections::HashSet;

use super::{Column, Sheet, TIME_FLAG};
use crate::error::Result;
use crate::text::heading::is_among;
use crate::{Reader, time};

/// The number of rows from which the kind of a column is judged.
const SAMPLE_ROWS: usize = 50;

fn is_mostly(column: &Column, test: impl Fn(&str) -> bool) -> bool {
    let sample = column.cells().take(SAMPLE_ROWS);
    2 * sample.clone().filter(|cell| test(cell)).count() > sample.count()
}

/// Whether the cells are whole numbers from `least` to `most`.
fn lies_within(column: &Column, least: i64, most: i64) -> bool {
    // The last row is not checked, since it may hold totals.
    let mut whole_numbers = column.whole_numbers().take((column.len() - 1).max(1));
    whole_numbers.all(|whole| whole.is_some_and(|whole| (least..=most).contains(&whole)))
}

/// Finds those of the `free` columns that make up the time, coarsest first.
///
/// Unless the user names them, the search starts from a column of dates or years, and adds the
/// finer parts that headings name. Then it adds neighbouring columns that may be unnamed parts.
/// `key` is the column of ids in a long table, whose rows need to differ only within a vertex.
pub(super) fn columns(
    sheet: &Sheet,
    free: &[usize],
    key: Option<usize>,
    reader: &Reader,
) -> Result<Vec<usize>> {
    if !reader.time_columns.is_empty() {
        return sheet.find(TIME_FLAG, &reader.time_columns);
    }
    let find = |test: &dyn Fn(&Column) -> bool| {
        free.iter().copied().find(|&position| test(&sheet.columns[position]))
    };
    let named = |part: Part| {
        let is_named = |column: &Column| Part::named_by(&column.heading) == Some(part);
        find(&|column| is_named(column) && !column.is_empty() && !is_mostly(column, time::is_date))
    };
    let clock = find(&|column| is_mostly(column, time::is_clock));
    let date = find(&|column| is_mostly(column, time::is_date));
    let is_years = |column: &Column| lies_within(column, 1800, 2200);
    let year =
        || named(Part::Year).or_else(|| find(&|column| is_years(column) && !column.is_distinct()));

    let mut chosen: Vec<usize> = match date.or_else(year) {
        Some(date) if is_mostly(&sheet.columns[date], |cell| cell.contains(':')) => {
            return Ok(vec![date]);
        }
        Some(first) => vec![first],
        None => {
            let parts = [Part::Month, Part::Day, Part::Hour, Part::Minute, Part::Second];
            let named_parts: Vec<usize> = parts.into_iter().filter_map(named).collect();
            // Without a date or a year, a time of day or a step number may follow a day.
            if let Some(finest) = clock.or_else(|| named(Part::Time))
                && (named_parts.is_empty() || clock.is_some())
            {
                return Ok(match named(Part::Day) {
                    Some(day) if day != finest => vec![day, finest],
                    _ => vec![finest],
                });
            }
            return Ok(named_parts);
        }
    };
    let first = chosen[0];
    if date.is_none() {
        chosen.extend(
            [Part::Quarter, Part::Month, Part::Week, Part::Day].into_iter().filter_map(named),
        );
    }
    match clock {
        Some(clock) => chosen.push(clock),
        None => chosen.extend(
            [Part::Hour, Part::Time, Part::Minute, Part::Second].into_iter().filter_map(named),
        ),
    }
    let mut seen = HashSet::new();
    chosen.retain(|&position| {
        seen.insert(position)
            && (position == first
                || Some(position) == clock
                || Some(position) == named(Part::Month)
                || sheet.columns[position].is_numeric())
    });

    // Small whole numbers next to the date may be parts of it under unknown headings. Up to two
    // before a year are taken, and as many after the date as help to tell the rows apart.
    let is_part = |position: &usize| {
        free.contains(position)
            && !chosen.contains(position)
            && lies_within(&sheet.columns[*position], 0, 60)
    };
    let before: Vec<usize> =
        (0..first).rev().take_while(is_part).take(if date.is_none() { 2 } else { 0 }).collect();
    let last =
        chosen.iter().copied().filter(|&position| Some(position) != clock).max().unwrap_or(first);
    let after: Vec<usize> = (last + 1..sheet.width()).take_while(is_part).take(5).collect();
    if before.is_empty() && after.is_empty() {
        return Ok(chosen);
    }
    chosen.retain(|&position| Some(position) != clock);
    chosen.splice(..0, before.into_iter().rev());
    let distinct = |more: &[usize]| {
        let positions: Vec<usize> =
            chosen.iter().chain(more).chain(&clock).chain(&key).copied().collect();
        let cells = |row: usize| {
            positions.iter().map(|&position| sheet.columns[position].cell(row)).collect::<Vec<_>>()
        };
        (0..sheet.row_count()).map(cells).collect::<HashSet<_>>().len()
    };
    let most = distinct(&after);
    let needed =
        (0..after.len()).find(|&count| distinct(&after[..count]) == most).unwrap_or(after.len());
    chosen.extend(after[..needed].iter().chain(&clock));
    Ok(chosen)
}

/// Each row's time label. Several columns are joined in the style of ISO 8601, or with spaces if
/// the user gave a pattern to read them with.
pub(super) fn labels(sheet: &Sheet, time: &[usize], reader: &Reader) -> Vec<String> {
    let columns: Vec<&Column> = time.iter().map(|&position| &sheet.columns[position]).collect();
    let is_plain = columns.len() < 2 || reader.time_format.is_some();
    let parts = if is_plain { vec![Part::Time; columns.len()] } else { parts(&columns) };
    let label = |row: usize| {
        let mut label = String::new();
        for (column, part) in columns.iter().zip(&parts) {
            let cell = column.cell(row);
            let (separator, digits) = match part {
                Part::Year | Part::Month | Part::Day => ("-", 2),
                Part::DayOfYear => ("-", 3),
                Part::Quarter | Part::Week if parts.contains(&Part::Month) => continue,
                Part::Quarter => ("-Q", 1),
                Part::Week => ("-W", 2),
                Part::Hour => (" ", 2),
                Part::HourAndMinute => (" ", 4),
                Part::Minute | Part::Second => (":", 2),
                Part::Time => (" ", 0),
                Part::Period => (" #", 0),
            };
            if !label.is_empty() && !cell.is_empty() {
                label += separator;
            }
            let digits = if cell.parse::<u32>().is_ok() { digits } else { 0 };
            label += &format!("{cell:0>digits$}");
        }
        if parts.last() == Some(&Part::Hour) && label.contains(' ') {
            label += ":00";
        }
        label
    };
    (0..sheet.row_count()).map(label).collect()
}

/// The part of the time that each column holds: the one that its heading names, or else the next
/// finer one after the previous column's.
fn parts(columns: &[&Column]) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut date_fields = 0;
    for column in columns {
        let is_whole = lies_within(column, 0, 9999);
        let part = match (Part::named_by(&column.heading), parts.last()) {
            _ if is_mostly(column, time::is_date) || is_mostly(column, time::is_clock) => {
                Part::Time
            }
            (Some(Part::Day), Some(Part::Year))
                if !lies_within(column, 1, 31) || columns.len() == 2 =>
            {
                Part::DayOfYear
            }
            (Some(part), _) if part != Part::Time => part,
            (_, Some(Part::Hour)) => Part::Minute,
            (_, Some(Part::Minute | Part::HourAndMinute)) => Part::Second,
            _ if date_fields >= 3 && is_whole => Part::Hour,
            _ if lies_within(column, 1000, 9999) => Part::Year,
            _ => Part::Month,
        };
        date_fields += if matches!(part, Part::Time | Part::DayOfYear) { 3 } else { 1 };
        let is_clock = || {
            !lies_within(column, 0, 99)
                && column.whole_numbers().flatten().all(|whole| whole % 100 < 60)
        };
        parts.push(match part {
            Part::Hour if is_whole && is_clock() => Part::HourAndMinute,
            Part::Hour if is_whole && !lies_within(column, 0, 24) => Part::Period,
            part => part,
        });
    }
    parts
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Year,
    Quarter,
    Month,
    Week,
    Day,
    DayOfYear,
    Hour,
    /// As in 1330.
    HourAndMinute,
    /// A number within a day whose unit is not known. It keeps a label from being read as a time.
    Period,
    Minute,
    Second,
    /// A whole date, time of day or step.
    Time,
}

/// The headings that name each part, in several languages. Under any other heading, the cells and
/// the order of the columns decide.
const HEADINGS: [(Part, &str); 9] = [
    (Part::Year, "year yr yyyy yy jahr année annee año ano anno jaar"),
    (Part::Quarter, "quarter qtr quartal trimestre"),
    (Part::Month, "month mo monat mois mes mês mese maand"),
    (Part::Week, "week woche semaine semana"),
    (Part::Day, "day dy doy tag jour día dia giorno dag"),
    (Part::Hour, "hour hr hh stunde heure hora ora uur"),
    (Part::Minute, "minute minuto minuut"),
    (Part::Second, "second sekunde seconde segundo"),
    (Part::Time, "time date datetime timestamp step timestep epoch period frame zeit datum fecha"),
];

impl Part {
    pub(crate) fn named_by(heading: &str) -> Option<Self> {
        let heading = heading.to_lowercase();

        HEADINGS.iter().find(|part| is_among(&heading, part.1)).map(|part| part.0)
    }
}
