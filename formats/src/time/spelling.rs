//! Parses times as ISO 8601, people and spreadsheets write them.
//!
//! The jiff crate reads ISO 8601 and the user's patterns. Other spellings have too many kinds of
//! separator to list, so they are split into numbers and words here, and jiff then checks the
//! result against the calendar.

use jiff::civil::{Date, DateTime};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use jiff::{SignedDuration, ToSpan};

use super::grid::Unit;

/// A run of digits is a date only within these years, so that few other numbers pass for one.
const COMPACT_YEARS: std::ops::RangeInclusive<i16> = 1800..=2200;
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

pub(crate) fn is_date(label: &str) -> bool {
    [FirstField::Day, FirstField::Month].into_iter().any(|first| date(label, first).is_some())
}

/// Whether `label` is a time of day and no more.
pub(crate) fn is_clock(label: &str) -> bool {
    clock_alone(label).is_some()
}

/// The seconds since midnight, if `label` is a time of day without a date.
fn clock_alone(label: &str) -> Option<f64> {
    if !label.contains(':') {
        return None;
    }
    let text = label.to_lowercase();
    let tokens = Tokens::of(&text);
    if tokens.fields.is_empty() { tokens.seconds(&[]) } else { None }
}

/// Parses a date, which may have a time of day. A plain number counts only in a compact form such
/// as `20240301`.
pub(super) fn date(label: &str, first: FirstField) -> Option<Moment> {
    if label.len() > 64 {
        return None;
    }
    let is_number = label.parse::<f64>().is_ok();
    if is_number
        && !(label.bytes().all(|byte| byte.is_ascii_digit())
            && [6, 8, 10, 12, 14].contains(&label.len()))
    {
        return None;
    }
    if !is_number && let Ok(pieces) = Pieces::parse(label) {
        let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        return Some(Moment { local, offset: pieces.to_numeric_offset().map(Offset::seconds) });
    }
    let text = label.to_lowercase();
    let tokens = Tokens::of(&text);
    let (date, used) = tokens.date(first)?;
    if is_number && !COMPACT_YEARS.contains(&date.year()) {
        return None;
    }
    at(date, tokens.seconds(&tokens.fields[used..])?, tokens.offset)
}

/// The moment `seconds` after the start of `date`. Adding them lets 24:00 be the next midnight.
fn at(date: Date, seconds: f64, offset: Option<i32>) -> Option<Moment> {
    let since_midnight = SignedDuration::try_from_secs_f64(seconds).ok()?;
    Some(Moment { local: DateTime::from(date).checked_add(since_midnight).ok()?, offset })
}

/// A time in the user's `pattern`. A time of day that the pattern leaves over is read as usual.
pub(super) fn by_pattern(label: &str, pattern: &str) -> Option<Moment> {
    let (found, length) = BrokenDownTime::parse_prefix(pattern, label).ok()?;
    if let Some(timestamp) = found.timestamp() {
        return Some(Moment { local: Offset::UTC.to_datetime(timestamp), offset: Some(0) });
    }
    // A leap year has every day that a pattern without years may name.
    let with_defaults = || {
        Date::new(
            found.year().unwrap_or(2000),
            found.month().unwrap_or(1),
            found.day().unwrap_or(1),
        )
    };
    let date = found.to_date().or_else(|_| with_defaults()).ok()?;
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
        label
            .strip_prefix(word)?
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|count: &f64| count.abs() < 1e300)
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
            let end = rest
                .find(|letter| !is_digit(letter) && !":.".contains(letter))
                .unwrap_or(rest.len());
            (clock, after) = (Some(&rest[..end]), &rest[end..]);
        }
        let zone = after.rfind(['+', '-']).and_then(|sign| Some((sign, offset(&after[sign..])?)));
        // A hyphen after a digit belongs to a date that follows the time, and is not an offset.
        let zone = zone.filter(|&(sign, _)| !after[..sign].ends_with(is_digit));
        after = zone.map_or(after, |(sign, _)| &after[..sign]);
        let runs = |test: fn(char) -> bool| {
            [before, after]
                .into_iter()
                .flat_map(move |text| text.split(move |letter| !test(letter)))
                .filter(|run| !run.is_empty())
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
        Self {
            fields,
            words: runs(char::is_alphabetic).collect(),
            clock,
            offset: zone.map(|zone| zone.1),
        }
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
        // A weekday comes before the month, and may start as one does: mardi, martes.
        let month_of = |word: &&str| {
            MONTHS.iter().position(|names| names.split(' ').any(|name| word.starts_with(name)))
        };
        let named_month = self.words.iter().rev().find_map(month_of).map(|index| index as i8 + 1);
        let is_long = |field: &str| field.len() == 4;
        let only_words = |allowed: &[&str]| self.words.iter().all(|word| allowed.contains(word));
        let (year, month, day, used) = match (&self.fields[..], named_month) {
            (&[y, m, d, ..], _)
                if is_long(y)
                    && self.words.iter().all(|&word| word != "w")
                    && (named_month.is_none()
                        || self.clock.is_some()
                        || self.fields.len() == 3) =>
            {
                (year(y)?, number(m)?, number(d)?, 3)
            }
            (&[y], Some(month)) if is_long(y) => (year(y)?, month, 1, 1),
            (&[y, d, ..], Some(month)) if is_long(y) => (year(y)?, month, number(d)?, 2),
            (&[d, y, ..], Some(month)) => (year(y)?, month, number(d)?, 2),
            (&[y, d, ..], None) if is_long(y) && d.len() == 3 && self.words.is_empty() => {
                let days = d.parse::<i16>().ok().filter(|day| (1..=366).contains(day))?;
                return Some((
                    Date::new(year(y)?, 1, 1).ok()?.checked_add((days - 1).days()).ok()?,
                    2,
                ));
            }
            (&[y, q] | &[q, y], None) if is_long(y) && self.words == ["q"] => {
                (year(y)?, number(q)?.checked_mul(3)? - 2, 1, 2)
            }
            (&[y, m] | &[m, y], None) if is_long(y) && only_words(&["m", "x", "年", "月"]) => {
                (year(y)?, number(m)?, 1, 2)
            }
            (&[a, b, c, ..], None) => match first {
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
