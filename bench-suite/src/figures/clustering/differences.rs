//! Charts of each clusterer's approximation errors minus the first clusterer's, with intervals.

use fgt_drawing::limits::MAX_DRAWN_DECIBELS;
use fgt_frontend::score::verdict::Row;
use fgt_frontend::score::{Estimate, SignalKind};
use fgt_plot::{Axis, Chart, Line, Series};

use super::Setting;
use crate::figures::{Figure, words};
use crate::tables::grouped;

/// The fraction of a category's width over which the clusterers' points are spread.
const SPREAD: f64 = 0.8;

impl Setting<'_> {
    /// A chart for each graph, with the kinds of signal side by side. `rows` are those of one basis.
    pub(super) fn in_decibels(&self, name: &str, rows: &[&Row]) -> Figure {
        let errors = rows.iter().copied().filter(|row| row.extra_error().is_some());
        let mut charts = Vec::new();
        for (graph, rows) in grouped(errors, |row| &row.graph) {
            let scores = grouped(rows.iter().copied(), |row| &row.score);
            let kinds = Vec::from_iter(scores.iter().map(|own| own.0.trim_end_matches("_error")));
            let clusterers = grouped(rows, |row| &row.clusterer);
            let others = clusterers.len() - 1;
            let zero = vec![(-0.5, 0.0), (kinds.len() as f64 - 0.5, 0.0)];
            let mut series = vec![Series::curve(self.first, 0, Line::Dashed, zero)];
            for (place, (clusterer, rows)) in clusterers.iter().enumerate().skip(1) {
                let offset = SPREAD * ((place as f64 - 0.5) / others as f64 - 0.5);
                let places = (0..).map(|kind| f64::from(kind) + offset);
                let placed: Vec<_> =
                    places.zip(rows.iter().filter_map(|row| row.difference)).collect();
                series.push(self.with_intervals(clusterer, &placed, others));
            }
            let signals = Axis::categories("signals", &kinds);
            charts.push(Chart::new(graph, signals, vertical_axis(), series));
        }
        Figure::charts(name, &self.what_is_drawn(rows, "each kind of signal"), self.columns, charts)
    }

    /// A chart for each graph, with a point for each clusterer. `rows` are those of one basis.
    pub(super) fn against_time(&self, name: &str, rows: &[&Row]) -> Figure {
        let mut charts = Vec::new();
        for (graph, rows) in grouped(rows.iter().copied(), |row| &row.graph) {
            let clusterers = grouped(rows, |row| &row.clusterer);
            let series = clusterers.iter().filter_map(|(clusterer, rows)| {
                let score = |name: &str| rows.iter().copied().find(|row| row.score == name);
                let error = score(SignalKind::Given.score())
                    .or_else(|| score(SignalKind::PiecewiseSmooth.score()))?;
                let point = (1e3 * score("seconds")?.value.mean, error.difference?);
                Some(self.with_intervals(clusterer, &[point], clusterers.len() - 1))
            });
            let time = Axis::log("time to build a chain (ms)");
            charts.push(Chart::new(graph, time, vertical_axis(), series));
        }
        let signals = "the given signal (or piecewise smooth signals, if none was given)";
        let caption = format!("Time against quality. {}", self.what_is_drawn(rows, signals));
        Figure::charts(name, &caption, self.columns, charts)
    }

    fn what_is_drawn(&self, rows: &[&Row], signals: &str) -> String {
        format!(
            "The error left when the largest {} of the terms in the {} basis approximate \
             {signals}, in dB above the error with {}. Lower is better, and the bars are 95% \
             intervals. If three or more clusterers are compared, one that is more than \
             {MAX_DRAWN_DECIBELS} dB worse throughout a chart is not drawn, and the legend gives \
             its values.",
            self.share,
            words::basis_in_text(&rows[0].basis),
            self.first
        )
    }

    /// The series of one clusterer. `placed` holds its differences, each with its x coordinate.
    /// `others` is the number of clusterers apart from the first.
    fn with_intervals(&self, clusterer: &str, placed: &[(f64, Estimate)], others: usize) -> Series {
        let look = self.look(clusterer);
        if others > 1 && placed.iter().all(|(_, own)| own.mean > MAX_DRAWN_DECIBELS) {
            let figures: Vec<String> =
                placed.iter().map(|(_, own)| format!("{:+.0}", own.mean)).collect();
            // A point that cannot be placed is not drawn, but keeps its marker in the legend.
            return Series::markers(clusterer, look, vec![(f64::NAN, f64::NAN)])
                .with_note(format!("above: {} dB", figures.join(", ")));
        }
        let points = placed.iter().map(|&(x, own)| (x, own.mean));
        let bars = placed.iter().filter_map(|&(x, own)| Some((x, own.low?, own.high?)));
        Series::markers(clusterer, look, points.collect()).with_bars(bars.collect())
    }
}

fn vertical_axis() -> Axis {
    Axis::linear("extra error (dB)")
}
