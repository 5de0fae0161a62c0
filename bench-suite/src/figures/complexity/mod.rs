//! The paper's timing panels, time per vertex, and the table of exponents.

mod counts;

use anyhow::Result;
use fgt_plot::{Axis, Chart, Line, Series};

use super::fits::{EXPONENT_HEADING, fitted, interval};
use super::{Figure, Presentation, words};
use crate::tables::rows::{Cache, Count, Fit, Timing};
use crate::tables::{Summary, Tables, duration, grouped};

const TRANSFORMS: [&str; 6] =
    ["dft", "adft", "decompose", "reconstruct", "decompose-vertex", "reconstruct-vertex"];
const SET_UP: [&str; 3] = ["chain", "basis", "dense-dft"];
/// What a DFT touches for each vertex: signal, spectrum and plan.
const DFT_BYTES_PER_VERTEX: f64 = 25.0;

/// The timings of one graph family, clusterer, basis and setting.
struct Case<'a> {
    label: String,
    timings: Vec<&'a Timing>,
    fits: Vec<&'a Fit>,
    counts: Vec<&'a Count>,
}

/// High passes and channels, in words. A table without them has the defaults.
fn setting(high_passes: Option<usize>, channels: Option<usize>) -> [String; 2] {
    let counted = |count: usize, one: &str, ending: &str| {
        format!("{count} {one}{}", if count == 1 { "" } else { ending })
    };
    [
        counted(high_passes.unwrap_or(2), "high pass", "es"),
        counted(channels.unwrap_or(1), "channel", "s"),
    ]
}

/// The parts of a case's name.
fn parts(names: [&String; 3], high_passes: Option<usize>, channels: Option<usize>) -> Vec<String> {
    names.into_iter().cloned().chain(setting(high_passes, channels)).collect()
}

/// A case's label is its graph family, and the other parts of its name in which the cases differ.
fn cases<'a>(timings: &'a [Timing], fits: &'a [Fit], counts: &'a [Count]) -> Vec<Case<'a>> {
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
    fn rows(&self, operation: &str) -> Vec<&Timing> {
        self.timings.iter().copied().filter(|row| row.operation == operation).collect()
    }

    fn fit(&self, operation: &str) -> Option<&Fit> {
        self.fits.iter().copied().find(|fit| fit.operation == operation)
    }

    fn seconds(&self, look: usize, operation: &str) -> Series {
        let rows = self.rows(operation);
        let bars = rows
            .iter()
            .map(|row| (row.vertices as f64, row.low_quartile, row.high_quartile))
            .collect();
        let medians = rows.iter().map(|row| (row.vertices as f64, row.seconds)).collect();
        fitted(&self.label, look, medians, self.fit(operation)).with_bars(bars)
    }

    fn per_vertex(&self, look: usize, operation: &str) -> Series {
        let rows = self.rows(operation);
        let each = |row: &Timing, seconds: f64| 1e9 * seconds / row.vertices as f64;
        let bars = rows
            .iter()
            .map(|row| {
                (row.vertices as f64, each(row, row.low_quartile), each(row, row.high_quartile))
            })
            .collect();
        let medians = rows.iter().map(|row| (row.vertices as f64, each(row, row.seconds)));
        Series::joined(&self.label, look, Line::Solid, medians.collect()).with_bars(bars)
    }
}

pub(super) fn present(tables: &Tables) -> Result<Presentation> {
    let timings: Vec<Timing> = tables.get()?;
    let fits: Vec<Fit> = tables.get()?;
    let caches: Vec<Cache> = tables.get()?;
    let counts: Vec<Count> = tables.get()?;
    anyhow::ensure!(!timings.is_empty(), "there are no timings");
    let cases = cases(&timings, &fits, &counts);
    let is_timed = |operation: &&str| timings.iter().any(|row| row.operation == *operation);
    let seconds = |operation| seconds_chart(&cases, operation);
    let per_vertex = |operation| per_vertex_chart(&cases, operation, &caches);
    let cache_sizes: Vec<String> =
        caches.iter().map(|cache| format!("L{} {} KiB", cache.level, cache.bytes / 1024)).collect();

    Ok(Presentation {
        figures: vec![
            Figure::charts(
                "complexity",
                "Time of the transforms: medians, quartiles and the fit t = k1·N^k2, with the 95% interval of k2.",
                2,
                TRANSFORMS.into_iter().filter(is_timed).map(seconds),
            ),
            Figure::charts(
                "per-vertex",
                &format!(
                    "Time per vertex. Vertical lines mark where a DFT's {DFT_BYTES_PER_VERTEX} bytes a vertex fill a cache ({}).",
                    cache_sizes.join(", ")
                ),
                2,
                TRANSFORMS.into_iter().filter(is_timed).map(per_vertex),
            ),
            counts::figure(&cases),
            Figure::charts(
                "set-up",
                "Time to build the chain and the basis, and a control that is not linear.",
                3,
                SET_UP.into_iter().filter(is_timed).map(seconds),
            ),
            Figure::charts(
                "memory",
                "The process's peak resident memory at each size, graph and chain included.",
                1,
                memory_chart(&cases),
            ),
        ],
        summaries: vec![summary(&cases), counts::summary(&cases)],
        claims: claims(&fits, &timings).into_iter().chain(counts::claim(&counts)).collect(),
        method: method(&timings, &fits, &caches),
    })
}

fn seconds_chart(cases: &[Case<'_>], operation: &str) -> Chart {
    let timed = cases.iter().enumerate().filter(|(_, case)| !case.rows(operation).is_empty());
    let series = timed.map(|(look, case)| case.seconds(look, operation));
    Chart::new(words::operation(operation), Axis::log("vertices, N"), Axis::log("seconds"), series)
        .with_note_heading(EXPONENT_HEADING)
}

fn per_vertex_chart(cases: &[Case<'_>], operation: &str, caches: &[Cache]) -> Chart {
    let series = cases.iter().enumerate().map(|(look, case)| case.per_vertex(look, operation));
    let mark =
        |cache: &Cache| (cache.bytes as f64 / DFT_BYTES_PER_VERTEX, format!("L{}", cache.level));
    let title = words::operation(operation);
    Chart::new(title, Axis::log("vertices, N"), Axis::linear("ns per vertex"), series)
        .with_marks(caches.iter().map(mark).collect())
        .including(0.0)
}

fn memory_chart(cases: &[Case<'_>]) -> Option<Chart> {
    let has_large_peak = |row: &&Timing| row.vertices >= 100_000 && row.peak_bytes.is_some();
    let megabytes = |row: &Timing| Some((row.vertices as f64, row.peak_bytes? as f64 / 1e6));
    let shown =
        cases.iter().enumerate().filter(|(_, case)| case.timings.iter().any(has_large_peak));
    let peaks: Vec<Series> = shown
        .map(|(look, case)| {
            let points = case.rows("dft").into_iter().filter_map(megabytes);
            Series::joined(&case.label, look, Line::Solid, points.collect())
        })
        .collect();
    (!peaks.is_empty())
        .then(|| Chart::new("Peak memory", Axis::log("vertices, N"), Axis::log("MB"), peaks))
}

fn summary(cases: &[Case<'_>]) -> Summary {
    let rows = cases.iter().flat_map(|case| {
        let operations = grouped(case.timings.iter().copied(), |row| &row.operation);
        operations.into_iter().map(|(operation, rows)| {
            let last = rows[rows.len() - 1];
            let fitted = case.fit(operation).map_or(["–"; 3].map(String::from), |fit| {
                [format!("{:.2}", fit.exponent), interval(fit), format!("{:.3}", fit.r2)]
            });
            [case.label.clone(), operation.clone()]
                .into_iter()
                .chain(fitted)
                .chain([last.vertices.to_string(), duration(last.seconds)])
                .collect()
        })
    });
    Summary::new(
        "summary",
        "Fitted exponents, and the time at the largest size.",
        &["graphs", "operation", "exponent", "95% interval", "R²", "largest N", "time"],
        rows,
    )
}

fn claims(fits: &[Fit], timings: &[Timing]) -> Vec<(String, String)> {
    let range = |wanted: &dyn Fn(&Fit) -> bool| {
        let exponents = || fits.iter().filter(|fit| wanted(fit)).map(|fit| fit.exponent);
        let (low, high) = (
            format!("{:.2}", exponents().reduce(f64::min)?),
            format!("{:.2}", exponents().reduce(f64::max)?),
        );
        Some(if low == high { low } else { format!("{low} to {high}") })
    };
    let control = range(&|fit| fit.operation == "dense-dft")
        .map_or_else(String::new, |range| format!(" The dense control's: {range}."));
    let linear = range(&|fit| TRANSFORMS.contains(&fit.operation.as_str())).map(|range| {
        (
            "The transforms take time proportional to N (section 8.2).".into(),
            format!("Their fitted exponents: {range}.{control}"),
        )
    });
    let worst = timings.iter().map(|row| row.round_trip_error).fold(0.0, f64::max);
    linear
        .into_iter()
        .chain([(
            "The framelets are a tight frame, so reconstruction is exact.".into(),
            format!("The largest relative round-trip error: {worst:.1e}."),
        )])
        .collect()
}

fn method(timings: &[Timing], fits: &[Fit], caches: &[Cache]) -> String {
    let setting = setting(timings[0].high_passes, timings[0].channels).join(" and ");
    let mut text = format!(
        "Each time is the median of repeated samples after a warm-up, with the sizes sampled in turn, on a random f64 signal, with {setting} unless \
         a label says otherwise. Exponents are least-squares fits of log t on log N, from four sizes or more."
    );
    if timings.iter().any(|row| row.operation == "dense-dft" && row.channels.is_some()) {
        let range = fits
            .iter()
            .find(|fit| fit.operation == "dense-dft")
            .and_then(|fit| fit.smallest.zip(fit.largest));
        text += &match range.zip(caches.iter().map(|cache| cache.bytes).max()) {
            Some(((smallest, largest), cache)) => format!(
                " The dense control is fitted from N = {smallest} to {largest} only, where its matrix lies well {} the last cache ({} MiB).",
                if 8.0 * (largest as f64).powi(2) < cache as f64 { "within" } else { "beyond" },
                cache >> 20
            ),
            None => " The dense control has no exponent: fewer than four of its sizes are known to lie on one side of the last cache.".into(),
        };
    }
    if timings.iter().any(|row| row.family == "uniform") {
        text += " The paper's random graph has 450 million edges at N = 30,000, too many for METIS's 32-bit sums. So 'uniform' draws every weight \
                 but keeps each vertex's 32 heaviest edges, and 'uniform:keep=all' is the whole matrix, run by default up to N = 4,000.";
    }
    text
}
