//! The paper's timing panels, time per vertex, and the table of exponents.

mod counts;

use anyhow::Result;
use fgt_plot::{Axis, Chart, Line, Series};

use super::{Figure, Presentation, words};
use crate::tables::rows::{Cache, Count, Fit, Timing};
use crate::tables::{Summary, Tables, duration, grouped};

const TRANSFORMS: [&str; 6] =
    ["dft", "adft", "decompose", "reconstruct", "decompose-vertex", "reconstruct-vertex"];
const SET_UP: [&str; 3] = ["chain", "basis", "dense-dft"];
pub(super) const EXPONENT_HEADING: &str = "exponent [95% CI]";
/// What a DFT touches for each vertex: signal, spectrum and plan.
const DFT_BYTES_PER_VERTEX: f64 = 25.0;

/// The timings of one family, clusterer, basis and setting.
struct Case<'a> {
    label: String,
    timings: Vec<&'a Timing>,
    fits: Vec<&'a Fit>,
    counts: Vec<&'a Count>,
}

/// The parts of a case's name. A table without a setting has the default one.
fn parts(names: [&String; 3], high_passes: Option<usize>, channels: Option<usize>) -> Vec<String> {
    let counted = |count: usize, one: &str, ending: &str| {
        format!("{count} {one}{}", if count == 1 { "" } else { ending })
    };
    let setting = [
        counted(high_passes.unwrap_or(2), "high pass", "es"),
        counted(channels.unwrap_or(1), "channel", "s"),
    ];
    names.into_iter().cloned().chain(setting).collect()
}

fn cases<'a>(timings: &'a [Timing], fits: &'a [Fit], counts: &'a [Count]) -> Vec<Case<'a>> {
    let groups = grouped(timings, |row| {
        parts([&row.family, &row.clusterer, &row.basis], row.high_passes, row.channels)
    });
    let varies =
        |part: usize| part == 0 || groups.iter().any(|group| group.0[part] != groups[0].0[part]);
    let case = |(key, timings): &(Vec<String>, Vec<&'a Timing>)| Case {
        label: (0..key.len())
            .filter(|&part| varies(part))
            .map(|part| key[part].as_str())
            .collect::<Vec<_>>()
            .join(", "),
        timings: timings.clone(),
        fits: fits
            .iter()
            .filter(|fit| {
                parts([&fit.family, &fit.clusterer, &fit.basis], fit.high_passes, fit.channels)
                    == *key
            })
            .collect(),
        counts: counts
            .iter()
            .filter(|row| {
                parts(
                    [&row.family, &row.clusterer, &row.basis],
                    Some(row.high_passes),
                    Some(row.channels),
                ) == *key
            })
            .collect(),
    };
    groups.iter().map(case).collect()
}

pub(super) fn interval(fit: &Fit) -> String {
    fit.low.zip(fit.high).map_or_else(|| "–".into(), |(low, high)| format!("[{low:.2}, {high:.2}]"))
}

/// Points, with their fitted line and its exponent if there is one.
pub(super) fn fitted(
    label: &str,
    look: usize,
    markers: Vec<(f64, f64)>,
    fit: Option<&Fit>,
) -> Series {
    let Some(fit) = fit else { return Series::markers(label, look, markers) };
    let ends = [fit.smallest.map(|size| size as f64), fit.largest.map(|size| size as f64)];
    let sizes = || markers.iter().map(|point| point.0);
    let ends = [ends[0].or(sizes().reduce(f64::min)), ends[1].or(sizes().reduce(f64::max))]
        .map(|end| end.unwrap_or(1.0));
    let line = ends.map(|size| (size, fit.k1 * size.powf(fit.exponent)));
    let note = format!("{:.2} {}", fit.exponent, interval(fit).replace('–', "")).replace('-', "−");
    Series::markers(label, look, markers).with_curve(Line::Solid, line.into()).with_note(note)
}

impl Case<'_> {
    fn rows(&self, operation: &str) -> Vec<&Timing> {
        self.timings.iter().copied().filter(|row| row.operation == operation).collect()
    }

    fn seconds(&self, look: usize, operation: &str) -> Series {
        let (rows, fit) = (
            self.rows(operation),
            self.fits.iter().copied().find(|fit| fit.operation == operation),
        );
        let bars = rows
            .iter()
            .map(|row| (row.vertices as f64, row.low_quartile, row.high_quartile))
            .collect();
        let medians = rows.iter().map(|row| (row.vertices as f64, row.seconds)).collect();
        fitted(&self.label, look, medians, fit).with_bars(bars)
    }

    fn per_vertex(&self, look: usize, operation: &str) -> Series {
        let (rows, each) = (self.rows(operation), |row: &Timing, seconds: f64| {
            1e9 * seconds / row.vertices as f64
        });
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
    let (timings, fits, caches): (Vec<Timing>, Vec<Fit>, Vec<Cache>) =
        (tables.get()?, tables.get()?, tables.get()?);
    let counts: Vec<Count> = tables.get()?;
    anyhow::ensure!(!timings.is_empty(), "there are no timings");
    let cases = cases(&timings, &fits, &counts);
    let panels = |operations: &[&'static str]| -> Vec<Chart> {
        let measured = operations
            .iter()
            .filter(|operation| timings.iter().any(|row| row.operation == **operation));
        let series = |operation| {
            cases
                .iter()
                .enumerate()
                .filter(move |(_, case)| !case.rows(operation).is_empty())
                .map(move |(look, case)| case.seconds(look, operation))
        };
        measured
            .map(|&operation| {
                Chart::new(
                    words::operation(operation),
                    Axis::log("vertices, N"),
                    Axis::log("seconds"),
                    series(operation),
                )
                .with_note_heading(EXPONENT_HEADING)
            })
            .collect()
    };
    let is_timed = |operation: &&str| timings.iter().any(|row| row.operation == *operation);
    let per_vertex = TRANSFORMS.into_iter().filter(is_timed).map(|operation| {
        let series = cases.iter().enumerate().map(|(look, case)| case.per_vertex(look, operation));
        let marks = caches
            .iter()
            .map(|cache| (cache.bytes as f64 / DFT_BYTES_PER_VERTEX, format!("L{}", cache.level)))
            .collect();
        Chart::new(
            words::operation(operation),
            Axis::log("vertices, N"),
            Axis::linear("ns per vertex"),
            series,
        )
        .with_marks(marks)
        .including(0.0)
    });
    let peaks = cases
        .iter()
        .enumerate()
        .filter(|(_, case)| {
            case.timings.iter().any(|row| row.vertices >= 100_000 && row.peak_bytes.is_some())
        })
        .map(|(look, case)| {
            let points = case
                .rows("dft")
                .into_iter()
                .filter_map(|row| Some((row.vertices as f64, row.peak_bytes? as f64 / 1e6)));
            Series::joined(&case.label, look, Line::Solid, points.collect())
        });
    let peaks: Vec<Series> = peaks.collect();
    let memory = (!peaks.is_empty())
        .then(|| Chart::new("Peak memory", Axis::log("vertices, N"), Axis::log("MB"), peaks));
    let cache_sizes: Vec<String> =
        caches.iter().map(|cache| format!("L{} {} KiB", cache.level, cache.bytes / 1024)).collect();

    Ok(Presentation {
        figures: vec![
            Figure::charts(
                "complexity",
                "Time of the transforms: medians, quartiles and the fit t = k1·N^k2, with the 95% interval of k2.",
                2,
                panels(&TRANSFORMS),
            ),
            Figure::charts(
                "per-vertex",
                &format!(
                    "Time per vertex. Vertical lines mark where a DFT's {DFT_BYTES_PER_VERTEX} bytes a vertex fill a cache ({}).",
                    cache_sizes.join(", ")
                ),
                2,
                per_vertex,
            ),
            counts::figure(&cases),
            Figure::charts(
                "set-up",
                "Time to build the chain and the basis, and a control that is not linear.",
                3,
                panels(&SET_UP),
            ),
            Figure::charts(
                "memory",
                "The process's peak resident memory at each size, graph and chain included.",
                1,
                memory,
            ),
        ],
        summaries: vec![summary(&cases), counts::summary(&cases)],
        claims: claims(&fits, &timings).into_iter().chain(counts::claim(&counts)).collect(),
        method: method(&timings, &fits, &caches),
    })
}

fn summary(cases: &[Case<'_>]) -> Summary {
    let rows = cases.iter().flat_map(|case| {
        grouped(case.timings.iter().copied(), |row| &row.operation).into_iter().map(
            |(operation, rows)| {
                let (fit, last) = (
                    case.fits.iter().find(|fit| fit.operation == *operation),
                    rows[rows.len() - 1],
                );
                let fitted = fit.map_or(["–"; 3].map(String::from), |fit| {
                    [format!("{:.2}", fit.exponent), interval(fit), format!("{:.3}", fit.r2)]
                });
                [case.label.clone(), operation.clone()]
                    .into_iter()
                    .chain(fitted)
                    .chain([last.vertices.to_string(), duration(last.seconds)])
                    .collect()
            },
        )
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
    let setting = parts([&timings[0].family; 3], timings[0].high_passes, timings[0].channels)[3..]
        .join(" and ");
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
