//! Finds the even grid that some times lie on, or come closest to.
//!
//! The step comes from the differences between successive times. Each difference is rounded to a
//! whole number of steps, at least one, and the steps in between are *absent*. Long runs of absent
//! steps are shortened, so that one mistyped year cannot make the signal enormous.

/// A difference may miss a multiple of the step by this share of a step, or by up to twice that if
/// it spans several. Loggers' clocks drift, and months differ in length.
const SLACK: f64 = 0.1;
/// The grid gets at most this many absent steps for each given one, and [`FREE_ABSENT`] besides.
const ABSENT_PER_GIVEN: usize = 3;
const FREE_ABSENT: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    Seconds,
    Months,
    /// Numbers whose meaning is not known.
    Count,
}

#[derive(Clone)]
pub(super) struct Grid {
    /// Each time's index on the grid. Equal times share one.
    pub(super) slots: Vec<usize>,
    unit: Unit,
    step: f64,
    /// The least and the largest difference between successive times.
    range: [f64; 2],
    /// Whether every difference is a multiple of the step.
    is_even: bool,
    /// The number of different times.
    given: usize,
    /// The number of steps between the first and the last time that have none.
    absent: usize,
    /// Long absences are shortened to this many steps, if they would not fit otherwise.
    longest: Option<usize>,
}

fn median(sorted: &[f64]) -> f64 {
    sorted.get(sorted.len() / 2).copied().unwrap_or(1.0)
}

/// Joins the times at which several `series` were read in one round, if each round takes a small
/// part of a series' own step. Returns whether any time was moved.
pub(super) fn join_rounds(times: &mut [f64], series: &[Vec<usize>]) -> bool {
    let gaps = |own: &Vec<usize>| {
        let mut own: Vec<f64> = own.iter().map(|&index| times[index]).collect();
        own.sort_by(f64::total_cmp);
        own.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>()
    };
    let step = series.iter().flat_map(gaps).filter(|&gap| gap > 0.0).fold(f64::INFINITY, f64::min);
    let mut order: Vec<usize> = (0..times.len()).collect();
    order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
    let rounds: Vec<&[usize]> = order.chunk_by(|&a, &b| times[b] - times[a] < step / 2.0).collect();
    let lengths = rounds.iter().map(|round| times[round[round.len() - 1]] - times[round[0]]);
    let longest = lengths.fold(0.0, f64::max);
    let are_joined = longest > 0.0 && longest <= SLACK * step && step.is_finite();
    for round in rounds.iter().filter(|_| are_joined) {
        // Whole minutes give the step a round length, where they are short beside it.
        let unit = if SLACK * step >= 60.0 { 60.0 } else { step / 1e6 };
        let time = (times[round[0]] / unit).round() * unit;
        round.iter().for_each(|&index| times[index] = time);
    }
    are_joined
}

impl Grid {
    pub(super) fn new(times: &[f64], unit: Unit) -> Self {
        let mut distinct = times.to_vec();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let lengths: Vec<f64> = distinct.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mut sorted = lengths.clone();
        sorted.sort_by(f64::total_cmp);
        let range = [sorted.first(), sorted.last()].map(|length| length.copied().unwrap_or(0.0));

        // The shortest differences are the step if all others are multiples of them, and either
        // they are the most common or the grid that they give is not nearly empty.
        let shortest = &sorted[..sorted.partition_point(|&length| length < 1.5 * range[0])];
        let is_multiple = |length: &f64| {
            let steps = length / median(shortest);
            (steps - steps.round()).abs() <= SLACK * steps.sqrt().clamp(1.0, 2.0)
        };
        let span = sorted.iter().sum::<f64>() / median(shortest);
        let is_dense = span <= ((1 + ABSENT_PER_GIVEN) * sorted.len()) as f64;
        let is_even =
            (is_dense || 2 * shortest.len() > sorted.len()) && sorted.iter().all(is_multiple);
        let step = median(if is_even { shortest } else { &sorted });
        let absence = |length: &f64| ((length / step).round() as usize).saturating_sub(1);
        let absences: Vec<usize> = lengths.iter().map(absence).collect();

        // Halve the limit on a run of absent steps until they all fit in the room allowed.
        let total = |most: usize| {
            absences.iter().fold(0, |sum: usize, &absence| sum.saturating_add(absence.min(most)))
        };
        let room = ABSENT_PER_GIVEN * distinct.len() + FREE_ABSENT;
        let mut most = room;
        while total(most) > room {
            most /= 2;
        }
        let mut distinct_slots = vec![0];
        for absence in &absences {
            distinct_slots.push(distinct_slots[distinct_slots.len() - 1] + 1 + absence.min(&most));
        }
        let slot = |time: &f64| distinct_slots[distinct.partition_point(|other| other < time)];
        let slots = times.iter().map(slot).collect();
        let absent = total(usize::MAX);
        let longest = (total(most) < absent).then_some(most);
        Self { slots, unit, step, range, is_even, given: distinct.len(), absent, longest }
    }

    /// The grid of plain numbers or times of day, or `None` if they should not be sorted.
    ///
    /// Such labels may wrap around, as hours do at midnight. So unless they `are_times` for
    /// certain, they must all differ, and either be monotonic or be a shuffle of a mostly full
    /// grid.
    pub(super) fn of_counts(counts: &[f64], unit: Unit, are_times: bool) -> Option<Self> {
        let grid = Self::new(counts, unit);
        let descents = counts.windows(2).filter(|pair| pair[1] < pair[0]).count();
        let runs_one_way = descents == 0 || descents == counts.len() - 1;
        let is_shuffled = descents > 1 && grid.is_even && !grid.is_sparse();
        (are_times || (grid.given == counts.len() && (runs_one_way || is_shuffled))).then_some(grid)
    }

    /// Whether over half of the grid is absent.
    pub(super) fn is_sparse(&self) -> bool {
        self.absent > self.given
    }

    /// Whether this grid is even and at least half full, while `other` is uneven or has over four
    /// times as many absent steps.
    pub(super) fn beats(&self, other: &Self) -> bool {
        self.is_even && !self.is_sparse() && (!other.is_even || other.absent > 4 * self.absent)
    }

    /// Renumbers the slots so that no absent steps lie between them.
    pub(super) fn close_gaps(&mut self) {
        let mut used = self.slots.clone();
        used.sort_unstable();
        used.dedup();
        for slot in &mut self.slots {
            *slot = used.partition_point(|other| other < slot);
        }
    }

    /// Reverses the grid if the times descend, so that such a table keeps its order. The methods
    /// that use time do not depend on its direction.
    pub(super) fn reverse_if_descending(&mut self) {
        if self.slots.is_sorted_by(|a, b| a >= b) {
            let last = self.slots[0];
            self.slots.iter_mut().for_each(|slot| *slot = last - *slot);
        }
    }

    /// The step in words, if there is one.
    pub(super) fn interval(&self) -> Option<String> {
        (self.given > 1).then(|| self.in_words(self.step))
    }

    pub(super) fn notices(&self) -> Vec<String> {
        let [step, least, largest] =
            [self.step, self.range[0], self.range[1]].map(|length| self.in_words(length));
        let mut notices = Vec::new();
        if !self.is_even {
            notices.push(format!(
                "the time steps are uneven, from {least} to {largest}; each was rounded to one or more steps of {step}"
            ));
        } else if self.absent > 0 {
            notices.push(format!(
                "the times are from {least} to {largest} apart, so absent steps of {step} were taken as gaps ({})",
                self.absent
            ));
        }
        if let Some(most) = self.longest {
            notices.push(format!("longer runs of absent steps were shortened to {most} steps"));
        }
        notices
    }

    /// A length of time in the largest unit that divides it, such as "3 hours".
    fn in_words(&self, length: f64) -> String {
        let units: &[(f64, &str)] = match self.unit {
            Unit::Seconds => {
                &[(86_400.0, "day"), (3600.0, "hour"), (60.0, "minute"), (1.0, "second")]
            }
            Unit::Months => &[(12.0, "year"), (1.0, "month")],
            Unit::Count => &[(1.0, "unit")],
        };
        let divides = |unit: &&(f64, &str)| length >= unit.0 && (length / unit.0).fract() == 0.0;
        let (size, name) = units.iter().find(divides).unwrap_or(&units[units.len() - 1]);
        // Six digits hide the rounding in a difference.
        let count: f64 = format!("{:.5e}", length / size).parse().unwrap_or(length);
        format!("{count} {name}{}", if count == 1.0 { "" } else { "s" })
    }
}
