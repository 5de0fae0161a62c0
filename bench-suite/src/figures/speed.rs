//! The kernels beside their floor and the peers.

use anyhow::Result;
use fgt_plot::{Axis, Chart, Line, Series};

use super::{Figure, Presentation, words};
use crate::tables::rows::{Peer, Speed};
use crate::tables::{Summary, Tables, duration, grouped};

/// In the order of their looks. The tuned kernel on several threads takes the next.
const IMPLEMENTATIONS: [&str; 6] =
    ["tuned", "portable", "floor", "sparse-matrix", "sparse-matrix-paper-chain", "avx2"];

pub(super) fn present(tables: &Tables) -> Result<Presentation> {
    let (rows, peers): (Vec<Speed>, Vec<Peer>) = (tables.get()?, tables.get()?);
    let figure = |(index, (family, rows)): (usize, (&String, Vec<&Speed>))| {
        let plotted =
            grouped(rows.into_iter().filter(|row| row.channels == 1), |row| &row.operation);
        let charts = plotted.into_iter().filter(|(name, rows)| {
            !name.ends_with("f32") && rows.iter().any(|row| row.implementation == "floor")
        });
        let name = if index == 0 { "speed".into() } else { format!("speed-{}", index + 1) };
        Figure::charts(
            &name,
            &format!("Time per vertex on {family}, one channel, f64."),
            2,
            charts.map(|(operation, rows)| chart(operation, rows)),
        )
    };
    let mut figures: Vec<Figure> =
        grouped(&rows, |row| &row.family).into_iter().enumerate().map(figure).collect();
    figures.push(peer_figure(&peers));
    Ok(Presentation {
        figures,
        summaries: vec![summary(&rows), peer_summary(&peers)],
        claims: Vec::new(),
        method: "The floor is the time to read the input through the chain's vertex permutation and write as many values as the operation outputs; \
                 an adjoint's floor writes through the permutation. It is the fastest of three ways to do so, the kernels' own among them. \
                 An operation, its adjoint and all their implementations are sampled in turn, and each time is a median. Chains come from 'matching' \
                 with the paper's level rule, except that 'sparse-matrix' has a chain down to the root, which suits it best. Decompositions have two \
                 high passes, or one with the sharp bank, and only those named so allocate."
            .into(),
    })
}

fn chart(operation: &str, rows: Vec<&Speed>) -> Chart {
    // The tuned rows repeat those of the fastest kernel.
    let rows = rows.into_iter().filter(|row| row.implementation != row.kernel);
    let line = |((implementation, threads), rows): ((&String, usize), Vec<&Speed>)| {
        let each = |row: &&Speed| (row.vertices as f64, 1e9 * row.seconds / row.vertices as f64);
        let points = rows.iter().map(each).collect();
        let name = match implementation.as_str() {
            "tuned" => format!("tuned ({})", words::implementation(&rows[0].kernel)),
            other => words::implementation(other).to_owned(),
        };
        if threads > 1 {
            return Series::joined(
                &format!("{name}, {threads} threads"),
                IMPLEMENTATIONS.len(),
                Line::Solid,
                points,
            );
        }
        let look = IMPLEMENTATIONS.iter().position(|known| known == implementation);
        let line = if implementation == "floor" { Line::Dashed } else { Line::Solid };
        Series::joined(&name, look.unwrap_or(IMPLEMENTATIONS.len() + 1), line, points)
    };
    let series = grouped(rows, |row| (&row.implementation, row.threads)).into_iter().map(line);
    Chart::new(
        words::operation(operation),
        Axis::log("vertices, N"),
        Axis::log("ns per vertex"),
        series,
    )
}

fn ratio(numerator: Option<f64>, denominator: Option<f64>, decimals: usize) -> String {
    numerator.zip(denominator).map_or_else(|| "–".into(), |(a, b)| format!("{:.decimals$}", a / b))
}

fn summary(rows: &[Speed]) -> Summary {
    let line = |(_, rows): (_, Vec<&Speed>)| {
        let find = |implementation: &str, alone: bool| {
            let is_wanted =
                |row: &&&Speed| row.implementation == implementation && (row.threads == 1) == alone;
            rows.iter().find(is_wanted).map(|row| row.seconds)
        };
        let tuned = find("tuned", true);
        let over_tuned = |implementation| ratio(find(implementation, true), tuned, 2);
        let first = rows[0];
        Some(vec![
            first.family.clone(),
            first.operation.clone(),
            first.vertices.to_string(),
            first.channels.to_string(),
            duration(tuned?),
            ratio(tuned, find("floor", true), 2),
            over_tuned("avx2"),
            over_tuned("portable"),
            over_tuned("sparse-matrix"),
            over_tuned("sparse-matrix-paper-chain"),
            ratio(tuned, find("tuned", false), 2),
        ])
    };
    let header = [
        "graph",
        "operation",
        "N",
        "channels",
        "tuned",
        "tuned / floor",
        "AVX2 / tuned",
        "portable / tuned",
        "sparse / tuned",
        "the same, paper's chain",
        "gain from threads",
    ];
    let groups = grouped(rows, |row| (&row.family, &row.operation, row.vertices, row.channels));
    Summary::new(
        "summary",
        "Time on one thread, and ratios of times.",
        &header,
        groups.into_iter().filter_map(line),
    )
}

fn peer_figure(peers: &[Peer]) -> Figure {
    let names = grouped(peers, |row| &row.peer);
    let first_family = peers.iter().filter(|row| row.family == peers[0].family);
    let charts =
        grouped(first_family, |row| &row.operation).into_iter().map(|(operation, rows)| {
            let points = |rows: &[&Peer], seconds: fn(&Peer) -> f64| {
                rows.iter().map(|row| (row.vertices as f64, seconds(row))).collect()
            };
            let ours: Vec<&Peer> = grouped(rows.iter().copied(), |row| row.vertices)
                .into_iter()
                .map(|group| group.1[0])
                .collect();
            let theirs = grouped(rows, |row| &row.peer).into_iter().map(|(peer, rows)| {
                Series::joined(
                    peer,
                    1 + names.iter().position(|name| name.0 == peer).unwrap_or(0),
                    Line::Solid,
                    points(&rows, |row| row.peer_seconds),
                )
            });
            Chart::new(
                words::operation(operation),
                Axis::log("vertices, N"),
                Axis::log("seconds"),
                [Series::joined("fgt", 0, Line::Solid, points(&ours, |row| row.fgt_seconds))]
                    .into_iter()
                    .chain(theirs),
            )
        });
    Figure::charts(
        "peers",
        &format!(
            "fgt beside its peers on {}, one thread each.",
            peers.first().map_or("", |row| &row.family)
        ),
        2,
        charts,
    )
}

fn peer_summary(peers: &[Peer]) -> Summary {
    let line = |row: &Peer| {
        let times = [
            duration(row.peer_seconds),
            duration(row.fgt_seconds),
            ratio(Some(row.peer_seconds), Some(row.fgt_seconds), 1),
            ratio(Some(row.peer_seconds), row.fgt_avx2_seconds, 1),
        ];
        let errors = [row.peer_error, row.fgt_error]
            .map(|error| if error.is_nan() { "–".into() } else { format!("{error:.0e}") });
        [row.family.clone(), row.operation.clone(), row.peer.clone(), row.vertices.to_string()]
            .into_iter()
            .chain(times)
            .chain(errors)
            .collect()
    };
    let header = [
        "graph",
        "operation",
        "peer",
        "N",
        "peer's time",
        "our time",
        "ratio",
        "with AVX2",
        "peer's error",
        "our error",
    ];
    Summary::new(
        "peers",
        "Peers on the same graphs and signals, one thread each, with relative round-trip errors.",
        &header,
        peers.iter().map(line),
    )
}
