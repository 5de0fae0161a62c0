//! Parses a column of times as ISO 8601, people and spreadsheets write them.
//!
//! The jiff crate reads ISO 8601 and the user's patterns. Other spellings have too many kinds of
//! separator to list, so they are split into numbers and words here. One order of the date's
//! numbers must fit the whole column, and every word must be accounted for: as a month, a zone or
//! half of the day, or by being the same on all days of one weekday.

use std::collections::{HashMap, HashSet};

use jiff::civil::{Date, DateTime, Weekday};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use jiff::{SignedDuration, ToSpan};

use super::grid::Unit;
use crate::text::heading::is_among;

/// A run of digits is a date only within these years, so that few other numbers pass for one.
const COMPACT_YEARS: std::ops::RangeInclusive<i16> = 1800..=2200;
/// The marks that may separate the parts of a time.
const MARKS: &str = " \u{a0}\u{202f}-+/.,:_'()";
/// The words that may stand between the numbers of a date.
const UNITS: [&str; 6] = ["m", "d", "年", "月", "년", "월"];
/// Words whose meaning is known, or that have none.
const PLAIN_WORDS: [&str; 12] =
    ["t", "am", "pm", "a", "p", "m", "st", "nd", "rd", "th", "er", "de"];
/// How the months' names start in the languages of western Europe.
const MONTHS: [&str; 12] = [
    "jan jän ene genn",
    "feb fév fev",
    "mar mär mrz maa mrt",
    "apr avr abr",
    "may mai mag mei maj",
    "jun juin giu",
    "jul juil lug",
    "aug aoû aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez déc dic",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Moment {
    /// What the calendar and the clock showed.
    pub(super) local: DateTime,
    /// The seconds by which that is ahead of UTC, if the label says.
    pub(super) offset: Option<i32>,
}

/// What a date's first number is, where neither a four-digit year nor a month's name shows it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FirstField {
    Day,
    Month,
    Year,
}

pub(super) const ORDERS: [FirstField; 3] = [FirstField::Day, FirstField::Month, FirstField::Year];

pub(crate) fn is_date(label: &str) -> bool {
    ORDERS.into_iter().any(|first| date(label, first).is_some())
}

/// Reads all `labels` in one order. It is `None` if one does not fit, or has an unexplained word.
pub(super) fn column(labels: &[&str], first: FirstField) -> Option<Vec<Moment>> {
    let (mut moments, mut zones, mut by_weekday) = (Vec::new(), HashSet::new(), HashMap::new());
    for label in labels {
        let Label { moment, weekday, words, zone } = date(label, first)?;
        if *by_weekday.entry(weekday).or_insert_with(|| words.clone()) != words {
            return None;
        }
        zones.extend(zone);
        moments.push(moment);
    }
    // A place's zones for winter and summer differ in one letter, as EST and EDT, or CET and CEST.
    let place = |zone: &String| zone.replace("bst", "gmt").replace("st", "t").replace("dt", "t");
    let places: HashSet<_> = zones.iter().map(place).collect();
    // In `07:00-08:00` the second time is an end, and no offset from UTC.
    let offsets: HashSet<_> = moments.iter().map(|moment| moment.offset).collect();
    let length = |moment: &Moment| {
        let start = moment.local.duration_since(moment.local.start_of_day()).as_secs() as i32;
        moment.offset.filter(|&end| end <= 0).map(|end| (-end - start).rem_euclid(86_400))
    };
    let lengths: HashSet<_> = moments.iter().map(length).collect();
    let are_ranges = offsets.len() > 1
        && !lengths.contains(&None)
        && (lengths.len() == 1 || offsets.iter().flatten().any(|&end| end < -12 * 3600));
    if are_ranges || zones.contains("bst") {
        moments.iter_mut().for_each(|moment| moment.offset = None);
    } else if offsets.contains(&None) && (offsets.len() > 1 || places.len() > 1) {
        return None;
    }
    Some(moments)
}

/// One label's time, with the words that it leaves unexplained.
pub(super) struct Label {
    moment: Moment,
    /// That of the date as written, even if the time is 24:00.
    weekday: Weekday,
    words: String,
    zone: Option<String>,
}

/// Whether `label` is a time of day and no more.
pub(crate) fn is_clock(label: &str) -> bool {
    clock_alone(label).is_some()
}

/// The seconds since midnight, if `label` is a time of day without a date.
fn clock_alone(label: &str) -> Option<f64> {
    let text = label.contains(':').then(|| label.to_lowercase())?;
    let tokens = Tokens::of(&text);
    if tokens.fields.is_empty() { tokens.seconds(&[]) } else { None }
}

/// Parses a date, which may have a time of day. A plain number counts only in a compact form such
/// as `20240301`.
pub(super) fn date(label: &str, first: FirstField) -> Option<Label> {
    let is_number = label.parse::<f64>().is_ok();
    let is_compact = label.bytes().all(|byte| byte.is_ascii_digit())
        && [6, 8, 10, 12, 14].contains(&label.len());
    if label.len() > 64 || (is_number && !is_compact) {
        return None;
    }
    if !is_number && let Ok(pieces) = Pieces::parse(label) {
        let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        let moment = Moment { local, offset: pieces.to_numeric_offset().map(Offset::seconds) };
        let weekday = local.weekday();
        return Some(Label { moment, weekday, words: String::new(), zone: None });
    }
    let text = label.to_lowercase();
    let tokens = Tokens::of(&text);
    let (date, used) = tokens.date(first)?;
    let is_spelt = text.chars().all(|letter| letter.is_alphanumeric() || MARKS.contains(letter));
    if !is_spelt || (is_number && !COMPACT_YEARS.contains(&date.year())) {
        return None;
    }
    let moment = at(date, tokens.seconds(&tokens.fields[used..])?, tokens.offset)?;
    let month = tokens.month().map(|month| month.1);
    let is_other =
        |word: &&str| !PLAIN_WORDS.contains(word) && ![month, tokens.zone].contains(&Some(word));
    let words = tokens.words.iter().copied().filter(is_other).collect();
    Some(Label { moment, weekday: date.weekday(), words, zone: tokens.zone.map(String::from) })
}

/// The moment `seconds` after the start of `date`. Adding them lets 24:00 be the next midnight.
fn at(date: Date, seconds: f64, offset: Option<i32>) -> Option<Moment> {
    let since_midnight = SignedDuration::try_from_secs_f64(seconds).ok()?;
    Some(Moment { local: DateTime::from(date).checked_add(since_midnight).ok()?, offset })
}

/// A time in the user's `pattern`. A time of day that the pattern leaves over is read as usual.
pub(super) fn by_pattern(label: &str, pattern: &str) -> Option<Moment> {
    let (mut found, length) = BrokenDownTime::parse_prefix(pattern, label).ok()?;
    if let Some(timestamp) = found.timestamp() {
        return Some(Moment { local: Offset::UTC.to_datetime(timestamp), offset: Some(0) });
    }
    // What the pattern leaves out is the first of its kind. A leap year has every day it may name.
    if found.iso_week().or(found.monday_based_week()).or(found.sunday_based_week()).is_some() {
        let first =
            if found.sunday_based_week().is_some() { Weekday::Sunday } else { Weekday::Monday };
        found.set_weekday(found.weekday().or(Some(first)));
    } else if found.day_of_year().is_none() {
        found.set_weekday(found.weekday().filter(|_| found.day().is_none()));
        found.set_month(found.month().or(Some(1))).ok()?;
        found.set_day(found.day().or(Some(1))).ok()?;
    }
    if found.iso_week_year().is_none() {
        found.set_year(found.year().or(Some(2000))).ok()?;
    }
    let date = found.to_date().ok()?;
    let offset = found.offset().map(Offset::seconds);
    let rest = label.get(length..)?.trim().to_lowercase();
    if rest.is_empty() {
        return Some(Moment { local: date.to_datetime(found.to_time().ok()?), offset });
    }
    let tokens = Tokens::of(&rest);
    at(date, tokens.seconds(&tokens.fields).filter(|_| found.hour().is_none())?, tokens.offset)
}

/// Parses labels that are all times of day, or all numbers, which may follow a shared word as in
/// `day12`.
pub(super) fn counts(labels: &[&str]) -> Option<(Vec<f64>, Unit)> {
    if let Some(seconds) = labels.iter().map(|label| clock_alone(label)).collect() {
        return Some((seconds, Unit::Seconds));
    }
    let word = &labels[0][..labels[0].find(|letter: char| letter.is_ascii_digit())?];
    let word = if labels[0].parse::<f64>().is_ok() { "" } else { word };
    let count = |label: &&str| {
        let count: f64 = label.strip_prefix(word)?.replace(',', ".").parse().ok()?;
        (count.abs() < 1e300).then_some(count)
    };
    Some((labels.iter().map(count).collect::<Option<_>>()?, Unit::Count))
}

/// A label in lower case, split into numbers, words, a time of day and an offset from UTC.
struct Tokens<'a> {
    /// The runs of digits outside the clock. Those of a compact date are cut into its numbers.
    fields: Vec<&'a str>,
    words: Vec<&'a str>,
    /// The part around the first colon, as in `13:30:05.25`.
    clock: Option<&'a str>,
    offset: Option<i32>,
    /// A word after the clock that names a zone, as `est` does.
    zone: Option<&'a str>,
    text: &'a str,
}

impl<'a> Tokens<'a> {
    fn of(text: &'a str) -> Self {
        let is_digit = |letter: char| letter.is_ascii_digit();
        let (mut before, mut clock, mut after) = (text, None, "");
        if let Some(colon) = text.find(':') {
            let hour_digits =
                text[..colon].chars().rev().take(2).take_while(|&letter| is_digit(letter)).count();
            let rest;
            (before, rest) = text.split_at(colon - hour_digits);
            let end = rest.len()
                - rest.trim_start_matches(|own| is_digit(own) || ":.".contains(own)).len();
            (clock, after) = (Some(&rest[..end]), &rest[end..]);
        }
        let zone = after.rfind(['+', '-']).and_then(|sign| Some((sign, offset(&after[sign..])?)));
        // A hyphen after a digit belongs to a date that follows the time, and is not an offset.
        let zone = zone.filter(|&(sign, _)| !after[..sign].ends_with(is_digit));
        after = zone.map_or(after, |(sign, _)| &after[..sign]);
        let runs = |test: fn(char) -> bool| {
            let split = move |text: &'a str| text.split(move |letter| !test(letter));
            split(before).chain(split(after)).filter(|run| !run.is_empty())
        };
        let mut fields = Vec::new();
        for run in runs(|letter| letter.is_ascii_digit()) {
            // A compact date such as 20240301 starts with four digits, and a compact time with two.
            let (first, is_compact) = match fields.len() {
                0 => (4, run.len() >= 6),
                3 => (2, run.len() >= 4),
                _ => (0, false),
            };
            if is_compact && run.len().is_multiple_of(2) {
                fields.push(&run[..first]);
                fields.extend((first..run.len()).step_by(2).map(|start| &run[start..start + 2]));
            } else {
                fields.push(run);
            }
        }
        let is_zone = |word: &&str| {
            let is_abbreviation = word.ends_with('t') && (3..=4).contains(&word.len());
            is_among(word, "z utc")
                || (is_abbreviation && !is_among(word, "oct okt ott out set sept sat mrt"))
        };
        let name = after.split(|letter: char| !letter.is_alphabetic()).find(is_zone);
        let is_universal = name.is_some_and(|name| ["z", "utc", "gmt"].contains(&name));
        let offset = zone.map(|zone| zone.1).or(is_universal.then_some(0));
        Self { fields, words: runs(char::is_alphabetic).collect(), clock, offset, zone: name, text }
    }

    /// The month that a word names, and that word.
    fn month(&self) -> Option<(i8, &'a str)> {
        let month_of = |&word: &&'a str| {
            let fits = |names: &&str| names.split(' ').any(|name| word.starts_with(name));
            Some((MONTHS.iter().position(fits)? as i8 + 1, word))
        };
        // A weekday comes first, and may start as a month does: mardi, martes.
        let has_numbered_month = self.fields.len() >= 3 && self.fields[1].len() <= 2;
        let skipped = usize::from(has_numbered_month && self.text.starts_with(char::is_alphabetic));
        self.words.iter().skip(skipped).rev().find_map(month_of)
    }

    /// The date, and the number of fields that it takes.
    fn date(&self, first: FirstField) -> Option<(Date, usize)> {
        let number = |field: &str| field.parse::<i8>().ok().filter(|_| field.len() <= 2);
        let year = |field: &str| match (field.len(), field.parse::<i16>().ok()?) {
            (4, year) => Some(year),
            // POSIX's rule for two digits.
            (2, year) => Some(year + if year < 69 { 2000 } else { 1900 }),
            _ => None,
        };
        let named_month = self.month().map(|month| month.0);
        // Other words among a date's numbers give them another meaning, as the W of a week does.
        let parts = self.text.split(|letter: char| letter.is_ascii_digit()).skip(1);
        let mut between = parts.filter(|part| !part.is_empty()).take(2);
        let is_compact = self.fields.concat().get(..8).is_some_and(|run| self.text.contains(run));
        let is_mark =
            |part: &str| !part.contains(char::is_alphabetic) || UNITS.contains(&part.trim());
        let is_plain = is_compact || between.all(is_mark);
        let is_long = |field: &str| field.len() == 4;
        let only_words = |allowed: &[&str]| self.words.iter().all(|word| allowed.contains(word));
        let (year, month, day, used) = match (&self.fields[..], named_month) {
            (&[y, m, d, ..], None) if is_long(y) && is_plain => {
                (year(y)?, number(m)?, number(d)?, 3)
            }
            (&[y], Some(month)) if is_long(y) => (year(y)?, month, 1, 1),
            (&[y, d, ..], Some(month)) if is_long(y) => (year(y)?, month, number(d)?, 2),
            (&[y, d, ..], Some(month)) if first == FirstField::Year && !is_long(d) => {
                (year(y)?, month, number(d)?, 2)
            }
            (&[d, y, ..], Some(month)) => (year(y)?, month, number(d)?, 2),
            (&[y, d, ..], None) if is_long(y) && d.len() == 3 && self.words.is_empty() => {
                let days = d.parse::<i16>().ok().filter(|day| (1..=366).contains(day))?;
                let start = Date::new(year(y)?, 1, 1).ok()?;
                return Some((start.checked_add((days - 1).days()).ok()?, 2));
            }
            (&[y, q] | &[q, y], None) if is_long(y) && self.words == ["q"] => {
                (year(y)?, number(q)?.checked_mul(3)? - 2, 1, 2)
            }
            (&[y, m] | &[m, y], None) if is_long(y) && only_words(&["m", "x", "年", "月"]) => {
                (year(y)?, number(m)?, 1, 2)
            }
            (&[a, b, c, ..], None) if is_plain => match first {
                FirstField::Day => (year(c)?, number(b)?, number(a)?, 3),
                FirstField::Month => (year(c)?, number(a)?, number(b)?, 3),
                FirstField::Year => (year(a)?, number(b)?, number(c)?, 3),
            },
            _ => return None,
        };
        Some((Date::new(year, month, day).ok()?, used))
    }

    /// The seconds since midnight, from the clock or else from the `spare` fields.
    fn seconds(&self, spare: &[&str]) -> Option<f64> {
        let fields: Vec<&str> = match self.clock {
            Some(clock) if spare.is_empty() => clock.split(':').collect(),
            None => spare.to_vec(),
            Some(_) => return None,
        };
        let mut numbers = [0.0; 3];
        for (index, field) in fields.iter().enumerate() {
            *numbers.get_mut(index)? = field.parse().ok()?;
        }
        let [mut hour, minute, second] = numbers;
        let says = |half: [&str; 2]| {
            self.words.contains(&half[0])
                || self.words.windows(2).any(|pair| pair == [half[1], "m"])
        };
        if hour <= 12.0 && (says(["am", "a"]) || says(["pm", "p"])) {
            hour = hour % 12.0 + if says(["pm", "p"]) { 12.0 } else { 0.0 };
        }
        (hour <= 24.0 && minute < 60.0 && second < 61.0)
            .then_some(3600.0 * hour + 60.0 * minute + second)
    }
}

/// The seconds of `+01:00`, `-0530` or `+01`.
fn offset(text: &str) -> Option<i32> {
    let digits = text[1..].trim().replace(':', "");
    let number: i32 = digits.parse::<u16>().ok()?.into();
    let minutes = match digits.len() {
        1 | 2 => 60 * number,
        4 => 60 * (number / 100) + number % 100,
        _ => return None,
    };
    Some(if text.starts_with('-') { -60 * minutes } else { 60 * minutes })
}
