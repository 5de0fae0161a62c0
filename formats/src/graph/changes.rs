//! Merges the entries for one pair of vertices into one weight, and counts what that changed, so
//! that the user can be told.

use super::Listing;
use crate::Reader;

/// How repeated entries in one direction are merged.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repeats {
    /// Their weights are added.
    Sum,
    /// They count as one edge, since the graph is unweighted.
    One,
    /// They are distances, and the least is kept, also of the two directions.
    Shortest,
}

/// The counts of the entries and edges that merging has dropped or altered.
#[derive(Default, Clone, Copy)]
pub(super) struct Changes {
    pub(super) zeros: usize,
    repeats: usize,
    unequal: usize,
    pub(super) one_way: usize,
    both_ways: usize,
}

impl Changes {
    /// The weight of one pair of vertices, from its entries in both directions. The lowest bit of
    /// an entry's key is its direction.
    #[inline]
    pub(super) fn combine(
        &mut self,
        entries: &[(u32, f64)],
        repeats: Repeats,
        is_loop: bool,
    ) -> f64 {
        let mut directions = [0.0f64; 2];
        for &(key, weight) in entries {
            let sum = &mut directions[key as usize & 1];
            *sum = match repeats {
                Repeats::Sum => *sum + weight,
                Repeats::Shortest if *sum != 0.0 => sum.min(weight),
                _ => weight,
            };
        }
        let both = directions[0] != 0.0 && directions[1] != 0.0;
        self.repeats += entries.len() - 1 - usize::from(both);
        self.unequal += usize::from(both && directions[0] != directions[1]);
        self.both_ways += usize::from(both);
        self.one_way += usize::from(!both && !is_loop);
        match both && repeats == Repeats::Shortest {
            true => directions[0].min(directions[1]),
            false => directions[0].max(directions[1]),
        }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            zeros: self.zeros + other.zeros,
            repeats: self.repeats + other.repeats,
            unequal: self.unequal + other.unequal,
            one_way: self.one_way + other.one_way,
            both_ways: self.both_ways + other.both_ways,
        }
    }

    pub(super) fn report(self, repeats: Repeats, listing: Listing, reader: &mut Reader) {
        let directed = listing == Listing::BothWays || self.both_ways > 0;
        let (zero, value, kept) = match repeats {
            Repeats::Shortest => ("infinite distance", "distance", "shorter"),
            _ => ("weight zero", "weight", "larger"),
        };
        let repeated = match repeats {
            Repeats::Shortest => "of parallel edges, the shortest was kept",
            Repeats::Sum => "repeated entries were added up",
            Repeats::One => "repeated entries were collapsed",
        };
        let unequal =
            format!("edges with another {value} in each direction were merged to the {kept}");
        let one_way = if directed { self.one_way } else { 0 };
        let notices = [
            (self.zeros, &*format!("entries of {zero} were dropped")),
            (self.repeats, repeated),
            (self.unequal, &unequal),
            (one_way, "edges given in one direction only were made symmetric"),
        ];
        for (count, change) in notices {
            if count > 0 {
                reader.notice(format!("{change} ({count})"));
            }
        }
    }
}
