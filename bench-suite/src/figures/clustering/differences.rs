//! Charts of each clusterer's approximation errors minus the first clusterer's, with intervals.

use fgt_drawing::limits::MAX_DRAWN_DECIBELS;
use fgt_frontend::score::SignalKind;
use fgt_plot::{Axis, Chart, Line, Series};

use crate::figures::{Figure, words};
use crate::tables::grouped;
use crate::tables::rows::Comparison;

/// The fraction of a category's width over which the clusterers' points are spread.
const SPREAD: f64 = 0.8;

/// A chart for each graph, with the kinds of signal side by side. `rows` are those of one basis.
pub(super) fn in_decibels(name: &str, columns: usize, rows: &[&Comparison]) -> Figure {
    let errors = rows.iter().copied().filter(|row| SignalKind::of_score(&row.score).is_some());
    let charts = grouped(errors, |row| &row.graph).into_iter().map(|(graph, rows)| {
        let kinds: Vec<&str> = grouped(rows.iter().copied(), |row| &row.score)
            .into_iter()
            .map(|(score, _)| score.trim_end_matches("_error"))
            .collect();
        let clusterers = grouped(rows, |row| &row.clusterer);
        let others = clusterers.len() - 1;
        let zero = vec![(-0.5, 0.0), (kinds.len() as f64 - 0.5, 0.0)];
        let mut series = vec![Series::curve(clusterers[0].0, 0, Line::Dashed, zero)];
        for (look, (clusterer, rows)) in clusterers.iter().enumerate().skip(1) {
            let offset = SPREAD * ((look as f64 - 0.5) / others as f64 - 0.5);
            let placed: Vec<_> =
                (0..).map(|kind| f64::from(kind) + offset).zip(rows.iter().copied()).collect();
            series.push(with_intervals(clusterer, look, &placed, others));
        }
        Chart::new(graph, Axis::categories("signals", &kinds), vertical_axis(), series)
    });
    let caption =
        format!("{} {}", what_is_drawn(rows, "each kind of signal"), note_on_omitted_points());
    Figure::charts(name, &caption, columns, charts)
}

/// A chart for each graph, with a point for each clusterer. `rows` are those of one basis.
pub(super) fn against_time(name: &str, columns: usize, rows: &[&Comparison]) -> Figure {
    let charts =
        grouped(rows.iter().copied(), |row| &row.graph).into_iter().map(|(graph, rows)| {
            let clusterers = grouped(rows, |row| &row.clusterer);
            let others = clusterers.len() - 1;
            let series = clusterers.iter().enumerate().filter_map(|(look, (clusterer, rows))| {
                let score = |name: &str| rows.iter().copied().find(|row| row.score == name);
                let error = score(SignalKind::Given.score())
                    .or_else(|| score(SignalKind::PiecewiseSmooth.score()))?;
                Some(with_intervals(
                    clusterer,
                    look,
                    &[(1e3 * score("seconds")?.mean, error)],
                    others,
                ))
            });
            Chart::new(graph, Axis::log("time to build a chain (ms)"), vertical_axis(), series)
        });
    let signals = "the given signal (or piecewise smooth signals, if none was given)";
    let caption = format!(
        "Time against quality. {} {}",
        what_is_drawn(rows, signals),
        note_on_omitted_points()
    );
    Figure::charts(name, &caption, columns, charts)
}

fn vertical_axis() -> Axis {
    Axis::linear("extra error (dB)")
}

fn what_is_drawn(rows: &[&Comparison], signals: &str) -> String {
    format!(
        "The error left when the largest 5% of the terms in the {} basis approximate \
         {signals}, in dB above the error with {}. Lower is better, and the bars are 95% \
         intervals.",
        words::basis_in_text(&rows[0].basis),
        rows[0].clusterer
    )
}

fn note_on_omitted_points() -> String {
    format!(
        "If three or more clusterers are compared, one that is more than {MAX_DRAWN_DECIBELS} \
         dB worse throughout a chart is not drawn, and the legend gives its values."
    )
}

/// The series of one clusterer. `placed` holds its differences, each with its x coordinate.
/// `others` is the number of clusterers apart from the first.
fn with_intervals(
    clusterer: &str,
    look: usize,
    placed: &[(f64, &Comparison)],
    others: usize,
) -> Series {
    if others > 1 && placed.iter().all(|(_, row)| row.difference > MAX_DRAWN_DECIBELS) {
        let figures: Vec<String> =
            placed.iter().map(|(_, row)| format!("{:+.0}", row.difference)).collect();
        // A point that cannot be placed is not drawn, but keeps its marker in the legend.
        return Series::markers(clusterer, look, vec![(f64::NAN, f64::NAN)])
            .with_note(format!("above: {} dB", figures.join(", ")));
    }
    let points = placed.iter().map(|&(x, row)| (x, row.difference));
    let bars =
        placed.iter().filter_map(|&(x, row)| Some((x, row.difference_low?, row.difference_high?)));
    Series::markers(clusterer, look, points.collect()).with_bars(bars.collect())
}
