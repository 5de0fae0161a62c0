//! The clustering study's tables for people.

use fgt_frontend::score::SignalKind;
use fgt_frontend::score::verdict::{Row, signed};

use super::Setting;
use crate::figures::fits::interval;
use crate::figures::words;
use crate::tables::rows::{Clustering, Fit, Scaling};
use crate::tables::{Summary, duration, grouped, or_dash};

/// The names of the errors among `rows`.
fn errors<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<&'a str> {
    let errors = rows.filter(|row| SignalKind::of_score(&row.score).is_some());
    grouped(errors, |row| &row.score[..]).into_iter().map(|(score, _)| score).collect()
}

fn headings(scores: &[&str]) -> String {
    scores.iter().map(|score| format!(", {}", score.trim_end_matches("_error"))).collect()
}

impl Setting<'_> {
    /// The error called `score` among one clusterer's `rows`: the first clusterer's as it is, and
    /// any other's as a difference.
    fn cell(&self, rows: &[&Row], score: &str, decimals: usize) -> String {
        or_dash(rows.iter().find(|row| row.score == score).and_then(|row| {
            let shown = if row.clusterer == self.first { row.value } else { row.difference? };
            let margin = shown.high.map(|high| format!(" ± {:.decimals$}", high - shown.mean));
            let mark = if row.is_clear { " *" } else { "" };
            Some(format!("{}{}{mark}", signed(shown.mean, decimals), margin.unwrap_or_default()))
        }))
    }

    fn caption(&self, in_basis: &str) -> String {
        format!(
            "The error left by the largest {} of the terms{in_basis}, in dB{}. The rows of {} give \
             the error itself, and the other rows give their difference from it. Lower is better; \
             ± is the 95% interval over {} repeats, and * marks a clear difference.",
            self.share,
            if self.are_complete { ", on complete chains" } else { "" },
            self.first,
            self.repeats
        )
    }

    /// A row for each basis, graph and clusterer, with its time, its counts and its errors.
    pub(super) fn comparison(&self, compared: &[Row]) -> Summary {
        let scores = errors(compared.iter());
        let mut lines = Vec::new();
        for (names, rows) in grouped(compared, |row| [&row.graph, &row.basis, &row.clusterer]) {
            let mean = |name: &str| Some(rows.iter().find(|row| row.score == name)?.value.mean);
            let mut line: Vec<String> = names.map(String::clone).into();
            line.push(or_dash(mean("seconds").map(duration)));
            line.extend(
                ["clusters", "levels"]
                    .map(|name| or_dash(mean(name).map(|own| format!("{own:.0}")))),
            );
            line.extend(scores.iter().map(|score| self.cell(&rows, score, 2)));
            lines.push(line);
        }
        let header =
            format!("graph, basis, clusterer, time, clusters, levels{}", headings(&scores));
        let caption =
            self.caption("") + " The clusters are those of a clusterer's own first level.";
        Summary::new("comparison", &caption, &header, lines)
    }

    /// The errors in one basis alone, narrow enough for a journal's column.
    pub(super) fn differences(&self, name: &str, rows: &[&Row]) -> Summary {
        let scores = errors(rows.iter().copied());
        let mut lines = Vec::new();
        for (graph, rows) in grouped(rows.iter().copied(), |row| &row.graph) {
            lines.push([vec![graph.clone()], vec![String::new(); scores.len()]].concat());
            for (clusterer, rows) in grouped(rows, |row| &row.clusterer) {
                let cells = scores.iter().map(|score| self.cell(&rows, score, 1));
                lines.push([clusterer.clone()].into_iter().chain(cells).collect());
            }
        }
        let header = format!("clusterer{}", headings(&scores));
        let caption =
            self.caption(&format!(" in the {} basis", words::basis_in_text(&rows[0].basis)));
        Summary::new(name, &caption, &header, lines).in_one_column()
    }

    pub(super) fn first_repeats(&self, scores: &[Clustering]) -> Summary {
        let has_signal = scores.iter().any(|row| row.signal_error.is_some());
        let mut lines = Vec::new();
        for row in scores {
            let cuts = [row.kept_weight, row.normalised_cut, row.size_spread, row.connected_share];
            let mut numbers = Vec::from(cuts.map(Some));
            numbers.extend([row.largest_share, row.eigenvalue_error]);
            numbers.extend([row.smooth_error, row.piecewise_error].map(Some));
            numbers.extend(has_signal.then_some(row.signal_error));
            let mut line = vec![row.graph.clone(), row.clusterer.clone()];
            line.extend([or_dash(row.seconds.map(duration)), row.clusters.to_string()]);
            line.extend(
                numbers.iter().map(|number| or_dash(number.map(|own| format!("{own:.3}")))),
            );
            lines.push(line);
        }
        let given = if has_signal { ", given" } else { "" };
        let header = format!(
            "graph, clusterer, time, clusters, kept weight, norm. cut, size spread, connected, \
    largest share, eigenvalue error, smooth, piecewise{given}"
        );
        let caption = format!(
            "Each clusterer on each graph, for the first seed. The scores of a level can be \
             compared only at equal numbers of clusters. The columns from 'smooth' onwards are the \
             relative errors left when signals are approximated by the largest {} of their terms.",
            self.share
        );
        Summary::new("summary", &caption, &header, lines)
    }
}

pub(super) fn scaling(scaling: &[Scaling], fits: &[Fit]) -> Summary {
    let mut lines = Vec::new();
    for (name, rows) in grouped(scaling, |row| &row.clusterer) {
        let last = rows[rows.len() - 1];
        let fit = fits.iter().find(|fit| fit.clusterer == *name);
        lines.push(vec![
            name.clone(),
            last.vertices.to_string(),
            duration(last.seconds),
            format!("{:.3}", last.kept_weight),
            or_dash(last.peak_bytes.map(|bytes| format!("{:.0} MB", bytes as f64 / 1e6))),
            or_dash(fit.map(|fit| format!("{:.2}", fit.exponent))),
            or_dash(fit.map(interval)),
        ]);
    }
    let header = "clusterer, largest N, time, kept weight, peak memory, exponent, 95% interval";
    let caption = "The time to build a whole chain on a geometric graph of mean degree 10.";
    Summary::new("scaling", caption, header, lines)
}
