//! Decides which differences between clusterers are statistically significant ("clear"), and
//! reports them in a table and in words.

use fgt_frontend::score::{Estimate, SignalKind};

use crate::figures::words;
use crate::tables::rows::Comparison;
use crate::tables::{Summary, duration, grouped};

/// The family-wise error rate: the chance that a clusterer which is as good as the first is called
/// different on any graph or signal, in one basis.
const FALSE_ALARM_RATE: f64 = 0.01;

pub(super) const METHOD: &str = " Each repeat has a new seed and new signals, which all clusterers share. The intervals are \
     95% Student's t intervals. A clusterer is tested on many graphs and signals, so a few of \
     its intervals exclude 0 by chance. A difference is therefore called clear only if it is \
     significant at the 1% level after Holm's correction for all tests of that clusterer in \
     that basis.";

/// The rows of approximation errors in which a clusterer differs clearly from the first. `rows` are
/// all of that clusterer's rows in one basis.
fn clear_differences<'a>(rows: &[&'a Comparison], repeats: usize) -> Vec<&'a Comparison> {
    let p_value = |row: &Comparison| {
        Estimate { mean: row.difference, low: row.difference_low, high: row.difference_high }
            .p_value(repeats)
    };
    let mut errors: Vec<&Comparison> =
        rows.iter().copied().filter(|row| SignalKind::of_score(&row.score).is_some()).collect();
    errors.sort_by(|a, b| p_value(a).total_cmp(&p_value(b)));
    // Holm's method: going up from the smallest, each p-value must be at most the error rate
    // divided by the number of tests that are left.
    let passes =
        |&rank: &usize| p_value(errors[rank]) <= FALSE_ALARM_RATE / (errors.len() - rank) as f64;
    let passed = (0..errors.len()).take_while(passes).count();
    errors.truncate(passed);
    errors
}

/// A sentence for each clusterer but the first, in each basis.
pub(super) fn in_words(compared: &[Comparison], repeats: usize) -> Vec<String> {
    if repeats < 2 {
        return vec![
            "A single repeat cannot tell a real difference from chance; ask for more with \
             --repeats."
                .into(),
        ];
    }
    let mut lines = Vec::new();
    for (basis, rows) in grouped(compared, |row| &row.basis) {
        let clusterers = grouped(rows, |row| &row.clusterer);
        let (first, basis) = (clusterers[0].0, words::basis_in_text(basis));
        for (clusterer, rows) in &clusterers[1..] {
            let clear = clear_differences(rows, repeats);
            let verdicts = [("better", -1.0), ("worse", 1.0)].map(|(verdict, sign)| {
                let places = places(rows, &clear, sign)?;
                Some(format!("clearly {verdict} on {places}"))
            });
            let verdicts: Vec<String> = verdicts.into_iter().flatten().collect();
            let verdict = if verdicts.is_empty() {
                "shows no clear difference".into()
            } else {
                format!("is {}", verdicts.join(", and "))
            };
            lines.push(format!("Against {first} in the {basis} basis, {clusterer} {verdict}."));
        }
    }
    if lines.is_empty() {
        lines.push(
            "Only one clusterer was run; give --clusterer again to compare another with it.".into(),
        );
    }
    lines
}

/// Lists the graphs that have a `clear` difference of this `sign`, in the order of `rows`, each
/// with its differences in dB.
fn places(rows: &[&Comparison], clear: &[&Comparison], sign: f64) -> Option<String> {
    let found =
        rows.iter().copied().filter(|row| clear.contains(row) && row.difference * sign > 0.0);
    let place = |(graph, rows): (&String, Vec<&Comparison>)| {
        let sizes: Vec<String> = rows
            .iter()
            .map(|row| {
                format!("{} {}", row.score.trim_end_matches("_error"), signed(row.difference))
            })
            .collect();
        format!("{graph} ({} dB)", sizes.join(", "))
    };
    let places: Vec<String> = grouped(found, |row| &row.graph).into_iter().map(place).collect();
    (!places.is_empty()).then(|| places.join(", "))
}

fn signed(decibels: f64) -> String {
    format!("{decibels:+.2}").replace('-', "−")
}

/// A row for each basis, graph and clusterer, with its time and its errors.
pub(super) fn summary(compared: &[Comparison], repeats: usize) -> Summary {
    let by_clusterer = grouped(compared, |row| (&row.basis, &row.clusterer));
    let clear: Vec<&Comparison> =
        by_clusterer.iter().flat_map(|(_, rows)| clear_differences(rows, repeats)).collect();
    let first = compared.first().map_or("", |row| &row.clusterer);
    let errors = compared.iter().filter(|row| SignalKind::of_score(&row.score).is_some());
    let scores: Vec<&String> =
        grouped(errors, |row| &row.score).into_iter().map(|(score, _)| score).collect();
    let cell = |row: &Comparison| {
        let is_first = row.clusterer == first;
        let (mean, high) =
            if is_first { (row.mean, row.high) } else { (row.difference, row.difference_high) };
        let margin = high.map_or_else(String::new, |high| format!(" ± {:.2}", high - mean));
        format!("{}{margin}{}", signed(mean), if clear.contains(&row) { " *" } else { "" })
    };
    let lines = grouped(compared, |row| [&row.graph, &row.basis, &row.clusterer]);
    let lines = lines.into_iter().map(|(names, rows)| {
        let score = |name: &str| rows.iter().copied().find(|row| row.score == name);
        let mut line: Vec<String> = names.map(String::clone).into();
        line.push(score("seconds").map_or_else(|| "–".into(), |row| duration(row.mean)));
        line.extend(scores.iter().map(|name| score(name).map_or_else(|| "–".into(), cell)));
        line
    });
    let mut header = vec!["graph", "basis", "clusterer", "time"];
    header.extend(scores.iter().map(|score| score.trim_end_matches("_error")));
    let caption = format!(
        "The error left by the largest 5% of the terms, in dB. The rows of {first} give the \
         error itself, and the other rows give their difference from it. Lower is better; ± is \
         the 95% interval over {repeats} repeats, and * marks a clear difference."
    );
    Summary::new("comparison", &caption, &header, lines)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A difference whose 95% interval is ±1, in five repeats.
    fn row(graph: usize, difference: f64) -> Comparison {
        Comparison {
            graph: graph.to_string(),
            score: "smooth_error".into(),
            difference,
            difference_low: Some(difference - 1.0),
            difference_high: Some(difference + 1.0),
            ..Comparison::default()
        }
    }

    #[test]
    fn a_modest_difference_is_clear_alone_but_not_among_many() {
        // With four degrees of freedom, 1.8 has the p-value 0.0075.
        let rows = [row(0, 1.8), row(1, -9.0), row(2, 0.2), row(3, 0.0)];
        assert_eq!(clear_differences(&[&rows[0]], 5), [&rows[0]]);
        assert_eq!(clear_differences(&rows.each_ref(), 5), [&rows[1]]);
    }
}
