//! The parts of a time that a table may keep in columns of their own.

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
        let is_listed = |words: &str| words.split(' ').any(|word| word == heading);
        HEADINGS.iter().find(|part| is_listed(part.1)).map(|part| part.0)
    }
}
