//! The paper's timing panels, time per vertex, and the table of exponents.

mod cases;
mod counts;
mod findings;

use anyhow::Result;
use fgt_plot::{Axis, Chart, Line, Series};

use self::cases::{Case, cases, setting};
use self::findings::range;
use super::fits::{EXPONENT_HEADING, interval, net_exponent};
use super::{Figure, Presentation, words};
use crate::figures::against_size;
use crate::tables::rows::{Cache, Count, Fit, TRANSFORMS, Timing};
use crate::tables::{Summary, Tables, duration, grouped};

/// The look of the line of slope 1, which is black.
const GUIDE_LOOK: usize = 6;
/// The operations in the figure `set-up`.
const SET_UP: [&str; 3] = ["chain", "basis", "dense-dft"];
/// The bytes that a DFT touches for each vertex, in the signal, the spectrum and the plan.
const DFT_BYTES_PER_VERTEX: f64 = 25.0;

const TIMES_CAPTION: &str = "The time t of each transform against the number of vertices N: \
    medians, quartiles, and the fit t = k1·N^k2, with the 95% interval of the exponent k2. The \
    dotted line has slope 1. Small graphs take longer than that slope predicts, because each call \
    has a fixed cost; the net exponent is fitted after subtracting that cost.";
const SET_UP_CAPTION: &str = "The time to build the chain and the basis. The control computes the \
    DFT with a dense matrix, which takes quadratic time.";
const MEMORY_CAPTION: &str =
    "The process's peak resident memory at each size, graph and chain included.";

pub(crate) fn present(tables: &Tables) -> Result<Presentation> {
    let timings: Vec<Timing> = tables.get()?;
    let fits: Vec<Fit> = tables.get()?;
    let caches: Vec<Cache> = tables.get()?;
    let counts: Vec<Count> = tables.get()?;
    anyhow::ensure!(!timings.is_empty(), "there are no timings");
    let cases = cases(&timings, &fits, &counts);
    let is_timed = |operation: &&str| timings.iter().any(|row| row.operation == *operation);
    let seconds = |operation| seconds_chart(&cases, operation);
    let per_vertex = |operation| per_vertex_chart(&cases, operation, &caches);

    let timed =
        |operations: &[&'static str]| Vec::from_iter(operations.iter().copied().filter(is_timed));
    let transforms = timed(&TRANSFORMS).into_iter();
    Ok(Presentation {
        figures: vec![
            Figure::charts("complexity", TIMES_CAPTION, 2, transforms.clone().map(seconds)),
            Figure::charts(
                "per-vertex",
                &per_vertex_caption(&caches),
                2,
                transforms.map(per_vertex),
            ),
            counts::figure(&cases),
            Figure::charts("set-up", SET_UP_CAPTION, 3, timed(&SET_UP).into_iter().map(seconds)),
            Figure::charts("memory", MEMORY_CAPTION, 1, memory_chart(&cases)),
        ],
        summaries: vec![summary(&cases), counts::summary(&cases)],
        claims: claims(&fits, &timings).into_iter().chain(counts::claim(&counts)).collect(),
        findings: findings::of(&cases),
        method: method(&timings, &fits, &caches),
    })
}

fn seconds_chart(cases: &[Case<'_>], operation: &str) -> Chart {
    let timed = cases.iter().enumerate().filter(|(_, case)| !case.rows(operation).is_empty());
    let series = timed.map(|(look, case)| case.seconds(look, operation));
    let series = series.chain(slope_one(cases, operation));
    against_size(words::operation(operation), Axis::log("seconds"), series)
        .with_note_heading(EXPONENT_HEADING)
}

/// A line of slope 1 across all sizes, just below the least time per vertex.
fn slope_one(cases: &[Case<'_>], operation: &str) -> Option<Series> {
    let rows: Vec<&Timing> = cases.iter().flat_map(|case| case.rows(operation)).collect();
    let per_vertex = rows.iter().map(|row| row.seconds / row.vertices as f64).reduce(f64::min)?;
    let sizes = || rows.iter().map(|row| row.vertices);
    let ends = [sizes().min()?, sizes().max()?].map(|size| size as f64);
    let line = ends.map(|size| (size, 0.7 * per_vertex * size));
    Some(Series::curve("slope 1", GUIDE_LOOK, Line::Dotted, line.into()))
}

fn per_vertex_caption(caches: &[Cache]) -> String {
    if caches.is_empty() {
        return "Time per vertex.".into();
    }
    let sizes: Vec<String> =
        caches.iter().map(|cache| format!("L{} {} KiB", cache.level, cache.bytes / 1024)).collect();
    format!(
        "Time per vertex. Each vertical line marks the size at which a DFT, at \
         {DFT_BYTES_PER_VERTEX} bytes per vertex, fills one of the processor's caches ({}).",
        sizes.join(", ")
    )
}

fn per_vertex_chart(cases: &[Case<'_>], operation: &str, caches: &[Cache]) -> Chart {
    let series = cases.iter().enumerate().map(|(look, case)| case.per_vertex(look, operation));
    let mark =
        |cache: &Cache| (cache.bytes as f64 / DFT_BYTES_PER_VERTEX, format!("L{}", cache.level));
    let title = words::operation(operation);
    against_size(title, Axis::linear("ns per vertex"), series)
        .with_marks(caches.iter().map(mark).collect())
        .including(0.0)
}

fn memory_chart(cases: &[Case<'_>]) -> Option<Chart> {
    let has_large_peak = |row: &&Timing| row.vertices >= 100_000 && row.peak_bytes.is_some();
    let megabytes = |row: &Timing| Some((row.vertices as f64, row.peak_bytes? as f64 / 1e6));
    let shown =
        cases.iter().enumerate().filter(|(_, case)| case.timings.iter().any(has_large_peak));
    let mut peaks = Vec::new();
    for (look, case) in shown {
        let points = case.rows("dft").into_iter().filter_map(megabytes);
        peaks.push(Series::joined(&case.label, look, Line::Solid, points.collect()));
    }
    (!peaks.is_empty()).then(|| against_size("Peak memory", Axis::log("MB"), peaks))
}

fn summary(cases: &[Case<'_>]) -> Summary {
    let rows = cases.iter().flat_map(|case| {
        let operations = grouped(case.timings.iter().copied(), |row| &row.operation);
        operations.into_iter().map(|(operation, rows)| {
            let last = rows[rows.len() - 1];
            let fit = case.fit(operation);
            let cell = |text: fn(&Fit) -> Option<String>| fit.and_then(text).unwrap_or("–".into());
            let fitted = [
                cell(|fit| Some(format!("{:.2}", fit.exponent))),
                cell(|fit| Some(interval(fit))),
                cell(|fit| Some(format!("{:.3}", fit.r2))),
                cell(|fit| fit.overhead.map(duration)),
                cell(net_exponent),
                cell(|fit| Some(format!("{:.2}", fit.count_exponent?))),
            ];
            let times = [last.seconds, last.seconds / last.vertices as f64].map(duration);
            let names = [case.label.clone(), operation.clone()];
            [&names[..], &fitted, &[last.vertices.to_string()], &times].concat()
        })
    });
    Summary::new(
        "summary",
        "Fitted exponents, and the time at the largest size. The net exponent is fitted after \
         subtracting the fixed cost of a call, and the count exponent is that of the additions \
         and multiplications.",
        "graphs, operation, exponent, 95% interval, R², fixed cost, net exponent, \
    count exponent, largest N, time, time per vertex",
        rows,
    )
}

fn claims(fits: &[Fit], timings: &[Timing]) -> Vec<(String, String)> {
    let transforms = || fits.iter().filter(|fit| TRANSFORMS.contains(&fit.operation.as_str()));
    let control = fits.iter().filter(|fit| fit.operation == "dense-dft");
    let net = range(transforms().flat_map(|fit| fit.net_exponent));
    let ranges = [
        ("Their fitted exponents", range(transforms().map(|fit| fit.exponent))),
        ("After subtracting the fixed cost of a call", net),
        (
            "The exponent of the control, a DFT by a dense matrix",
            range(control.map(|fit| fit.exponent)),
        ),
    ];
    let measured = ranges.into_iter().filter_map(|(name, own)| Some(format!("{name}: {}.", own?)));
    let linear = measured.collect::<Vec<_>>().join(" ");
    let worst = timings.iter().map(|row| row.round_trip_error).fold(0.0, f64::max);
    let exact =
        format!("The largest relative error after a transform and its inverse: {worst:.1e}.");
    let claims = [
        ("The transforms take time proportional to N (section 8.2).".into(), linear),
        ("The framelets are a tight frame, so reconstruction is exact.".into(), exact),
    ];
    claims.into_iter().filter(|claim| !claim.1.is_empty()).collect()
}

fn method(timings: &[Timing], fits: &[Fit], caches: &[Cache]) -> String {
    let setting = setting(timings[0].high_passes, timings[0].channels).join(" and ");
    let mut text = format!(
        "Each time is the median of repeated samples after a warm-up, and the samples of the \
         different sizes are interleaved. The signal is random, in double precision. The \
         transforms use {setting}, unless a label says otherwise. Exponents are least-squares \
         fits of log t against log N, and need at least four sizes."
    );
    if fits.iter().any(|fit| fit.net_exponent.is_some()) {
        text += " The fixed cost of a call is its measured time on a tiny chain with the same \
             number of levels. The net exponent is fitted to the times minus that cost. Its \
             interval is where the net exponent of a second run, on other graphs, is expected \
             to fall.";
    }
    if timings.iter().any(|row| row.operation == "chain" && row.overhead.is_some()) {
        text += words::PROGRAM_STARTS;
    }
    if timings.iter().any(|row| row.operation == "dense-dft" && row.channels.is_some()) {
        let control = fits.iter().find(|fit| fit.operation == "dense-dft");
        let range = control.and_then(|fit| fit.smallest.zip(fit.largest));
        text += &match range.zip(caches.iter().map(|cache| cache.bytes).max()) {
            Some(((smallest, largest), cache)) => format!(
                " The control, a DFT by a dense matrix, is fitted only from N = {smallest} to \
                 {largest}, where its matrix is much {} than the largest cache ({} MiB).",
                if 8.0 * (largest as f64).powi(2) < cache as f64 { "smaller" } else { "larger" },
                cache >> 20
            ),
            None => {
                " The control, a DFT by a dense matrix, has no exponent. That needs four sizes \
                 whose matrices are known to be all much smaller, or all much larger, than the \
                 largest cache."
                    .into()
            }
        };
    }
    if timings.iter().any(|row| row.family == "uniform") {
        text += " The paper's random graph is complete, so at N = 30,000 it has 450 million edges, \
             too many for METIS's 32-bit sums. The family 'uniform' therefore draws every \
             weight but keeps only each vertex's 32 heaviest edges. 'uniform:keep=all' is the \
             complete graph, which by default is run up to N = 4,000.";
    }
    text
}
