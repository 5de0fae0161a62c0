//! Output against input SNR, time beside quality, and before-and-after maps.

use anyhow::Result;
use fgt_frontend::score::mean_and_deviation;
use fgt_plot::{Axis, Chart, Line, Paint, Scale, Series};

use super::{Figure, Presentation, map_panel, words};
use crate::tables::rows::{BASELINES, Denoising, is_baseline};
use crate::tables::{Summary, Tables, duration, grouped, or_dash};

pub(crate) fn present(tables: &Tables) -> Result<Presentation> {
    let rows: Vec<Denoising> = tables.get()?;
    let signals = grouped(&rows, |row| &row.signal);
    // Ten lines in one chart would hide each other, so the methods that differ only in their
    // clusterer get a figure of their own.
    let is_other_clusterer = |method: &str| method != rows[0].method && method.contains(" chain");
    // Only the first clusterer's times are drawn, so that no two methods share a colour.
    let first = rows.iter().find(|row| row.method.contains(" chain"));
    let first = first.and_then(|row| row.method.rsplit_once(',')).map_or("", |parts| parts.0);
    let is_main =
        |method: &str| !is_other_clusterer(method) || method.starts_with(&format!("{first},"));
    let quality = signals
        .iter()
        .map(|(signal, own)| quality_chart(signal, own, |method| !is_other_clusterer(method)));
    let cost = signals.iter().map(|(signal, rows)| cost_chart(signal, rows, is_main));
    let mut figures = vec![
        Figure::charts(
            "denoising",
            "Output against input signal-to-noise ratio (SNR): the mean and standard deviation \
             over the noise draws.",
            3,
            quality,
        ),
        Figure::charts(
            "time",
            "The gain in SNR, averaged over the input SNRs, against the time to denoise one \
             signal. The time includes building the chains.",
            3,
            cost,
        ),
    ];
    if rows.iter().any(|row| is_other_clusterer(&row.method)) {
        let charts = signals.iter().map(|(signal, own)| {
            quality_chart(signal, own, |method| {
                method == rows[0].method || is_other_clusterer(method)
            })
        });
        figures.push(Figure::charts(
            "back-ends",
            "Output against input SNR for the Haar basis alone, on each clusterer's chains. \
             The default method is shown for comparison.",
            3,
            charts,
        ));
    }
    for (name, scene) in tables.scenes()? {
        // Each row of four starts with the clean signal, whose range they all share.
        let maps = scene.columns.chunks(4).flat_map(|row| {
            let paint = Paint::Values(Scale::fitted(&row[0].1));
            row.iter().map(move |column| (column.clone(), paint))
        });
        let maps =
            maps.map(|((title, values), paint)| map_panel(&title, &scene.drawing, values, paint));
        figures.push(Figure::new(
            &name,
            "One noisy signal, before and after denoising. Each row uses the colour range of \
             its clean signal.",
            4,
            maps,
        ));
    }
    let mut summaries = vec![summary(&rows)];
    summaries.extend(BASELINES.iter().filter_map(|baseline| against(&rows, baseline)));
    Ok(Presentation {
        findings: None,
        figures,
        summaries,
        claims: Vec::new(),
        method: "For a clean signal f, SNR = 20·log10(‖f‖/‖f − estimate‖). The framelet methods \
             estimate the noise level σ and choose their thresholds from the noisy signal \
             alone. 'default' is what fgt denoise does, and 'guided' adds --guided. A \
             clusterer's name stands for the Haar basis alone on that clusterer's chains. The \
             baselines get help that no user has: Tikhonov smoothing and total variation get the \
             parameter that comes closest to the clean signal, and singular value shrinkage gets \
             the true σ. A baseline's time is that of one solve, without the search for its parameter."
            .into(),
    })
}

fn quality_chart(signal: &str, rows: &[&Denoising], is_shown: impl Fn(&str) -> bool) -> Chart {
    let methods = grouped(rows.iter().copied(), |row| &row.method);
    // There are more methods than colours, so only those that are shown are numbered.
    let shown = methods.into_iter().filter(|(method, _)| is_shown(method)).enumerate();
    let series = shown.map(|(look, (method, rows))| {
        let line = if is_baseline(method) { Line::Dashed } else { Line::Solid };
        let means = rows.iter().map(|row| (row.input_snr, row.output_snr));
        let bars = rows.iter().map(|row| {
            let spread = row.output_snr_std;
            (row.input_snr, row.output_snr - spread, row.output_snr + spread)
        });
        Series::joined(method, look, line, means.collect()).with_bars(bars.collect())
    });
    Chart::new(signal, Axis::linear("input SNR (dB)"), Axis::linear("output SNR (dB)"), series)
}

fn cost_chart(signal: &str, rows: &[&Denoising], is_shown: impl Fn(&str) -> bool) -> Chart {
    let mut methods =
        grouped(rows.iter().copied().filter(|row| is_shown(&row.method)), |row| &row.method);
    // The methods of the figure of quality come first, and so keep their looks.
    methods.sort_by_key(|(method, _)| method.contains(" chain"));
    let series = methods.into_iter().enumerate().map(|(look, (method, rows))| {
        let (gain, _) = mean_and_deviation(rows.iter().map(|row| row.output_snr - row.input_snr));
        Series::markers(method, look, vec![(rows[0].seconds, gain)])
    });
    Chart::new(signal, Axis::log("seconds"), Axis::linear("mean gain (dB)"), series)
}

fn summary(rows: &[Denoising]) -> Summary {
    let inputs = grouped(rows, |row| row.input_snr);
    let from: String = inputs.iter().map(|input| format!(", from {} dB", input.0)).collect();
    let header = format!("signal, method, time{from}");
    let line = |((signal, method), rows): ((&String, &String), Vec<&Denoising>)| {
        let mut line = vec![signal.clone(), method.clone(), duration(rows[0].seconds)];
        for (input, _) in &inputs {
            let row = rows.iter().find(|row| row.input_snr == *input);
            line.push(or_dash(row.map(|row| format!("{:.2}", row.output_snr))));
        }
        line
    };
    Summary::new(
        "summary",
        "The mean output SNR in dB, from each input SNR.",
        &header,
        grouped(rows, |row| (&row.signal, &row.method)).into_iter().map(line),
    )
}

/// A table of the input SNRs at which the first method or `baseline` wins, and by how much. It is
/// `None` if that method was not run.
fn against(rows: &[Denoising], baseline: &str) -> Option<Summary> {
    let method = &rows.iter().find(|row| row.method.starts_with(baseline))?.method;
    let line = |(signal, rows): (&String, Vec<&Denoising>)| {
        let margins = grouped(rows, |row| row.input_snr).into_iter().filter_map(|(input, rows)| {
            let theirs = rows.iter().find(|row| row.method == *method)?;
            Some((input, theirs.output_snr - rows.first()?.output_snr))
        });
        let (wins, losses): (Vec<_>, Vec<_>) = margins.partition(|margin| margin.1 > 0.0);
        let list = |margins: Vec<(f64, f64)>| {
            let each =
                margins.iter().map(|(input, by)| format!("by {:.1} at {input} dB", by.abs()));
            each.reduce(|list, next| format!("{list}, {next}")).unwrap_or("nowhere".into())
        };
        vec![signal.clone(), list(wins), list(losses)]
    };
    let ours = &rows[0].method;
    let caption = format!(
        "'{method}' against '{ours}': the margin in dB by which each wins, at each input SNR."
    );
    let header = format!("signal, {} wins, framelets win", words::heading(baseline));
    let lines = grouped(rows, |row| &row.signal).into_iter().map(line);
    Some(Summary::new(&baseline.replace(' ', "-"), &caption, &header, lines))
}
