//! Output against input SNR, time beside quality, and before-and-after maps.

use anyhow::Result;
use fgt_plot::{Axis, Chart, Line, Paint, Scale, Series};
use fgt_transform::internal::mean_and_deviation;

use super::{Figure, Presentation, map_panel};
use crate::studies::denoising::{RIVALS, is_rival};
use crate::tables::rows::Denoising;
use crate::tables::{Summary, Tables, duration, grouped};

pub(super) fn present(tables: &Tables) -> Result<Presentation> {
    let rows: Vec<Denoising> = tables.get()?;
    let signals = grouped(&rows, |row| &row.signal);
    // Ten lines in one chart would hide each other, so the back ends get a figure of their own.
    let is_back_end = |method: &str| method != rows[0].method && method.contains(" chain");
    let quality = signals
        .iter()
        .map(|(signal, rows)| quality_chart(signal, rows, |method| !is_back_end(method)));
    let cost = signals.iter().map(|(signal, rows)| cost_chart(signal, rows));
    let mut figures = vec![
        Figure::charts(
            "denoising",
            "Output against input SNR: mean and deviation over the noise draws.",
            3,
            quality,
        ),
        Figure::charts(
            "time",
            "Gain, averaged over the input SNRs, against the time for one signal, chains included.",
            3,
            cost,
        ),
    ];
    if rows.iter().any(|row| is_back_end(&row.method)) {
        let charts = signals.iter().map(|(signal, own)| {
            quality_chart(signal, own, |method| method == rows[0].method || is_back_end(method))
        });
        figures.push(Figure::charts(
            "back-ends",
            "The same for the Haar basis alone, on each back end's chains.",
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
            "One noise draw, before and after. Each row has the colour range of its clean signal.",
            4,
            maps,
        ));
    }
    Ok(Presentation {
        findings: None,
        figures,
        summaries: [summary(&rows)].into_iter().chain(RIVALS.iter().filter_map(|rival| against(&rows, rival))).collect(),
        claims: Vec::new(),
        method: "SNR = 20·log10(‖f‖/‖f − estimate‖). The framelet methods estimate σ and choose their thresholds from the noisy signal alone. 'default' is \
                 what fgt denoise does, and a back end's name stands for the Haar basis alone on its chains. The rivals get help that no user has: \
                 Tikhonov smoothing and total variation get the parameter that is best for the clean signal, and singular value shrinkage \
                 gets the true σ. A rival's time is that of one solve."
            .into(),
    })
}

fn quality_chart(signal: &str, rows: &[&Denoising], is_shown: impl Fn(&str) -> bool) -> Chart {
    let methods = grouped(rows.iter().copied(), |row| &row.method);
    let shown = methods.into_iter().enumerate().filter(|(_, (method, _))| is_shown(method));
    let series = shown.map(|(look, (method, rows))| {
        let line = if is_rival(method) { Line::Dashed } else { Line::Solid };
        let means = rows.iter().map(|row| (row.input_snr, row.output_snr));
        let bars = rows.iter().map(|row| {
            let spread = row.output_snr_std;
            (row.input_snr, row.output_snr - spread, row.output_snr + spread)
        });
        Series::joined(method, look, line, means.collect()).with_bars(bars.collect())
    });
    Chart::new(signal, Axis::linear("input SNR (dB)"), Axis::linear("output SNR (dB)"), series)
}

fn cost_chart(signal: &str, rows: &[&Denoising]) -> Chart {
    let methods = grouped(rows.iter().copied(), |row| &row.method);
    let series = methods.into_iter().enumerate().map(|(look, (method, rows))| {
        let (gain, _) = mean_and_deviation(rows.iter().map(|row| row.output_snr - row.input_snr));
        Series::markers(method, look, vec![(rows[0].seconds, gain)])
    });
    Chart::new(signal, Axis::log("seconds"), Axis::linear("mean gain (dB)"), series)
}

fn summary(rows: &[Denoising]) -> Summary {
    let inputs = grouped(rows, |row| row.input_snr);
    let header: Vec<String> = ["signal", "method", "time"]
        .map(String::from)
        .into_iter()
        .chain(inputs.iter().map(|input| format!("from {} dB", input.0)))
        .collect();
    let line = |((signal, method), rows): ((&String, &String), Vec<&Denoising>)| {
        let output = |input: f64| {
            rows.iter()
                .find(|row| row.input_snr == input)
                .map_or_else(|| "–".into(), |row| format!("{:.2}", row.output_snr))
        };
        [signal.clone(), method.clone(), duration(rows[0].seconds)]
            .into_iter()
            .chain(inputs.iter().map(|input| output(input.0)))
            .collect()
    };
    Summary::new(
        "summary",
        "Mean output SNR in dB.",
        &header,
        grouped(rows, |row| (&row.signal, &row.method)).into_iter().map(line),
    )
}

/// Where the first method wins against `rival`, and by how much; nothing if that rival was not run.
fn against(rows: &[Denoising], rival: &str) -> Option<Summary> {
    let method = &rows.iter().find(|row| row.method.starts_with(rival))?.method;
    let line = |(signal, rows): (&String, Vec<&Denoising>)| {
        let margins = grouped(rows, |row| row.input_snr).into_iter().filter_map(|(input, rows)| {
            let theirs = rows.iter().find(|row| row.method == *method)?;
            Some((input, theirs.output_snr - rows.first()?.output_snr))
        });
        let (wins, losses): (Vec<_>, Vec<_>) = margins.partition(|margin| margin.1 > 0.0);
        let list = |margins: Vec<(f64, f64)>| {
            margins
                .iter()
                .map(|(input, margin)| format!("from {input} dB by {:.1}", margin.abs()))
                .reduce(|list, next| format!("{list}, {next}"))
                .unwrap_or("nowhere".into())
        };
        vec![signal.clone(), list(wins), list(losses)]
    };
    Some(Summary::new(
        &rival.replace(' ', "-"),
        &format!("'{method}' against '{}', in dB.", rows[0].method),
        &["signal", &format!("{}{} wins", rival[..1].to_uppercase(), &rival[1..]), "framelets win"],
        grouped(rows, |row| &row.signal).into_iter().map(line),
    ))
}
