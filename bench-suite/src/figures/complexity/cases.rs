//! Groups the study's rows into cases. A case is one combination of graph family, clusterer, basis,
//! number of high-pass filters and number of channels, and is one series in each chart.

use fgt_plot::{Line, Series};

use crate::figures::fits::fitted;
use crate::tables::grouped;
use crate::tables::rows::{Count, Fit, Timing};

/// The timings of one graph family, clusterer, basis and setting.
pub(super) struct Case<'a> {
    pub(super) label: String,
    pub(super) timings: Vec<&'a Timing>,
    pub(super) fits: Vec<&'a Fit>,
    pub(super) counts: Vec<&'a Count>,
}

/// The numbers of high passes and channels, in words. An older table lacks these columns, and was
/// measured with the defaults.
pub(super) fn setting(high_passes: Option<usize>, channels: Option<usize>) -> [String; 2] {
    let (passes, channels) = (high_passes.unwrap_or(2), channels.unwrap_or(1));
    [
        format!("{passes} high pass{}", if passes == 1 { "" } else { "es" }),
        format!("{channels} channel{}", if channels == 1 { "" } else { "s" }),
    ]
}

/// The parts of a case's name.
fn parts(names: [&String; 3], high_passes: Option<usize>, channels: Option<usize>) -> Vec<String> {
    names.into_iter().cloned().chain(setting(high_passes, channels)).collect()
}

/// Groups the rows into cases. A case's label is its graph family, followed by those other parts of
/// its name that are not the same in all cases.
pub(super) fn cases<'a>(
    timings: &'a [Timing],
    fits: &'a [Fit],
    counts: &'a [Count],
) -> Vec<Case<'a>> {
    let groups = grouped(timings, |row| {
        parts([&row.family, &row.clusterer, &row.basis], row.high_passes, row.channels)
    });
    let fit_parts =
        |fit: &Fit| parts([&fit.family, &fit.clusterer, &fit.basis], fit.high_passes, fit.channels);
    let count_parts = |row: &Count| {
        parts([&row.family, &row.clusterer, &row.basis], Some(row.high_passes), Some(row.channels))
    };
    let is_shown =
        |part: usize| part == 0 || groups.iter().any(|group| group.0[part] != groups[0].0[part]);
    let case = |(key, timings): &(Vec<String>, Vec<&'a Timing>)| {
        let shown = (0..key.len()).filter(|&part| is_shown(part)).map(|part| key[part].as_str());
        Case {
            label: shown.collect::<Vec<_>>().join(", "),
            timings: timings.clone(),
            fits: fits.iter().filter(|fit| fit_parts(fit) == *key).collect(),
            counts: counts.iter().filter(|row| count_parts(row) == *key).collect(),
        }
    };
    groups.iter().map(case).collect()
}

impl Case<'_> {
    pub(super) fn rows(&self, operation: &str) -> Vec<&Timing> {
        self.timings.iter().copied().filter(|row| row.operation == operation).collect()
    }

    pub(super) fn fit(&self, operation: &str) -> Option<&Fit> {
        self.fits.iter().copied().find(|fit| fit.operation == operation)
    }

    /// The medians of `operation` in seconds, with its quartiles and its fit.
    pub(super) fn seconds(&self, look: usize, operation: &str) -> Series {
        let (medians, bars) =
            self.rows(operation).iter().map(|row| with_quartiles(row, 1.0)).unzip();
        fitted(&self.label, look, medians, self.fit(operation)).with_bars(bars)
    }

    pub(super) fn per_vertex(&self, look: usize, operation: &str) -> Series {
        let each = |row: &&Timing| with_quartiles(row, 1e9 / row.vertices as f64);
        let (medians, bars) = self.rows(operation).iter().map(each).unzip();
        Series::joined(&self.label, look, Line::Solid, medians).with_bars(bars)
    }
}

/// A row's point and bar, with its seconds multiplied by `factor`.
fn with_quartiles(row: &Timing, factor: f64) -> ((f64, f64), (f64, f64, f64)) {
    let size = row.vertices as f64;
    ((size, factor * row.seconds), (size, factor * row.low_quartile, factor * row.high_quartile))
}
