//! Decides which differences between clusterers are statistically significant ("clear"), and says
//! so in words.

use fgt_transform::basis::internal::facts;

use super::{Estimate, SignalKind};
use crate::{FrontEnd, grouped};

/// The family-wise error rate: the chance that a clusterer which is as good as the first is called
/// different on any graph or signal, in one basis.
const FALSE_ALARM_RATE: f64 = 0.01;
/// A smaller difference in dB is never clear, however steady it is: nobody could see it.
const MIN_CLEAR_DECIBELS: f64 = 0.1;

/// One score of one clusterer on one graph, over all repeats.
#[derive(Debug, Clone)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Row {
    pub graph: String,
    /// A score that does not depend on the basis is given once for each.
    pub basis: String,
    pub clusterer: String,
    /// The score's name. The errors of signals are in dB.
    pub score: String,
    pub value: Estimate,
    /// The difference from the first clusterer's score, if the two can be compared.
    pub difference: Option<Estimate>,
    pub repeats: usize,
    /// Whether this is an error whose difference is clear; see [`mark_clear`].
    pub is_clear: bool,
}

impl Row {
    /// The difference, if this is the error of a signal and has one.
    pub fn extra_error(&self) -> Option<Estimate> {
        SignalKind::of_score(&self.score).and(self.difference)
    }
}

/// Marks the clear differences, by Holm's method over all errors of a clusterer in a basis: going
/// up from the smallest, each p-value must be at most the error rate divided by the number of tests
/// that are left.
pub fn mark_clear(rows: &mut [Row]) {
    let tests: Vec<(usize, f64)> = (0..rows.len())
        .filter_map(|index| Some((index, rows[index].extra_error()?.p_value(rows[index].repeats))))
        .collect();
    let families =
        grouped(&tests, |&(index, _)| [rows[index].basis.clone(), rows[index].clusterer.clone()]);
    for (_, mut family) in families {
        family.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (rank, &&(index, p_value)) in family.iter().enumerate() {
            if p_value > FALSE_ALARM_RATE / (family.len() - rank) as f64 {
                break;
            }
            let row = &mut rows[index];
            row.is_clear = row.difference.is_some_and(|own| own.mean.abs() >= MIN_CLEAR_DECIBELS);
        }
    }
}

/// A sentence on the chains, and one for each clusterer but the `first`, in each basis.
pub fn in_words(
    rows: &[Row],
    first: &str,
    are_complete: bool,
    front: &dyn FrontEnd,
) -> Vec<String> {
    let mut lines = vec![String::from(if are_complete {
        "Errors are those of complete chains: built-in clusterers went on to one node, and other \
         chains were completed."
    } else {
        "Chains were scored as they came, without completion."
    })];
    if rows.iter().all(|row| row.repeats < 2) {
        lines.push(format!(
            "A single repeat cannot tell a real difference from chance; ask for more with {}.",
            front.option("repeats")
        ));
        return lines;
    }
    let others = rows.iter().filter(|row| row.clusterer != first && row.extra_error().is_some());
    for ([basis, clusterer], rows) in grouped(others, |row| [&row.basis, &row.clusterer]) {
        let verdicts: Vec<String> = [("better", -1.0), ("worse", 1.0)]
            .into_iter()
            .filter_map(|(word, sign)| Some(format!("clearly {word} on {}", places(&rows, sign)?)))
            .collect();
        let verdict = if verdicts.is_empty() {
            "shows no clear difference".into()
        } else {
            format!("is {}", verdicts.join(", and "))
        };
        let basis = basis_title(basis);
        lines.push(format!("Against {first} in the {basis} basis, {clusterer} {verdict}."));
    }
    if lines.len() == 1 {
        lines.push(format!("No other clusterer could be compared with {first}."));
    }
    lines
}

/// Lists the graphs that have a clear difference of this `sign`, each with its differences in dB.
fn places(rows: &[&Row], sign: f64) -> Option<String> {
    let difference = |row: &Row| row.difference.map_or(0.0, |own| own.mean);
    let found = rows.iter().copied().filter(|row| row.is_clear && difference(row) * sign > 0.0);
    let mut places = Vec::new();
    for (graph, rows) in grouped(found, |row| &row.graph) {
        let sizes: Vec<String> = rows
            .iter()
            .map(|row| {
                format!("{} {}", row.score.trim_end_matches("_error"), signed(difference(row), 2))
            })
            .collect();
        places.push(format!("{graph} ({} dB)", sizes.join(", ")));
    }
    (!places.is_empty()).then(|| places.join(", "))
}

/// A sentence that names the chains' sizes on `graph`, unless all are equal. `sizes` has each
/// clusterer's name with its [`listed`] sizes.
pub fn unequal_sizes(graph: &str, sizes: &[(&str, String)]) -> Option<String> {
    let distinct = grouped(sizes, |own| &own.1);
    let lists: Vec<String> = distinct
        .iter()
        .map(|(sizes, owners)| {
            let names: Vec<&str> = owners.iter().map(|own| own.0).collect();
            format!("{sizes} for {}", names.join(" and "))
        })
        .collect();
    (lists.len() > 1).then(|| {
        format!(
            "On {graph} the chains have unequal sizes, which alone can change the errors by tens \
             of dB: {}.",
            lists.join("; ")
        )
    })
}

/// A chain's sizes as text.
pub fn listed(sizes: &[usize]) -> String {
    sizes.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
}

/// A number with its sign.
pub fn signed(number: f64, decimals: usize) -> String {
    format!("{number:+.decimals$}").replace('-', "−")
}

/// The title, within a sentence, of the basis that has this `name`.
pub fn basis_title(name: &str) -> &str {
    name.parse().map_or(name, |kind| facts(kind).title)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which of these differences, each with half the width of its interval, are clear together.
    fn clear(differences: &[(f64, f64)]) -> Vec<bool> {
        let row = |&(mean, margin): &(f64, f64)| {
            let value = Estimate { mean, low: Some(mean - margin), high: Some(mean + margin) };
            let [graph, basis, clusterer, score] =
                ["g", "b", "c", "smooth_error"].map(String::from);
            Row {
                graph,
                basis,
                clusterer,
                score,
                value,
                difference: Some(value),
                repeats: 5,
                is_clear: false,
            }
        };
        let mut rows: Vec<Row> = differences.iter().map(row).collect();
        mark_clear(&mut rows);
        rows.iter().map(|row| row.is_clear).collect()
    }

    #[test]
    fn a_modest_difference_is_clear_alone_but_not_among_many() {
        // With four degrees of freedom, 1.8 has the p-value 0.0075.
        assert_eq!(clear(&[(1.8, 1.0)]), [true]);
        let many = [(1.8, 1.0), (-9.0, 1.0), (0.2, 1.0), (0.0, 1.0)];
        assert_eq!(clear(&many), [false, true, false, false]);
    }

    #[test]
    fn neither_an_interval_without_width_nor_a_tiny_difference_is_clear() {
        assert_eq!(clear(&[(3.0, 0.0), (0.01, 1e-4)]), [false, false]);
    }
}
